//! The binary files, which of them go together, and the game that they suggest.

use dlgc_compiler::{Game, Inputs, Options, compile};
use dlgc_fixtures::infinity::{Dlg, Tlk, encrypt, ids, inputs, reply, say, step};
use dlgc_fixtures::play::Player;
use dlgc_vm::{Gender, Pack};

use crate::{closing, findings, opening, options, scripted};

/// Says strref 0.
fn greeter() -> Vec<u8> {
    Dlg::from([say(0).when("True()").with([step()])]).bytes()
}

fn table(text: impl AsRef<[u8]>) -> Vec<u8> {
    Tlk::of([text]).bytes()
}

fn greeting(inputs: &Inputs) -> String {
    Player::new(inputs).texts("talk", &[]).replace(" | end", "")
}

fn sample() -> Dlg {
    let pay = reply("Pay.").when("PartyGoldLT(9)").does("TakePartyGold(1) Wait(1)").journal("Paid.");
    Dlg::from([opening().with([pay.goto(1), reply("No.")]), closing()])
}

#[test]
fn both_headers_are_read_and_the_flags_kept() {
    for (dlg, flags) in [(sample().short_header(), None), (sample().flags(2), Some(("flags", "2")))] {
        let mut player = Player::new(&inputs([dlg]));
        assert_eq!(player.texts("talk", &[2]), "Well? | {Pay.,No.} | end");
        assert_eq!(player.session.pack().dialogs().next().unwrap().fields().next(), flags);
    }
    assert_eq!(Player::new(&inputs([Dlg::from([])])).nodes("talk", &[]), "no-talk");
}

#[test]
fn only_a_flag_makes_a_field_count() {
    let mut bytes = Dlg::from([opening().with([step()])]).bytes();
    // Every field of the one transition, but for its flags.
    bytes[0x34 + 16 + 4..][..28].fill(7);
    let mut player = Player::new(&Inputs::new().file("talk.dlg", bytes));
    assert_eq!((player.nodes("talk", &[]), player.codes()), ("S0 end".to_owned(), vec![]));
}

#[test]
fn a_damaged_file_is_an_error_and_costs_no_other() {
    let whole = sample().bytes();
    for length in 8..whole.len() {
        let inputs = Inputs::new().file("cut.dlg", &whole[..length]).file("talk.dlg", greeter());
        assert_eq!(findings(&inputs, &Options::default()), "error corrupt@file", "{length} bytes");
        assert_eq!(compile(&inputs, &Options::default()).image().dialogs.len(), 1);
    }
}

#[test]
fn whatever_compiles_from_a_changed_byte_passes_the_verifier() {
    let whole = sample().bytes();
    for (at, byte) in (0..whole.len()).flat_map(|at| [(at, 1), (at, 0xff)]) {
        let mut bytes = whole.clone();
        bytes[at] ^= byte;
        let compilation = compile(&Inputs::new().file("talk.dlg", bytes), &options(Game::Bg2));
        assert!(Pack::load(compilation.image().to_bytes()).is_ok(), "byte {at}");
    }
}

#[test]
fn parts_that_are_shared_without_measure_are_refused() {
    const COUNT: usize = 1000;
    let mut bytes = Dlg::from(vec![closing(); COUNT]).bytes();
    for state in bytes[0x34..][..16 * COUNT].chunks_mut(16) {
        state[4..12].copy_from_slice(&[0, COUNT as u32].map(u32::to_le_bytes).concat());
    }
    assert_eq!(findings(&Inputs::new().file("talk.dlg", bytes), &Options::default()), "error limit@file");
    let wordy = Dlg::from(vec![say("a".repeat(10_000)).with([step()]); COUNT]);
    assert_eq!(findings(&inputs([wordy]), &Options::default()), "error limit@file");
}

#[test]
fn a_line_shows_its_strref_where_there_is_no_table() {
    let inputs = Inputs::new().file("talk.dlg", greeter());
    assert_eq!((greeting(&inputs), findings(&inputs, &Options::default())), ("#0".to_owned(), String::new()));
}

#[test]
fn an_entry_has_a_sound_and_ends_at_a_nul() {
    let mut tlk = Tlk::new();
    tlk.add("Halt!\0rubbish", "GUARD01");
    let mut player = Player::new(&Inputs::new().file("talk.dlg", greeter()).file("DIALOG.TLK", tlk.bytes()));
    let said = player.play("talk", &[], |line| format!("{} {:?}", line.text(), line.node().field("voice")));
    assert_eq!(said[0], "Halt! Some(\"guard01\")");
}

