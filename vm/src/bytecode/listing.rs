//! Shows bytecode to people, with names in the place of numbers and the sources as comments.

use std::fmt::{self, Display, Formatter, Write};

use super::{
    Addr, Arg, CellId, DialogId, FunctionId, Image, ListId, NodeId, Op, Origin, Reg, SiteId, StrId, TextId,
};
use crate::Type;

/// Strings, texts and sources are cut to so many characters, since many instructions may share one.
const SHOWN_CHARACTERS: usize = 200;

impl Image {
    /// The code of the whole pack, or of one dialog. The image must come from a loaded pack.
    pub fn listing(&self, dialog: Option<DialogId>) -> impl Display {
        fmt::from_fn(move |f| {
            let ids = (0..self.functions.len() as u32).map(FunctionId);
            let ids = ids.filter(|id| dialog.is_none() || self.functions[id.index()].dialog == dialog);
            let mut heading = None;
            for id in ids {
                let owner = self.functions[id.index()].dialog;
                if heading != Some(owner) {
                    f.write_str(if heading.is_some() { "\n" } else { "" })?;
                    Lister { image: self, function: id }.heading(f)?;
                    heading = Some(owner);
                }
                Lister { image: self, function: id }.function(f)?;
            }
            Ok(())
        })
    }
}

#[derive(Clone, Copy)]
struct Lister<'a> {
    image: &'a Image,
    function: FunctionId,
}

