//! Where a line's words come from: the node, the talk tables, languages and encodings.

use dlgc_compiler::{Inputs, Options};
use dlgc_fixtures::aurora::{LocString, Node, Tlk, module_info};
use dlgc_fixtures::play::Player;
use dlgc_vm::Gender::{self, Feminine, Masculine};

use crate::{findings, inputs, options, saying};

const CUSTOM: u32 = 0x0100_0000;

fn line(text: LocString) -> Inputs {
    inputs(&saying(Node::new(text)))
}

fn strref(number: u32) -> Inputs {
    line(LocString::strref(number))
}

fn words(player: &mut Player) -> String {
    player.play("guard", &[], |line| line.text().to_string()).remove(0)
}

fn said(inputs: &Inputs, language: &str, gender: Gender) -> String {
    let mut player = Player::new(inputs);
    player.session.set_language(language).unwrap();
    player.session.set_gender(gender);
    words(&mut player)
}

fn plainly(inputs: &Inputs) -> String {
    said(inputs, "", Masculine)
}

#[test]
fn without_a_table_a_line_shows_its_strref() {
    assert_eq!(plainly(&strref(41)), "#41");
    assert_eq!(findings(&strref(41)), "note:missing-string@E0");
}

#[test]
fn inline_text_beats_the_strref_which_beats_other_languages() {
    let table = Tlk::new(0).text(1, "table").bytes();
    let with_table = |text| plainly(&line(text).file("dialog.tlk", &table));
    assert_eq!(with_table(LocString::strref(1).with(0, "inline")), "inline");
    assert_eq!(with_table(LocString::strref(1).with(4, "deutsch")), "table");
    assert_eq!(with_table(LocString::default().with(4, "deutsch").with(2, "français")), "deutsch");
}

#[test]
fn a_fallback_to_another_language_or_gender_is_reported() {
    for id in [1, 4] {
        let inputs = line(LocString::default().with(id, "words"));
        assert_eq!((&*plainly(&inputs), &*findings(&inputs)), ("words", "note:language-fallback@E0"));
    }
}

#[test]
fn every_inline_language_and_gender_can_be_switched_to() {
    let text =
        LocString::default().with(0, "Sir").with(1, "Madam").with(4, "Herr").with(5, "Dame").with(2, "Toi");
    let inputs = line(text);
    assert_eq!(Player::new(&inputs).session.pack().languages().collect::<Vec<_>>(), ["en", "fr", "de"]);
    for (language, gender, expected) in [
        ("de", Masculine, "Herr"),
        ("de", Feminine, "Dame"),
        ("fr", Feminine, "Toi"),
        // English has no feminine form in the engine.
        ("en", Feminine, "Sir"),
    ] {
        assert_eq!(said(&inputs, language, gender), expected);
    }
    assert_eq!(words(&mut Player::with(&inputs, &options(|it| it.language = Some("de_DE".into())))), "Herr");
}

#[test]
fn the_feminine_table_falls_back_to_the_masculine() {
    let tables = |inputs: Inputs| {
        let masculine = Tlk::new(2).text(0, "Herr").text(1, "Hallo");
        inputs.file("dialog.tlk", masculine.bytes()).file("dialogF.TLK", Tlk::new(2).text(0, "Dame").bytes())
    };
    assert_eq!(said(&tables(strref(0)), "", Masculine), "Herr");
    assert_eq!(said(&tables(strref(0)), "", Feminine), "Dame");
    assert_eq!(said(&tables(strref(1)), "", Feminine), "Hallo");
}

#[test]
fn each_language_folder_adds_its_tables() {
    let inputs = strref(0)
        .file("lang/de/data/dialog.tlk", Tlk::new(2).text(0, "Herr").bytes())
        .file("lang/de/data/dialogf.tlk", Tlk::new(2).text(0, "Dame").bytes())
        .file("lang/en/data/dialog.tlk", Tlk::new(0).text(0, "Sir").bytes());
    assert_eq!(
        [("", Feminine), ("en", Masculine), ("de", Feminine)].map(|(l, g)| said(&inputs, l, g)),
        ["Sir", "Sir", "Dame"]
    );
}

