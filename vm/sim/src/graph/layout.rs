//! Unfolds the groups of dialogs side by side, indexes each, and joins them into one graph.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use dlgc_vm::bytecode::DialogId;
use fixedbitset::FixedBitSet;
use rayon::prelude::*;

use super::unfold::{Piece, unfold};
use super::{Action, Edge, EdgeId, Goal, Graph, Group, Point, Spot};
use crate::program::Program;

/// With so many tests on every way to a point, a solver finds a way faster than a search does.
const GATE_TESTS: u32 = 32;
/// And so it does with so many ways through the tests.
const GATE_WAYS: u32 = 512;

impl<'a> Graph<'a> {
    pub(crate) fn new(program: &'a Program<'a>, most_points: usize) -> Graph<'a> {
        let image = program.image;
        let parts = unfold_all(program, most_points);
        let (points, edges) =
            parts.iter().fold((0, 0), |sum, it| (sum.0 + it.spots.len(), sum.1 + it.piece.edges.len()));
        let mut graph = Graph {
            program,
            edges: Vec::with_capacity(edges),
            spots: Vec::with_capacity(points + Point::FIRST),
            entrances: Vec::with_capacity(edges),
            groups: Vec::new(),
            goals: vec![Vec::new(); image.dialogs.len()],
            unseen: FixedBitSet::with_capacity(image.nodes.len()),
            is_cut: false,
        };
        graph.spots.resize(Point::FIRST, Spot::default());
        parts.into_iter().for_each(|part| graph.append(part));
        graph.goals.par_iter_mut().for_each(|goals| goals.sort_unstable());
        graph
    }

    /// Drops it on all cores.
    pub(crate) fn free(self) {
        let Graph { edges, spots, entrances, goals, .. } = self;
        rayon::join(|| edges.into_par_iter().for_each(drop), || drop((spots, entrances, goals)));
    }

    fn append(&mut self, Part { piece, spots, entrances }: Part) {
        let (first_point, first_edge) = (self.spots.len() as u32, self.edges.len() as u32);
        let point = |point: Point| match point.index().checked_sub(Point::FIRST) {
            Some(own) => Point(first_point + own as u32),
            None => point,
        };
        let shifted = |range: std::ops::Range<u32>| range.start + first_edge..range.end + first_edge;
        self.spots.extend(spots.into_iter().skip(Point::FIRST).map(|spot| Spot {
            exits: shifted(spot.exits),
            entrances: shifted(spot.entrances),
            approach: EdgeId(spot.approach.0 + first_edge),
            gate: spot.gate.map(point),
            ..spot
        }));
        let edges = first_edge..first_edge + piece.edges.len() as u32;
        self.groups.push(Group { points: first_point..self.spots.len() as u32, edges });
        self.entrances.extend(entrances.iter().map(|edge| EdgeId(edge.0 + first_edge)));
        for edge in piece.edges {
            if let Some(goal) = edge.action.goal() {
                let dialog = match goal {
                    Goal::Node(node) => self.program.image.nodes[node.index()].dialog,
                    Goal::DeadEnd(dialog, _) | Goal::Fault(dialog, _) => dialog,
                };
                self.goals[dialog.index()].push((goal, EdgeId(self.edges.len() as u32)));
            }
            self.edges.push(Edge { from: point(edge.from), to: point(edge.to), ..edge });
        }
        self.unseen.extend(piece.unseen.iter().map(|node| node.index()));
        self.is_cut |= piece.is_cut;
    }
}

/// Each group first gets a share of the points by its size. Those that need more then share what is left.
fn unfold_all(program: &Program<'_>, most_points: usize) -> Vec<Part> {
    let groups = program.groups();
    let size = |group: &[DialogId]| {
        group.iter().map(|id| program.image.dialogs[id.index()].nodes.len() + 1).sum::<usize>()
    };
    let mut parts: Vec<Option<Part>> = groups.iter().map(|_| None).collect();
    let mut share = 0;
    loop {
        let is_done = |part: &Option<Part>| part.as_ref().is_some_and(|part| !part.piece.is_cut);
        let used: usize =
            parts.iter().filter(|part| is_done(part)).flatten().map(|part| part.spots.len()).sum();
        let open: usize =
            groups.iter().zip(&parts).filter(|(_, part)| !is_done(part)).map(|(group, _)| size(group)).sum();
        match most_points.saturating_sub(used).checked_div(open) {
            Some(next) if next.max(1) > 2 * share => share = next.max(1),
            _ => return parts.into_iter().flatten().collect(),
        }
        parts.par_iter_mut().zip(&groups).with_max_len(1).filter(|(part, _)| !is_done(part)).for_each(
            |(part, group)| {
                *part = Some(Part::new(unfold(program, group, share.saturating_mul(size(group)))));
            },
        );
    }
}

/// A piece with its indexes.
struct Part {
    piece: Piece,
    spots: Vec<Spot>,
    entrances: Vec<EdgeId>,
}

