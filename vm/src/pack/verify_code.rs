//! Checks each instruction: its operands' bounds and types, where it branches, and where it may stand.

use super::error::{LoadError, Problem};
use super::layout::Tables;
use super::record::FunctionRecord;
use super::section::Table;
use crate::Type;
use crate::bytecode::{
    Addr, Arg, CellId, CellKind, Cmp, FamilyId, FunctionId, FunctionKind, ListId, NodeId, NodeKind, Op, Reg,
    SiteId, TableId,
};

/// What is wrong with an instruction.
type Check<T = ()> = Result<T, &'static str>;

const STRAY: &str = "has an operand outside its table";
const MISTYPED: &str = "has an operand of the wrong type";

impl Tables<'_> {
    /// The function's extent and its types must have been checked.
    #[inline(always)]
    pub(super) fn check_code(
        &self,
        function: FunctionRecord,
        types: (Table<'_, Type>, Table<'_, Type>),
    ) -> Result<(), LoadError> {
        let start = function.start.index();
        let end = start + function.length as usize;
        let checker =
            Checker { tables: self, kind: function.kind, start, end, registers: types.0, results: types.1 };
        for (word, at) in self.code[start..end].iter().zip(start..) {
            let checked = Op::decode_with(
                word,
                #[inline(always)]
                |op| checker.check(op, at),
            );
            if let Err(complaint) = checked.unwrap_or(Err("cannot be decoded")) {
                return Err(self.code_error(function.name.0, at, complaint));
            }
        }
        Ok(())
    }

    #[cold]
    fn code_error(&self, name: u32, at: usize, complaint: &'static str) -> LoadError {
        let printable =
            |byte: u8| if byte.is_ascii() && !byte.is_ascii_control() { char::from(byte) } else { '?' };
        let function = self.strings.at(name).bytes().take(80).map(printable).collect();
        let op = Op::decode(&self.code[at]).map_or("unknown opcode or operator", |op| op.name());
        Problem::Code { at, function, op, complaint }.into()
    }
}

#[derive(Clone, Copy)]
struct Checker<'a> {
    tables: &'a Tables<'a>,
    kind: FunctionKind,
    start: usize,
    end: usize,
    registers: Table<'a, Type>,
    results: Table<'a, Type>,
}

