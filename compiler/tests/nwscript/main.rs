//! The scripts of Aurora dialogs, by the rules of `docs/formats/nwscript.md`.

mod bytecode;
mod diagnostics;
mod language;
mod lookup;
mod models;

use dlgc_compiler::{Inputs, Options, compile};
use dlgc_fixtures::aurora::{Dlg, Link, Node, Script};
use dlgc_fixtures::play::Player;

/// Runs the script in its only line, `E0`.
fn running(dialog: Dlg, script: impl Into<Script>) -> Vec<u8> {
    dialog.start(0).entry(Node::new("Done.").run(script)).bytes()
}

/// Says `E0` if the script is true, and else `E1`.
fn asking(dialog: Dlg, script: impl Into<Script>) -> Vec<u8> {
    dialog.start(Link::to(0).when(script)).start(1).entry(Node::new("Yes.")).entry(Node::new("No.")).bytes()
}

/// The dialog `smith` of Neverwinter Nights, which runs the script `act`, with one file.
fn action(file: &str, contents: impl AsRef<[u8]>) -> Inputs {
    Inputs::new().file("smith.dlg", running(Dlg::nwn(), "act")).file(file, contents)
}

fn main_of(body: &str) -> String {
    format!("void main() {{ {body} }}")
}

/// Plays `smith`, and gives what its scripts pass to `PrintString`.
fn printed(player: &mut Player) -> Vec<String> {
    let events = player.play("smith", &[], |_| String::new());
    assert_eq!(events.last().map(String::as_str), Some("end"));
    let text = |event: &String| Some(event.strip_prefix("PrintString(")?.strip_suffix(')')?.to_owned());
    events.iter().filter_map(text).collect()
}

/// Each finding as `code: message`, on a line of its own.
fn findings(inputs: &Inputs) -> String {
    let compilation = compile(inputs, &Options::default());
    compilation.diagnostics().iter().map(|it| format!("{}: {}\n", it.code.name, it.message)).collect()
}

/// A file in `scripts/`. Each `.ncs` there is the official compiler's output for the `.nss` beside it.
fn fixture(file: &str) -> Vec<u8> {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/nwscript/scripts");
    std::fs::read(format!("{folder}/{file}")).expect("the fixture exists")
}
