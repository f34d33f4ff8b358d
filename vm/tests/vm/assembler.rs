//! Builds a pack with one dialog, `talk`, whose speaker is `hale`. Addresses count within their function.

use dlgc_vm::bytecode::*;
use dlgc_vm::{Linker, Pack, Session, Type};

pub(crate) const START: FunctionId = FunctionId(0);
/// A passage that ends the talk.
pub(crate) const STOP: FunctionId = FunctionId(1);
pub(crate) const END: Op = Op::End { ending: Ending::Normal };
pub(crate) const R0: Reg = Reg(0);
pub(crate) const R1: Reg = Reg(1);
pub(crate) const R2: Reg = Reg(2);

#[derive(Clone)]
pub(crate) struct Assembler {
    pub image: Image,
    bodies: Vec<Vec<Op>>,
}

impl Assembler {
    pub(crate) fn new() -> Assembler {
        let image = Image { strings: vec!["".into()], texts: vec![Text::default()], ..Image::default() };
        let mut asm = Assembler { image, bodies: Vec::new() };
        asm.declare();
        asm.declare();
        asm.dialog("talk", "village/talk.dlg", START);
        asm
    }

    pub(crate) fn dialog(&mut self, name: &str, file: &str, start: FunctionId) {
        let [name, file, format, speaker] = [name, file, "test", "hale"].map(|string| self.str(string));
        let (nodes, texts, fields) = (0..0, 0..0, Vec::new());
        let dialog = Dialog {
            name,
            file,
            format,
            speaker,
            start,
            abort: None,
            nodes,
            texts,
            lines: 0,
            choices: 0,
            fields,
        };
        self.image.dialogs.push(dialog);
    }

    pub(crate) fn str(&mut self, string: &str) -> StrId {
        let known = self.image.strings.iter().position(|known| **known == *string);
        StrId(known.map_or_else(|| push(&mut self.image.strings, string.into()), |at| at as u32))
    }

    pub(crate) fn text(&mut self, source: &str) -> TextId {
        TextId(push(&mut self.image.texts, Text { source: source.into(), ..Text::default() }))
    }

    pub(crate) fn translate(&mut self, text: TextId, language: &str, feminine: bool, wording: &str) {
        let translation = Translation { language: self.str(language), feminine, text: wording.into() };
        self.image.texts[text.index()].translations.push(translation);
    }

    pub(crate) fn family(&mut self, name: &str, keys: &[Type], ty: Type, kind: CellKind) -> FamilyId {
        let (name, keys, range) = (self.str(name), keys.to_vec(), i32::MIN..=i32::MAX);
        let family = Family { name, keys, ty, kind, range, exact_case: false, asset: false };
        FamilyId(push(&mut self.image.families, family))
    }

    pub(crate) fn member(&mut self, family: FamilyId, name: &str) -> CellId {
        let owner = self.str(name.split_once('/').map_or("", |(owner, _)| owner));
        let cell = Cell { name: self.str(name), family, owner, node: None };
        CellId(push(&mut self.image.cells, cell))
    }

    pub(crate) fn cell(&mut self, name: &str, ty: Type) -> CellId {
        self.cell_of_kind(name, ty, CellKind::World)
    }

    pub(crate) fn cell_of_kind(&mut self, name: &str, ty: Type, kind: CellKind) -> CellId {
        let family = self.family(name, &[], ty, kind);
        self.member(family, name)
    }

    pub(crate) fn table(&mut self, cells: &[CellId]) -> TableId {
        TableId(push(&mut self.image.tables, cells.to_vec()))
    }

    pub(crate) fn list(&mut self, args: &[Arg]) -> ListId {
        ListId(push(&mut self.image.lists, args.to_vec()))
    }

    pub(crate) fn regs(&mut self, regs: &[Reg]) -> ListId {
        self.list(&regs.iter().copied().map(Arg::Reg).collect::<Vec<_>>())
    }

