//! Cuts a script into passages: one from the start, from each label, and from after each speech and menu.

use std::sync::Arc;

use super::edges;
use super::flow::Flow;
use super::lists::{Lists, Removal};
use super::registers::Registers;
use super::syntax::{Expr, Kind, Line, Script};
use crate::Format;
use crate::context::Context;
use crate::diagnostic::Source;
use crate::input::Resource;
use crate::ir::{
    Builder, CellKind, Cmp, Definition, Dialog, DialogKey, Ending, Family, FunctionId, Inst, Label, Node,
    NodeId, NodeKind, Origin, Place, Symbol, Text, Type,
};
use crate::library::Library;

pub(super) fn dialog(
    context: &Context<'_>,
    resource: &Resource,
    source: &Source,
    script: &Script,
    flow: &Flow,
) -> Dialog {
    let key = DialogKey { resource: resource.id, part: 0 };
    let mut dialog = Dialog::new(key, resource.stem(), resource.path, Format::Wuerstelstand);
    let passages = declare_passages(&mut dialog, script);
    let nodes = add_nodes(&mut dialog, source, script, &passages);
    dialog.edges = edges::between_nodes(script, flow, source, &nodes);

    let library = Library::built_in(dlgc_stdlib::wuerstelstand::FILES);
    let action = |name| {
        let fits = |own: &&Arc<Definition>| matches!(&own.params[..], [param] if param.ty == Type::Int);
        let definition = context.user_library.definition(name).filter(fits).or(library.definition(name));
        definition.expect("the library declares the action").clone()
    };
    let entries = script.lines.iter().enumerate().filter_map(|(position, line)| match &line.kind {
        Kind::Add(entry) => Some((position, entry, nodes[position]?)),
        _ => None,
    });
    let may_resume = entries.clone().any(|(_, entry, _)| script.target(&entry.target).is_none());
    let lowering = Lowering {
        registers: Registers::new(script, dialog.speaker, &library),
        lists: Lists::new(flow, context.options.dialect, dialog.speaker, entries),
        last_menu: may_resume
            .then(|| Arc::new(Family::new("last_menu", &[], Type::Int, CellKind::Scratch)).place(&[])),
        menus: (0..script.lines.len())
            .filter(|&position| matches!(script.lines[position].kind, Kind::Menu))
            .collect(),
        event: action("Aktion"),
        picture: action("Bild"),
        end: dialog.declare(),
        dialog,
        source,
        script,
        passages: &passages,
        nodes: &nodes,
    };
    lowering.finish()
}

/// For each position, and the one past the last line, the passage that starts there.
fn declare_passages(dialog: &mut Dialog, script: &Script) -> Vec<Option<FunctionId>> {
    let cuts = script
        .lines
        .iter()
        .map(|line| matches!(line.kind, Kind::Label(_) | Kind::Speech { .. } | Kind::Menu));
    [true].into_iter().chain(cuts).map(|cut| cut.then(|| dialog.declare())).collect()
}

/// For each position, the node that is written there.
fn add_nodes(
    dialog: &mut Dialog,
    source: &Source,
    script: &Script,
    passages: &[Option<FunctionId>],
) -> Vec<Option<NodeId>> {
    let mut speakers = std::collections::BTreeMap::new();
    let nodes = script.lines.iter().zip(&passages[1..]).map(|(line, &after)| {
        let (kind, speaker, text, then) = match &line.kind {
            Kind::Speech { speaker, text, .. } => (NodeKind::Line, *speaker, text, after?),
            Kind::Add(entry) => (NodeKind::Choice, "Leni", &entry.text, dialog.declare()),
            _ => return None,
        };
        let name = format!("L{}", line.number).as_str().into();
        let origin = Origin { file: source.file, line: line.number, ..Origin::default() };
        let mut node = Node::new(kind, name, dialog.add_text(Text::new(name, text.as_str())), then, origin);
        node.speaker =
            *speakers.entry(speaker).or_insert_with(|| dialog.add_text(Text::new(speaker.into(), speaker)));
        *if kind == NodeKind::Line { &mut dialog.lines } else { &mut dialog.choices } += 1;
        Some(dialog.add_node(node))
    });
    nodes.collect()
}

struct Lowering<'a> {
    dialog: Dialog,
    source: &'a Source,
    script: &'a Script,
    passages: &'a [Option<FunctionId>],
    nodes: &'a [Option<NodeId>],
    registers: Registers,
    lists: Lists<'a>,
    /// The positions of the `Menü` lines.
    menus: Vec<usize>,
    /// Which of them ran last, if an entry with a missing label needs to go on after it.
    last_menu: Option<Place>,
    event: Arc<Definition>,
    picture: Arc<Definition>,
    end: FunctionId,
}

