//! PO and CSV, as we write them and as other programs save them.

use std::io::Write;
use std::process::{Command, Stdio};

use dlgc_compiler::Inputs;
use dlgc_compiler::internal::Export;
use dlgc_fixtures::aurora::{Dlg, Node};
use dlgc_fixtures::play::Player;
use dlgc_vm::Gender;

use crate::{CSV, PO, export_of, german, script, translate};

const AWKWARD: [&str; 9] = [
    "=1+1",
    "'=quoted",
    "-- well, \"so\" \\ it goes;",
    "007",
    "\ntwo\nlines\n",
    "tab\there\\",
    "<c\x04\x01\x1b>colour</c>",
    "100% {sure}",
    "Grüße, 世界",
];

fn awkward() -> Inputs {
    let dlg = AWKWARD.iter().zip(0..).fold(Dlg::nwn().start(0), |dlg, (text, at)| {
        let reply = if at + 1 < AWKWARD.len() as u32 { Node::new("").link(at + 1) } else { Node::new("") };
        dlg.entry(Node::new(*text).link(at)).reply(reply)
    });
    Inputs::new().file("hale.dlg", dlg.bytes())
}

/// What one of gettext's programs makes of a file.
fn gettext(program: &str, arguments: &[&str], po: &str) -> Vec<u8> {
    let mut command = Command::new(program);
    command.args(arguments).args(["-o", "-", "-"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().expect("gettext is installed");
    child.stdin.take().unwrap().write_all(po.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success(), "{program} refuses:\n{po}");
    output.stdout
}

fn translations(player: &Player) -> Vec<String> {
    let texts = player.session.pack().image().unwrap().texts;
    let forms = texts.iter().flat_map(|text| &text.translations);
    forms.take(AWKWARD.len()).map(|form| form.text.to_string()).collect()
}

#[test]
#[ignore = "needs gettext"]
fn gettext_takes_our_file_and_we_take_what_it_writes() {
    let po = export_of(&Player::new(&awkward()), PO);
    gettext("msgfmt", &["-c"], &po);
    // `msgen` copies each source to its translation, and wraps the lines anew.
    let player = german(&awkward(), gettext("msgen", &["--width=20"], &po));
    assert_eq!((translations(&player), player.codes()), (AWKWARD.map(String::from).to_vec(), vec![]));
    gettext("msgfmt", &["-c"], &export_of(&player, PO));
}

#[test]
fn any_text_survives_the_round_trip() {
    let po = export_of(&Player::new(&awkward()), PO);
    let copied = po.split("\n\n").map(|entry| match entry.split_once("\nmsgid ") {
        Some((_, rest)) => {
            entry.replace("msgstr \"\"", &format!("msgstr {}", rest.split_once("\nmsgstr").unwrap().0))
        }
        None => entry.to_owned(),
    });
    let player = german(&awkward(), copied.collect::<Vec<_>>().join("\n\n"));
    for export in [PO, CSV] {
        let again = german(&awkward(), export_of(&player, export));
        assert_eq!((translations(&again), again.codes()), (AWKWARD.map(String::from).to_vec(), vec![]));
    }
}

#[test]
fn no_cell_is_a_formula() {
    let csv = export_of(&Player::new(&awkward()), CSV);
    assert!(csv.starts_with("\u{feff}id,dialog,node,speaker,context,voice,text,translation (de)\r\n"));
    assert!(csv.contains(",hale,E1,hale,'=1+1,,''=quoted,\r\n") && csv.contains(",'007,"), "{csv}");
}

#[test]
fn a_table_is_read_as_spreadsheets_save_it() {
    let inputs = script("Leni: Cheese, please");
    let id =
        export_of(&Player::new(&inputs), CSV).lines().nth(1).unwrap().split(',').next().unwrap().to_owned();
    let table = |gap: &str| {
        format!(
            "ID{gap}Text{gap}Translation (de)\r\n{gap}{gap}\r\n{id}{gap}\"Cheese, please \"{gap}\"Käse; bitte\"\r\n"
        )
    };
    let utf16 = format!("\u{feff}{}", table("\t")).encode_utf16().flat_map(u16::to_le_bytes).collect();
    for form in [
        table(",").into_bytes(),
        format!("sep=;\r\n{}", table(";")).into_bytes(),
        format!("Act one\r\n\r\n{}", table(",")).replace("\r\n", "\r").into_bytes(),
        encoding_rs::WINDOWS_1252.encode(&table(";")).0.into_owned(),
        utf16,
    ] {
        assert_eq!(german(&inputs, form).texts("hale", &[]), "Käse; bitte | end");
    }
}

#[test]
fn a_feminine_form_falls_back_to_the_masculine_and_then_to_the_source() {
    let inputs = script("Leni: Sir⏎Leni: Friend⏎Leni: Bye");
    let po = export_of(&Player::new(&inputs), Export { feminine: true, ..PO })
        .replace("/feminine\"\nmsgid \"Sir\"\nmsgstr \"\"", "/feminine\"\nmsgid \"Sir\"\nmsgstr \"Dame\"")
        .replacen("\"Sir\"\nmsgstr \"\"", "\"Sir\"\nmsgstr \"Herr\"", 1)
        .replacen("\"Friend\"\nmsgstr \"\"", "\"Friend\"\nmsgstr \"Freund\"", 1);
    let mut player = german(&inputs, po);
    assert_eq!(player.texts("hale", &[]), "Herr | Freund | Bye | end");
    player.session.set_gender(Gender::Feminine);
    assert_eq!(player.texts("hale", &[]), "Dame | Freund | Bye | end");
}

#[test]
fn a_translation_stays_with_its_line_when_others_come_and_go() {
    let po = translate(
        &script("Leni: One⏎Leni: Two⏎Leni: Two"),
        &[("One", "Eins"), ("Two", "Zwei"), ("Two", "Zwo")],
    );
    let patch = script("Leni: New⏎Kunde: One⏎Leni: Two⏎Leni: Two");
    assert_eq!(german(&patch, po).texts("hale", &[]), "New | Eins | Zwei | Zwo | end");
}