    /// A new import, and a call of it by the speaker.
    pub(crate) fn site(&mut self, name: &str, args: &[(Type, Arg)], result: Option<Type>) -> SiteId {
        let (params, args) = args.iter().copied().unzip();
        let (name, effect) = (self.str(name), Effect::None);
        let import = Import { name, params, result, effect, modelled: false, sealed: false, reward: false };
        let import = ImportId(push(&mut self.image.imports, import));
        let actor = Arg::Str(self.str("hale"));
        SiteId(push(&mut self.image.sites, Site { import, actor, args }))
    }

    /// An instruction that reports the event `name(register)`.
    pub(crate) fn show(&mut self, name: &str, ty: Type, reg: Reg) -> Op {
        Op::Host { site: self.site(name, &[(ty, Arg::Reg(reg))], None) }
    }

    /// A passage that ends the talk until it is defined.
    pub(crate) fn declare(&mut self) -> FunctionId {
        self.bodies.push(vec![END]);
        let function = Function {
            kind: FunctionKind::Passage,
            name: self.str(&format!("f{}", self.bodies.len() - 1)),
            dialog: Some(DialogId(0)),
            node: None,
            start: Addr(0),
            registers: Vec::new(),
            params: 0,
            results: Vec::new(),
        };
        FunctionId(push(&mut self.image.functions, function))
    }

    pub(crate) fn define(&mut self, id: FunctionId, registers: &[Type], body: &[Op]) -> FunctionId {
        self.image.functions[id.index()].registers = registers.to_vec();
        self.bodies[id.index()] = body.to_vec();
        id
    }

    pub(crate) fn passage(&mut self, registers: &[Type], body: &[Op]) -> FunctionId {
        let id = self.declare();
        self.define(id, registers, body)
    }

    pub(crate) fn routine(&mut self, params: u16, results: &[Type]) -> FunctionId {
        let id = self.declare();
        let function = &mut self.image.functions[id.index()];
        (function.kind, function.params, function.results) =
            (FunctionKind::Routine, params, results.to_vec());
        id
    }

    pub(crate) fn node(&mut self, kind: NodeKind, name: &str, text: &str, then: FunctionId) -> NodeId {
        let (dialog, name, speaker, text) = (DialogId(0), self.str(name), TextId(0), self.text(text));
        let node = Node { dialog, kind, name, speaker, text, variants: 1, then, fields: Vec::new() };
        self.image.dialogs[0].nodes.end += 1;
        NodeId(push(&mut self.image.nodes, node))
    }

    /// A line whose name is also its text.
    pub(crate) fn line(&mut self, name: &str, then: FunctionId) -> NodeId {
        self.node(NodeKind::Line, name, name, then)
    }

    /// A choice whose name is also its text.
    pub(crate) fn choice(&mut self, name: &str, then: FunctionId) -> NodeId {
        self.node(NodeKind::Choice, name, name, then)
    }

    pub(crate) fn finish(&self) -> Image {
        let mut image = self.image.clone();
        for (function, body) in image.functions.iter_mut().zip(&self.bodies) {
            function.start = Addr(image.code.len() as u32);
            for mut op in body.iter().copied() {
                op.visit_operands(|operand| {
                    if let Operand::Addr(target) = operand {
                        target.0 += function.start.0;
                    }
                });
                image.code.push(op);
            }
        }
        image
    }

    pub(crate) fn pack(&self) -> Pack {
        Pack::load(self.finish().to_bytes()).unwrap()
    }

    /// A session with nothing bound, whose talk has started.
    pub(crate) fn session(&self) -> Session {
        started(&Linker::new(&self.pack()))
    }
}

pub(crate) fn started<Game>(linker: &Linker<Game>) -> Session<Game> {
    let mut session = Session::new(&linker.link(), 1);
    session.start(DialogId(0)).unwrap();
    session
}

fn push<T>(table: &mut Vec<T>, item: T) -> u32 {
    table.push(item);
    table.len() as u32 - 1
}
