//! Würstelstand scripts, by the rules of `docs/formats/wuerstelstand.md`. In a script, `⏎` ends a line.

mod article;
mod diagnostics;
mod expressions;
mod lines;
mod lists;

use dlgc_compiler::{Dialect, Inputs, Options, compile};
use dlgc_fixtures::play::Player;

fn inputs(script: &str) -> Inputs {
    Inputs::new().file("HALE.BAT", script.replace('⏎', "\n"))
}

fn player(script: &str) -> Player {
    Player::new(&inputs(script))
}

fn old_dialect() -> Options {
    let mut options = Options::default();
    options.dialect = Dialect::Old;
    options
}

fn says(script: &str, choices: &[usize]) -> String {
    player(script).texts("hale", choices)
}

/// Each finding as `code@line`.
fn findings(script: &str) -> String {
    let compilation = compile(&inputs(script), &Options::default());
    let found = compilation
        .diagnostics()
        .iter()
        .map(|it| format!("{}@{}", it.code.name, it.location.line.unwrap_or(0)));
    found.collect::<Vec<_>>().join(" ")
}
