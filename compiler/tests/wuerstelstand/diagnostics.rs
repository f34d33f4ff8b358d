//! The warnings, where they are due and where they are not.

use crate::findings;

#[test]
fn each_trap_is_reported_at_its_line() {
    let cases = [
        ("Leni: a⏎ b⏎Ende", "ignored-indent@2"),
        ("  Sprung a⏎ :a⏎ plain words⏎\t// note⏎Ende", "ignored-indent@1 ignored-indent@2"),
        (":a⏎:A⏎Ende", "duplicate-label@2"),
        ("Sprung a⏎Neu a,x⏎Löschen b⏎Ende", "dangling-target@1 dangling-target@2 dangling-target@3"),
        ("Wenn [1]⏎⏎Wenn [1]⏎:a⏎Wenn [1]⏎;⏎Ende⏎Wenn [1]", "idle-wenn@1 idle-wenn@3 idle-wenn@5 idle-wenn@8"),
        ("Wenn [1]⏎Wenn [2]⏎Leni: a⏎Ende", "double-wenn@1"),
        ("Rechne [100]=1⏎Rechne 1+([100]:1)⏎Ende", "no-assignment@1"),
        ("Rechne [6]:1⏎Rechne [9]:1⏎Rechne [[100]]:1⏎Ende", "lost-write@1"),
        ("Wenn [1]⏎Ende⏎⏎", "missing-ende@2"),
        ("Bild 1<=2⏎Bild 1<2⏎Ende", "unportable-operator@1"),
    ];
    for (script, expected) in cases {
        assert_eq!(findings(script), expected, "{script}");
    }
}

#[test]
fn a_script_that_cannot_pass_its_end_needs_no_ende_there() {
    assert_eq!(findings("Sprung m⏎:a⏎Ende⏎:m⏎Alt a,x⏎Alt a,y⏎Menü"), "");
    assert_eq!(findings("Wenn 1⏎Ende⏎// the rest"), "");
}

#[test]
fn warnings_read_well() {
    let cases = [
        ("ignored-indent", "Kunde: Two rolls,\n      and be quick.\nEnde"),
        ("duplicate-label", ":Weather\nLeni: Nice day.\n:weather\nEnde"),
        ("dangling-target", "Sprung wether\n:weather\nEnde"),
        ("idle-wenn", "Wenn [100]>9\n// a regular\nKunde: The usual.\nEnde"),
        ("double-wenn", "Wenn [100]>9\nWenn [8]=1\nKunde: The usual.\nEnde"),
        ("no-assignment", "Rechne [100]=1\nEnde"),
        ("lost-write", "Rechne [6]:1998\nEnde"),
        ("missing-ende", "Leni: Bye!"),
        ("foreign-dialect", "Neu bye,§Bye!\n:bye\nEnde"),
        ("unportable-operator", "Wenn [100] >= 10\nKunde: The usual.\nEnde"),
        ("syntax", "Lenni: Hello\nRechne [100]:([100]+1\nEnde"),
    ];
    for (code, script) in cases {
        insta::assert_snapshot!(code, dlgc_fixtures::snapshot(code, &[("HALE.BAT", script)]));
    }
}