#[test]
fn the_custom_bit_picks_the_modules_table_and_falls_back_to_the_main_one() {
    let module = |number| {
        strref(number)
            .file("module.ifo", module_info("Spells").bytes())
            .file("dialog.tlk", Tlk::new(2).text(5, "main 5").text(6, "main 6").bytes())
            .file("spells.tlk", Tlk::new(2).text(5, "custom 5").bytes())
            .file("spellsF.tlk", Tlk::new(2).text(5, "hers").bytes())
    };
    assert_eq!(plainly(&module(5)), "main 5");
    assert_eq!(plainly(&module(CUSTOM + 5)), "custom 5");
    assert_eq!(said(&module(CUSTOM + 5), "", Feminine), "hers");
    assert_eq!(plainly(&module(CUSTOM + 6)), "main 6");
    assert_eq!(findings(&module(CUSTOM + 6)), "warning:missing-string@E0");
    assert_eq!(plainly(&module(0x0200_0005)), "main 5");
}

#[test]
fn only_the_top_byte_of_a_strref_is_masked() {
    let table = Tlk::new(0).text(1, "low").text(0x1_0001, "high");
    assert_eq!(plainly(&strref(CUSTOM + 0x1_0001).file("dialog.tlk", table.bytes())), "high");
}

#[test]
fn a_source_tree_has_its_table_and_module_as_json() {
    let inputs = Inputs::new()
        .file("src/dlg/guard.dlg.json", saying(Node::new(LocString::strref(CUSTOM + 900))).json())
        .file("src/ifo/module.ifo.json", module_info("spells").json())
        .file("src/tlk/spells.tlk.json", Tlk::new(0).text(900, "sparse").json());
    assert_eq!((&*plainly(&inputs), &*findings(&inputs)), ("sparse", ""));
}

#[test]
fn a_table_gives_the_voice_and_old_records_have_no_length() {
    let table = Tlk::new(0).text(0, "first").text(1, "second").sound(1, "vs_halt", 1.5);
    for (bytes, seconds) in [(table.bytes(), "1.5"), (table.old_bytes(), "none")] {
        let shown = Player::new(&strref(1).file("dialog.tlk", bytes)).play("guard", &[], |line| {
            let field = |name| line.node().field(name).unwrap_or("none");
            format!("{} {} {}", line.text(), field("voice"), field("voice_seconds"))
        });
        assert_eq!(shown[0], format!("second vs_halt {seconds}"));
    }
}

#[test]
fn a_record_without_its_text_flag_is_blank() {
    let mut table = Tlk::new(0).text(0, "cut").bytes();
    table[20] = 0;
    assert_eq!(plainly(&strref(0).file("dialog.tlk", table)), "");
}

#[test]
fn a_named_table_wins_over_one_among_the_inputs() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.tlk");
    std::fs::write(&path, Tlk::new(0).text(0, "named").bytes()).unwrap();
    let inputs = strref(0).file("dialog.tlk", Tlk::new(0).text(0, "found").bytes());
    assert_eq!(words(&mut Player::with(&inputs, &options(|it| it.talk_tables = vec![path]))), "named");
}

#[test]
fn text_is_read_in_its_languages_code_page_or_as_utf8() {
    let cases = [
        (0, encoding_rs::WINDOWS_1252, "¿Qué tal, señor?"),
        (0, encoding_rs::UTF_8, "Voilà, c’est ça."),
        (0, encoding_rs::WINDOWS_1251, "Стой, кто идёт? Назови себя, путник."),
        (10, encoding_rs::WINDOWS_1250, "Stój, proszę, złodzieju!"),
        (256, encoding_rs::EUC_KR, "멈춰라, 누구냐?"),
        (262, encoding_rs::SHIFT_JIS, "止まれ、何者だ。"),
    ];
    for (id, encoding, text) in cases {
        assert_eq!(plainly(&line(LocString::default().with(id, encoding.encode(text).0))), text);
    }
}

#[test]
fn the_raw_bytes_of_a_colour_do_not_upset_the_encoding() {
    let text = [&b"<c\xff\x01\x01>"[..], "Grüße</c>".as_bytes()].concat();
    let mut player = Player::with(&line(LocString::default().with(0, text)), &Options::default());
    assert_eq!(words(&mut player), "<c\u{ff}\u{1}\u{1}>Grüße</c>");
    assert!(player.codes().is_empty());
}
