//! Bytes, case, comments, speech and control flow.

use dlgc_compiler::{Inputs, Options, compile};
use dlgc_fixtures::play::Player;

use crate::{findings, player, says};

#[test]
fn a_line_has_its_number_and_speaker() {
    let mut player = player("leni: a⏎; note⏎KUNDE:b⏎Tel: c⏎Telefon:⏎Ende");
    let said =
        player.play("hale", &[], |line| format!("{} {}:{}", line.node().name(), line.speaker(), line.text()));
    assert_eq!(said, ["L1 Leni:a", "L3 Kunde:b", "L4 Telefon:c", "L5 Telefon:", "end"]);
}

#[test]
fn every_encoding_and_line_ending_reads_alike() {
    let utf16: Vec<u8> = "\u{feff}Neu a,§ Grüß\r\nMenü\r\n:a\r\nLeni: Käse\r\nEnde"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let forms: [&[u8]; 6] = [
        "Neu a,§ Grüß\nMENÜ\n:a\nLeni: Käse\nEnde\n".as_bytes(),
        "\u{feff}Neu a,§ Grüß\rMenue\r:a\rLeni: Käse\rEnde".as_bytes(),
        b"Neu a,\xa7 Gr\xfc\xdf\r\nMen\xfc\r\n:a\r\nLeni: K\xe4se\r\nEnde\r\n",
        b"Neu a,\xf5 Gr\x81\xe1\r\nMEN\x9a\r\n:a\r\nLeni: K\x84se\r\nEnde\r\n\x1a\xe4\xe4\xe4\xe4\xe4\xe4 junk",
        b"Neu a,\x15 Gr\x81\xe1\nMen\x81\n:a\nLeni: K\x84se\nEnde",
        &utf16,
    ];
    for form in forms {
        let mut player = Player::new(&Inputs::new().file("HALE.BAT", form));
        assert_eq!(player.texts("hale", &[]), "Käse | end");
        assert!(player.codes().contains(&"foreign-dialect"), "the § was read");
    }
}

#[test]
fn a_tie_between_the_code_pages_goes_to_dos() {
    let mut player = Player::new(&Inputs::new().file("HALE.BAT", b"Leni: Caf\x82\nEnde"));
    assert_eq!(player.texts("hale", &[]), "Café | end");
}

#[test]
fn scripts_are_told_from_other_text_by_content() {
    let inputs = Inputs::new()
        .file("SETUP.BAT", "@echo off\r\nif exist x goto ende\r\n:ende\r\n")
        .file("liesmich.txt", "Wenn Sie Fragen haben, rufen Sie an.\nTel: 123\nViel Spaß beim Spielen.\n")
        .file("josi.txt", "Kunde: Servus\nEnde\n");
    let compilation = compile(&inputs, &Options::default());
    let image = compilation.image();
    assert_eq!(image.dialogs.iter().map(|dialog| image.str(dialog.name)).collect::<Vec<_>>(), ["josi"]);
    assert!(compilation.diagnostics().is_empty());
}

#[test]
fn only_an_aligned_line_continues_speech() {
    assert_eq!(says("Leni: a // b⏎      c⏎ d⏎Ende", &[]), "a // b c | end");
    assert_eq!(says("Leni: a⏎       b⏎      c⏎\tLeni: d⏎*e⏎Ende", &[]), "a | end");
    assert_eq!(says("Wenn 0⏎Leni: a⏎      b⏎      c⏎Leni: d⏎Ende", &[]), "d | end");
}

#[test]
fn wenn_skips_one_physical_line() {
    for skipped in ["// note", "", ":label", "Wenn 0"] {
        assert_eq!(says(&format!("Wenn 0⏎{skipped}⏎Leni: x⏎Ende"), &[]), "x | end");
    }
    assert_eq!(says("Wenn -5⏎Wenn 0⏎Leni: x⏎Leni: y⏎Ende", &[]), "y | end");
    assert_eq!(says("Wenn [100]⏎Ende⏎Leni: x⏎Wenn [100]", &[]), "x | end");
}

#[test]
fn a_jump_finds_the_first_label_or_goes_on() {
    assert_eq!(says("Sprung nix⏎Sprung l⏎:L⏎Leni: 1⏎Ende⏎:l⏎Leni: 2⏎Ende", &[]), "1 | end");
    assert_eq!(says("Sprung ÄÖÜ x⏎Leni: 1⏎: äöü X ⏎Leni: 2", &[]), "2 | end");
    assert_eq!(says("Sprung É⏎Leni: 1⏎:é⏎Ende", &[]), "1 | end");
}

#[test]
fn events_and_pictures_reach_the_host_at_once() {
    assert_eq!(
        says("Aktion 0⏎Aktion [100]⏎Aktion3⏎Bild 0⏎Leni: x⏎Ende", &[]),
        "Aktion(3) | Bild(0) | x | end"
    );
}

#[test]
fn an_endless_script_meets_the_step_budget() {
    let mut player = player(":a⏎Sprung a");
    player.session.set_budget(1000);
    assert_eq!(player.nodes("hale", &[]), "fault");
}

#[test]
fn each_faulty_line_gets_one_error() {
    let faulty = [
        "Lenni: x",
        "Leni : x",
        ":",
        "Sprung",
        "Wenn",
        "Wenn 1 +",
        "Rechne [100]:(1",
        "Neu a",
        "Neu ,x",
        "Neu a,",
        "Neu a,§",
        "Liste 3",
        "Liste [1]",
        "Löschen",
        "Menü 1",
        "Ende // x",
        "Bild 2147483648",
        "Bild 1/0",
        "Bild 1%0",
        "Bild [256]",
        "Rechne 1:2",
        "Rechne ([100]):2",
        "Rechne 1+[100]:2",
        "Bild 1 ? 2",
        "123",
    ];
    for line in faulty {
        assert_eq!(findings(&format!("Leni: a⏎{line}⏎Leni: b⏎{line}⏎Ende")), "syntax@2 syntax@4", "{line}");
    }
}

#[test]
fn oversized_expressions_are_refused() {
    for expression in ["(".repeat(500), "-".repeat(500), "[100]:".repeat(300), "1+".repeat(5000)] {
        assert_eq!(findings(&format!("Bild {expression}1⏎Ende")), "limit@1");
    }
    let (deep, long) = (format!("{}1{}", "(".repeat(99), ")".repeat(99)), "[100]+".repeat(499));
    assert_eq!(says(&format!("Bild {deep}⏎Bild {long}2⏎Ende"), &[]), "Bild(1) | Bild(2) | end");
}
