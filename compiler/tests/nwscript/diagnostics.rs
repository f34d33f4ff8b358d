//! What is said about scripts that are absent or faulty.

use dlgc_compiler::{Options, compile};
use dlgc_fixtures::aurora::Dlg;
use dlgc_fixtures::play::Player;
use dlgc_fixtures::snapshot_of;

use crate::bytecode::ncs;
use crate::{action, asking, findings, main_of};

#[test]
fn findings_read_well() {
    let cases = [
        ("absent-script", "absent-script", "other.nss", ""),
        ("missing-include", "uncompiled-script", "act.nss", "#include \"nw_i0_tool\"\nvoid main() {}"),
        ("syntax", "syntax", "act.nss", "void main()\n{\n    int price = 5\n    PrintInteger(price);\n}"),
        (
            "unknown-name",
            "unknown-name",
            "act.nss",
            "void main()\n{\n    GetPcSpeaker();\n    PrintInteger(TURE);\n}",
        ),
        ("type-mismatch", "type-mismatch", "act.nss", "void main()\n{\n    SetCustomToken(100, d6());\n}"),
        ("limit", "limit", "act.nss", "const int PRICE = PRICE;\nvoid main() { PrintInteger(PRICE); }"),
    ];
    for (name, code, file, script) in cases {
        let compilation = compile(&action(file, script), &Options::default());
        insta::assert_snapshot!(name, snapshot_of(code, script, compilation.diagnostics()));
    }
}

#[test]
fn findings_in_bytecode_read_well() {
    for (code, hex) in [("corrupt", "0203 7700"), ("uncompiled-script", "0500 7000 00 2000")] {
        let compilation = compile(&action("act.ncs", ncs(hex)), &Options::default());
        insta::assert_snapshot!(code, snapshot_of(code, hex, compilation.diagnostics()));
    }
}

#[test]
fn an_action_used_as_a_condition_runs_and_fails() {
    let inputs = action("act.nss", main_of("PrintInteger(1);")).file("smith.dlg", asking(Dlg::nwn(), "act"));
    let mut player = Player::new(&inputs);
    assert_eq!(player.nodes("smith", &[]), "PrintInteger(1) E1 end");
    insta::assert_snapshot!(snapshot_of("type-mismatch", "act.nss has `void main()`", &player.diagnostics));
}

#[test]
fn each_fault_in_a_source_is_named_and_leaves_a_host_call() {
    let in_main = [
        ("string s = \"open;", "syntax: this string has no closing quote"),
        ("int n = ;", "syntax: expected a value, found `;`"),
        ("if (1) {", "found the end of the file"),
        ("int n; int n;", "syntax: `n` is defined twice"),
        ("break;", "syntax: this is not inside a loop or a `switch`"),
        ("switch (1) { case 1: continue; }", "syntax: this is not inside a loop"),
        ("case 1: ;", "syntax: this is not inside a `switch`"),
        ("switch (1) { case 1: int n; case 2: }", "passes over a declaration"),
        ("itn n;", "unknown-name: there is no type `itn`"),
        ("struct Lost l;", "unknown-name: there is no `struct Lost`"),
        ("vector v; v.w = 1.0;", "unknown-name: `vector` has no member `w`"),
        ("{ int n; } n++;", "unknown-name: there is no variable or constant `n`"),
        ("void v;", "type-mismatch: no variable can hold `void`"),
        ("float f = 1;", "type-mismatch: expected `float`, found `int`"),
        ("\"a\" + 1;", "type-mismatch: `+` does not take `string` and `int`"),
        ("TRUE = 2;", "type-mismatch: only a variable can be changed"),
        ("Random();", "type-mismatch: `Random` takes 1 argument, not 0"),
        ("d6(1, 2);", "type-mismatch: `d6` takes 0 to 1 arguments, not 2"),
        ("DelayCommand(1.0, d6());", "type-mismatch: expected `void`, found `int`"),
        ("return 1;", "type-mismatch: expected `void`, found `int`"),
        ("[1.0, 2.0, 3.0, 4.0];", "only three axes"),
    ];
    let whole = [
        ("", "neither `void main()` nor"),
        ("void main(int n) {}", "only in Neverwinter Nights 2"),
        ("void F(); void main() { F(); }", "`F` has a prototype, but no body"),
        ("void main() {} void main() {}", "`main` is defined twice"),
        ("int g; int g; void main() {}", "`g` is defined twice"),
        ("int StartingConditional() { return; }", "expected a value of type `int`"),
        ("const int C = d6(); void main() { C; }", "expected a constant, found a call"),
        ("int g; const int C = g; void main() { C; }", "expected a constant, found the variable `g`"),
    ];
    let in_main = in_main.map(|(body, expected)| (main_of(body), expected));
    for (script, expected) in in_main.into_iter().chain(whole.map(|(script, it)| (script.to_owned(), it))) {
        let inputs = action("act.nss", &script);
        assert!(findings(&inputs).contains(expected), "{script}\n{}", findings(&inputs));
        assert_eq!(Player::new(&inputs).nodes("smith", &[]), "E0 act() end", "{script}");
    }
}

#[test]
fn nesting_and_growth_are_bounded() {
    let doubling = |line: fn(usize) -> String| (1..40).map(line).collect::<String>();
    let scripts = [
        main_of(&"(".repeat(5000)),
        main_of(&"{".repeat(5000)),
        main_of(&"!".repeat(5000)),
        main_of(&"d6(".repeat(5000)),
        main_of(&"if (1) ".repeat(5000)),
        main_of(&"for (;;) ".repeat(5000)),
        main_of(&"n = ".repeat(5000)),
        "struct S { struct S inner; }; void main() { struct S s; }".to_owned(),
        doubling(|n| format!("struct S{n} {{ struct S{} a, b; }};", n - 1))
            + "struct S0 { int n; }; void main() { struct S39 s; }",
        doubling(|n| format!("const int C{n} = C{0} + C{0};", n - 1)) + "const int C0; void main() { C39; }",
    ];
    for script in scripts {
        let found = findings(&action("act.nss", &script));
        assert_eq!(found.matches("limit: ").count(), 1, "{script:.40}\n{found}");
    }
}

#[test]
fn a_fault_in_an_include_is_reported_once() {
    let script = "#include \"inc\"\nvoid main() { Help(); }";
    let inputs = action("act.nss", script)
        .file("other.dlg", crate::running(Dlg::nwn(), "other"))
        .file("other.nss", script)
        .file("inc.nss", "void Help() { Lost(); }");
    let found = findings(&inputs);
    assert_eq!(found.matches("no function `Lost`").count(), 1);
    assert_eq!(found.matches("since `inc.nss` has errors").count(), 2);
}
