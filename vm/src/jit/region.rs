//! Chooses the code that becomes one native function, and where its values live.

use std::collections::{BTreeMap, BTreeSet};

use crate::bytecode::{Addr, Arg, CellId, FunctionId, Op, Operand, Reg};
use crate::link::Core;
use crate::pack::Tables;

/// These bound the time that one compilation takes.
const MAX_INSTRUCTIONS: usize = 1024;
const MAX_FUNCTION_LENGTH: u32 = 1 << 14;
const MAX_TABLE_LENGTH: usize = 1 << 12;

/// Instructions that run one after another, unless one branches away. Only the first is a target.
pub(super) struct Run {
    pub ops: Vec<Op>,
    /// Whether it runs on into a target, rather than into something that the region leaves out.
    pub ends_at_target: bool,
    /// The addresses that it may go on at, in the region or outside.
    successors: Vec<Addr>,
}

pub(super) struct Region {
    pub entry: Addr,
    pub runs: BTreeMap<Addr, Run>,
    /// The registers whose values pass from run to run. The others are dead wherever a run ends.
    pub lasting: BTreeSet<Reg>,
    /// The cells that an index may reach, which have to stay in memory.
    pub indexed: BTreeSet<CellId>,
}

impl Region {
    /// With `loops_only`, keeps only what leads back to the entry: the rest would not pay.
    pub(super) fn find(core: &Core, entry: Addr, loops_only: bool) -> Option<Region> {
        let tables = core.pack.tables();
        let mut functions = BTreeMap::new();
        let mut runs = BTreeMap::new();
        let mut waiting = std::collections::VecDeque::from([entry]);
        let mut room = MAX_INSTRUCTIONS;
        while let Some(start) = waiting.pop_front() {
            if runs.contains_key(&start) || room == 0 {
                continue;
            }
            let id = tables.function_at(start);
            let Some(shape) = functions.entry(id).or_insert_with(|| Shape::of(tables, id)) else { continue };
            let run = Run::read(core, start, &shape.targets, room);
            if !run.ops.is_empty() {
                room -= run.ops.len();
                waiting.extend(&run.successors);
                runs.insert(start, run);
            }
        }
        if loops_only {
            keep_loops(&mut runs, entry);
        }
        let shapes = runs.keys().filter_map(|&start| functions[&tables.function_at(start)].as_ref());
        let lasting = shapes.flat_map(|shape| &shape.lasting).copied().collect();
        let rows: BTreeSet<_> = runs
            .values()
            .flat_map(|run| &run.ops)
            .filter_map(|op| match op {
                Op::LoadIndexed { table, .. } | Op::StoreIndexed { table, .. } => Some(table.0),
                _ => None,
            })
            .collect();
        let indexed = rows.into_iter().flat_map(|table| tables.cell_tables.at(table).iter()).collect();
        runs.contains_key(&entry).then_some(Region { entry, runs, lasting, indexed })
    }
}

fn keep_loops(runs: &mut BTreeMap<Addr, Run>, entry: Addr) {
    let mut kept = BTreeSet::new();
    let mut waiting = vec![entry];
    while let Some(goal) = waiting.pop() {
        let leading = runs.iter().filter(|(_, run)| run.successors.contains(&goal)).map(|(&start, _)| start);
        waiting.extend(leading.filter(|&start| kept.insert(start)));
    }
    runs.retain(|start, _| kept.contains(start));
}

impl Run {
    fn read(core: &Core, start: Addr, targets: &BTreeSet<Addr>, room: usize) -> Run {
        let tables = core.pack.tables();
        let mut run = Run { ops: Vec::new(), ends_at_target: false, successors: Vec::new() };
        for at in (start.0..).map(Addr).take(room) {
            if at != start && targets.contains(&at) {
                run.successors.push(at);
                run.ends_at_target = true;
                break;
            }
            let Some(op) = Op::decode(&tables.code[at.index()]).filter(|&op| is_native(core, op)) else {
                break;
            };
            run.ops.push(op);
            run.successors.extend(match op {
                Op::Jump { target }
                | Op::Branch { target, .. }
                | Op::BranchImm { target, .. }
                | Op::BranchCell { target, .. } => Some(target),
                Op::Goto { passage } => Some(tables.functions.at(passage.0).start),
                _ => None,
            });
            if !op.falls_through() {
                break;
            }
        }
        run
    }
}