impl Lowering<'_> {
    fn finish(mut self) -> Dialog {
        let mut start = Builder::passage("start", None);
        self.registers.fill(&mut start);
        start.push(self.goto(0));
        self.dialog.start = self.dialog.add_function(start);

        let mut end = Builder::passage("read back", None);
        self.registers.read_back(&mut end);
        end.push(Inst::End(Ending::Normal));
        self.dialog.define(self.end, end);

        for (position, passage) in self.passages.iter().enumerate() {
            if let Some(id) = *passage {
                let code = self.passage(position);
                self.dialog.define(id, code);
            }
        }
        self.choices();
        self.dialog
    }

    fn passage(&mut self, first: usize) -> Builder {
        let lines = &self.script.lines;
        let mut code = match lines[..first].last().map(|line| &line.kind) {
            None => Builder::passage("first line", None),
            Some(Kind::Label(name)) => Builder::passage(format!(":{}", name.folded).as_str(), None),
            Some(Kind::Menu) => {
                Builder::passage(format!("after menu {}", self.menu_number(first - 1)).as_str(), None)
            }
            Some(_) => Builder::passage("after", self.nodes[first - 1]),
        };
        // A `Wenn` never ends a passage, so the line after the one that it skips is here or starts the next.
        let (mut skip_here, mut skip_next) = (None, None);
        for position in first.. {
            skip_here.into_iter().for_each(|label| code.bind(label));
            if position >= lines.len() || (position > first && self.passages[position].is_some()) {
                skip_next.into_iter().for_each(|label| code.bind(label));
                code.push(self.goto(position));
                break;
            }
            (skip_here, skip_next) = (skip_next, self.line(&mut code, position, &lines[position]));
        }
        code
    }

    /// Gives the label that belongs after the next line, if this one may skip it.
    fn line(&mut self, code: &mut Builder, position: usize, line: &Line) -> Option<Label> {
        if matches!(line.kind, Kind::Add(_) | Kind::Jump(_)) || line.kind.expr().is_some() {
            let source = Symbol::from(&self.source.text[line.span.clone()]);
            code.push(Inst::Origin(Origin { file: self.source.file, line: line.number, source }));
        }
        match (&line.kind, self.nodes[position]) {
            (Kind::If(test), _) => {
                let skip = code.label();
                self.registers.skip_unless(code, test, skip);
                return Some(skip);
            }
            (Kind::Speech { .. }, Some(node)) => code.push(Inst::Say(node)),
            (Kind::Add(_), Some(node)) => self.lists.add(&mut self.dialog, code, position, node),
            (Kind::Jump(name), _) if let Some(target) = self.script.target(name) => {
                code.push(self.goto(target))
            }
            (Kind::Compute(expr), _) => drop(self.registers.evaluate(code, expr)),
            (Kind::Select(list), _) => self.lists.select(code, *list),
            (Kind::Delete(name), _) => {
                let removal = name.as_ref().map_or(Removal::All, |name| Removal::LeadingTo(name.folded));
                self.lists.remove(&mut self.dialog, code, position, removal);
            }
            (Kind::Menu, _) => {
                if let Some(last_menu) = &self.last_menu {
                    code.store(last_menu.clone(), self.menu_number(position));
                }
                self.lists.menu(&mut self.dialog, code, position);
            }
            (Kind::Event(number), _) => self.raise(code, number),
            (Kind::Picture(number), _) => {
                let number = self.registers.evaluate(code, number);
                code.invoke(&self.picture, self.dialog.speaker, &[number]);
            }
            (Kind::End, _) => code.push(Inst::Goto(self.end.into())),
            _ => {}
        }
        None
    }

    /// Event 0 never reaches the game.
    fn raise(&self, code: &mut Builder, number: &Expr) {
        let (number, none) = (self.registers.evaluate(code, number), code.label());
        code.branch(Cmp::Eq, number, 0, none);
        code.invoke(&self.event, self.dialog.speaker, &[number]);
        code.bind(none);
    }

    fn choices(&mut self) {
        let resume = self.last_menu.clone().map(|last_menu| {
            let code = self.resume(&last_menu);
            Inst::Goto(self.dialog.add_function(code).into())
        });
        for (position, (line, node)) in self.script.lines.iter().zip(self.nodes).enumerate() {
            let (Kind::Add(entry), &Some(node)) = (&line.kind, node) else { continue };
            let mut code = Builder::passage("take", Some(node));
            self.lists.take(&mut self.dialog, &mut code, position, node);
            let onward = self.script.target(&entry.target).map(|target| self.goto(target));
            code.push(onward.or_else(|| resume.clone()).expect("a missing label was foreseen"));
            self.dialog.define(self.dialog.nodes[node.index()].then, code);
        }
    }

    /// Goes on after the `Menü` that ran last.
    fn resume(&self, last_menu: &Place) -> Builder {
        let mut code = Builder::passage("resume", None);
        for (&position, number) in self.menus.iter().zip(0..) {
            let (last, other) = (code.load(last_menu.clone()), code.label());
            code.branch(Cmp::Ne, last, number, other);
            code.push(self.goto(position + 1));
            code.bind(other);
        }
        code.push(Inst::Goto(self.end.into()));
        code
    }

    fn menu_number(&self, position: usize) -> i32 {
        self.menus.partition_point(|&earlier| earlier < position) as i32
    }

    fn goto(&self, position: usize) -> Inst {
        let within = self.passages[position].filter(|_| position < self.script.lines.len());
        Inst::Goto(within.unwrap_or(self.end).into())
    }
}
