//! Writes a dialog's passages: its start, and for each page the link, the menu and the choices.

use std::collections::BTreeSet;

use super::engine::Engine;
use super::nodes::{ChoiceNode, PageNodes};
use crate::ir::{
    Builder, Cmp, Dialog, Edge, Ending, Inst, Label, NodeId, NodeRef, Place, Symbol, TextId, Value,
};
use crate::usdf::classes::{Classes, Nature};
use crate::usdf::order::{Route, Stop};
use crate::usdf::syntax::{Choice, ItemTest, Lump, Page, page_number, spell};

pub(super) fn write(
    dialog: &mut Dialog,
    route: &Route<'_>,
    pages: &[PageNodes],
    engine: &Engine,
    classes: &Classes<'_>,
) {
    let mut writer = Writer {
        speaker: dialog.speaker,
        page: engine.page.place(&[dialog.speaker.into()]),
        drops: route.pages().any(|(.., page)| page.drop.is_some()),
        remembered: BTreeSet::new(),
        dialog,
        route,
        pages,
        engine,
        classes,
    };
    for ((stop, lump, page), nodes) in route.pages().zip(pages) {
        writer.show(stop, lump, page, nodes);
        writer.menu(lump, page, nodes);
        for (choice, node) in page.choices.iter().zip(&nodes.choices) {
            writer.take(stop, lump, choice, node);
        }
    }
    writer.start();
}

struct Writer<'a> {
    dialog: &'a mut Dialog,
    route: &'a Route<'a>,
    pages: &'a [PageNodes],
    engine: &'a Engine,
    classes: &'a Classes<'a>,
    speaker: Symbol,
    /// The speaker's remembered page.
    page: Place,
    /// Some page says what the speaker drops.
    drops: bool,
    /// The positions of the pages that a talk can start at, beside the first.
    remembered: BTreeSet<usize>,
}

