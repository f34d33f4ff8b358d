//! Each finding as a user sees it.

use dlgc_fixtures::snapshot;
use dlgc_fixtures::usdf::{Choice, Layout, Page, script};

use crate::spelt;

/// A lump whose first page holds these lines.
fn with_page(namespace: &str, lines: &str) -> String {
    let lines: String = lines.split('⏎').map(|line| format!("    {line}\n")).collect();
    spelt(&format!("namespace = '{namespace}';\nconversation {{\n  id = 1;\n  page {{\n{lines}  }}\n}}\n"))
}

#[test]
fn findings_in_a_page_read_well() {
    let cases = [
        ("syntax", "dialog = 'What will it be?'⏎choice {⏎  text = 'Tea';⏎choice {⏎  text = 'Soup';⏎}"),
        ("unknown-name", "dialgo = 'Well?';⏎choise { text = 'Tea'; }"),
        ("type-mismatch", "choice { text = 'Tea'; giveitem = 'Mug'; cost { item = 168; amount = '5'; } }"),
        (
            "dangling-target",
            "pagename = 'shop';⏎choice { text = 'Tea'; nextpage = 'shpo'; }⏎choice { text = 'Soup'; nextpage = 2; }",
        ),
        (
            "repeated-key",
            "choice {⏎  text = 'Both, please';⏎  giveitem = 'Mug';⏎  giveitem = 'WaterBottle';⏎}",
        ),
        ("empty-choice", "choice { giveitem = 'Mug'; }"),
        ("idle-key", "link = 1;⏎choice { text = 'Tea'; displaycost = true; }"),
        ("odd-item-test", "choice { text = 'Tea'; exclude { item = 'Mug'; amount = 0; } }"),
        ("misleading-value", "choice { text = 'Tea'; cost { item = 'Coin'; amount = 050; } }"),
        ("endless-loop", "ifitem { item = 'Mug'; }⏎link = 1;"),
    ];
    for (code, lines) in cases {
        insta::assert_snapshot!(code, snapshot(code, &[("DIALOG01", with_page("GZDoom", lines))]));
    }
    insta::assert_snapshot!(
        "wrong-namespace",
        snapshot("wrong-namespace", &[("DIALOG01", with_page("ZDoom", "pagename = 'shop';"))])
    );
}

#[test]
fn findings_in_a_lump_read_well() {
    let cases = [
        ("repeated-id", "conversation { id = 4; page { } }⏎conversation { id = 4; page { } }"),
        ("empty-conversation", "conversation { id = 4; }"),
        ("unbound-conversation", "conversation { page { dialog = 'Anyone?'; } }"),
        ("unlinked", "conversation {⏎  id = 4;⏎  page { dialog = 'Hello.'; }⏎  page { dialog = 'Psst!'; }⏎}"),
        ("open-comment", "/* The cook⏎conversation { id = 4; page { } }"),
        ("limit", "include = 'DIALOG01';"),
    ];
    for (code, text) in cases {
        insta::assert_snapshot!(
            code,
            snapshot(code, &[("DIALOG01", spelt(&format!("namespace = 'ZDoom';⏎{text}")))])
        );
    }
}

#[test]
fn findings_around_a_lump_read_well() {
    let files = [
        (
            "DIALOG01",
            with_page("ZDoom", "dialog = '$COOK_HELO';⏎choice { text = 'Tea'; giveitem = 'Teacpu'; }"),
        ),
        ("LANGUAGE", spelt("[default]⏎COOK_HELLO = 'Hungry?';")),
        ("DECORATE", "actor Teacup : Inventory {}".to_owned()),
        ("MAPINFO", spelt("gameinfo {⏎  adddialogues = 'DIALOG01';⏎  dialogue = 'TOWN';⏎}")),
    ];
    insta::assert_snapshot!("unknown-names-of-a-mod", snapshot("unknown-name", &files));
    insta::assert_snapshot!("ignored-lump", snapshot("ignored-lump", &[files[0].clone(), files[3].clone()]));
}

#[test]
fn findings_in_a_binary_lump_read_well() {
    let bytes = script(
        Layout::Retail,
        &[Page { link: 1, ..Page::new(2, "Halt, stranger.", [Choice::new("Let me in.", -3)]) }],
    );
    insta::assert_snapshot!("port-difference", snapshot("port-difference", &[("SCRIPT02", &bytes)]));
    insta::assert_snapshot!(
        "dangling-target-in-binary",
        snapshot("dangling-target", &[("SCRIPT02", &bytes)])
    );
    insta::assert_snapshot!("corrupt", snapshot("corrupt", &[("SCRIPT02", &bytes[..1500])]));
}
