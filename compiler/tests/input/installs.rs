//! Whole games: KEY files, BIF archives and the engines' precedence.

use dlgc_compiler::{Game, Inputs, Options, compile};
use dlgc_fixtures::aurora::{Dlg, LocString, Node, Tlk};
use dlgc_fixtures::containers::{Engine, bif, erf, key, rim};

use crate::{files, findings, first_line, in_memory, on_disk, saying};

#[test]
fn override_hides_the_archives_of_an_aurora_game() {
    let members = [("guard.dlg", &*saying("stock guard")), ("cook.dlg", &saying("stock cook"))];
    let inputs = in_memory(&[
        ("CHITIN.KEY", &key(Engine::Aurora, &[("data\\Talks.bif", &members)])),
        ("Data/TALKS.BIF", &bif(Engine::Aurora, &members)),
        ("Override/GUARD.DLG", &saying("patched guard")),
    ]);
    assert_eq!(files(&inputs), ["Data/TALKS.BIF#cook.dlg", "Override/GUARD.DLG"]);
    assert_eq!([first_line(&inputs, "guard"), first_line(&inputs, "cook")], ["patched guard", "stock cook"]);
}

#[test]
fn an_expansions_key_hides_the_base_games() {
    let [old, new] = ["old", "new"].map(saying);
    let inputs = in_memory(&[
        ("data/nwn_retail.key", &key(Engine::Aurora, &[("data/a.bif", &[("guard.dlg", &new)])])),
        ("data/nwn_base.key", &key(Engine::Aurora, &[("data/b.bif", &[("guard.dlg", &old)])])),
        ("data/a.bif", &bif(Engine::Aurora, &[("guard.dlg", &new)])),
        ("data/b.bif", &bif(Engine::Aurora, &[("guard.dlg", &old)])),
    ]);
    assert_eq!(first_line(&inputs, "guard"), "new");
}

#[test]
fn each_kotor_module_has_its_own_dialogs_and_a_mod_hides_its_rim() {
    let module = |text| rim(&[("guard.dlg", &saying(text))]);
    let inputs = in_memory(&[
        ("chitin.key", &key(Engine::Aurora, &[])),
        ("swkotor.ini", b""),
        ("modules/dock_s.rim", &module("dock")),
        ("modules/gate.mod", &erf("MOD V1.0", &[("guard.dlg", &saying("patched gate"))])),
        ("modules/gate_s.rim", &module("gate")),
    ]);
    assert_eq!(files(&inputs), ["modules/dock_s.rim#guard.dlg", "modules/gate.mod#guard.dlg"]);
    assert_eq!(compile(&inputs, &Options::default()).guessed_games(), [(Game::Kotor, 2)]);
}

#[test]
fn a_file_in_a_game_draws_on_that_game() {
    let folder = on_disk(&[
        ("chitin.key", &key(Engine::Aurora, &[])),
        ("dialog.tlk", &Tlk::new(0).text(0, "Halt!").bytes()),
        ("override/guard.dlg", &Dlg::nwn().start(0).entry(Node::new(LocString::strref(0))).bytes()),
        ("override/cook.dlg", &saying("a")),
    ]);
    let inputs = Inputs::new().path(folder.path().join("override/guard.dlg"));
    assert_eq!((files(&inputs), &*first_line(&inputs, "guard")), (vec!["guard.dlg".to_owned()], "Halt!"));
}

#[test]
fn a_key_stands_for_its_game() {
    let members = [("guard.dlg", &*saying("Halt!"))];
    let index = key(Engine::Aurora, &[("data\\a.bif", &members)]);
    let folder = on_disk(&[("chitin.key", &index), ("data/a.bif", &bif(Engine::Aurora, &members))]);
    let inputs = Inputs::new().path(folder.path().join("chitin.key"));
    assert_eq!((&*first_line(&inputs, "guard"), &*findings(&inputs)), ("Halt!", ""));
}

#[test]
fn an_install_may_lie_beside_dialogs_of_another_family() {
    let members = [("guard.dlg", &*saying("halt"))];
    let inputs = in_memory(&[
        ("game/chitin.key", &key(Engine::Aurora, &[("data/a.bif", &members)])),
        ("game/data/a.bif", &bif(Engine::Aurora, &members)),
        ("DIALOG01", br#"namespace = "ZDoom"; conversation { id = 1; page { dialog = "hello"; } }"#),
    ]);
    assert_eq!([first_line(&inputs, "guard"), first_line(&inputs, "dialog01:1")], ["halt", "hello"]);
}
