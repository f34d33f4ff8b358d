//! How the findings about files read.

use dlgc_compiler::{Inputs, Options, compile};
use dlgc_fixtures::containers::{Engine, erf, key};
use dlgc_fixtures::snapshot_of;

use crate::encodings::with_bytes;
use crate::{in_memory, on_disk, saying};

fn text(code: &str, input: &str, inputs: &Inputs) -> String {
    snapshot_of(code, input, compile(inputs, &Options::default()).diagnostics())
}

#[test]
#[cfg(unix)]
fn paths() {
    let folder = on_disk(&[
        ("guard.dlg", &saying("a")),
        ("mod/gate.d", b"BEGIN GATE"),
        ("gate.7z", b"7z\xbc\xaf\x27\x1c\0\x04"),
    ]);
    std::os::unix::fs::symlink("gone.dlg", folder.path().join("link.dlg")).unwrap();
    for (code, path, input) in [
        ("missing-input", "gaurd.dlg", "gaurd.dlg, beside guard.dlg"),
        ("unreadable", "link.dlg", "a link whose file is gone"),
        ("not-a-dialog", "gate.7z", "a 7-Zip archive"),
        ("no-dialogs", "mod", "a folder of WeiDU sources"),
    ] {
        let text = text(code, input, &Inputs::new().path(folder.path().join(path)));
        insta::assert_snapshot!(code, text.replace(&format!("{}/", folder.path().display()), ""));
    }
}

#[test]
fn archives() {
    let members = [("guard.dlg", &*saying("a"))];
    let index = in_memory(&[("chitin.key", &key(Engine::Aurora, &[("data\\talks.bif", &members)]))]);
    insta::assert_snapshot!("missing-archive", text("missing-archive", "a KEY without its BIF", &index));
    let cut = in_memory(&[("town.mod", &erf("MOD V1.0", &members)[..170])]);
    insta::assert_snapshot!("corrupt", text("corrupt", "a module cut short", &cut));
}

#[test]
fn encodings() {
    let inputs = with_bytes(b"\xd1\xf2\xee\xe9");
    insta::assert_snapshot!("uncertain-encoding", text("uncertain-encoding", "one Russian word", &inputs));
    let mut options = Options::default();
    options.encoding = Some("klingon".to_owned());
    let text =
        snapshot_of("unknown-encoding", "the encoding klingon", compile(&inputs, &options).diagnostics());
    insta::assert_snapshot!("unknown-encoding", text);
}
