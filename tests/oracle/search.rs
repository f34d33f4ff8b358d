//! Visits every state of a game in every small world, and holds the simulator's report to what it found.

use std::collections::BTreeSet;

use dlgc_sim::{FindingKind, Literal, Options, Step, Verdict, Witness, World as Mode, simulate};
use dlgc_vm::bytecode::NodeId;
use rustc_hash::FxHashSet;

use crate::model::{Cell, Ending, Game, Kind, Next, Node, Purpose, World, each_way};

/// How far a count may grow past the values that a world can start with.
const HEADROOM: i32 = 3;

/// No verdict may be wrong. Gives, for `any` and `fresh`, whether the simulator left anything undecided.
pub(crate) fn compare<G: Game>(game: &G, effort: u32) -> Result<[bool; 2], String> {
    let (pack, image) = game.build();
    let name = |node: NodeId| {
        let node = &image.nodes[node.index()];
        format!("{}:{}", image.str(image.dialogs[node.dialog.index()].name), image.str(node.name))
    };
    let compare_in = |mode| {
        let mut options = Options::default();
        (options.world, options.effort) = (mode, effort);
        let report = simulate(&pack, &image, &options, |_| {}).map_err(|error| error.to_string())?;
        let with = |wanted| {
            let nodes = (0..).map(NodeId).zip(report.verdicts());
            nodes
                .filter(|(_, verdict)| **verdict == wanted)
                .map(|(node, _)| name(node))
                .collect::<BTreeSet<_>>()
        };
        let (mut expected, undecided) = (brute_force(game, mode), with(Verdict::Undecided));
        let overflows = |node: &NodeId| report.witness(*node).is_some_and(starts_near_overflow);
        let beyond: BTreeSet<_> =
            (0..image.nodes.len() as u32).map(NodeId).filter(overflows).map(name).collect();
        expected.reached.retain(|node| !beyond.contains(&node.to_string()));
        let (mut dead_ends, mut dead_ends_beyond) = (BTreeSet::new(), BTreeSet::new());
        for finding in report.findings().iter().filter(|it| matches!(it.kind, FindingKind::DeadEnd { .. })) {
            let is_beyond = finding.witness.as_ref().is_some_and(starts_near_overflow);
            if is_beyond { &mut dead_ends_beyond } else { &mut dead_ends }.extend(finding.node.map(name));
        }
        expected.dead_ends.retain(|node| !dead_ends_beyond.contains(&node.to_string()));
        let results = [
            ("reached", &with(Verdict::Reached) - &beyond, expected.reached),
            ("dead ends", dead_ends, expected.dead_ends),
        ];
        for (what, found, expected) in results {
            let expected: BTreeSet<_> = expected.iter().map(Node::to_string).collect();
            let (extra, lacking) = (&found - &expected, &(&expected - &found) - &undecided);
            if !extra.is_empty() || !lacking.is_empty() {
                return Err(format!(
                    "{mode:?}, {what}: only the simulator has {extra:?}, only brute force {lacking:?}"
                ));
            }
        }
        Ok(!undecided.is_empty() || !report.suspicions().is_empty())
    };
    Ok([compare_in(Mode::Any)?, compare_in(Mode::Fresh)?])
}

/// Such a witness has been replayed like any other, but lies outside the small worlds.
fn starts_near_overflow(witness: &Witness) -> bool {
    let is_huge = |number: i32| number.unsigned_abs() > 1 << 30;
    witness
        .steps
        .iter()
        .any(|step| matches!(step, Step::Set { value: Literal::Int(number), .. } if is_huge(*number)))
}

#[derive(Default)]
struct Found {
    reached: BTreeSet<Node>,
    dead_ends: BTreeSet<Node>,
}

fn brute_force<G: Game>(game: &G, mode: Mode) -> Found {
    let (cells, mut found) = (game.cells(), Found::default());
    let talks_after = |world: World| {
        let lasts = |cell: &Cell| {
            cell.kind == Kind::Page || (mode == Mode::Fresh && cell.kind == Kind::World { written: true })
        };
        let world: World = std::array::from_fn(|at| world[at].filter(|_| cells.get(at).is_some_and(lasts)));
        (0..game.dialogs().len()).map(move |dialog| (world, game.start(dialog)))
    };
    let mut open: Vec<_> = talks_after([Some(0); _]).collect();
    let mut seen: FxHashSet<_> = open.iter().cloned().collect();
    while let Some((world, place)) = open.pop() {
        each_way(game, (&cells, Purpose::Search), (world, &place), |run, next| {
            found.reached.extend(&run.passed);
            let is_small =
                cells.iter().zip(run.world).all(|(cell, value)| value <= Some(cell.values.end() + HEADROOM));
            let mut visit = |state: (World, G::Place)| {
                if is_small && seen.insert(state.clone()) {
                    open.push(state);
                }
            };
            match next {
                Next::Go(place) => visit((run.world, place)),
                Next::Menu(choices, abort) => {
                    found.reached.extend(choices.iter().map(|choice| choice.0));
                    choices
                        .into_iter()
                        .map(|choice| choice.1)
                        .chain(abort)
                        .for_each(|place| visit((run.world, place)));
                }
                Next::End(Ending::Hang) => {}
                Next::End(ending) => {
                    if let Ending::DeadEnd(line) = ending {
                        found.dead_ends.insert(line);
                    }
                    talks_after(run.world).for_each(visit);
                }
                Next::TooLarge => {}
            }
        });
    }
    found
}
