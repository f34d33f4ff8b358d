//! Labels, random lines and LANGUAGE lumps.

use std::collections::BTreeSet;

use dlgc_compiler::{Inputs, Options};
use dlgc_fixtures::play::Player;

use crate::{TALK, findings_of, inputs, lump};

fn saying(speech: &str, language: &str) -> Inputs {
    inputs(&[("DIALOG01", &lump(&format!("page {{ dialog = '{speech}'; }}"))), ("LANGUAGE.txt", language)])
}

fn speech(player: &mut Player) -> String {
    player.play(TALK, &[], |line| line.text().to_string()).remove(0)
}

fn in_language(inputs: &Inputs, tag: &str) -> String {
    let mut options = Options::default();
    options.language = Some(tag.to_owned());
    speech(&mut Player::with(inputs, &options))
}

#[test]
fn a_label_is_looked_up_in_either_form() {
    let cases = [
        (r"[enu default] /* c */ hi = 'a\n' 'b\c[red]\x41\'\q';", "a\nb\x1c[red]A\"q"),
        ("[default] HI = 'old'; HI = 'new';", "new"),
        ("[default] HI = '$$OTHER'; OTHER = 'aliased';", "aliased"),
        ("[default] HI = '$$HI';", "Hi"),
        ("[default] OTHER = 'a';", "Hi"),
        ("[*] HI = 'global'; [enu] HI = 'exact';", "global"),
        ("[enu] HI = 'exact'; [en] HI = 'short'; [default] HI = 'default';", "exact"),
        ("[en] HI = 'short'; [default] HI = 'default';", "short"),
        ("[default] $ifgame(strife) HI = 'strife'; $ifgame(doom) HI = 'doom';", "strife"),
        ("default,Identifier,Remarks⏎'a, ''b''⏎c\\td',HI,x", "a, \"b\"\nc\td"),
        ("Identifier,filter,default⏎HI,,first⏎HI,heretic,second", "first"),
        ("identifier,default⏎HI,first⏎HI,", "Hi"),
    ];
    for (language, text) in cases {
        assert_eq!(speech(&mut Player::new(&saying("$Hi", language))), text, "{language}");
    }
}

#[test]
fn a_table_as_a_spreadsheet_saves_it_is_read_with_a_warning() {
    for table in [
        "identifier;default⏎HI;a, b",
        "Identifier\tdefault⏎HI\ta, b",
        "My texts⏎⏎'de','default','identifier'⏎'x','a, b','HI'",
    ] {
        let inputs = saying("$HI", table);
        assert_eq!(speech(&mut Player::new(&inputs)), "a, b", "{table}");
        assert_eq!(findings_of(&inputs), "ignored-lump@1", "{table}");
    }
}

#[test]
fn every_language_is_in_the_pack_and_any_can_be_the_source() {
    let inputs = saying("$HI", "identifier,default,de,eng enc,csy,pt,ptb⏎HI,Hi,Hallo,Hullo,Ahoj,Olá,");
    let mut player = Player::new(&inputs);
    for (tag, text) in [("de", "Hallo"), ("de_AT", "Hallo"), ("enc", "Hullo"), ("csy", "Ahoj"), ("", "Hi")] {
        player.session.set_language(tag).unwrap();
        assert_eq!(speech(&mut player), text);
    }
    for (tag, text) in
        [("deu", "Hallo"), ("en_GB", "Hullo"), ("cs", "Ahoj"), ("pt-BR", "Olá"), ("fr", "Hi"), ("en", "Hi")]
    {
        assert_eq!(in_language(&inputs, tag), text);
    }
}

#[test]
fn every_text_of_a_page_may_be_a_label() {
    let pages = "page { name = '$A'; dialog = '$A'; goodbye = '$A'; choice { text = '$A'; yesmessage = '$A'; log = '$A'; } }";
    let mut player = Player::new(&inputs(&[("DIALOG01", &lump(pages)), ("LANGUAGE", "[default] A = 'x';")]));
    let events = player.play(TALK, &[1], |line| format!("{}:{}", line.speaker(), line.text()));
    assert_eq!(events, ["x:x", "{:x,:x}", "Message(x)", "Log(x)", "end"]);
}

