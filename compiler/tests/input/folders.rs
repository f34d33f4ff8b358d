//! Folders, and what lies around a file.

use dlgc_compiler::Inputs;
use dlgc_fixtures::aurora::{Dlg, LocString, Node, Tlk};

use crate::{files, findings, first_line, on_disk, saying};

const OTHER_FILES: [(&str, &[u8]); 5] = [
    ("README.txt", b"A mod about a conversation at a gate.\n"),
    ("setup.bat", b"@echo off\r\ngoto end\r\n:end\r\n"),
    ("package.json", b"{ \"name\": \"gate\" }"),
    ("empty", b""),
    ("gate.png", b"\x89PNG\r\n\x1a\n"),
];

#[test]
fn other_files_are_passed_over_in_a_folder_but_not_when_named() {
    let folder = on_disk(&[&OTHER_FILES[..], &[("guard.dlg", &saying("a")), (".git/old.dlg", b"")]].concat());
    let inputs = Inputs::new().path(folder.path());
    assert_eq!((files(&inputs), findings(&inputs)), (vec!["guard.dlg".to_owned()], String::new()));
    for (name, _) in OTHER_FILES {
        assert_eq!(findings(&Inputs::new().path(folder.path().join(name))), "error:not-a-dialog", "{name}");
    }
}

#[test]
fn paths_may_have_any_case_spaces_and_letters() {
    let line = Dlg::nwn().start(0).entry(Node::new(LocString::strref(0))).bytes();
    let folder = on_disk(&[
        ("Мой мод/Wächter Eins.DLG", &line),
        ("Мой мод/Dialog.TLK", &Tlk::new(0).text(0, "Halt!").bytes()),
    ]);
    for path in ["", "Мой мод/Wächter Eins.DLG"] {
        assert_eq!(first_line(&Inputs::new().path(folder.path().join(path)), "wächter eins"), "Halt!");
    }
}

#[test]
fn a_file_counts_once_however_often_it_is_named() {
    let folder = on_disk(&[("a/guard.dlg", &saying("a")), ("a/cook.dlg", &saying("b"))]);
    let named = |paths: &[&str]| {
        files(&paths.iter().fold(Inputs::new(), |it, path| it.path(folder.path().join(path))))
    };
    assert_eq!(named(&["a/guard.dlg", "a/../a/guard.dlg"]), ["guard.dlg"]);
    assert_eq!(named(&["", "a", "a/guard.dlg"]), ["a/cook.dlg", "a/guard.dlg"]);
}

#[test]
fn namesakes_are_told_apart_by_their_folders() {
    let folder = on_disk(&[("a/guard.dlg", &saying("a")), ("b/guard.dlg", &saying("b"))]);
    let inputs = Inputs::new().path(folder.path().join("a")).path(folder.path().join("b"));
    assert_eq!(files(&inputs), ["a/guard.dlg", "b/guard.dlg"]);
}

#[test]
#[cfg(unix)]
fn links_are_followed_once_and_cycles_end() {
    let folder = on_disk(&[("mod/a/guard.dlg", &saying("a")), ("shared/cook.dlg", &saying("b"))]);
    for (link, target) in [
        ("mod/a/again", "."),
        ("mod/a/up", "../.."),
        ("mod/b", "a"),
        ("mod/c", "../shared"),
        ("mod/self", "self"),
    ] {
        std::os::unix::fs::symlink(target, folder.path().join(link)).unwrap();
    }
    let inputs = Inputs::new().path(folder.path().join("mod"));
    assert_eq!(files(&inputs), ["a/guard.dlg", "c/cook.dlg"]);
    assert_eq!(findings(&inputs), "");
}

#[test]
fn folders_nest_64_deep() {
    for (depth, expected) in [(64, ""), (65, "error:limit")] {
        let folder = on_disk(&[(&format!("{}guard.dlg", "a/".repeat(depth)), &saying("a"))]);
        assert_eq!(findings(&Inputs::new().path(folder.path())), expected);
    }
}
