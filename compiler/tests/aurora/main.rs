//! Aurora dialogs, by the rules of `docs/formats/aurora.md`. Each test's dialog is called `guard`.

mod corpus;
mod damage;
mod diagnostics;
mod forms;
mod games;
mod rules;
mod texts;

use dlgc_compiler::{Inputs, Options, compile};
use dlgc_fixtures::aurora::{Dlg, Node};
use dlgc_fixtures::play::Player;

fn inputs(dlg: &Dlg) -> Inputs {
    Inputs::new().file("guard.dlg", dlg.bytes())
}

fn player(dlg: &Dlg) -> Player {
    Player::new(&inputs(dlg))
}

/// One talk, in which these absent conditions pass and all others fail.
fn play(dlg: &Dlg, passing: &[&str], choices: &[usize]) -> String {
    let mut player = player(dlg);
    for script in passing {
        player.set(&format!("script.{script}"), 1);
    }
    player.nodes("guard", choices)
}

/// An NWN dialog of one entry.
fn saying(entry: Node) -> Dlg {
    Dlg::nwn().start(0).entry(entry)
}

fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

/// Each finding as `severity:code@node`, apart from those about absent scripts.
fn findings(inputs: &Inputs) -> String {
    let compilation = compile(inputs, &Options::default());
    let found = compilation.diagnostics().iter().filter(|it| it.code.name != "absent-script").map(|it| {
        let node = it.location.node.as_ref().map(|node| format!("@{node}")).unwrap_or_default();
        format!("{}:{}{node}", it.severity.name(), it.code.name)
    });
    found.collect::<Vec<_>>().join(" ")
}
