//! Real dialogs, containers and talk tables.

use std::collections::BTreeMap;

use dlgc_compiler::diagnostic::Severity;
use dlgc_compiler::{Compilation, Game, Inputs, Options, compile};
use dlgc_fixtures::aurora::{LocString, Node};
use dlgc_fixtures::corpus;
use dlgc_fixtures::play::Player;
use dlgc_vm::Pack;
use dlgc_vm::bytecode::{Image, NodeKind};

use crate::{inputs, options, saying};

fn compiled(path: &str) -> Compilation {
    let compilation = compile(&Inputs::new().path(corpus(&format!("aurora/{path}"))), &Options::default());
    let errors: Vec<_> =
        compilation.diagnostics().iter().filter(|it| it.severity == Severity::Error).collect();
    assert!(errors.is_empty(), "{path}: {errors:?}");
    compilation
}

/// Entries, replies, starts and other links, by the dialog's path below `aurora/`.
fn counts(image: &Image) -> BTreeMap<String, [usize; 4]> {
    let mut links = vec![[0; 2]; image.dialogs.len()];
    for edge in &image.debug.as_ref().unwrap().edges {
        links[edge.dialog.index()][usize::from(edge.from.is_some())] += 1;
    }
    let rows = image.dialogs.iter().zip(links).map(|(dialog, [starts, links])| {
        let path = image.str(dialog.file).rsplit("aurora/").next().unwrap().to_lowercase();
        (path, [dialog.lines as usize, dialog.choices as usize, starts, links])
    });
    rows.collect()
}

#[test]
#[ignore = "needs DLGC_CORPUS"]
fn every_dialog_has_the_counts_of_an_independent_reader() {
    let table = std::fs::read_to_string(corpus("aurora/expected.tsv")).unwrap();
    let expected = table.lines().skip(1).map(|row| {
        let cells: Vec<_> = row.split('\t').collect();
        (cells[0].to_lowercase(), [1, 2, 3, 4].map(|column| cells[column].parse().unwrap()))
    });
    let compilation = compiled("");
    assert_eq!(counts(compilation.image()), expected.collect());
    Pack::load(compilation.image().to_bytes()).unwrap();
}

#[test]
#[ignore = "needs DLGC_CORPUS"]
fn each_folder_is_told_to_be_of_its_game() {
    for (folder, game) in
        [("nwn", Game::Nwn), ("json", Game::Nwn), ("nwn2", Game::Nwn2), ("kotor2", Game::Kotor2)]
    {
        let games: Vec<_> = compiled(folder).guessed_games().iter().map(|(game, _)| *game).collect();
        assert_eq!(games, [game], "{folder}");
    }
    assert_eq!(compiled("kotor1/k1cp").guessed_games(), [(Game::Kotor, 31)]);
}

#[test]
#[ignore = "needs DLGC_CORPUS"]
fn the_xml_of_a_dialog_says_what_its_binary_says() {
    let nodes = |path| {
        let (image, _) = compiled(path).into_parts();
        let node = |node: &dlgc_vm::bytecode::Node| -> (NodeKind, _) {
            (node.kind, [node.speaker, node.text].map(|text| image.texts[text.index()].source.clone()))
        };
        image.nodes.iter().map(node).collect::<Vec<_>>()
    };
    assert_eq!(nodes("kotor2/atton/003atton.dlg.xml"), nodes("kotor2/atton/003atton.dlg"));
}

#[test]
#[ignore = "needs DLGC_CORPUS"]
fn spanish_and_german_text_is_not_garbled() {
    for (folder, letter) in [("nwn/rdo-es", 'ñ'), ("json/isladora-de", 'ß')] {
        let (image, _) = compiled(folder).into_parts();
        let text: String = image.texts.iter().map(|text| &*text.source).collect();
        assert!(text.contains(letter) && !text.contains("Ã±") && !text.contains("ÃŸ"), "{folder}");
        assert!(!text.chars().any(|letter| letter >= '\u{400}' && letter.is_alphabetic()), "{folder}");
    }
}

/// The first strings of a table, through a dialog that has a line for each.
fn strings(table: &str, count: u32) -> Player {
    let dlg = (1..count).fold(saying(Node::new(LocString::strref(0))), |dlg, strref| {
        dlg.entry(Node::new(LocString::strref(strref)))
    });
    let table = corpus(&format!("aurora/tlk/{table}.tlk"));
    Player::with(&inputs(&dlg), &options(|it| it.talk_tables = vec![table]))
}

#[test]
#[ignore = "needs DLGC_CORPUS"]
fn every_talk_table_opens_in_its_encoding() {
    // Strings, and those with text, as the Python package `nwn` counts them.
    let tables = [
        ("cep2_v1", 42_985, 8_534, '’'),
        ("k1cp-en", 41, 41, 'e'),
        ("k1cp-fr", 41, 41, 'é'),
        ("k1cp-ru", 41, 41, 'ы'),
        ("k1cp-ruf", 41, 41, 'ы'),
        ("nwn2-fr-dialog", 55, 55, 'ê'),
        ("nwn2-fr-user", 2, 2, 'é'),
        ("pykotor-complex", 12, 12, 'e'),
        ("pykotor-test", 3, 3, 'e'),
    ];
    for (table, count, used, letter) in tables {
        let image = strings(table, count).session.pack().image().unwrap();
        let texts: Vec<_> =
            image.texts.iter().map(|text| &*text.source).filter(|it| !it.is_empty()).collect();
        assert_eq!(texts.len(), used, "{table}");
        assert!(texts.iter().any(|text| text.contains(letter)), "{table}");
        assert!(!texts.iter().any(|text| text.contains(['Ã', '\u{fffd}'])), "{table}");
    }
}
