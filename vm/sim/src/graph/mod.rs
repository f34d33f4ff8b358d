//! Bytecode unfolded into a graph whose edges each test or change one thing.
//!
//! Registers, calls, menus and deferred calls are gone: what they held is part of the point.

mod context;
mod instructions;
mod layout;
mod queue;
mod talk;
mod unfold;

use std::ops::{Index, Range};
use std::sync::Arc;

use dlgc_vm::bytecode::{Addr, DialogId, NodeId, SiteId};
use fixedbitset::FixedBitSet;

use crate::program::{Program, Reach};
use crate::term::Term;
use crate::values::Values;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Point(pub u32);

impl Point {
    /// Between two talks.
    pub(crate) const IDLE: Point = Point(0);
    /// Where runs go that other points stand for, or that are not followed further.
    pub(crate) const ELSEWHERE: Point = Point(1);
    /// The points before this one belong to no dialog, and have no edges listed.
    const FIRST: usize = 2;

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct EdgeId(pub u32);

#[derive(Debug)]
pub(crate) struct Edge {
    pub from: Point,
    pub to: Point,
    pub action: Action,
    /// The instruction, or the call of the script that holds it.
    pub at: Addr,
}

#[derive(Debug)]
pub(crate) enum Action {
    Pass,
    Talk(DialogId),
    /// Goes on only if the term has one of the values.
    Test(Term, Values),
    Assign(Term, Term),
    /// The temporary takes any of its values.
    Roll(Term),
    /// The temporary takes an answer of the volatile cell.
    Ask(Term, Term),
    /// The temporary takes a result of code that is left out.
    Guess(Term),
    /// A host call that has an effect or gives a reward.
    Call(SiteId),
    /// Code that is left out.
    Blur(Arc<Reach>),
    Say(NodeId),
    Mark(NodeId),
    /// Offers the choice that this run will take.
    Offer(NodeId),
    Take(NodeId),
    /// At a line, or else at a menu.
    Abort(Option<NodeId>),
    /// The run stops, at a goal if it is worth a finding.
    Stop(Option<Goal>),
}

/// Something that a search looks for a run to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Goal {
    Node(NodeId),
    /// After a node, or at the start of a talk.
    DeadEnd(DialogId, Option<NodeId>),
    Fault(DialogId, Addr),
}

impl Action {
    pub(crate) fn goal(&self) -> Option<Goal> {
        match *self {
            Action::Say(node) | Action::Mark(node) | Action::Offer(node) => Some(Goal::Node(node)),
            Action::Stop(goal) => goal,
            _ => None,
        }
    }

    /// What it adds to the length of a witness, and to the trouble of finding one.
    pub(crate) fn cost(&self) -> u32 {
        match self {
            Action::Talk(_) | Action::Abort(_) => 24,
            Action::Take(_) => 12,
            Action::Blur(_) => 200,
            Action::Test(_, values) if !values.contains(0) => 6,
            _ => 2,
        }
    }
}

/// What is known of a point.
#[derive(Clone, Default)]
pub(crate) struct Spot {
    exits: Range<u32>,
    entrances: Range<u32>,
    /// The least cost of a way from the start of a talk, whatever the conditions say.
    pub distance: u32,
    /// The last edge of that way.
    pub approach: EdgeId,
    /// Whether all that can follow it in a real run does so in the graph. Between the first offer of a menu
    /// and the menu, the futures of a run are spread over several points.
    pub whole: bool,
    /// The point from which only tests lead here, if there are many of them on every way.
    pub gate: Option<Point>,
}

/// The part of the graph that is some dialogs which no talk leaves.
pub(crate) struct Group {
    pub points: Range<u32>,
    pub edges: Range<u32>,
}

pub(crate) struct Graph<'a> {
    pub program: &'a Program<'a>,
    edges: Vec<Edge>,
    spots: Vec<Spot>,
    entrances: Vec<EdgeId>,
    pub groups: Vec<Group>,
    /// For each dialog, its goals and the edges that meet them, sorted.
    pub goals: Vec<Vec<(Goal, EdgeId)>>,
    /// The nodes that runs may pass in code that is left out.
    pub unseen: FixedBitSet,
    /// Some runs were not followed to their end.
    pub is_cut: bool,
}

impl Graph<'_> {
    pub(crate) fn edges(&self) -> impl Iterator<Item = (EdgeId, &Edge)> {
        (0..).map(EdgeId).zip(&self.edges)
    }

    pub(crate) fn exits(&self, point: Point) -> impl ExactSizeIterator<Item = EdgeId> + use<> {
        self[point].exits.clone().map(EdgeId)
    }

    pub(crate) fn entrances(&self, point: Point) -> &[EdgeId] {
        let range = &self[point].entrances;
        &self.entrances[range.start as usize..range.end as usize]
    }

    pub(crate) fn edges_to(&self, dialog: DialogId, goal: Goal) -> impl Iterator<Item = EdgeId> {
        let goals = &self.goals[dialog.index()];
        let first = goals.partition_point(|entry| entry.0 < goal);
        goals[first..].iter().take_while(move |entry| entry.0 == goal).map(|entry| entry.1)
    }

    pub(crate) fn group_of(&self, edge: EdgeId) -> usize {
        self.groups.partition_point(|group| group.edges.end <= edge.0)
    }

    /// The dialog whose code an edge comes from.
    pub(crate) fn dialog_of(&self, edge: EdgeId) -> DialogId {
        let owner = |edge: EdgeId| match self[edge].action {
            Action::Talk(dialog) => Some(dialog),
            _ => self.program.image.functions[self.program.function_at(self[edge].at).index()].dialog,
        };
        self.shortest_way(edge).find_map(owner).expect("every way begins with a talk")
    }

    /// The edge, and then those before it back to the start of a talk.
    pub(crate) fn shortest_way(&self, edge: EdgeId) -> impl Iterator<Item = EdgeId> {
        let before = |&edge: &EdgeId| Some(self[edge].from).filter(|&from| from != Point::IDLE);
        std::iter::successors(Some(edge), move |edge| before(edge).map(|from| self[from].approach))
    }
}

impl Index<EdgeId> for Graph<'_> {
    type Output = Edge;

    fn index(&self, edge: EdgeId) -> &Edge {
        &self.edges[edge.0 as usize]
    }
}

impl Index<Point> for Graph<'_> {
    type Output = Spot;

    fn index(&self, point: Point) -> &Spot {
        &self.spots[point.index()]
    }
}
