//! Includes, archives and MAPINFO.

use dlgc_compiler::Inputs;
use dlgc_fixtures::containers::{pk3, wad};
use dlgc_fixtures::play::Player;
use dlgc_fixtures::usdf::{Layout, Page, script};

use crate::{contents, findings_of, inputs, spelt};

/// A lump of these statements, one on each line after the first.
fn text(statements: &str) -> String {
    spelt(&format!("namespace = 'ZDoom';⏎{statements}"))
}

fn saying(id: u32, speech: &str) -> String {
    text(&format!("conversation {{ id = {id}; page {{ dialog = '{speech}'; }} }}"))
}

/// Its one choice leads to whichever page is loaded after it.
fn peeking_at(name: &str) -> String {
    text(&format!(
        "conversation {{ id = 9; page {{ choice {{ text = 'a'; nextpage = 2; }} }} }}⏎include = '{name}';"
    ))
}

fn peek(inputs: &Inputs, dialog: &str) -> String {
    Player::new(inputs).play(dialog, &[1], |line| line.text().to_string()).remove(2)
}

#[test]
fn an_include_is_a_short_name_or_a_path_from_a_folder_above() {
    let cases = [
        ("COOK", "mod/cook.txt"),
        ("innkeeper", "mod/INNKEEPE.lmp"),
        ("/Dialog/Cook.TXT", "mod/dialog/cook.txt"),
        ("cook.txt", "mod/maps/Cook.txt"),
    ];
    for (name, path) in cases {
        let (own, foreign) = (saying(1, "own"), saying(1, "foreign"));
        let inputs =
            inputs(&[("mod/maps/DIALOGUE", &peeking_at(name)), (path, &own), ("other/cook.txt", &foreign)]);
        assert_eq!(peek(&inputs, "dialogue:1"), "own", "{name}");
    }
    let elsewhere = inputs(&[("mod/DIALOG01", &text("include = 'COOK';")), ("other/COOK", &saying(1, "a"))]);
    assert_eq!(findings_of(&elsewhere), "unknown-name@2");
}

#[test]
fn an_included_lump_counts_once_and_may_be_binary() {
    let including = text("include = 'SCRIPT00';");
    let inputs = inputs(&[("DIALOG01", &including), ("DIALOG02", &including)])
        .file("SCRIPT00.lmp", script(Layout::Retail, &[Page::new(2, "Halt", [])]));
    assert_eq!((contents(&inputs), findings_of(&inputs)), ("script00:1 1/0".to_owned(), String::new()));
}

#[test]
fn a_missing_or_broken_include_does_not_stop_its_lump() {
    let lump =
        text("include = 'GONE';⏎include = 'SCRIPT00';⏎include = 'NOTES';⏎conversation { id = 1; page { } }");
    let inputs = inputs(&[("DIALOG01", &lump), ("NOTES", "namespace = 'ZDoom'; ?")]);
    assert_eq!(findings_of(&inputs), "unknown-name@2 (unknown-name@3) syntax@1");
    assert_eq!(contents(&inputs), "dialog01:1 1/0");
}

#[test]
fn a_lump_may_override_what_it_includes_but_two_includes_may_not_clash() {
    let with = |lump: &str| {
        findings_of(&inputs(&[("DIALOG01", &text(lump)), ("A", &saying(1, "a")), ("B", &saying(1, "b"))]))
    };
    assert_eq!(with("include = 'A';⏎conversation { id = 1; page { } }"), "");
    assert_eq!(with("conversation { id = 1; page { } }⏎include = 'A';"), "repeated-id@2");
    assert_eq!(with("include = 'A';⏎include = 'B';"), "repeated-id@2");
    assert_eq!(with("include = 'A';⏎include = 'A';"), "(repeated-id@3)");
}

#[test]
fn circles_and_long_chains_of_includes_are_refused() {
    assert_eq!(
        findings_of(&inputs(&[("A", &text("include = 'B';")), ("B", &text("include = 'A';"))])),
        "limit@2"
    );
    let chain = |length: usize| {
        let link = |inputs: Inputs, n| {
            inputs.file(format!("L{n}"), text(&format!("include = 'L{}';", n + 1).repeat(2)))
        };
        findings_of(&(0..length).fold(Inputs::new(), link).file(format!("L{length}"), saying(1, "end")))
    };
    assert!(!chain(64).contains("limit"));
    assert!(chain(65).contains("limit"));
}

#[test]
fn a_wad_has_a_dialogue_for_each_map_and_its_last_lump_of_a_name_wins() {
    let (first, second, old, new) =
        (peeking_at("COOK"), saying(1, "$HI"), saying(2, "old"), saying(2, "$HI"));
    let map = |name, dialogue| {
        [(name, &b""[..]), ("TEXTMAP", b"namespace = \"zdoom\";"), ("DIALOGUE", dialogue), ("ENDMAP", b"")]
    };
    let rest = [("COOK", old.as_bytes()), ("COOK", new.as_bytes()), ("LANGUAGE", b"[default] HI = \"new\";")];
    let one_map = Inputs::new().file("mod.wad", wad(&[&map("MAP01", first.as_bytes())[..], &rest].concat()));
    assert_eq!(peek(&one_map, "dialogue:1"), "new");
    let two_maps = Inputs::new()
        .file("mod.wad", wad(&[map("MAP01", first.as_bytes()), map("MAP02", second.as_bytes())].concat()));
    assert_eq!(contents(&two_maps), "dialogue:1 1/1, dialogue:1 1/0");
}

