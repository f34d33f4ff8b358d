//! Real dialogs.

use std::collections::BTreeMap;

use dlgc_compiler::{Game, Inputs, Options, compile};
use dlgc_fixtures::corpus;
use dlgc_fixtures::play::Player;

fn folder(path: &str) -> Inputs {
    Inputs::new().path(corpus(&format!("infinity/{path}")))
}

/// Every line and reply, by dialog and node.
fn texts(path: &str) -> BTreeMap<(String, String), String> {
    let image = compile(&folder(path), &Options::default()).into_parts().0;
    let string = |id: dlgc_vm::bytecode::StrId| image.strings[id.index()].to_string();
    let nodes = image.nodes.iter().map(|node| {
        let name = (string(image.dialogs[node.dialog.index()].name), string(node.name));
        (name, image.texts[node.text.index()].source.to_string())
    });
    nodes.collect()
}

#[test]
#[ignore = "needs DLGC_CORPUS"]
fn every_dialog_has_the_counts_of_an_independent_reader() {
    let image = Player::new(&folder("")).session.pack().image().unwrap();
    let dialogs = image.dialogs.iter();
    let counts: BTreeMap<_, _> = dialogs
        .map(|it| (image.strings[it.file.index()].to_string(), format!("{}\t{}\t", it.lines, it.choices)))
        .collect();
    let expected = std::fs::read_to_string(corpus("infinity/expected.tsv")).unwrap();
    for (file, row) in expected.lines().skip(1).filter_map(|line| line.split_once('\t')) {
        assert!(row.starts_with(&counts[file]), "{file}");
    }
    assert_eq!(counts.keys().filter(|file| !file.contains(".bif#")).count(), expected.lines().count() - 1);
}

#[test]
#[ignore = "needs DLGC_CORPUS"]
fn each_folder_is_taken_for_its_game() {
    let cases = [
        ("binary/bg2-modded", Game::Bg2),
        ("binary/iwd1-in-bg2", Game::Bg2),
        ("binary/bg2ee-backup", Game::Ee),
        ("binary/bg2ee-blackpits2", Game::Ee),
        ("binary/iwd2", Game::Iwd2),
        ("binary/pst", Game::Pst),
        ("weidu-compiled/ee-testyourmettle", Game::Ee),
    ];
    for (path, game) in cases {
        let compilation = compile(&folder(path), &Options::default());
        assert!(matches!(compilation.guessed_games(), [(guess, _)] if *guess == game), "{path}");
    }
}

#[test]
#[ignore = "needs DLGC_CORPUS"]
fn the_games_own_tables_know_every_name_and_signature() {
    let cases = [
        ("bg2-modded", "bg2-modded"),
        ("iwd2", "iwd2"),
        ("pst", "derived-pst"),
        ("bg2ee-blackpits2", "derived-bgee"),
    ];
    for (dialogs, tables) in cases {
        let mut options = Options::default();
        options.ids.push(corpus(&format!("infinity/ids/{tables}")));
        let player = Player::with(&folder(&format!("binary/{dialogs}")), &options);
        let faults = player
            .diagnostics
            .iter()
            .filter(|it| ["unknown-name", "type-mismatch", "syntax"].contains(&it.code.name));
        assert_eq!(faults.map(ToString::to_string).collect::<String>(), "", "{dialogs}");
    }
}

#[test]
#[ignore = "needs DLGC_CORPUS"]
fn an_install_plays_with_its_text_from_one_path() {
    assert_eq!(texts("weidu-compiled/minigame"), texts("weidu-compiled/bg2-assassinations-en"));
    let said = Player::new(&folder("weidu-compiled/minigame")).texts("o#crboy", &[]);
    assert!(said.split(' ').count() > 5 && !said.starts_with('#'), "{said}");
}

#[test]
#[ignore = "needs DLGC_CORPUS"]
fn legacy_tables_read_in_their_own_script() {
    for (path, letters) in [("bg1-dsotsc-ru", 'А'..='я'), ("bg2-assassinations-zh", '\u{4e00}'..='\u{9fff}')]
    {
        let text: String = texts(&format!("weidu-compiled/{path}")).into_values().collect();
        let foreign: Vec<_> = text.chars().filter(|it| it.is_alphabetic() && !it.is_ascii()).collect();
        let fitting = foreign.iter().filter(|it| letters.contains(it)).count();
        assert!(fitting > 5000 && fitting * 100 > foreign.len() * 98 && !text.contains('\u{fffd}'), "{path}");
    }
}