impl<'a> Checker<'a> {
    #[inline(always)]
    fn check(self, op: Op, at: usize) -> Check {
        use Type::{Bool, Float, Int};
        let tables = self.tables;
        match op {
            Op::Const { dst, value } => immediate(value, self.reg(dst)?),
            Op::ConstStr { dst, string } => self.arg(Arg::Str(string), self.reg(dst)?),
            Op::ConstText { dst, text } => self.arg(Arg::Text(text), self.reg(dst)?),
            Op::ConstNode { dst, node } => self.arg(Arg::Node(node), self.reg(dst)?),
            Op::Move { dst, src } => self.regs([dst], self.reg(src)?),
            Op::Arith { dst, lhs, rhs, .. } | Op::Roll { dst, low: lhs, high: rhs } => {
                self.regs([dst, lhs, rhs], Int)
            }
            Op::ArithImm { dst, lhs, .. } => self.regs([dst, lhs], Int),
            Op::FloatArith { dst, lhs, rhs, .. } => self.regs([dst, lhs, rhs], Float),
            Op::Compare { cmp, dst, lhs, rhs } => self.regs([dst], Bool).and(self.compare(cmp, lhs, rhs)),
            Op::CompareImm { cmp, dst, lhs, rhs } => {
                self.regs([dst], Bool).and(compare_immediate(cmp, self.reg(lhs)?, rhs))
            }
            Op::FloatCompare { dst, lhs, rhs, .. } => {
                self.regs([dst], Bool).and(self.regs([lhs, rhs], Float))
            }
            Op::Builtin { builtin, dst, args } => {
                let (params, result) = builtin.signature();
                self.regs([dst], result).and(self.args(self.list(args)?, params.iter().copied()))
            }

            Op::Load { dst: reg, cell } | Op::Store { cell, src: reg } => self.regs([reg], self.cell(cell)?),
            Op::Ask { dst, cell } => self.regs([dst], self.cell_if_volatile(cell, true)?),
            Op::SetCell { cell, value } => immediate(value, self.cell(cell)?),
            Op::AddCell { cell, .. } => alike(self.cell(cell)?, Int),
            Op::LoadKeyed { dst: reg, family, keys } | Op::StoreKeyed { family, keys, src: reg } => {
                self.keyed(reg, family, keys)
            }
            Op::LoadIndexed { dst: reg, table, index } | Op::StoreIndexed { table, index, src: reg } => {
                self.indexed(reg, table, index)
            }

            Op::Jump { target } => {
                require((self.start..self.end).contains(&target.index()), "leaves its function")
            }
            Op::Branch { cmp, lhs, rhs, target } => self.compare(cmp, lhs, rhs).and(self.forward(at, target)),
            Op::BranchImm { cmp, lhs, rhs, target } => {
                compare_immediate(cmp, self.reg(lhs)?, rhs).and(self.forward(at, target))
            }
            Op::BranchCell { cmp, cell, rhs, target } => {
                compare_immediate(cmp, self.cell(cell)?, rhs).and(self.forward(at, target))
            }
            Op::Call { function, args, results } => self.call(function, args, self.list(results)?),
            Op::Return { values } => {
                require(self.kind == FunctionKind::Routine, "stands in a passage")?;
                self.args(self.list(values)?, self.results.iter())
            }
            Op::Defer { tag, function, args } => {
                require(self.callee(function, args)?.len() == 0, "defers a routine with results")?;
                self.arg(Arg::Str(tag), Type::String)
            }
            Op::Cancel { tag: string } | Op::Fault { message: string } => {
                self.arg(Arg::Str(string), Type::String)
            }
            Op::RunDeferred | Op::Arrange { .. } => Ok(()),

            Op::Host { site } => self.site(site).map(drop),
            Op::Hook { site, dst, skip } => {
                self.site(site)?.map_or(Ok(()), |result| self.regs([dst], result)).and(self.forward(at, skip))
            }
            Op::HookBranch { site, if_true, if_false } => {
                require(self.site(site)?.is_some(), "branches on an import with no result")?;
                self.forward(at, if_true).and(self.forward(at, if_false))
            }

            Op::Say { line } => self.in_passage().and(self.node(line, true)),
            Op::Offer { choice } | Op::Enlist { choice, .. } | Op::Delist { choice, .. } => {
                self.node(choice, false)
            }
            Op::OfferIf { cmp, cell, rhs, choice } => {
                compare_immediate(cmp, self.cell(cell)?, rhs)?;
                self.node(choice, false)
            }
            Op::Menu | Op::End { .. } => self.in_passage(),
            Op::Mark { node } => self.arg(Arg::Node(node), Type::Node),
            Op::Goto { passage } => {
                self.in_passage().and(require(tables.is_passage(passage), "names no passage"))
            }
        }?;
        require(at + 1 < self.end || !op.falls_through(), "runs past the end of its function")
    }

    #[inline(always)]
    fn reg(self, reg: Reg) -> Check<Type> {
        self.registers.get(reg.0.into()).ok_or("names a register that its function lacks")
    }

    #[inline(always)]
    fn regs<const N: usize>(self, regs: [Reg; N], ty: Type) -> Check {
        regs.into_iter().try_for_each(|reg| alike(self.reg(reg)?, ty))
    }

    fn compare(self, cmp: Cmp, lhs: Reg, rhs: Reg) -> Check {
        let ty = self.reg(lhs)?;
        self.regs([rhs], ty).and(compare_immediate(cmp, ty, 0))
    }

    #[inline(always)]
    fn cell(self, cell: CellId) -> Check<Type> {
        self.cell_if_volatile(cell, false)
    }

    #[inline(always)]
    fn cell_if_volatile(self, cell: CellId, volatile: bool) -> Check<Type> {
        let family = self.tables.families.at(self.tables.cells.get(cell.0).ok_or(STRAY)?.family.0);
        require(
            (family.kind == CellKind::Volatile) == volatile,
            "breaks the rule that only Ask names a volatile cell",
        )?;
        Ok(family.ty)
    }

