//! The warnings, where they are due and where they are not.

use crate::{findings, findings_of, inputs, lump};

#[test]
fn each_trap_of_a_choice_is_reported() {
    let cases = [
        ("nextpage = 2;", "dangling-target@2"),
        ("nextpage = 'shop';", "dangling-target@2"),
        ("nextpage = -1;", "misleading-value@2"),
        ("next = 1;", "unknown-name@2"),
        ("comment = 'mine';", "(unknown-name@2)"),
        ("page { }", "unknown-name@2"),
        ("giveitem = 'Mug'; giveitem = 'Ear';", "repeated-key@2"),
        ("giveitem = 'Mug'; giveitem = 'mug';", "(repeated-key@2)"),
        ("giveitem = 168;", "type-mismatch@2"),
        ("closedialog = 1;", "type-mismatch@2"),
        ("arg0 = 3;", "idle-key@2"),
        ("specialname = 'ACS_Exeucte';", "unknown-name@2"),
        ("special = 80; arg0 = 010;", "misleading-value@2"),
        ("special = 80; arg0 = 007;", ""),
        ("yesmessage = '_';", "misleading-value@2"),
        ("displaycost = true;", "idle-key@2"),
        ("displaycost = false;", ""),
        ("nomessage = 'n';", "(idle-key@2)"),
        ("cost { amount = 5; }", "odd-item-test@2"),
        ("cost { item = 'Coin'; }", "(odd-item-test@2)"),
        ("cost { item = 'BlueCard'; }", ""),
        ("cost { item = 'Coin'; amount = -5; }", "odd-item-test@2"),
        ("cost { item = 'Coin'; amount = 1; } cost { item = 'coin'; amount = 2; }", "odd-item-test@2"),
        ("exclude { item = 'Coin'; amount = 0; }", "odd-item-test@2"),
        ("require { item = 'Coin'; cost = 2; }", "unknown-name@2"),
        ("require { item = 'Coin'; }", ""),
    ];
    for (keys, expected) in cases {
        assert_eq!(
            findings(&lump(&format!("page {{ choice {{ text = 'a';⏎{keys}⏎}} }}"))),
            expected,
            "{keys}"
        );
    }
}

#[test]
fn each_trap_of_a_page_is_reported() {
    let cases = [
        ("", "empty-conversation@1"),
        ("page {⏎choice { } }", "empty-choice@2"),
        ("page {⏎choice { txet = 'a'; } }", "unknown-name@2"),
        ("page {⏎link = 2; } page { }", "idle-key@2"),
        ("page {⏎ifitem { item = 'Mug'; } }", "idle-key@2"),
        ("page { ifitem { item = 'Mug'; }⏎link = 5; }", "dangling-target@2"),
        (
            "page { ifitem { item = 'Mug'; }⏎link = 2; }⏎page { ifitem { item = 'Ear'; } link = 1; }",
            "endless-loop@2",
        ),
        ("page { }⏎page { }⏎page { choice { text = 'a'; nextpage = 2; } }", "(unlinked@2) unlinked@3"),
        (
            "page { choice { text = 'a'; nextpage = 'shp'; } }⏎page { pagename = 'shop'; }",
            "dangling-target@1 (unlinked@2)",
        ),
        ("page { pagename = 'a'; }⏎page { pagename = 'A'; }", "repeated-id@2 (unlinked@2)"),
        ("page { } }⏎conversation { id = 1; page { }", "repeated-id@2"),
        ("page { } }⏎conversation { page { }", "unbound-conversation@2"),
        ("page { } }⏎conversation { id = 0; page { }", "unbound-conversation@2"),
        (
            "page { } }⏎conversation { actor = 'Beggar'; page { } }⏎conversation { actor = 'BEGGAR'; page { }",
            "repeated-id@3",
        ),
        ("page { } }⏎/* conversation {", "open-comment@2"),
    ];
    for (pages, expected) in cases {
        assert_eq!(findings(&lump(pages)), expected, "{pages}");
    }
}

#[test]
fn keys_belong_to_their_namespaces() {
    let strife = |keys: &str| {
        findings(&format!("namespace = 'Strife'; conversation {{ actor = 2; page {{⏎{keys} }} }}"))
    };
    assert_eq!(strife("goodbye = 'a';"), "wrong-namespace@2");
    assert_eq!(strife("choice { text = 'a'; require { item = 1; } }"), "wrong-namespace@2");
    assert_eq!(strife("choice { text = 'a'; log = 'words'; }"), "type-mismatch@2");
    assert_eq!(strife("drop = 'Mug';"), "type-mismatch@2");
    let zdoom = |keys: &str| findings(&lump(&format!("page {{⏎{keys} }}")).replace("GZDoom", "ZDoom"));
    assert_eq!(zdoom("pagename = 'a';"), "wrong-namespace@2");
    assert_eq!(zdoom("choice { text = 'a'; nextpage = 'a'; }"), "type-mismatch@2");
}

#[test]
fn a_class_is_in_doubt_only_beside_one_that_is_spelt_nearly_alike() {
    let decorate =
        "actor Lantern : Inventory {} actor Token1 : Inventory {} actor SealA : Key {} actor Statue {}";
    let cases = [
        ("Lantern", decorate, ""),
        ("MedPatch", decorate, ""),
        ("Latnern", decorate, "unknown-name@2"),
        ("Cion", decorate, "unknown-name@2"),
        ("Statue", decorate, "type-mismatch@2"),
        ("Token2", decorate, "(unknown-name@2)"),
        ("SealB", decorate, "(unknown-name@2)"),
        ("Whatever", decorate, "(unknown-name@2)"),
        ("Whatever", "", ""),
        ("Lantenr", "", "unknown-name@2"),
    ];
    for (class, decorate, expected) in cases {
        let pages = format!(
            "page {{ choice {{ text = 'a'; giveitem = 'Lantern'; exclude {{ item = 'Lantern'; }}⏎require {{ item = '{class}'; }} }} }}"
        );
        assert_eq!(
            findings_of(&inputs(&[("DIALOG01", &lump(&pages)), ("DECORATE", decorate)])),
            expected,
            "{class}"
        );
    }
}