#[test]
fn a_table_is_read_in_its_encoding() {
    let cases = [
        ("Où est la clé du château, étranger ?", encoding_rs::UTF_8),
        ("Où est la clé du château, étranger ?", encoding_rs::WINDOWS_1252),
        ("Стой, путник! Куда ты идёшь в такой поздний час?", encoding_rs::WINDOWS_1251),
        ("站住，旅行者！这么晚了你要到哪里去？我们的城门已经关了。", encoding_rs::GBK),
    ];
    for (text, encoding) in cases {
        let inputs =
            Inputs::new().file("talk.dlg", greeter()).file("dialog.tlk", table(encoding.encode(text).0));
        assert_eq!(greeting(&inputs), text, "{}", encoding.name());
    }
}

#[test]
fn languages_and_feminine_forms_become_translations() {
    let inputs = Inputs::new()
        .file("override/talk.dlg", greeter())
        .file("lang/de_DE/dialog.tlk", table("Mein Herr"))
        .file("lang/de_DE/dialogF.tlk", table("Meine Dame"))
        .file("lang/en_US/dialog.tlk", table("Friend"));
    let mut player = Player::new(&inputs);
    assert_eq!(player.texts("talk", &[]), "Friend | end");
    player.session.set_language("de_DE").unwrap();
    assert_eq!(player.texts("talk", &[]), "Mein Herr | end");
    player.session.set_gender(Gender::Feminine);
    assert_eq!(player.texts("talk", &[]), "Meine Dame | end");

    let mut german = Options::default();
    german.language = Some("de".to_owned());
    assert_eq!(Player::with(&inputs, &german).texts("talk", &[]), "Mein Herr | end");
}

#[test]
fn a_table_serves_the_dialogs_in_and_below_its_folder() {
    let inputs = Inputs::new().file("mod/dlg/talk.dlg", greeter());
    assert_eq!(
        greeting(&inputs.clone().file("mod/dialog.tlk", table("near")).file("dialog.tlk", table("far"))),
        "near"
    );
    assert_eq!(greeting(&inputs.clone().file("texts/dialog.tlk", table("spare"))), "spare");
    assert_eq!(
        greeting(&inputs.file("game/other.dlg", greeter()).file("game/dialog.tlk", table("theirs"))),
        "#0"
    );
}

#[test]
fn a_table_from_the_options_wins() {
    let folder = tempfile::tempdir().unwrap();
    let mut options = Options::default();
    options.talk_tables.push(folder.path().join("words.tlk"));
    std::fs::write(&options.talk_tables[0], table("given")).unwrap();
    let inputs = Inputs::new().file("talk.dlg", greeter()).file("dialog.tlk", table("found"));
    assert_eq!(Player::with(&inputs, &options).texts("talk", &[]), "given | end");
}

#[test]
fn a_games_own_ids_files_win_plain_or_encrypted() {
    let triggers = ids([(0x4023, "True()"), (0x400f, "Flag(S:Name*,S:Area*,I:Value*Moods)")]);
    let moods = b"slo188\r\n0x10 GLAD\r\n17 GLAD\r\n-1 SAD".to_vec();
    for encode in [<[u8]>::to_vec, encrypt] {
        let dlg = scripted(r#"Flag("mood","GLOBAL",glad) PartyGoldGT(5)"#, "");
        let inputs = inputs([dlg]).file("TRIGGER.IDS", encode(&triggers)).file("moods.ids", encode(&moods));
        let mut player = Player::with(&inputs, &options(Game::Bg2));
        assert_eq!(player.codes(), ["unknown-name"]);
        assert_eq!(player.nodes("talk", &[]), "S0 dead-end");
        assert_eq!(player.set("global.mood", 16).nodes("talk", &[]), "S0 {T0}");
    }
}

#[test]
fn a_games_own_list_says_what_is_instant() {
    let dlg = Dlg::from([opening().with([step().does("Wait(1)").goto(1)]), closing()]);
    let inputs = inputs([dlg]).file("instant.ids", ids([(63, "Wait(I:Time*)")]));
    assert_eq!(Player::with(&inputs, &options(Game::Bg2)).nodes("talk", &[]), "S0 Wait(1) S1 end");
}

#[test]
fn the_game_is_guessed_from_the_calls_and_the_header() {
    let cases = [
        (scripted("PartyGoldGT(1)", ""), Game::Bg2),
        (scripted("PartyGoldGT(1)", "").short_header(), Game::Bg1),
        (scripted(r#"NearbyDialog("dmorte")"#, "").short_header(), Game::Pst),
        (scripted("CheckSkillGT(Protagonist,1,Bluff)", ""), Game::Iwd2),
        (scripted("StoryModeOn()", ""), Game::Ee),
    ];
    for (dlg, game) in cases {
        let inputs = inputs([dlg]);
        assert_eq!(compile(&inputs, &Options::default()).guessed_games(), [(game, 1)]);
        assert_eq!(compile(&inputs, &options(Game::Iwd)).guessed_games(), []);
    }
}
