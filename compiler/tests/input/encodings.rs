//! Text as people save it.

use dlgc_compiler::{Inputs, Options};
use dlgc_fixtures::aurora::{Dlg, LocString, Node};
use dlgc_fixtures::play::Player;
use encoding_rs::{BIG5, EUC_KR, GBK, SHIFT_JIS, UTF_8, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};

use crate::{findings, first_line, in_memory};

const GERMAN: &str = "Grüße! Möchten Sie für später schöne, süße Äpfel? Wir hätten natürlich größere Körbe für Gemüse, Öl und Nüsse.";

/// A dialog whose line is filed as English, whatever it is.
pub(crate) fn with_bytes(text: &[u8]) -> Inputs {
    let dlg = Dlg::nwn().start(0).entry(Node::new(LocString::default().with(0, text)));
    in_memory(&[("guard.dlg", &dlg.bytes())])
}

fn assert_reads(inputs: &Inputs, text: &str) {
    assert_eq!((&*first_line(inputs, "guard"), &*findings(inputs)), (text, ""));
}

#[test]
fn a_code_page_is_told_from_the_text() {
    for (encoding, text) in [
        (UTF_8, GERMAN),
        (WINDOWS_1252, GERMAN),
        (WINDOWS_1252, "Où ça ?"),
        (WINDOWS_1252, "Hola, señor¿Busca algo?"),
        (
            WINDOWS_1250,
            "Proszę, weź tę łódź i płyń na wschód. Później możesz wrócić, jeśli będziesz chciał więcej.",
        ),
        (WINDOWS_1251, "Стой, кто идёт? Назови себя, путник, или уходи."),
        (GBK, "站住，你是什么人？天黑以后不可以进城，请明天早上再来。"),
        (BIG5, "站住，你是什麼人？天黑以後不可以進城，請明天早上再來。"),
        (SHIFT_JIS, "止まれ、何者だ。日が暮れてからは町に入れない。明日の朝に来なさい。"),
        (EUC_KR, "멈춰라, 누구냐? 해가 진 뒤에는 마을에 들어갈 수 없다. 내일 아침에 다시 오너라."),
    ] {
        assert_reads(&with_bytes(&encoding.encode(text).0), text);
    }
}

#[test]
fn a_dos_page_is_told_too() {
    let upper_half = [('ü', 0x81), ('ä', 0x84), ('Ä', 0x8e), ('ö', 0x94), ('Ö', 0x99), ('ß', 0xe1)];
    let byte =
        |letter| upper_half.iter().find(|(it, _)| *it == letter).map_or(letter as u8, |(_, byte)| *byte);
    assert_reads(&with_bytes(&GERMAN.chars().map(byte).collect::<Vec<_>>()), GERMAN);
}

#[test]
fn a_doubtful_guess_is_reported_and_the_user_settles_it() {
    let inputs = with_bytes(&WINDOWS_1251.encode("Стой").0);
    assert_eq!(findings(&inputs), "warning:uncertain-encoding");
    for (label, text) in [("1251", "Стой"), ("CP-1251", "Стой"), ("latin1", "Ñòîé"), ("437", "╤≥εΘ")]
    {
        let mut options = Options::default();
        options.encoding = Some(label.to_owned());
        let mut player = Player::with(&inputs, &options);
        assert_eq!((player.texts("guard", &[]), player.codes()), (format!("{text} | end"), vec![]));
    }
}

#[test]
fn marks_utf16_and_line_ends_change_nothing() {
    let clean = format!("Leni: {GERMAN}\nEnde\n");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    let marked = format!("\u{feff}{clean}");
    for form in [
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&clean, u16::to_le_bytes),
        marked.into_bytes(),
        clean.replace('\n', "\r\n").into_bytes(),
        clean.replace('\n', "\r").into_bytes(),
        clean.trim_end().into(),
    ] {
        assert_eq!(first_line(&in_memory(&[("GUARD.BAT", &form)]), "guard"), GERMAN);
    }
}
