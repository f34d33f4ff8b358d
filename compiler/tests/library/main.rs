//! The declaration language and the optimiser behind it, as `--lib` reaches them.

mod faults;
mod language;
mod random_models;

use dlgc_compiler::diagnostic::Diagnostic;
use dlgc_compiler::{Inputs, Options};
use dlgc_fixtures::infinity::{Dlg, inputs, reply, say};
use dlgc_fixtures::play::Player;

/// A dialog `talk` whose first reply has this trigger and these actions, and whose second has neither.
fn dialog(trigger: &str, actions: &str) -> Inputs {
    let replies = [reply("Yes.").when(trigger).does(actions), reply("No.")];
    inputs([Dlg::from([say("Well?").when("True()").with(replies)])])
}

fn with_library<T>(library: &str, mut options: Options, run: impl FnOnce(&Options) -> T) -> T {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("game.dlib");
    std::fs::write(&path, library).unwrap();
    options.libraries.push(path);
    run(&options)
}

fn player(library: &str, trigger: &str, actions: &str) -> Player {
    with_library(library, Options::default(), |options| Player::with(&dialog(trigger, actions), options))
}

/// The cells after these actions have run.
fn after(library: &str, actions: &str) -> String {
    let mut player = player(library, "True()", actions);
    player.nodes("talk", &[1]);
    let cells = player.state();
    cells.split(' ').filter(|cell| !cell.contains("talked")).collect::<Vec<_>>().join(" ")
}

fn diagnostics(library: &str) -> Vec<Diagnostic> {
    with_library(library, Options::default(), |options| {
        dlgc_compiler::compile(&dialog("True()", ""), options).diagnostics().to_vec()
    })
}
