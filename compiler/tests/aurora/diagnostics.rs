//! The checks: where they are due, where they are not, and how they read.

use dlgc_compiler::{Game, Inputs, compile};
use dlgc_fixtures::aurora::{Dlg, Link, LocString, Node, Script, Tlk, journal};
use dlgc_fixtures::snapshot_of;

use crate::{damage, findings, inputs, options, saying};

/// Shows the findings of one code below a description of the input.
fn assert_reads(name: &str, input: &str, inputs: &Inputs) {
    let code = name.split('.').next().unwrap();
    let compilation =
        compile(inputs, &options(|it| it.game = (code == "foreign-field").then_some(Game::Kotor)));
    insta::assert_snapshot!(name, snapshot_of(code, input, compilation.diagnostics()));
}

fn two_entries(dlg: Dlg) -> Dlg {
    dlg.entry(Node::new("Halt!")).entry(Node::new("Go on in."))
}

fn mixed(silent: Link, spoken: Link) -> Inputs {
    let dlg = Dlg::kotor().start(0).entry(Node::new("Halt!").link(silent).link(spoken));
    inputs(&dlg.reply(Node::new("")).reply(Node::new("Why?")))
}

fn updating(dlg: Dlg, tag: &str, entry: u32) -> Inputs {
    inputs(
        &dlg.start(0).entry(Node::new("Find my key.").quest(tag, entry).link(0)).reply(Node::new("I will.")),
    )
}

fn with_journal(inputs: Inputs) -> Inputs {
    inputs.file("module.jrl", journal(&[("LostKey", &[10, 30])]).bytes())
}

#[test]
fn links() {
    let dangling = inputs(&saying(Node::new("Halt!").link(3)).reply(Node::new("Why?")));
    assert_reads("dangling-target", "E0 links to R3, of one reply", &dangling);

    let shadowed = inputs(&two_entries(Dlg::nwn()).start(0).start(Link::to(1).when("has_key")));
    assert_reads("shadowed-link", "starts: E0, then E1 if has_key", &shadowed);
    let guest_first =
        Dlg::nwn().start(0).start(1).entry(Node::new("a").speaker("cook")).entry(Node::new("b"));
    assert_eq!(findings(&inputs(&guest_first)), "");
}

#[test]
fn mixed_empty_replies() {
    assert_reads(
        "mixed-empty-replies",
        "KotOR: E0 links to an empty R0 and to R1",
        &mixed(0.into(), 1.into()),
    );
    assert_eq!(findings(&mixed(0.into(), Link::to(1).when("b"))), "warning:mixed-empty-replies@E0");
    assert_eq!(findings(&mixed(Link::to(0).when("a"), Link::to(1).when("b"))), "note:mixed-empty-replies@E0");
}

#[test]
fn barks() {
    let bark = updating(Dlg::kotor(), "lostkey", 10);
    assert_reads("ignored-by-bark", "KotOR: E0 updates a quest, and its one reply leads nowhere", &bark);
    assert_eq!(
        findings(&with_journal(updating(Dlg::kotor().with("ConversationType", 2), "lostkey", 10))),
        ""
    );
}

#[test]
fn quests() {
    let update = |tag, entry| with_journal(updating(Dlg::nwn(), tag, entry));
    assert_reads("unknown-quest.tag", "E0 updates LostKye; the journal has LostKey", &update("LostKye", 10));
    assert_reads("unknown-quest.entry", "E0 sets entry 20; the quest has 10 and 30", &update("LostKey", 20));
    assert_eq!(findings(&update("lostkey", 30)), "");
    assert_eq!(findings(&updating(Dlg::nwn(), "LostKey", 10)), "note:unknown-quest@E0");
    assert_eq!(findings(&with_journal(updating(Dlg::nwn2(), "campaign", 1))), "note:unknown-quest@E0");

    let repeated = journal(&[("gate", &[1, 1]), ("Gate", &[2])]).bytes();
    let inputs = inputs(&saying(Node::new("a"))).file("module.jrl", repeated);
    assert_reads("repeated-quest", "a journal with gate (entries 1 and 1) and Gate", &inputs);
}