impl Lister<'_> {
    fn heading(self, f: &mut Formatter<'_>) -> fmt::Result {
        let Some(id) = self.image.functions[self.function.index()].dialog else {
            return writeln!(f, "shared code");
        };
        let dialog = &self.image.dialogs[id.index()];
        writeln!(
            f,
            "dialog {} ({}, {})",
            self.name(dialog.name),
            self.name(dialog.format),
            self.name(dialog.file)
        )?;
        writeln!(f, "  starts at {}", self.callee(dialog.start))?;
        dialog.abort.map_or(Ok(()), |abort| writeln!(f, "  aborts at {}", self.callee(abort)))
    }

    fn function(self, f: &mut Formatter<'_>) -> fmt::Result {
        let function = &self.image.functions[self.function.index()];
        write!(f, "\n{} {}", function.kind.name(), self.callee(self.function))?;
        if function.kind == super::FunctionKind::Routine {
            let params = function.registers.iter().zip(0..function.params);
            write!(f, "({})", commas(params.map(|(ty, reg)| format!("r{reg}: {ty}"))))?;
        }
        if !function.results.is_empty() {
            write!(f, " -> {}", commas(function.results.iter()))?;
        }
        writeln!(f, ":")?;
        let extent = self.image.extent(self.function);
        let origins = self.image.debug.as_ref().map_or(&[][..], |debug| &debug.code);
        let mut origins =
            origins[origins.partition_point(|(at, _)| at.index() < extent.start)..].iter().peekable();
        for at in extent {
            while let Some((_, origin)) = origins.next_if(|(from, _)| from.index() == at) {
                self.origin(f, origin)?;
            }
            let op = self.image.code[at];
            let line = format!("{at:>6}  {:<13}{}", op.name(), fmt::from_fn(|f| self.operands(f, op)));
            writeln!(f, "{}", line.trim_end())?;
        }
        Ok(())
    }

    fn origin(self, f: &mut Formatter<'_>, origin: &Origin) -> fmt::Result {
        let words = self.image.str(origin.source).split_whitespace().take(SHOWN_CHARACTERS);
        let source = words.map(|word| escaped(word).to_string()).collect::<Vec<_>>().join(" ");
        match (origin.line, source.as_str()) {
            (0, "") => Ok(()),
            (0, _) => writeln!(f, "        ; {}", escaped(&source)),
            (line, "") => writeln!(f, "        ; {}:{line}", self.name(origin.file)),
            (line, _) => writeln!(f, "        ; {}:{line}: {}", self.name(origin.file), escaped(&source)),
        }
    }

    fn operands(self, f: &mut Formatter<'_>, op: Op) -> fmt::Result {
        let image = self.image;
        let register = |reg: Reg| image.functions[self.function.index()].registers[usize::from(reg.0)];
        let cell_type = |id: CellId| image.families[image.cells[id.index()].family.index()].ty;
        let cell = |id: CellId| self.name(image.cells[id.index()].name);
        match op {
            Op::Const { dst, value } => write!(f, "{dst} = {}", immediate(value, register(dst))),
            Op::ConstStr { dst, string } => write!(f, "{dst} = {}", self.arg(Arg::Str(string), Type::String)),
            Op::ConstText { dst, text } => write!(f, "{dst} = {}", self.text(text)),
            Op::ConstNode { dst, node } => write!(f, "{dst} = {}", self.node(node)),
            Op::Move { dst, src } => write!(f, "{dst} = {src}"),
            Op::Arith { op, dst, lhs, rhs } => write!(f, "{dst} = {lhs} {} {rhs}", op.name()),
            Op::ArithImm { op, dst, lhs, rhs } => write!(f, "{dst} = {lhs} {} {rhs}", op.name()),
            Op::FloatArith { op, dst, lhs, rhs } => write!(f, "{dst} = {lhs} {} {rhs}", op.name()),
            Op::Compare { cmp, dst, lhs, rhs } | Op::FloatCompare { cmp, dst, lhs, rhs } => {
                write!(f, "{dst} = {lhs} {} {rhs}", cmp.name())
            }
            Op::CompareImm { cmp, dst, lhs, rhs } => {
                write!(f, "{dst} = {lhs} {} {}", cmp.name(), immediate(rhs, register(lhs)))
            }
            Op::Builtin { builtin, dst, args } => {
                write!(f, "{dst} = {}({})", builtin.name(), self.list(args, builtin.signature().0))
            }
            Op::Roll { dst, low, high } => write!(f, "{dst} = {low}..={high}"),
            Op::Load { dst, cell: id } | Op::Ask { dst, cell: id } => write!(f, "{dst} = {}", cell(id)),
            Op::Store { cell: id, src } => write!(f, "{} = {src}", cell(id)),
            Op::SetCell { cell: id, value } => {
                write!(f, "{} = {}", cell(id), immediate(value, cell_type(id)))
            }
            Op::AddCell { cell: id, value } => write!(f, "{} += {value}", cell(id)),
            Op::LoadKeyed { dst, family, keys } => write!(f, "{dst} = {}", self.keyed(family, keys)),
            Op::StoreKeyed { family, keys, src } => write!(f, "{} = {src}", self.keyed(family, keys)),
            Op::LoadIndexed { dst, table, index } => write!(f, "{dst} = {}[{index}]", self.table(table)),
            Op::StoreIndexed { table, index, src } => write!(f, "{}[{index}] = {src}", self.table(table)),
            Op::Jump { target } => write!(f, "{target}"),
            Op::Branch { cmp, lhs, rhs, target } => write!(f, "{target} if {lhs} {} {rhs}", cmp.name()),
            Op::BranchImm { cmp, lhs, rhs, target } => {
                write!(f, "{target} if {lhs} {} {}", cmp.name(), immediate(rhs, register(lhs)))
            }
            Op::BranchCell { cmp, cell: id, rhs, target } => {
                write!(f, "{target} if {} {} {}", cell(id), cmp.name(), immediate(rhs, cell_type(id)))
            }
            Op::Call { function, args, results } => {
                if !image.lists[results.index()].is_empty() {
                    write!(f, "{} = ", self.list(results, &image.functions[function.index()].results))?;
                }
                write!(f, "{}", self.call(function, args))
            }
            Op::Return { values } => {
                write!(f, "{}", self.list(values, &image.functions[self.function.index()].results))
            }
            Op::Defer { tag, function, args } => {
                write!(f, "{} as \"{}\"", self.call(function, args), self.name(tag))
            }
            Op::Cancel { tag: string } | Op::Fault { message: string } => {
                write!(f, "\"{}\"", self.name(string))
            }
            Op::Host { site } => write!(f, "{}", self.site(site)),
            Op::Hook { site, dst, skip } => {
                if image.imports[image.sites[site.index()].import.index()].result.is_some() {
                    write!(f, "{dst} = ")?;
                }
                write!(f, "{}, then {skip}", self.site(site))
            }
            Op::HookBranch { site, if_true, if_false } => {
                write!(f, "{if_true} if {}, else {if_false}", self.site(site))
            }
            Op::Say { line: node } | Op::Offer { choice: node } => write!(f, "{}", self.spoken(node)),
            Op::OfferIf { cmp, cell: id, rhs, choice } => {
                write!(
                    f,
                    "{} if {} {} {}",
                    self.spoken(choice),
                    cell(id),
                    cmp.name(),
                    immediate(rhs, cell_type(id))
                )
            }
            Op::Mark { node } => write!(f, "{}", self.node(node)),
            Op::Goto { passage } => write!(f, "{}", self.callee(passage)),
            Op::End { ending } => f.write_str(ending.name()),
            Op::Enlist { list, choice } | Op::Delist { list, choice } => {
                write!(f, "{}, list {list}", self.node(choice))
            }
            Op::Arrange { list } => write!(f, "list {list}"),
            Op::RunDeferred | Op::Menu => Ok(()),
        }
    }

    fn name(self, id: StrId) -> impl Display {
        escaped(self.image.str(id))
    }

    fn text(self, id: TextId) -> String {
        format!("\"{}\"", escaped(&self.image.texts[id.index()].source))
    }

    /// Names the dialog, unless it is the one being listed.
    fn qualifier(self, dialog: Option<DialogId>) -> String {
        let other = dialog.filter(|_| dialog != self.image.functions[self.function.index()].dialog);
        other.map_or(String::new(), |id| format!("{}/", self.name(self.image.dialogs[id.index()].name)))
    }

    fn node(self, id: NodeId) -> String {
        let node = &self.image.nodes[id.index()];
        format!("{}{}", self.qualifier(Some(node.dialog)), self.name(node.name))
    }

    fn spoken(self, id: NodeId) -> String {
        let node = &self.image.nodes[id.index()];
        let then = self.image.functions[node.then.index()].start;
        format!("{} {} -> {then}", self.node(id), self.text(node.text))
    }

    fn callee(self, id: FunctionId) -> String {
        let function = &self.image.functions[id.index()];
        let owner =
            function.node.map_or_else(|| self.qualifier(function.dialog), |node| self.node(node) + ".");
        format!("{owner}{}", self.name(function.name))
    }

    fn call(self, function: FunctionId, args: ListId) -> String {
        format!(
            "{}({})",
            self.callee(function),
            self.list(args, &self.image.functions[function.index()].registers)
        )
    }

    fn site(self, id: SiteId) -> String {
        let site = &self.image.sites[id.index()];
        let import = &self.image.imports[site.import.index()];
        let actor = self.arg(site.actor, Type::Object);
        format!("{actor}.{}({})", self.name(import.name), self.args(&site.args, &import.params))
    }

    fn keyed(self, family: super::FamilyId, keys: ListId) -> String {
        let family = &self.image.families[family.index()];
        format!("{}[{}]", self.name(family.name), self.list(keys, &family.keys))
    }

    fn table(self, id: super::TableId) -> String {
        let name = |cell: &CellId| self.name(self.image.cells[cell.index()].name);
        match &self.image.tables[id.index()][..] {
            [first, _, .., last] => format!("{{{}, ..., {}}}", name(first), name(last)),
            few => format!("{{{}}}", commas(few.iter().map(name))),
        }
    }

    fn list(self, id: ListId, types: &[Type]) -> String {
        self.args(&self.image.lists[id.index()], types)
    }

    fn args(self, args: &[Arg], types: &[Type]) -> String {
        commas(args.iter().zip(types).map(|(&arg, &ty)| self.arg(arg, ty)))
    }

    fn arg(self, arg: Arg, ty: Type) -> String {
        match arg {
            Arg::Reg(reg) => reg.to_string(),
            Arg::Imm(value) => immediate(value, ty),
            Arg::Str(id) => format!("\"{}\"", self.name(id)),
            Arg::Text(id) => self.text(id),
            Arg::Node(id) => self.node(id),
        }
    }
}

impl Display for Reg {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "r{}", self.0)
    }
}

impl Display for Addr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "@{}", self.0)
    }
}

fn immediate(value: i32, ty: Type) -> String {
    match ty {
        Type::Float => format!("{:?}", f32::from_bits(value as u32)),
        Type::String | Type::Object => "\"\"".into(),
        Type::Text | Type::Node => "none".into(),
        Type::Int | Type::Bool => value.to_string(),
    }
}

fn commas(items: impl Iterator<Item = impl Display>) -> String {
    items.map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

/// Keeps a user's text from steering the terminal.
fn escaped(text: &str) -> impl Display {
    fmt::from_fn(move |f| {
        let mut characters = text.chars();
        for character in characters.by_ref().take(SHOWN_CHARACTERS) {
            let reorders = matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
            if character.is_control() || reorders {
                write!(f, "{}", character.escape_default())?;
            } else {
                f.write_char(character)?;
            }
        }
        characters.next().map_or(Ok(()), |_| f.write_str("..."))
    })
}
