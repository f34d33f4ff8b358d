//! The text of a lump: its tokens, its forms on disk, and recovery from its faults.

use dlgc_compiler::Inputs;
use dlgc_fixtures::play::Player;

use crate::{TALK, contents, findings, findings_of, inputs, lump, player, spelt};

fn speech(keys: &str) -> String {
    player(&format!("page {{ {keys} }}")).play(TALK, &[], |line| line.text().to_string()).remove(0)
}

#[test]
fn strings_have_the_engines_escapes() {
    let cases = [
        (r"a\nb\tc\a\b\f\r\v", "a\nb\tc\x07\x08\x0c\r\x0b"),
        (r"\x41\x4a1\101\61z", "AJ1A1z"),
        (r"\c[red]\q\\ \'", "\x1c[red]q\\ \""),
        ("one⏎two\\⏎ three", "one\ntwo three"),
        (r"a\\' b", "a\\\" b"),
        ("// /* ü", "// /* ü"),
    ];
    for (raw, text) in cases {
        assert_eq!(speech(&format!("dialog = '{raw}';")), text);
    }
}

#[test]
fn integers_are_read_as_the_engine_does() {
    let cases = [
        ("0x1F", 31),
        ("010", 8),
        ("08", 0),
        ("- 3", -3),
        ("-0x10", -16),
        ("+4L", 4),
        ("4u", 4),
        ("4294967297", 1),
    ];
    for (literal, value) in cases {
        let events = player(&format!("page {{ choice {{ text = 'a'; special = 1; arg0 = {literal}; }} }}"))
            .nodes(TALK, &[1]);
        assert!(events.contains(&format!("Special(1,{value},")), "{literal}: {events}");
    }
}

#[test]
fn keys_ignore_case_and_the_last_one_wins() {
    assert_eq!(
        speech("DiaLog = 'a'; /* dialog = 'b'; */ // dialog = 'c';⏎#region dialog = 'd';⏎#endregion⏎"),
        "a"
    );
    assert_eq!(speech("dialog = 'a'; 'dialog' = 'b';"), "b");
}

#[test]
fn a_value_of_the_wrong_type_gets_the_engines_stand_in() {
    assert_eq!(speech("name = 'Ann'; dialog = 5;"), "Ann");
    let pages = "page { choice { text = 'a'; nextpage = 1; closedialog = 'true'; cost { item = 'Mug'; amount = '5'; } } }";
    assert_eq!(player(pages).nodes(TALK, &[1]), "P1 {P1.C1,P1.bye} P1 {P1.C1,P1.bye}");
}

#[test]
fn unknown_keys_and_blocks_are_skipped() {
    let mut player = player("page { mood = 3; extra { inner { dialog = 'no'; } } dialog = 'yes'; }");
    assert_eq!(player.texts(TALK, &[]), "yes | {Goodbye.}");
    assert_eq!(player.codes(), ["unknown-name"; 2]);
}

#[test]
fn every_form_of_the_file_gives_the_same_dialog() {
    let text = spelt(&lump("⏎page {⏎dialog = 'Grüße, schöne⏎Gäste';⏎}⏎"));
    let utf16 = [0xfeff].into_iter().chain(text.encode_utf16());
    let forms: [(Vec<u8>, &str); 8] = [
        (text.replace(" = ", "\u{a0}=\u{a0}").into(), "ignored-lump@1"),
        (format!("\u{feff}{text}").into(), ""),
        (format!("{text}\0").into(), ""),
        (text.replace('\n', "\r\n").into(), ""),
        (text.replace('\n', "\r").into(), ""),
        (format!("// note\n{text}").replace('\n', "\r").into(), "ignored-lump@0"),
        (utf16.clone().flat_map(u16::to_le_bytes).collect(), "ignored-lump@0"),
        (utf16.flat_map(u16::to_be_bytes).collect(), "ignored-lump@0"),
    ];
    for (bytes, expected) in forms {
        let inputs = Inputs::new().file("DIALOG01", bytes);
        assert_eq!(Player::new(&inputs).texts(TALK, &[]), "Grüße, schöne\nGäste | {Goodbye.}");
        assert_eq!(findings_of(&inputs), expected);
    }
}

