//! What the verdicts promise, on real dialogs.

use dlgc_compiler::Inputs;
use dlgc_fixtures::corpus;
use dlgc_sim::{Finding, FindingKind, Verdict, World, random, replay};
use dlgc_vm::{Ending, FaultKind, Linker};
use rayon::prelude::*;

use crate::Simulated;

const FAMILIES: [&str; 3] = ["infinity", "aurora", "usdf"];

fn assert_reached_nodes_replay(simulated: &Simulated) {
    simulated.nodes(Verdict::Reached).par_bridge().for_each(|node| {
        let witness = simulated.report.witness(node).unwrap();
        let run = replay(&simulated.pack, &simulated.image, witness);
        assert!(run.is_ok_and(|run| run.passed.contains(&node)), "{}: {witness}", simulated.name(node));
    });
}

fn is_shown_by_its_witness(finding: &Finding, simulated: &Simulated) -> bool {
    let run = finding.witness.as_ref().map(|it| replay(&simulated.pack, &simulated.image, it).unwrap());
    match (&finding.kind, run) {
        (FindingKind::Unreachable { .. } | FindingKind::Unlinked { .. }, run) => run.is_none(),
        (_, None) => false,
        (FindingKind::DeadEnd { .. }, Some(run)) => {
            (run.ending, run.last_node) == (Some(Ending::DeadEnd), finding.node)
        }
        (FindingKind::Fault { at, .. }, Some(run)) => run.fault.is_some_and(|fault| fault.address() == *at),
        (FindingKind::EndlessLoop { .. }, Some(run)) => {
            run.ending.is_none() || run.fault.is_some_and(|fault| fault.kind() == FaultKind::Budget)
        }
        (_, Some(run)) => finding.node.is_none_or(|node| run.passed.contains(&node)),
    }
}

fn assert_random_play_meets_nothing_unreachable(simulated: &Simulated, world: World) {
    let mut settings = random::Settings::default();
    (settings.turns, settings.fresh, settings.watch) = (2_000_000, world == World::Fresh, true);
    let program = Linker::new(&simulated.pack).link();
    let visited = random::play(&program, &simulated.image, &settings, |_| {}).unwrap().visited;
    assert!(visited.iter().filter(|&&it| it).count() * 3 > visited.len(), "random play saw little");
    let wrong = simulated.nodes(Verdict::Unreachable).filter(|node| visited[node.index()]);
    assert_eq!(wrong.map(|node| simulated.name(node)).collect::<Vec<_>>(), [""; 0]);
}

fn assert_sound(world: World, most_undecided: f64) {
    for family in FAMILIES {
        let simulated = Simulated::new(&Inputs::new().path(corpus(family)), world);
        let undecided = simulated.report.summary().undecided;
        assert!(
            undecided as f64 <= most_undecided * simulated.image.nodes.len() as f64,
            "{family}: {undecided}"
        );
        assert_reached_nodes_replay(&simulated);
        for finding in simulated.report.findings() {
            assert!(is_shown_by_its_witness(finding, &simulated), "{family}: {finding:?}");
        }
        assert_random_play_meets_nothing_unreachable(&simulated, world);
    }
}

#[test]
#[ignore = "needs DLGC_CORPUS"]
fn the_verdicts_hold_in_any_world() {
    assert_sound(World::Any, 0.001);
}

#[test]
#[ignore = "needs DLGC_CORPUS"]
fn the_verdicts_hold_in_a_new_game() {
    assert_sound(World::Fresh, 0.02);
}
