//! How diagnostics look as text.

use dlgc_compiler::diagnostic::{Diagnostic, Location, codes};
use proptest::prelude::*;

fn at(location: Location) -> Diagnostic {
    Diagnostic::new(&codes::UNKNOWN_NAME, location, "no such name")
}

fn in_text(text: &str, line: u32, marked: &str) -> Location {
    let start = text.find(marked).unwrap();
    Location::file("shop.txt").with_line(line).with_excerpt(text, start..start + marked.len())
}

#[test]
fn a_text_file_shows_its_line_and_related_places() {
    let text = "page {\n\titem = \"Coyn\";\n}\n";
    let diagnostic = at(in_text(text, 12, "Coyn").with_label("not an item"))
        .with_related(in_text(text, 11, "page"), "in this page")
        .with_related(Location::file("DECORATE"), "items are declared here")
        .with_engine("the cost is free")
        .with_help("did you mean `Coin`?\nor declare it");
    let expected = "\
warning[unknown-name]: no such name
    ╭─[ shop.txt:12:10 ]
 12 │     item = \"Coyn\";
    │             ──┬─
    │               ╰─── not an item
    ├─[ shop.txt:11:1 ]
 11 │ page {
    │ ──┬─
    │   ╰─── in this page
    ├─[ DECORATE ]
    │ items are declared here
    │ engine: the cost is free
    │ help: did you mean `Coin`?
    │       or declare it
────╯
";
    assert_eq!(diagnostic.to_string(), expected);
}

#[test]
fn a_binary_file_shows_the_place_and_the_lines_around() {
    let location = Location::file("GUARD.dlg").with_place("state 3, transition 12");
    let expected = "\
warning[unknown-name]: no such name
   ╭─[ GUARD.dlg, state 3, transition 12 ]
   │ True()
   │ Globl(1)
   │ ─────
   │ False()
───╯
";
    assert_eq!(at(location.with_excerpt("True()\r\nGlobl(1)\r\nFalse()\r\n", 8..13)).to_string(), expected);
}

#[test]
fn damage_shows_its_offset() {
    assert_eq!(Location::file("a.dlg").with_offset(52).to_string(), "a.dlg, byte 52 (0x34)");
}

#[test]
fn a_stretch_of_several_lines_is_underlined_on_each() {
    let text = at(in_text("a {\n  b\n} c", 1, "{\n  b\n}")).to_string();
    assert!(text.contains(" 1 │ a {\n   │   ─\n 2 │   b\n   │   ─\n 3 │ } c\n   │ ─\n"), "{text}");
}

#[test]
fn the_end_of_a_file_can_be_marked() {
    let text = at(Location::file("a").with_line(1).with_excerpt("ab", 2..2)).to_string();
    assert!(text.contains(" 1 │ ab\n   │   ─\n"), "{text}");
}

#[test]
fn a_huge_line_is_clipped_around_the_mark() {
    let line = format!("{0}Coyn{0}", "ü".repeat(1 << 20));
    let text = at(in_text(&line, 1, "Coyn")).to_string();
    assert!(text.contains(&format!("│ …{0}Coyn{0}…\n", "ü".repeat(60))), "{text}");
    assert!(text.len() < 1000);
}

proptest! {
    #[test]
    fn any_range_of_any_text_renders_without_raw_controls(
        text in "[a ü漢│\n\r\t\u{1b}\u{7}\u{85}\u{202e}\u{2028}]{0,24}",
        start in 0..40_usize,
        end in 0..40_usize,
        line in proptest::option::of(0..3_u32),
    ) {
        let mut location = Location::file(&text).with_excerpt(&*text, start..end).with_label(&text);
        location.line = line;
        let shown = Diagnostic::new(&codes::SYNTAX, location, &text).with_help(&*text).to_string();
        prop_assert!(!shown.contains(|c: char| c != '\n' && (c.is_control() || c == '\u{202e}')), "{shown:?}");
    }
}