impl Writer<'_> {
    fn start(&mut self) {
        let mut code = Builder::passage("start", None);
        for &position in &self.remembered {
            let (page, other) = (code.load(self.page.clone()), code.label());
            code.branch(Cmp::Ne, page, self.pages[position].line, other);
            code.push(Inst::Goto(self.pages[position].show.into()));
            code.bind(other);
        }
        if let Some(root) = self.pages.first() {
            self.set_drop(&mut code, Stop::ROOT);
            code.push(Inst::Goto(root.show.into()));
            self.edge(None, root.line, "");
        } else {
            code.push(Inst::End(Ending::NoTalk));
        }
        self.dialog.start = self.dialog.add_function(code);
        self.dialog.abort = Some(Dialog::END);
    }

    fn show(&mut self, stop: Stop, lump: &Lump, page: &Page, nodes: &PageNodes) {
        let mut code = Builder::passage("show", Some(nodes.line));
        if let Some((number, link)) = page.jump().zip(page.link.as_ref()) {
            let (stay, condition) = (code.label(), spell(&[("ifitem", &page.tests)]));
            code.push(Inst::Origin(lump.origin(link.span, &condition)));
            page.tests.iter().for_each(|test| self.branch_on(&mut code, test, false, stay));
            if let Some(position) = self.route.position(stop.to(number)) {
                code.push(Inst::Goto(self.pages[position].show.into()));
                self.edge(Some(nodes.line), self.pages[position].line, &condition);
            } else {
                code.push(Inst::Fault(
                    format!("a link leads to page {number}, which does not exist").as_str().into(),
                ));
            }
            code.bind(stay);
        }
        code.push(Inst::Say(nodes.line));
        self.dialog.define(nodes.show, code);
    }

    fn menu(&mut self, lump: &Lump, page: &Page, nodes: &PageNodes) {
        let mut code = Builder::passage("menu", Some(nodes.line));
        for (choice, node) in page.choices.iter().zip(&nodes.choices) {
            let condition = spell(&[("require", &choice.requires), ("exclude", &choice.excludes)]);
            self.edge(Some(nodes.line), node.id, &condition).disabled = choice.text.is_none();
            if choice.text.is_none() {
                continue;
            }
            let hidden = code.label();
            code.push(Inst::Origin(lump.origin(choice.extent.name, &condition)));
            choice.requires.iter().for_each(|test| self.branch_on(&mut code, test, false, hidden));
            choice.excludes.iter().for_each(|test| self.branch_on(&mut code, test, true, hidden));
            code.push(Inst::Offer(node.id));
            code.bind(hidden);
        }
        self.edge(Some(nodes.line), nodes.bye, "");
        code.push(Inst::Offer(nodes.bye));
        code.push(Inst::Menu);
        code.push(Inst::End(Ending::Normal));
        self.dialog.define(self.dialog.nodes[nodes.line.index()].then, code);
    }

    fn take(&mut self, stop: Stop, lump: &Lump, choice: &Choice, node: &ChoiceNode) {
        let mut code = Builder::passage("take", Some(node.id));
        let (too_poor, price) = (code.label(), spell(&[("cost", &choice.costs)]));
        code.push(Inst::Origin(lump.origin(choice.extent.name, &price)));
        choice.costs.iter().for_each(|cost| self.branch_on(&mut code, cost, false, too_poor));
        code.push(Inst::Origin(self.dialog.nodes[node.id.index()].origin));
        self.trade(&mut code, choice, node);
        if let Some(entry) = node.log {
            code.invoke(&self.engine.log, self.speaker, &[entry.into()]);
        }
        if let Some(root) = self.route.switch(choice).filter(|&root| self.route.position(root).is_some()) {
            let others = code.label();
            code.branch_on(&self.engine.has_tid, self.speaker, &[choice.args[0].into()], false, others);
            self.remember(&mut code, root, node.id, &price);
            self.go_on(&mut code, root, choice, node.id, &price);
            code.bind(others);
        }
        self.go_on(&mut code, stop, choice, node.id, &price);
        code.bind(too_poor);
        self.message(&mut code, node.no);
        code.push(Inst::End(Ending::Normal));
        self.dialog.define(self.dialog.nodes[node.id.index()].then, code);
    }

    /// Gives the item, runs the special, and takes the costs if either of them succeeds.
    fn trade(&self, code: &mut Builder, choice: &Choice, node: &ChoiceNode) {
        let run_special = |code: &mut Builder| {
            let args: Vec<Value> =
                [choice.special?.value].into_iter().chain(choice.args).map(Value::from).collect();
            code.invoke(&self.engine.special, self.speaker, &args)
        };
        let [refused, paid, done] = [(); 3].map(|()| code.label());
        if let Some(class) = choice.give.map(|class| class.key()) {
            if self.classes.nature(class) == Nature::Weapon {
                code.branch_on(&self.engine.has_item, self.speaker, &[class.into(), 1.into()], true, refused);
            }
            code.branch_on(&self.engine.give_item, self.speaker, &[class.into()], false, refused);
            run_special(code);
            code.jump(paid);
            code.bind(refused);
            if let Some(result) = run_special(code) {
                code.branch(Cmp::Ne, result, 0, paid);
            }
            self.message(code, node.refusal);
            code.jump(done);
        } else {
            run_special(code);
        }
        code.bind(paid);
        for (cost, (class, _)) in choice.costs.iter().filter_map(|cost| Some((cost, cost.need()?))) {
            if self.classes.nature(class) != Nature::Kept {
                code.invoke(
                    &self.engine.take_item,
                    self.speaker,
                    &[class.into(), cost.amount().saturating_abs().into()],
                );
            }
        }
        self.message(code, node.yes);
        code.bind(done);
    }

    /// Follows `nextpage`, counting from the root of `stop`.
    fn go_on(&mut self, code: &mut Builder, stop: Stop, choice: &Choice, from: NodeId, condition: &str) {
        let Some(number) = page_number(&choice.next) else { return code.push(Inst::End(Ending::Normal)) };
        let onward = match self.remember(code, stop.to(number), from, condition) {
            None => Inst::End(Ending::Missing),
            Some(_) if choice.closes => Inst::End(Ending::Normal),
            Some(position) => Inst::Goto(self.pages[position].show.into()),
        };
        code.push(onward);
    }

    /// Gives the page's position, if there is such a page.
    fn remember(&mut self, code: &mut Builder, stop: Stop, from: NodeId, condition: &str) -> Option<usize> {
        let position = self.route.position(stop)?;
        let line = self.pages[position].line;
        if stop == Stop::ROOT {
            code.store(self.page.clone(), 0);
        } else {
            code.store(self.page.clone(), line);
            self.remembered.insert(position);
        }
        self.set_drop(code, stop);
        self.edge(Some(from), line, condition);
        Some(position)
    }

    fn set_drop(&self, code: &mut Builder, stop: Stop) {
        if let Some((_, page)) = self.route.page(stop).filter(|_| self.drops) {
            let class = page.drop.map(|class| class.key()).unwrap_or_default();
            code.invoke(&self.engine.set_drop, self.speaker, &[class.into()]);
        }
    }

    /// Jumps if the outcome of the test is `wanted`.
    fn branch_on(&self, code: &mut Builder, test: &ItemTest, wanted: bool, target: Label) {
        match test.need() {
            Some((class, amount)) => {
                code.branch_on(
                    &self.engine.has_item,
                    self.speaker,
                    &[class.into(), amount.into()],
                    wanted,
                    target,
                );
            }
            None if wanted => code.jump(target),
            None => {}
        }
    }

    fn message(&self, code: &mut Builder, text: Option<TextId>) {
        if let Some(text) = text {
            code.invoke(&self.engine.message, self.speaker, &[text.into()]);
        }
    }

    fn edge(&mut self, from: Option<NodeId>, to: NodeId, condition: &str) -> &mut Edge {
        let edge = Edge { from, to: NodeRef::Local(to), condition: condition.into(), disabled: false };
        self.dialog.edges.push_mut(edge)
    }
}