#[test]
fn a_map_in_a_pk3_or_its_folder_draws_on_the_rest_of_the_mod() {
    let (dialogue, cook) = (peeking_at("dialog/cook.txt"), saying(1, "$HI"));
    let map = wad(&[("MAP01", b""), ("TEXTMAP", b""), ("DIALOGUE", dialogue.as_bytes()), ("ENDMAP", b"")]);
    let members = [
        ("maps/map01.wad", &map[..]),
        ("Dialog/Cook.txt", cook.as_bytes()),
        ("LANGUAGE.enu", b"[enu] HI = \"Hungry?\";"),
    ];
    assert_eq!(peek(&Inputs::new().file("mod.pk3", pk3(&members)), "dialogue:1"), "Hungry?");

    let folder = tempfile::tempdir().unwrap();
    for (path, bytes) in members.map(|(name, bytes)| (folder.path().join(name), bytes)) {
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }
    for input in [folder.path(), &folder.path().join("maps/map01.wad")] {
        assert_eq!(peek(&Inputs::new().path(input), "dialogue:1"), "Hungry?");
    }
}

#[test]
fn a_later_archives_default_removes_earlier_translations() {
    let lump = saying(1, "$HI");
    let first = wad(&[("LANGUAGE", b"[default] HI = \"old\"; [enu] HI = \"translated\";")]);
    let second = wad(&[("LANGUAGE", b"[default] HI = \"new\";")]);
    let inputs = Inputs::new().file("DIALOG01", lump).file("a.wad", first).file("b.wad", second);
    assert_eq!(Player::new(&inputs).texts("dialog01:1", &[]), "new | {Goodbye.}");
}

#[test]
fn an_include_relative_to_its_lump_is_followed_with_a_warning() {
    let (main, cook) = (text("include = 'cook.txt';"), saying(1, "a"));
    let archive = pk3(&[("dialog/main.txt", main.as_bytes()), ("dialog/cook.txt", cook.as_bytes())]);
    assert_eq!(findings_of(&Inputs::new().file("mod.pk3", archive)), "ignored-lump@2");
}

#[test]
fn a_maps_lump_must_be_of_the_kind_that_its_name_says() {
    let (text, binary) = (saying(1, "a"), script(Layout::Retail, &[Page::new(2, "Halt", [])]));
    let in_wad = |lumps: &[(&str, &[u8])]| findings_of(&Inputs::new().file("mod.wad", wad(lumps)));
    assert_eq!(in_wad(&[("DIALOG01", text.as_bytes()), ("SCRIPT02", &binary)]), "");
    assert_eq!(in_wad(&[("DIALOG01", text.as_bytes()), ("SCRIPT01", &binary)]), "ignored-lump@0");
    assert_eq!(in_wad(&[("SCRIPT01", text.as_bytes())]), "ignored-lump@0");
    assert_eq!(in_wad(&[("DIALOG01", &binary)]), "ignored-lump@0");
}

#[test]
fn mapinfo_names_lumps_for_every_map() {
    let with = |keys: &str| {
        let (a, b) = (saying(1, "a"), saying(2, "b"));
        findings_of(&inputs(&[
            ("ZMAPINFO.txt", "include 'info/game.txt'"),
            ("info/game.txt", keys),
            ("talk/a.txt", &a),
            ("B", &b),
        ]))
    };
    assert_eq!(
        with("GameInfo { Dialogue = 'B'⏎AddDialogues = 'talk/a.txt', 'SCRIPT00' }"),
        "(unknown-name@2)"
    );
    assert_eq!(with("gameinfo { adddialogues = 'talk/a.txt', 'talk/b.txt' }"), "unknown-name@1");
    assert_eq!(with("gameinfo { adddialogues = 'talk/a.txt'⏎dialogue = 'B' }"), "ignored-lump@1");

    let (own, shared) = (saying(1, "own"), saying(2, "shared"));
    let map = [("MAP01", &b""[..]), ("TEXTMAP", b""), ("DIALOGUE", own.as_bytes()), ("ENDMAP", b"")];
    let rest = [("MAPINFO", &b"gameinfo { adddialogues = \"SHARED\" }"[..]), ("SHARED", shared.as_bytes())];
    assert_eq!(
        findings_of(&Inputs::new().file("mod.wad", wad(&[&map[..], &rest].concat()))),
        "(ignored-lump@0)"
    );
}

#[test]
fn a_lump_of_too_many_pages_is_refused() {
    let lump = text(&format!("conversation {{ id = 1; {} }}", "page{}".repeat(1 << 17)));
    assert!(findings_of(&inputs(&[("DIALOG01", &lump)])).contains("limit"));
}
