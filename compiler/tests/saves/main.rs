//! Saves of compiled dialogs, by the rules of `docs/saves.md`.

mod patches;
mod pauses;
mod random_patches;
mod story;

use dlgc_compiler::{Inputs, Options};
use dlgc_fixtures::play::{Player, transcript};
use dlgc_vm::{Resumption, Session};

fn script(lines: &str) -> Inputs {
    Inputs::new().file("HALE.BAT", lines.replace('⏎', "\n"))
}

/// A new game of these inputs that has loaded a save.
fn loaded(inputs: &Inputs, save: &[u8], expected: Resumption) -> Player {
    let mut player = Player::with(inputs, &Options::default());
    assert_eq!(player.session.load(save).unwrap().talk, expected);
    player
}

/// The texts from where a session is.
fn rest(session: &mut Session, choices: &[usize]) -> String {
    transcript(session, &mut (), choices, |line| line.text().to_string()).join(" | ")
}