#[test]
fn one_slip_costs_one_error_and_no_other_page() {
    let slips = [
        "dialog = 'a'",
        "dialog 'a';",
        "dialog = ;",
        "dialog = ?;",
        "dialog = 'a' 'b';",
        "dialog = 'a;",
        "dialog = 'a';;",
        "dialog = 'say 'hi' now';",
        "choice { text = 'a'; };",
        "choice = { text = 'a'; }",
        "ä",
        "- a note",
    ];
    for slip in slips {
        let text = lump(&format!(
            "⏎page {{⏎{slip}⏎choice {{ text = 'b'; nextpage = 2; }}⏎}}⏎page {{ name = 'c'; }}⏎"
        ));
        assert_eq!(findings(&text), "syntax@3", "{slip}");
        assert!(contents(&inputs(&[("DIALOG01", &text)])).starts_with("dialog01:1 2/"), "{slip}");
    }
    assert_eq!(findings(&lump("page {⏎dialog = 'a'⏎voice = 'c';⏎name 'b';⏎}")).matches("syntax").count(), 2);
}

#[test]
fn a_missing_or_stray_brace_is_found_by_the_indentation() {
    let lines = [
        "namespace = 'ZDoom';",
        "conversation {",
        "  id = 1;",
        "  page {",
        "    choice {",
        "      text = 'a';",
        "      cost {",
        "        item = 'Coin'; amount = 1;",
        "      }",
        "    }",
        "    choice {",
        "      text = 'b'; nextpage = 2;",
        "    }",
        "  }",
        "  page {",
        "    dialog = 'c';",
        "  }",
        "}",
    ];
    for (closing, opening) in [(9, 7), (10, 5), (13, 11), (14, 4), (17, 15), (18, 2)] {
        let mut text = lines.to_vec();
        text.remove(closing - 1);
        assert_eq!(findings(&text.join("\n")), format!("syntax@{opening}"), "without line {closing}");

        text.splice(closing - 1..closing - 1, [lines[closing - 1]; 2]);
        let found = findings(&text.join("\n"));
        assert!(
            [closing, closing + 1].iter().any(|line| found == format!("syntax@{line}")),
            "line {closing} twice: {found}"
        );
    }
}

#[test]
fn the_namespace_must_come_first_and_be_known() {
    let body = "conversation { id = 1; page { } }";
    assert_eq!(findings(body), "syntax@1");
    assert_eq!(findings(&format!("{body}⏎namespace = 'ZDoom';")), "syntax@2");
    assert_eq!(findings(&format!("namespace = 'Doom';⏎{body}")), "syntax@1");
    assert_eq!(findings(&format!("NAMESPACE = 'zdoom';⏎{body}")), "");
}

#[test]
fn deep_nesting_is_refused() {
    assert!(findings(&lump(&"a { ".repeat(100_000))).contains("limit@1"));
}

#[test]
fn no_cut_or_changed_byte_makes_the_compiler_panic() {
    let text = spelt(&lump(
        "page { link = 2; ifitem { item = 'é'; } choice { text = '$a\\x'; nextpage = -0x2; } }⏎/* */ page { }",
    ));
    for at in 0..text.len() {
        let changed =
            b"\"{}\\\0".map(|byte| [&text.as_bytes()[..at], &[byte], &text.as_bytes()[at + 1..]].concat());
        for bytes in changed.into_iter().chain([text.as_bytes()[..at].to_vec()]) {
            let image = crate::compiled(&Inputs::new().file("DIALOG01", bytes)).into_parts().0;
            assert!(dlgc_vm::Pack::load(image.to_bytes()).is_ok());
        }
    }
}
