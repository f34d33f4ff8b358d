//! Strife conversations, by the rules of `docs/formats/usdf.md`. In a lump, `'` is a double quote and `⏎` ends a line.

mod binary;
mod checks;
mod choices;
mod corpus;
mod language;
mod lumps;
mod pages;
mod snapshots;
mod syntax;

use dlgc_compiler::diagnostic::Severity;
use dlgc_compiler::{Compilation, Inputs, Options, compile};
use dlgc_fixtures::play::Player;

/// The first conversation of the lump that [`player`] compiles.
const TALK: &str = "dialog01:1";

fn spelt(text: &str) -> String {
    text.replace('\'', "\"").replace('⏎', "\n")
}

/// A lump of one conversation, which begins on the first line.
fn lump(pages: &str) -> String {
    format!("namespace = 'GZDoom'; conversation {{ id = 1; {pages} }}")
}

fn inputs(files: &[(&str, &str)]) -> Inputs {
    files.iter().fold(Inputs::new(), |inputs, (name, text)| inputs.file(*name, spelt(text)))
}

fn player(pages: &str) -> Player {
    Player::new(&inputs(&[("DIALOG01", &lump(pages))]))
}

fn compiled(inputs: &Inputs) -> Compilation {
    compile(inputs, &Options::default())
}

/// Each finding as `code@line`, in brackets if it is a note.
fn findings_of(inputs: &Inputs) -> String {
    let compilation = compiled(inputs);
    let found = compilation.diagnostics().iter().map(|it| {
        let finding = format!("{}@{}", it.code.name, it.location.line.unwrap_or(0));
        if it.severity == Severity::Note { format!("({finding})") } else { finding }
    });
    found.collect::<Vec<_>>().join(" ")
}

fn findings(lump: &str) -> String {
    findings_of(&inputs(&[("DIALOG01", lump)]))
}

/// Each dialog as `name lines/choices`.
fn contents(inputs: &Inputs) -> String {
    let compilation = compiled(inputs);
    let image = compilation.image();
    let dialogs =
        image.dialogs.iter().map(|it| format!("{} {}/{}", image.str(it.name), it.lines, it.choices));
    dialogs.collect::<Vec<_>>().join(", ")
}