#[test]
fn a_mod_can_reword_the_engines_phrases() {
    let pages = "page { choice { text = 'Gun'; displaycost = true; cost { item = 'Coin'; amount = 3; } giveitem = 'Pistol'; } }";
    let language = "[default] TXT_TRADE = ' (%u)'; TXT_HAVEENOUGH = 'Full';
        TXT_RANDOMGOODBYE_1 = 'Ta'; TXT_RANDOMGOODBYE_2 = 'Ta'; TXT_RANDOMGOODBYE_3 = 'Ta';";
    let mut player = Player::new(&inputs(&[("DIALOG01", &lump(pages)), ("LANGUAGE", language)]));
    assert_eq!(
        player.set("item.coin", 3).set("item.pistol", 1).texts(TALK, &[1]),
        ". | {Gun (3),Ta} | Message(Full) | end"
    );
}

#[test]
fn a_random_line_draws_from_ten_labels() {
    let defined: String = (1..=9).map(|number| format!("TXT_RANDOM_COOK_0{number} = '{number}';")).collect();
    let mut player = Player::new(&saying("RANDOM_COOK", &format!("[default] {defined}")));
    let said: BTreeSet<_> = (0..200).map(|_| speech(&mut player)).collect();
    assert_eq!(Vec::from_iter(said).join(" "), "1 2 3 4 5 6 7 8 9 TXT_RANDOM_COOK_10");
}

#[test]
fn the_nearest_language_lump_wins_and_another_mods_does_not_count() {
    let inputs = inputs(&[
        ("one/maps/DIALOG01", &lump("page { name = '$A'; dialog = '$B'; goodbye = '$C'; }")),
        ("one/maps/language.enu", "[default] A = 'near';"),
        ("one/LANGUAGE.enu.more", "[default] A = 'far'; B = 'far';"),
        ("one/LANGUAGE.zzz.bak", "[default] B = 'backup';"),
        ("two/LANGUAGE", "[default] C = 'foreign';"),
    ]);
    assert_eq!(
        Player::new(&inputs).play(TALK, &[], |line| format!("{}:{}", line.speaker(), line.text())),
        ["near:far", "{:C}"]
    );
}

#[test]
fn a_missing_label_is_a_warning_only_where_no_one_else_can_supply_it() {
    let cases = [
        ("$GREETING", "[default] GREETING = '';", ""),
        ("$GREETNG", "[default] GREETING = '';", "unknown-name@1"),
        ("$GREETING", "[de] GREETING = '';", "unknown-name@1"),
        ("$GREETING", "", "(unknown-name@1)"),
        ("$TXT_DLG_2", "[default] TXT_DLG_1 = '';", "(unknown-name@1)"),
        ("$TXT_HELO", "[default] TXT_HELLO = '';", "unknown-name@1"),
        ("$5 is the price", "", "misleading-value@1"),
        ("RANDOM_PEASANT", "[default] A = '';", ""),
        ("RANDOM_COOK", "[default] TXT_RANDOM_COOK_01 = '';", "unknown-name@1"),
        ("Random_Cook", "", "misleading-value@1"),
    ];
    for (speech, language, expected) in cases {
        assert_eq!(findings_of(&saying(speech, language)), expected, "{speech}");
    }
}

#[test]
fn a_fault_in_a_language_lump_costs_one_warning_and_no_other_label() {
    for fault in ["A = 'x'", "A = 'x;", "A = 'x⏎y';", "what is this", "[english]⏎[default]", "A 'x';"] {
        let inputs = saying("$HI", &format!("[default]⏎{fault}⏎HI = 'found';"));
        assert_eq!(findings_of(&inputs), "syntax@2", "{fault}");
        assert_eq!(speech(&mut Player::new(&inputs)), "found", "{fault}");
    }
    assert_eq!(findings_of(&saying("$HI", "HI = 'found';")), "syntax@1");
}

#[test]
fn labels_that_unfold_too_far_are_refused() {
    let pages = "page { dialog = '$A'; }".repeat(20);
    let inputs = inputs(&[
        ("DIALOG01", &lump(&pages)),
        ("LANGUAGE", &format!("identifier,default⏎A,{}", "x".repeat(100_000))),
    ]);
    assert!(findings_of(&inputs).starts_with("limit@0"));
}