#[test]
fn strings() {
    let line = |text: LocString| inputs(&saying(Node::new(text)));
    let table = Tlk::new(0).text(1, "Halt!").bytes();
    let past = line(LocString::strref(7)).file("dialog.tlk", &table);
    assert_reads("missing-string", "E0 is strref 7, in a table of two strings", &past);
    assert_eq!(findings(&line(LocString::strref(0)).file("dialog.tlk", &table)), "note:missing-string@E0");
    assert_reads(
        "language-fallback",
        "E0 has German text only",
        &line(LocString::default().with(4, "Halt!")),
    );
}

#[test]
fn tokens() {
    let line = |text: &str| inputs(&saying(Node::new(text)));
    assert_reads("unknown-token", "a misspelt token", &line("Well met, <FirstNmae>."));
    assert_eq!(findings(&line("<HomeTown>")), "note:unknown-token@E0");
    assert_eq!(findings(&line("<sir/madam> <CUSTOM12> <StartAction>[Bow]</Start> <cabc>1 < 2</c>")), "");
    assert_eq!(findings(&line("<FirstNmae>").file("stringtokens.2da", "2DA V2.0")), "");
}

#[test]
fn scripts() {
    let running = |script: Script| inputs(&saying(Node::new("Halt!").run(script)));
    assert_reads("bad-resref", "E0 runs open_the_north_gate", &running("open_the_north_gate".into()));
    assert_eq!(findings(&running("\\".into())), "warning:bad-resref@E0");
    assert_eq!(findings(&inputs(&Dlg::nwn2().start(0).entry(Node::new("a").run("open_the_north_gate")))), "");

    let twice = Script::new("give").param("item", "key").param("item", "rope");
    assert_reads("repeated-field", "E0 passes the parameter item twice", &running(twice));
    let and_or = two_entries(Dlg::nwn2()).start(Link::to(1).when("has_key").when("is_elf").or("is_dwarf"));
    assert_reads("mixed-and-or", "NWN2: has_key And is_elf Or is_dwarf", &inputs(&and_or));
    let second = Dlg::kotor2().start(0).entry(Node::new("Halt!").run("draw").run("frown"));
    assert_reads("foreign-field", "E0 has a Script2, compiled with --game kotor", &inputs(&second));
    assert_reads(
        "type-mismatch",
        "E0's Script is a number",
        &inputs(&saying(Node::new("a").with("Script", 3))),
    );
}

#[test]
fn damage() {
    let file = |bytes| Inputs::new().file("guard.dlg", bytes);
    assert_reads("corrupt.cut", "a file cut short", &file(saying(Node::new("a")).bytes()[..100].to_vec()));
    assert_reads("corrupt.cycle", "a list that holds the root", &file(damage::cyclic()));
    assert_reads("limit", "20 levels, each naming the next ten times", &file(damage::exponential()));
}

#[test]
fn json_slips() {
    let json = |fields: &str| format!("{{\n  \"__data_type\": \"DLG \",\n{fields}\n}}\n");
    let cases = [
        ("nonstandard-json", json(r#"  "NumWords": { "type": "dword", "value": 0, }"#)),
        (
            "syntax.commas",
            json("  \"A\": { \"type\": \"int\" \"value\": 0 }\n  \"B\": { \"type\": \"int\", \"value\": 0 }"),
        ),
        ("syntax.unclosed", json("  \"A\": {\n    \"type\": \"list\",\n    \"value\": [\n  }")),
        ("syntax.type", json(r#"  "NumWords": { "type": "dwrod", "value": 0 }"#)),
    ];
    for (name, text) in cases {
        assert_reads(name, &text, &Inputs::new().file("guard.dlg.json", &text));
    }
}