    fn keyed(self, reg: Reg, family: FamilyId, keys: ListId) -> Check {
        self.regs([reg], self.tables.families.get(family.0).ok_or(STRAY)?.ty)?;
        self.args(self.list(keys)?, self.tables.family_keys.at(family.0).iter())
    }

    fn indexed(self, reg: Reg, table: TableId, index: Reg) -> Check {
        let first = self.tables.cell_tables.get(table.0).ok_or(STRAY)?.get(0);
        let ty = first.map_or(self.reg(reg), |cell| self.cell(cell))?;
        self.regs([reg], ty).and(self.regs([index], Type::Int))
    }

    #[inline(always)]
    fn forward(self, at: usize, target: Addr) -> Check {
        require(at < target.index() && target.index() < self.end, "branches backward or out of its function")
    }

    #[inline(always)]
    fn in_passage(self) -> Check {
        require(self.kind == FunctionKind::Passage, "stands in a routine")
    }

    #[inline(always)]
    fn node(self, node: NodeId, line: bool) -> Check {
        let kind = self.tables.node_kinds.get(node.0).ok_or(STRAY)?;
        require((kind == NodeKind::Line) == line, "says a choice or offers a line")
    }

    fn call(self, function: FunctionId, args: ListId, targets: Table<'_, Arg>) -> Check {
        let results = self.callee(function, args)?;
        require(targets.iter().all(|target| matches!(target, Arg::Reg(_))), "puts a result in a constant")?;
        self.args(targets, results.iter())
    }

    /// Checks the arguments for a routine, and gives the types of its results.
    fn callee(self, function: FunctionId, args: ListId) -> Check<Table<'a, Type>> {
        let FunctionRecord { kind, params, .. } = self.tables.functions.get(function.0).ok_or(STRAY)?;
        require(kind == FunctionKind::Routine, "calls a passage")?;
        let (registers, results) = self.tables.types_of(function).ok_or(STRAY)?;
        self.args(self.list(args)?, registers.iter().take(params.into()))?;
        Ok(results)
    }

    /// Checks the arguments for an import, and gives the type of its result.
    fn site(self, id: SiteId) -> Check<Option<Type>> {
        let site = self.tables.sites.get(id.0).ok_or(STRAY)?;
        self.arg(site.actor, Type::Object)?;
        self.args(self.tables.site_args.at(id.0), self.tables.import_params.at(site.import.0).iter())?;
        Ok(self.tables.imports.at(site.import.0).result)
    }

    fn list(self, list: ListId) -> Check<Table<'a, Arg>> {
        self.tables.lists.get(list.0).ok_or(STRAY)
    }

    fn args(self, args: Table<'_, Arg>, types: impl ExactSizeIterator<Item = Type>) -> Check {
        require(args.len() == types.len(), "has the wrong number of arguments or results")?;
        args.iter().zip(types).try_for_each(|(arg, ty)| self.arg(arg, ty))
    }

    /// Checks that a register or constant exists and suits the type.
    #[inline]
    fn arg(self, arg: Arg, ty: Type) -> Check {
        let (found, index, count) = match arg {
            Arg::Reg(reg) => return self.regs([reg], ty),
            Arg::Imm(value) => return immediate(value, ty),
            Arg::Str(id) => (Type::String, id.index(), self.tables.strings.len()),
            Arg::Text(id) => (Type::Text, id.index(), self.tables.texts.len()),
            Arg::Node(id) => (Type::Node, id.index(), self.tables.nodes.len()),
        };
        require(index < count, STRAY).and(alike(found, ty))
    }
}

#[inline(always)]
fn compare_immediate(cmp: Cmp, ty: Type, value: i32) -> Check {
    if ty.shares_words_with(Type::Int) {
        return Ok(());
    }
    require(matches!(cmp, Cmp::Eq | Cmp::Ne), "orders values that have no order").and(immediate(value, ty))
}

#[inline(always)]
fn immediate(value: i32, ty: Type) -> Check {
    require(matches!(ty, Type::Int | Type::Bool | Type::Float) || value == 0, MISTYPED)
}

#[inline(always)]
fn alike(found: Type, expected: Type) -> Check {
    require(found.shares_words_with(expected), MISTYPED)
}

#[inline(always)]
fn require(holds: bool, complaint: &'static str) -> Check {
    if holds { Ok(()) } else { Err(complaint) }
}
