//! Finding and decoding inputs, by the rules of `docs/inputs.md`.

mod archives;
mod damage;
mod diagnostics;
mod encodings;
mod folders;
mod installs;

use std::fs;

use dlgc_compiler::diagnostic::Severity;
use dlgc_compiler::{Inputs, Options, compile};
use dlgc_fixtures::aurora::{Dlg, Node};
use dlgc_fixtures::containers::Member;
use dlgc_fixtures::play::Player;
use tempfile::TempDir;

/// An Aurora dialog of one line.
fn saying(text: &str) -> Vec<u8> {
    Dlg::nwn().start(0).entry(Node::new(text)).bytes()
}

fn in_memory(files: &[Member<'_>]) -> Inputs {
    files.iter().fold(Inputs::new(), |inputs, (path, bytes)| inputs.file(*path, bytes))
}

fn on_disk(files: &[Member<'_>]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (path, bytes) in files {
        let path = folder.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
    folder
}

/// The path of each dialog, as the pack has it.
fn files(inputs: &Inputs) -> Vec<String> {
    let (image, _) = compile(inputs, &Options::default()).into_parts();
    image.dialogs.iter().map(|dialog| image.str(dialog.file).to_owned()).collect()
}

fn first_line(inputs: &Inputs, dialog: &str) -> String {
    Player::new(inputs).play(dialog, &[], |line| line.text().to_string()).remove(0)
}

/// Errors and warnings, each as `severity:code`.
fn findings(inputs: &Inputs) -> String {
    let compilation = compile(inputs, &Options::default());
    let found = compilation.diagnostics().iter().filter(|it| it.severity != Severity::Note);
    found.map(|it| format!("{}:{}", it.severity.name(), it.code.name)).collect::<Vec<_>>().join(" ")
}
