//! Translations that do not fit.

use dlgc_compiler::{Inputs, compile};
use dlgc_fixtures::snapshot_of;

use crate::{german, script, translate, with_file};

fn assert_reads(code: &str, input: &str, inputs: &Inputs, po: &str) {
    let text = with_file("de.po", po, |options| {
        let folder = format!("{}/", options.translations[0].parent().unwrap().display());
        snapshot_of(code, input, compile(inputs, options).diagnostics()).replace(&folder, "")
    });
    insta::assert_snapshot!(code, text);
}

#[test]
fn missing() {
    let inputs = script("Leni: Hello⏎Leni: Bye");
    let po = translate(&inputs, &[("Hello", "Hallo"), ("Bye", "Tschüss"), ("Leni", "Leni")]);
    assert_eq!(german(&inputs, &po).codes(), [""; 0]);
    let fuzzy = po.replacen("#. node: L2", "#, fuzzy", 1);
    assert_reads("missing-translation", "the entry for Bye is marked fuzzy", &inputs, &fuzzy);
}

#[test]
fn stale() {
    let po = translate(
        &script("Leni: Two coins⏎Leni: Bye"),
        &[("Two coins", "Zwei Münzen"), ("Bye", "Tschüss"), ("Leni", "Leni")],
    );
    let patch = script("Leni: Three coins");
    assert_eq!(german(&patch, &po).texts("hale", &[]), "Three coins | end");
    assert_reads("stale-translation", "Two coins became Three coins, and Bye was cut", &patch, &po);
}

#[test]
fn tokens() {
    let inputs = script("Leni: Hello <CHARNAME>");
    let po = translate(&inputs, &[("Hello <CHARNAME>", "Hallo <NAME>")]);
    assert_reads("token-mismatch", "a token was translated", &inputs, &po);
}

#[test]
fn syntax() {
    let inputs = script("Leni: Hello⏎Leni: Bye");
    let po = translate(&inputs, &[("Hello", "Sag \"Hallo\""), ("Bye", "Tschüss\\")]);
    assert_reads("syntax", "a bare quote, and a string that never ends", &inputs, &po);
}

#[test]
fn a_file_must_be_a_translation_and_tell_its_language() {
    let inputs = script("Leni: Hello");
    let unnamed = translate(&inputs, &[("Hello", "Hallo")]).replace("Language: de", "Language: ");
    let errors = |name, text: &str| with_file(name, text, |options| compile(&inputs, options).has_errors());
    assert!(!errors("game.de.po", &unnamed) && errors("game.po", &unnamed) && errors("de.csv", "a,b\n"));
}