impl Part {
    fn new(mut piece: Piece) -> Part {
        piece.drop_idle_points();
        piece.edges.sort_by_key(|edge| edge.from);
        piece.edges.shrink_to_fit();
        let mut spots: Vec<_> =
            piece.whole.iter().map(|&whole| Spot { whole, distance: u32::MAX, ..Spot::default() }).collect();
        let mut entrances: Vec<_> = (0..piece.edges.len() as u32).map(EdgeId).collect();
        entrances.sort_by_key(|edge| piece.edges[edge.0 as usize].to);
        let extend = |range: &mut std::ops::Range<u32>, at| {
            *range = if range.end == at { range.start } else { at }..at + 1
        };
        for (at, (edge, entrance)) in (0..).zip(piece.edges.iter().zip(&entrances)) {
            extend(&mut spots[edge.from.index()].exits, at);
            extend(&mut spots[piece.edges[entrance.0 as usize].to.index()].entrances, at);
        }
        let mut part = Part { piece, spots, entrances };
        part.measure();
        part.find_gates();
        part
    }

    fn measure(&mut self) {
        self.spots[Point::IDLE.index()].distance = 0;
        let mut pending = BinaryHeap::from([Reverse((0, Point::IDLE))]);
        while let Some(Reverse((distance, point))) = pending.pop() {
            for id in self.spots[point.index()].exits.clone() {
                let edge = &self.piece.edges[id as usize];
                let (next, distance) = (&mut self.spots[edge.to.index()], distance + edge.action.cost());
                if distance < next.distance {
                    (next.distance, next.approach) = (distance, EdgeId(id));
                    pending.push(Reverse((distance, edge.to)));
                }
            }
        }
    }

    /// A point joins the stretch of tests before it once all its entrances are known to come from there.
    fn find_gates(&mut self) {
        let is_test = |edge: &Edge| matches!(edge.action, Action::Test(..) | Action::Pass);
        let entrances = |spot: &Spot| {
            spot.entrances.clone().map(|at| &self.piece.edges[self.entrances[at as usize].0 as usize])
        };
        let mut waiting: Vec<_> =
            self.spots.iter().map(|spot| entrances(spot).filter(|edge| is_test(edge)).count()).collect();
        let mut stretches: Vec<_> = (0..self.spots.len() as u32)
            .map(|point| Stretch { root: Point(point), tests: 0, ways: 1 })
            .collect();
        let mut ready: Vec<_> = (Point::FIRST..waiting.len()).filter(|&point| waiting[point] == 0).collect();
        while let Some(point) = ready.pop() {
            let spot = &self.spots[point];
            let ways =
                entrances(spot).map(|edge| is_test(edge).then(|| stretches[edge.from.index()].along(edge)));
            let joined = ways.reduce(|a, b| a?.join(b?));
            stretches[point] = joined.flatten().unwrap_or(stretches[point]);
            for edge in
                spot.exits.clone().map(|id| &self.piece.edges[id as usize]).filter(|edge| is_test(edge))
            {
                waiting[edge.to.index()] -= 1;
                ready.extend((waiting[edge.to.index()] == 0).then_some(edge.to.index()));
            }
        }
        for (spot, Stretch { root, tests, ways }) in self.spots.iter_mut().zip(stretches) {
            spot.gate = (tests >= GATE_TESTS || ways >= GATE_WAYS).then_some(root);
        }
    }
}

/// The ways from one point to another that only test.
#[derive(Clone, Copy)]
struct Stretch {
    root: Point,
    /// On the way that has the fewest.
    tests: u32,
    ways: u32,
}

impl Stretch {
    fn along(self, edge: &Edge) -> Stretch {
        Stretch { tests: self.tests + u32::from(matches!(edge.action, Action::Test(..))), ..self }
    }

    fn join(self, other: Stretch) -> Option<Stretch> {
        let (tests, ways) = (self.tests.min(other.tests), self.ways.saturating_add(other.ways));
        (self.root == other.root).then_some(Stretch { tests, ways, ..self })
    }
}

impl Piece {
    /// Drops the points that only pass a run on.
    fn drop_idle_points(&mut self) {
        let points = self.whole.len();
        let mut exits = vec![0u32; points];
        self.edges.iter().for_each(|edge| exits[edge.from.index()] += 1);
        let mut onward: Vec<Point> = (0..points as u32).map(Point).collect();
        self.edges.retain(|edge| {
            let from = edge.from.index();
            let is_idle = matches!(edge.action, Action::Pass) && exits[from] == 1 && !self.whole[from];
            let goes = is_idle && resolve(&mut onward, edge.to) != edge.from;
            if goes {
                onward[from] = edge.to;
            }
            !goes
        });
        let mut numbers = vec![Point::IDLE; points];
        let kept: Vec<usize> = (0..points).filter(|&point| onward[point].index() == point).collect();
        kept.iter().zip(0..).for_each(|(&point, number)| numbers[point] = Point(number));
        self.whole = kept.iter().map(|&point| self.whole[point]).collect();
        for edge in &mut self.edges {
            (edge.from, edge.to) =
                (numbers[edge.from.index()], numbers[resolve(&mut onward, edge.to).index()]);
        }
    }
}

fn resolve(onward: &mut [Point], mut point: Point) -> Point {
    while onward[point.index()] != point {
        onward[point.index()] = onward[onward[point.index()].index()];
        point = onward[point.index()];
    }
    point
}