fn is_native(core: &Core, op: Op) -> bool {
    let tables = core.pack.tables();
    match op {
        Op::Hook { site, .. } | Op::HookBranch { site, .. } => {
            !core.bound[tables.sites.at(site.0).import.index()]
        }
        Op::LoadIndexed { table, .. } | Op::StoreIndexed { table, .. } => {
            tables.cell_tables.at(table.0).len() <= MAX_TABLE_LENGTH
        }
        Op::Store { .. }
        | Op::SetCell { .. }
        | Op::AddCell { .. }
        | Op::Jump { .. }
        | Op::Branch { .. }
        | Op::BranchImm { .. }
        | Op::BranchCell { .. }
        | Op::Mark { .. }
        | Op::Goto { .. } => true,
        Op::Builtin { .. } | Op::LoadKeyed { .. } => false,
        op => written(op).is_some(),
    }
}

/// The register that an instruction is sure to write.
fn written(op: Op) -> Option<Reg> {
    match op {
        Op::Const { dst, .. }
        | Op::ConstStr { dst, .. }
        | Op::ConstText { dst, .. }
        | Op::ConstNode { dst, .. }
        | Op::Move { dst, .. }
        | Op::Arith { dst, .. }
        | Op::ArithImm { dst, .. }
        | Op::FloatArith { dst, .. }
        | Op::Compare { dst, .. }
        | Op::CompareImm { dst, .. }
        | Op::FloatCompare { dst, .. }
        | Op::Builtin { dst, .. }
        | Op::Roll { dst, .. }
        | Op::Load { dst, .. }
        | Op::Ask { dst, .. }
        | Op::LoadKeyed { dst, .. }
        | Op::LoadIndexed { dst, .. } => Some(dst),
        _ => None,
    }
}

/// What a region needs to know of a whole function, including the parts that it leaves out.
struct Shape {
    targets: BTreeSet<Addr>,
    /// The registers that may be read with no write since the last target.
    lasting: BTreeSet<Reg>,
}

impl Shape {
    fn of(tables: &Tables<'_>, id: FunctionId) -> Option<Shape> {
        let function =
            Some(tables.functions.at(id.0)).filter(|function| function.length <= MAX_FUNCTION_LENGTH)?;
        let words = &tables.code[function.start.index()..][..function.length as usize];
        let mut targets = BTreeSet::from([function.start]);
        for mut op in words.iter().filter_map(Op::decode) {
            op.visit_operands(|operand| {
                if let Operand::Addr(target) = operand {
                    targets.insert(*target);
                }
            });
        }
        let (mut lasting, mut fresh) = (BTreeSet::new(), BTreeSet::new());
        for (op, at) in words.iter().filter_map(Op::decode).zip(function.start.0..) {
            if targets.contains(&Addr(at)) {
                fresh.clear();
            }
            lasting.extend(read(tables, op).into_iter().filter(|reg| !fresh.contains(reg)));
            fresh.extend(written(op));
        }
        Some(Shape { targets, lasting })
    }
}

/// Every register that an instruction names, but for its destination.
fn read(tables: &Tables<'_>, mut op: Op) -> Vec<Reg> {
    let mut args = Vec::new();
    op.visit_operands(|operand| match operand {
        Operand::Reg(reg) => args.push(Arg::Reg(*reg)),
        Operand::ListId(list) => args.extend(tables.lists.at(list.0).iter()),
        Operand::SiteId(site) => {
            args.extend(tables.site_args.at(site.0).iter().chain([tables.sites.at(site.0).actor]))
        }
        _ => {}
    });
    let destination = if let Op::Hook { dst, .. } = op { Some(dst) } else { written(op) };
    if let Some(position) = args.iter().position(|&arg| Some(arg) == destination.map(Arg::Reg)) {
        args.remove(position);
    }
    args.into_iter().filter_map(|arg| if let Arg::Reg(reg) = arg { Some(reg) } else { None }).collect()
}
