//! Generated dialogs against naive evaluators, one for each family.
//!
//! Each evaluator is written from the rules of its engine, and shares no code with the compiler. `play` holds
//! the VM to it, and `search` the simulator. `DLGC_SEEDS=5000..9000` tries other seeds.

mod aurora;
mod infinity;
mod model;
mod play;
mod search;
mod usdf;
mod wuerstelstand;

use std::ops::Range;

use rayon::prelude::*;

use self::model::{Game, Purpose};

/// Panics with the smallest of the games that fail.
fn for_each_game<G: Game, T: Send>(
    seeds: Range<u64>,
    purpose: Purpose,
    check: impl Fn(&G, u64) -> Result<T, String> + Sync,
) -> Vec<(u64, T)> {
    let try_seed = |seed| {
        let game = G::generate(&mut fastrand::Rng::with_seed(seed), purpose);
        check(&game, seed).map(|outcome| (seed, outcome)).map_err(|fault| (game.to_string(), seed, fault))
    };
    let seeds = std::env::var("DLGC_SEEDS").map_or(seeds, |range| {
        let (first, end) = range.split_once("..").expect("DLGC_SEEDS is a range");
        first.parse().unwrap()..end.parse().unwrap()
    });
    let results: Vec<_> = seeds.into_par_iter().map(try_seed).collect();
    let failures: Vec<_> = results.iter().filter_map(|result| result.as_ref().err()).collect();
    if let Some((game, seed, fault)) = failures.iter().min_by_key(|failure| failure.0.len()) {
        let seeds: Vec<_> = failures.iter().map(|failure| failure.1).collect();
        panic!("the seeds {seeds:?} fail, and {seed} is the smallest game:\n{game}\n{fault}");
    }
    results.into_iter().flatten().collect()
}

/// In either world, at most `undecided_percent` of the games may have anything undecided.
fn simulate_each<G: Game>(seeds: Range<u64>, effort: u32, undecided_percent: usize) {
    let games = for_each_game(seeds, Purpose::Search, |game: &G, _| search::compare(game, effort));
    for (index, world) in ["any", "fresh"].into_iter().enumerate() {
        let seeds: Vec<_> = games.iter().filter(|game| game.1[index]).map(|game| game.0).collect();
        println!("{world}: {} of {} games have something undecided: {seeds:?}", seeds.len(), games.len());
        assert!(seeds.len() * 100 <= games.len() * undecided_percent);
    }
}

macro_rules! families {
    ($($name:ident: $game:ty,)*) => {$(
        mod $name {
            use super::*;

            #[test]
            fn the_interpreter_and_the_jit_play_as_the_reference_does() {
                for_each_game::<$game, _>(0..300, Purpose::Play, play::compare);
            }

            /// With no effort beyond its first search for each node, since a few games would use it all.
            #[test]
            fn the_simulator_agrees_with_brute_force() {
                simulate_each::<$game>(0..1000, 0, 15);
            }

            #[test]
            #[ignore = "needs a release build"]
            fn thousands_more_agree_at_full_effort() {
                for_each_game::<$game, _>(1000..4000, Purpose::Play, play::compare);
                simulate_each::<$game>(0..4000, 1, 0);
            }
        }
    )*};
}

families! {
    aurora_dialogs: aurora::Module,
    infinity_dialogs: infinity::Area,
    usdf_lumps: usdf::Lump,
    wuerstelstand_scripts: wuerstelstand::Stand,
}
