//! The language, from source and from the official compiler's bytecode.

use dlgc_compiler::Inputs;
use dlgc_fixtures::aurora::Dlg;
use dlgc_fixtures::play::Player;

use crate::{action, asking, fixture, main_of, printed, running};

pub(crate) const TOURS: [&str; 6] = ["integers", "floats", "strings", "control", "functions", "commands"];

fn player(dialog: Vec<u8>, script: &str, extension: &str) -> Player {
    let file = format!("{script}.{extension}");
    let inputs = Inputs::new().file("smith.dlg", dialog).file(&file, fixture(&file));
    let player = Player::new(&inputs.file("inc_opaque.nss", fixture("inc_opaque.nss")));
    assert!(player.diagnostics.is_empty(), "{file}: {}", player.diagnostics[0]);
    player
}

#[test]
fn both_forms_print_what_the_comments_work_out() {
    for script in TOURS {
        let source = String::from_utf8(fixture(&format!("{script}.nss"))).unwrap();
        let expected: Vec<_> = source.lines().filter_map(|line| Some(line.split_once("// => ")?.1)).collect();
        for extension in ["nss", "ncs"] {
            let mut player = player(running(Dlg::nwn(), script), script, extension);
            assert_eq!(printed(&mut player), expected, "{script}.{extension}");
        }
    }
}

#[test]
fn any_answer_but_zero_is_true() {
    for extension in ["nss", "ncs"] {
        let mut player = player(asking(Dlg::nwn(), "condition"), "condition", extension);
        let talks = [1, 2, 5].map(|visits| player.set("pc/local.visits", visits).nodes("smith", &[]));
        assert_eq!(talks, ["E0 end", "E1 end", "E0 end"]);
    }
}

#[test]
fn the_usual_condition_is_one_branch_on_a_slot() {
    let [source, compiled] =
        ["nss", "ncs"].map(|extension| player(asking(Dlg::nwn(), "stage"), "stage", extension).listing());
    assert_eq!(source, compiled);
    insta::assert_snapshot!(source);
}

fn prints(script: &str) -> String {
    let mut player = Player::new(&action("act.nss", script));
    assert!(player.diagnostics.is_empty(), "{}", player.diagnostics[0]);
    printed(&mut player).join(" ")
}

#[test]
fn takes_what_some_compiler_takes() {
    let cases = [
        "void main() { Later(); }; void Later() { PrintString(\"ok\"); }",
        "string GetTag(object o) { return \"ok\"; } void main() { PrintString(GetTag(OBJECT_SELF)); }",
        "const string PI = \"ok\"; void main() { string json = PI; PrintString(json); }",
        "#pragma once\nvoid main() { int a, b; a = b = - -1; if (a $ == b) PrintString(\"ok\"); } /* open",
        "void Unused() { Unknown(); }\r\nvoid main() // \"\r\n{ PrintString(\"ok\"); }\r\n\x1a",
        "void main() {\nstring old = \"/\\\";\nPrintString(\"ok\"); }",
        "string a = \"o\"; string K() { return a + \"k\"; } string b = K(); void main() { PrintString(b); }",
    ];
    for script in cases {
        assert_eq!(prints(script), "ok", "{script}");
    }
}

#[test]
fn long_runs_are_not_nesting() {
    let arms: String = (0..500).map(|n| format!("if (n == {n}) PrintString(\"{n}\"); else ")).collect();
    assert_eq!(prints(&main_of(&format!("int n = 0{}; {arms} {{}}", " + 1".repeat(499)))), "499");
}

#[test]
fn deep_nesting_within_the_limit_compiles() {
    let body = format!(
        "{}PrintString({}\"ok\"{});{}",
        "if (1) {".repeat(30),
        "(".repeat(30),
        ")".repeat(30),
        "}".repeat(30)
    );
    assert_eq!(prints(&main_of(&body)), "ok");
}

#[test]
fn division_by_zero_stops_the_script_but_not_the_talk() {
    let script = "int Share(int n) { return 6 / n; }
        void main() { PrintInteger(Share(2)); PrintInteger(Share(GetGold(GetPCSpeaker()))); PrintInteger(1); }";
    let talk = Player::new(&action("act.nss", script)).nodes("smith", &[]);
    assert_eq!(talk, "E0 PrintInteger(3) ScriptError(division by zero) end");
}

#[test]
fn an_endless_script_meets_the_step_budget() {
    let scripts = [
        main_of("while (TRUE) {}"),
        main_of("int n; for (;;) SetLocalInt(OBJECT_SELF, \"n\", n++);"),
        main_of("main();"),
        main_of("string s = \"x\"; while (TRUE) { s += s; SetCustomToken(100, s); }"),
    ];
    for script in scripts {
        let mut player = Player::new(&action("act.nss", &script));
        player.session.set_budget(100_000);
        assert_eq!(player.nodes("smith", &[]), "E0 fault", "{script}");
    }
}
