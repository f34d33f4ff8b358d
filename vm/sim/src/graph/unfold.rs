//! Builds a graph by running the code on terms, and joins the runs that come to the same context.

use std::collections::VecDeque;
use std::sync::Arc;

use dlgc_vm::bytecode::{Addr, Arith, Cmp, DialogId, FunctionId, NodeId, Reg};
use rustc_hash::{FxHashMap, FxHashSet};

use super::context::{Context, Menu};
use super::{Action, Edge, Point};
use crate::limits;
use crate::program::{Program, Reach};
use crate::term::{Operator, Temp, TempKind, Term};
use crate::values::Values;

/// The graph of a group of dialogs.
#[derive(Default)]
pub(super) struct Piece {
    pub edges: Vec<Edge>,
    /// For each point, whether all that can follow it in a real run does so in the graph.
    pub whole: Vec<bool>,
    /// The nodes that runs may pass in code that is left out.
    pub unseen: Vec<NodeId>,
    /// Some runs were not followed to their end.
    pub is_cut: bool,
}

pub(super) fn unfold(program: &Program<'_>, dialogs: &[DialogId], most_points: usize) -> Piece {
    let mut unfolder = Unfolder {
        piece: Piece { whole: vec![false; Point::FIRST], ..Piece::default() },
        program,
        dialogs,
        most_points,
        points: FxHashMap::default(),
        pending: VecDeque::new(),
        places: FxHashMap::default(),
        calls: FxHashMap::default(),
        too_large: FxHashSet::default(),
        blurs: FxHashMap::default(),
        marked_calls: None,
        escapes: Vec::new(),
    };
    dialogs.iter().for_each(|&dialog| unfolder.begin_talk(dialog));
    while let Some(run) = unfolder.pending.pop_front() {
        unfolder.run(run);
    }
    let mut piece = unfolder.piece;
    piece.is_cut = !unfolder.escapes.is_empty();
    piece.unseen.extend(program.reach(unfolder.escapes, true).nodes);
    piece
}

pub(super) struct Unfolder<'a> {
    pub piece: Piece,
    pub program: &'a Program<'a>,
    pub dialogs: &'a [DialogId],
    most_points: usize,
    points: FxHashMap<Context, Point>,
    pending: VecDeque<Run>,
    places: FxHashMap<Context, Place>,
    /// The points spent on each call of a script.
    calls: FxHashMap<Context, usize>,
    pub too_large: FxHashSet<FunctionId>,
    /// What each piece of code that is left out may do, and whether it sets a flag.
    pub blurs: FxHashMap<Option<FunctionId>, (Arc<Reach>, bool)>,
    /// Found when a queue is first given up.
    pub marked_calls: Option<Vec<FunctionId>>,
    /// The passages at which runs leave the graph.
    escapes: Vec<FunctionId>,
}

/// A run that has got as far as a point.
#[derive(Clone)]
pub(super) struct Run {
    pub point: Point,
    pub context: Context,
}

struct Place {
    first: Context,
    variants: usize,
    varying: Vec<(usize, Reg)>,
}

