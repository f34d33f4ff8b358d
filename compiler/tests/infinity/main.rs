//! Infinity Engine dialogs, by the rules of `docs/formats/infinity.md`.

mod checks;
mod corpus;
mod files;
mod models;
mod rules;
mod script;
mod snapshots;

use dlgc_compiler::{Game, Inputs, Options, compile};
use dlgc_fixtures::infinity::{Dlg, State, inputs, reply, say, step};
use dlgc_fixtures::play::Player;

fn options(game: Game) -> Options {
    let mut options = Options::default();
    options.game = Some(game);
    options
}

/// A state that starts every talk.
fn opening() -> State {
    say("Well?").when("True()")
}

/// A state after which the talk ends.
fn closing() -> State {
    say("Farewell.").with([step()])
}

fn talk(states: impl IntoIterator<Item = State>) -> Inputs {
    inputs([Dlg::from(states)])
}

fn player(game: Game, states: impl IntoIterator<Item = State>) -> Player {
    Player::with(&talk(states), &options(game))
}

/// A dialog whose one reply has this trigger and these actions.
fn scripted(trigger: &str, actions: &str) -> Dlg {
    Dlg::from([opening().with([reply("Yes.").when(trigger).does(actions)])])
}

/// Whether the trigger holds in a new game with these cells set, as `gold=5 global.a=1`.
fn holds_in(game: Game, trigger: &str, cells: &str) -> bool {
    let mut player = Player::with(&inputs([scripted(trigger, "")]), &options(game));
    set(&mut player, cells);
    player.nodes("talk", &[]) == "S0 {T0}"
}

fn holds(trigger: &str, cells: &str) -> bool {
    holds_in(Game::Bg2, trigger, cells)
}

fn set(player: &mut Player, cells: &str) {
    for (cell, value) in cells.split(' ').filter_map(|pair| pair.split_once('=')) {
        player.set(cell, value);
    }
}

/// The cells after the actions have run, less the count of talks.
fn after(actions: &str, cells: &str) -> String {
    let mut player = Player::with(&inputs([scripted("", actions)]), &options(Game::Bg2));
    set(&mut player, cells);
    player.nodes("talk", &[1]);
    player.set("talk/times_talked_to", 0).state()
}

/// Each finding as `severity code@node`.
fn findings(inputs: &Inputs, options: &Options) -> String {
    let compilation = compile(inputs, options);
    let found = compilation.diagnostics().iter().map(|it| {
        format!("{} {}@{}", it.severity.name(), it.code.name, it.location.node.as_deref().unwrap_or("file"))
    });
    found.collect::<Vec<_>>().join(", ")
}
