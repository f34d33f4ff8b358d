//! Tells whether a place inside a function is still the same place.

use crate::bytecode::{Arg, CellKind, FunctionId, Op, Operand, SiteId};
use crate::pack::{Table, Tables};
use crate::patch::{Digest, Numbering};

/// A digest of all the code that may have run before a function reached its instruction number `passed`.
///
/// It leaves out whatever shifts when a dialog is edited elsewhere: ids, the names of nodes, later code.
pub(super) fn digest(tables: &Tables<'_>, function: FunctionId, passed: u32) -> u32 {
    let record = tables.functions.at(function.0);
    let here = record.start.0 + passed;
    let loops_back = |op| matches!(op, Op::Jump { target } if target.0 < here);
    let length =
        if tables.ops(function).skip(passed as usize).any(loops_back) { record.length } else { passed };
    let mut digest = Digest::default();
    for mut op in tables.ops(function).take(length as usize) {
        visit_operands(&mut op, &mut |operand| match operand {
            Operand::Addr(at) => at.0 = (at.0 - record.start.0).min(length + 1),
            Operand::StrId(id) => id.0 = Digest::of_string(tables.str(*id)),
            Operand::CellId(id) => {
                let cell = tables.cells.at(id.0);
                let name = if cell.node.is_some() { tables.family_of(*id).name } else { cell.name };
                id.0 = Digest::of_string(tables.str(name).rsplit('/').next().unwrap_or_default());
            }
            Operand::FamilyId(id) => id.0 = Digest::of_string(tables.str(tables.families.at(id.0).name)),
            Operand::ListId(id) => id.0 = arguments(tables, tables.lists.at(id.0)),
            Operand::SiteId(id) => id.0 = call(tables, *id),
            Operand::FunctionId(id) => id.0 = 0,
            Operand::NodeId(id) => id.0 = 0,
            Operand::TableId(id) => id.0 = 0,
            Operand::TextId(id) => id.0 = 0,
            _ => {}
        });
        op.encode().as_chunks().0.iter().for_each(|&bytes| _ = digest.number(u32::from_le_bytes(bytes)));
    }
    digest.value()
}

/// For each action that a function calls, the position after it and a digest of all its actions up to there.
///
/// It finds a pause again where the conditions before it have changed.
pub(super) fn milestones(tables: &Tables<'_>, function: FunctionId) -> Vec<(u32, u32)> {
    let (mut digest, mut milestones) = (Digest::default(), Vec::new());
    for (op, passed) in tables.ops(function).zip(1..) {
        match op {
            Op::Host { site } | Op::Hook { site, .. }
                if tables.imports.at(tables.sites.at(site.0).import.0).result.is_none() =>
            {
                milestones.push((passed, digest.number(call(tables, site)).value()));
            }
            Op::SetCell { cell, .. } | Op::AddCell { cell, .. } | Op::Store { cell, .. } => {
                let family = tables.family_of(cell);
                (family.kind == CellKind::World).then(|| digest.string(tables.str(family.name)));
            }
            _ => {}
        }
    }
    milestones
}

/// Whether the code from a call on can do without what the registers held before it.
pub(super) fn needs_no_registers(tables: &Tables<'_>, function: FunctionId, call: u32) -> bool {
    let start = tables.functions.at(function.0).start.0 + call;
    let mut written = Numbering::default();
    tables.ops(function).skip(call as usize).all(|mut op| {
        let mut registers = Vec::new();
        let mut note = |arg| {
            if let Arg::Reg(reg) = arg {
                registers.push(u32::from(reg.0))
            }
        };
        visit_operands(&mut op, &mut |operand| match operand {
            Operand::Reg(reg) => note(Arg::Reg(*reg)),
            Operand::ListId(id) => tables.lists.at(id.0).iter().for_each(&mut note),
            Operand::SiteId(id) => {
                tables.site_args.at(id.0).iter().for_each(&mut note);
                note(tables.sites.at(id.0).actor);
            }
            _ => {}
        });
        let result = match op {
            Op::Jump { target } if target.0 < start => return false,
            Op::Hook { .. } => registers.pop(),
            Op::Store { .. }
            | Op::StoreKeyed { .. }
            | Op::StoreIndexed { .. }
            | Op::Branch { .. }
            | Op::BranchImm { .. }
            | Op::Call { .. }
            | Op::Return { .. }
            | Op::Defer { .. }
            | Op::Host { .. }
            | Op::HookBranch { .. } => None,
            _ => (!registers.is_empty()).then(|| registers.remove(0)),
        };
        let is_known = registers.iter().all(|&register| written.contains(register));
        result.map(|register| written.insert(register));
        is_known
    })
}

/// One copy serves every visitor.
#[inline(never)]
fn visit_operands(op: &mut Op, visit: &mut dyn FnMut(Operand<'_>)) {
    op.visit_operands(visit);
}

fn call(tables: &Tables<'_>, site: SiteId) -> u32 {
    let name = tables.str(tables.imports.at(tables.sites.at(site.0).import.0).name);
    Digest::default().string(name).number(arguments(tables, tables.site_args.at(site.0))).value()
}

fn arguments(tables: &Tables<'_>, args: Table<'_, Arg>) -> u32 {
    let mut digest = Digest::default();
    for arg in args.iter() {
        let (kind, value) = match arg {
            Arg::Reg(reg) => (0, reg.0.into()),
            Arg::Imm(value) => (1, value as u32),
            Arg::Str(id) => (2, Digest::of_string(tables.str(id))),
            Arg::Text(_) | Arg::Node(_) => (3, 0),
        };
        digest.number(kind).number(value);
    }
    digest.value()
}