impl Unfolder<'_> {
    pub(super) fn edge(&mut self, from: Point, action: Action, to: Point, at: Addr) {
        self.piece.edges.push(Edge { from, to, action, at });
    }

    fn new_point(&mut self, whole: bool) -> Point {
        self.piece.whole.push(whole);
        Point(self.piece.whole.len() as u32 - 1)
    }

    /// Takes the run over a new edge.
    pub(super) fn act(&mut self, run: &mut Run, action: Action) {
        let to = self.new_point(false);
        self.edge(run.point, action, to, run.context.address(self.program));
        run.point = to;
    }

    /// Ends the run at the point that its context has.
    pub(super) fn arrive(&mut self, mut run: Run) {
        let at = run.context.address(self.program);
        self.settle(&mut run);
        let depth = run.context.frames.len() as u32;
        if let Menu::Seeking(Some(limit)) = run.context.menu
            && limit.0 == depth
            && limit.1 <= run.context.frame().at as u32
        {
            return;
        }
        if !self.points.contains_key(&run.context) {
            if self.piece.whole.len() > self.most_points {
                return self.escape(run);
            }
            if let Some(depth) = self.call_too_large(&run.context) {
                self.leave_out_call(&mut run, depth);
                return self.arrive(run);
            }
            self.generalise(&mut run);
        }
        let to = match self.points.get(&run.context) {
            Some(&point) => point,
            None => {
                let point = self.new_point(run.context.menu == Menu::Ahead);
                self.points.insert(run.context.clone(), point);
                self.pending.push_back(Run { point, context: run.context });
                point
            }
        };
        self.edge(run.point, Action::Pass, to, at);
    }

    fn settle(&self, run: &mut Run) {
        let frame = run.context.frame();
        frame.prune(self.program, frame.at);
    }

    /// Gives up on a run: anything that the code leads to from here may happen.
    pub(super) fn escape(&mut self, run: Run) {
        let image = self.program.image;
        self.edge(run.point, Action::Stop(None), Point::ELSEWHERE, run.context.address(self.program));
        self.escapes.push(run.context.frames[0].function);
        self.escapes.extend(run.context.abortable.and_then(|dialog| image.dialogs[dialog.index()].abort));
        self.escapes.extend(run.context.queue.iter().flatten().map(|call| call.function));
        if let Menu::Picked(choice) = run.context.menu {
            self.escapes.push(image.nodes[choice.index()].then);
        }
    }

    /// Counts a point toward the outermost script under way. Gives the depth of that if it has had its share.
    fn call_too_large(&mut self, context: &Context) -> Option<usize> {
        let depth = (1..context.frames.len())
            .find(|&depth| !self.program.traits(context.frames[depth].function).offers)?;
        let mut call = context.place();
        call.frames.truncate(depth);
        let spent = self.calls.entry(call).or_default();
        *spent += 1;
        (*spent > limits::POINTS_PER_CALL).then(|| {
            self.too_large.insert(context.frames[depth].function);
            depth
        })
    }

    /// Keeps the contexts of one place few, so that loops close and branches do not multiply.
    fn generalise(&mut self, run: &mut Run) {
        let context = &mut run.context;
        if context.terms().next().is_none() && context.queue.as_ref().is_none_or(Vec::is_empty) {
            return;
        }
        let place = self.places.entry(context.place());
        let place =
            place.or_insert_with(|| Place { first: context.clone(), variants: 0, varying: Vec::new() });
        place.variants += 1;
        if place.variants <= limits::VARIANTS {
            return;
        }
        let has_other_queue = context.queue != place.first.queue;
        for (depth, (frame, first)) in context.frames.iter().zip(&place.first.frames).enumerate() {
            for &(reg, _) in frame.registers.iter().chain(&first.registers) {
                if frame.get(reg) != first.get(reg) && !place.varying.contains(&(depth, reg)) {
                    place.varying.push((depth, reg));
                }
            }
        }
        let varying = place.varying.clone();
        if has_other_queue {
            self.give_up_queue(run);
        }
        for (depth, reg) in varying {
            let temp = Temp::any(TempKind::Register, (depth as u32) << 16 | u32::from(reg.0));
            let term = run.context.frames[depth].get(reg);
            run.context.frames[depth].set(reg, Term::ZERO);
            self.assign(run, temp.clone(), term);
            run.context.frames[depth].set(reg, temp);
        }
        self.settle(run);
    }

    pub(super) fn assign(&mut self, run: &mut Run, target: Term, value: Term) {
        if target != value {
            let program = self.program;
            self.preserve(run, &[&target, &value], |leaf| {
                *leaf == target || program.may_alias(&target, leaf)
            });
            self.act(run, Action::Assign(target, value));
        }
    }

    /// Copies the terms that the run holds and that are about to lose their meaning. The coming edge reads `needed`.
    pub(super) fn preserve(
        &mut self,
        run: &mut Run,
        needed: &[&Term],
        mut is_changed: impl FnMut(&Term) -> bool,
    ) {
        let mut stale: Vec<_> = run
            .context
            .terms()
            .filter(|term| term.any_leaf(&mut is_changed))
            .map(|term| term.clone())
            .collect();
        stale.sort();
        stale.dedup();
        for term in stale {
            let copy = Temp::any(TempKind::Held, spare_number(run, needed));
            run.context.terms().filter(|held| **held == term).for_each(|held| *held = copy.clone());
            self.act(run, Action::Assign(copy, term));
        }
    }

    /// The run on which `term` has one of the values, unless there plainly is none.
    pub(super) fn assume(&mut self, run: &Run, term: &Term, values: Values) -> Option<Run> {
        let (term, values) = term.peel(values);
        let possible = term.widest_image();
        if !values.meets(&possible) {
            return None;
        }
        let mut run = run.clone();
        match term.parts() {
            _ if values.includes(&possible) => {}
            Some((Operator::Arith(op @ (Arith::And | Arith::Or)), [lhs, rhs]))
                if lhs.is_bool() && rhs.is_bool() =>
            {
                return self.assume_junction(run, i32::from(op == Arith::Or), [lhs, rhs], &values);
            }
            _ => self.act(&mut run, Action::Test(term.clone(), values)),
        }
        Some(run)
    }

    /// For an "and" or an "or", whose result is `decisive` as soon as one side is.
    fn assume_junction(
        &mut self,
        run: Run,
        decisive: i32,
        [lhs, rhs]: [&Term; 2],
        values: &Values,
    ) -> Option<Run> {
        if !values.contains(decisive) {
            let run = self.assume(&run, lhs, Values::one(1 - decisive))?;
            return self.assume(&run, rhs, Values::one(1 - decisive));
        }
        let (joined, at) = (self.new_point(false), run.context.address(self.program));
        for side in [lhs, rhs] {
            if let Some(side) = self.assume(&run, side, Values::one(decisive)) {
                self.edge(side.point, Action::Pass, joined, at);
            }
        }
        Some(Run { point: joined, ..run })
    }

    /// The runs on which a condition holds and on which it fails.
    pub(super) fn split(&mut self, run: &Run, condition: &Term) -> [Option<Run>; 2] {
        [Cmp::Ne, Cmp::Eq].map(|cmp| self.assume(run, condition, Values::compared(cmp, 0)))
    }
}

/// The first number of a temporary that neither the run nor `needed` holds.
pub(super) fn spare_number(run: &mut Run, needed: &[&Term]) -> u32 {
    let held = run.context.terms().map(|term| &*term).chain(needed.iter().copied());
    let number = |leaf| {
        if let Term::Temp(Temp { kind: TempKind::Held, number, .. }) = leaf { Some(number) } else { None }
    };
    let used: Vec<_> = held.flat_map(Term::leaves).filter_map(number).collect();
    (0..).find(|number| !used.contains(number)).expect("a run holds fewer terms than there are numbers")
}
