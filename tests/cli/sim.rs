//! `dlgc sim`: its flags, and how its findings read.

use dlgc_fixtures::infinity::{Dlg, Tlk, reply, say, step};
use serde_json::json;

use crate::harness::{Folder, rows};

fn folder_with(dialog: Dlg) -> Folder {
    let mut texts = Tlk::new();
    Folder::new().with("MAYOR.dlg", dialog.write(&mut texts)).with("dialog.tlk", texts.bytes())
}

/// A quest that is given and then rewarded, and a stage of it that nothing sets.
fn quest() -> Folder {
    let stage = |stage| format!(r#"Global("quest","GLOBAL",{stage})"#);
    folder_with(Dlg::from([
        say("Find my cat.").when(stage(0)).with([reply("I will.").does(r#"SetGlobal("quest","GLOBAL",1)"#)]),
        say("Any luck?").when(stage(1)).with([reply("Here she is.").does("GiveGoldForce(50)")]),
        say("She ran off again.").when(stage(2)).with([step()]),
    ]))
}

#[test]
fn a_dead_end_and_a_hidden_greeting() {
    let run = Folder::with_examples().run("sim examples/buggy --game bg2 --allow unknown-name").exits(0);
    insta::assert_snapshot!("dead-end.unreachable", run.stderr + &run.stdout);
}

#[test]
fn a_reward_with_no_flag_and_a_value_that_nothing_sets() {
    let run = quest().run("sim . --game bg2 --world fresh").exits(0);
    insta::assert_snapshot!("repeatable-reward.unreachable", run.stderr + &run.stdout);
}

#[test]
fn a_division_by_zero() {
    let folder = Folder::new().with("HALE.BAT", "Leni: Your share.\nRechne [101]:12/[100]\nEnde\n");
    insta::assert_snapshot!("fault", folder.run("sim HALE.BAT").exits(0).stderr);
}

#[test]
fn an_invariant_is_proved_or_broken() {
    let sim = |invariant| {
        quest().run(&format!("sim . --game bg2 --world fresh -A warnings --assert '{invariant}'"))
    };
    sim("global.quest < 2").exits(0).says("always holds");
    insta::assert_snapshot!("assertion", sim("global.quest == 0").exits(1).stderr);
    sim("global.qest == 0").exits(2).says("global.quest");
}

#[test]
fn the_world_and_the_pins_decide_what_is_reached() {
    let unreachable = |flags| {
        let mut nodes = rows(&quest().json(&format!("sim . {flags}"), 0)["nodes"], &["verdict", "node"]);
        nodes.retain(|node| !node.starts_with("reached"));
        nodes.join(" ").replace("unreachable ", "")
    };
    assert_eq!(unreachable(""), "");
    assert_eq!(unreachable("--world fresh"), "S2 T2");
    assert_eq!(unreachable("--set global.quest=1"), "S0 S2 T0 T2");
    assert_eq!(unreachable("--world fresh --set global.quest=2"), "S0 S1 T0 T1");
}

#[test]
fn the_way_to_a_line_replays() {
    let folder = quest();
    let witness = folder.json("sim . --world fresh --to mayor:S1", 0)["witness"].take();
    let talk = json!({"type": "talk", "dialog": "mayor"});
    assert_eq!(witness, json!({"steps": [talk, {"type": "choose", "node": "T0"}, talk]}));
    folder.write("way.json", witness.to_string());
    folder.run("play . --replay way.json").exits(0).says("Any luck?");
    folder.run("sim . --world fresh --to mayor:S2").exits(0).says("mayor:S2 is unreachable");
}

#[test]
fn a_bound_leaves_nodes_undecided_and_never_unreachable() {
    let found = quest().json("sim . --world fresh --time-limit 0", 0);
    assert_eq!(found["summary"], json!({"reached": 0, "unreachable": 0, "undecided": 6}));
}

#[test]
fn a_dead_end_or_fault_whose_search_gave_up_is_listed() {
    let folder = Folder::with_examples().with("HALE.BAT", "Leni: Your share.\nRechne [101]:12/[100]\nEnde\n");
    let open = |line: &str| rows(&folder.json(line, 0)["undecided_findings"], &["code", "dialog"]);
    assert!(open("sim examples/buggy --time-limit 0").contains(&"dead-end toll".to_owned()));
    assert_eq!(open("sim HALE.BAT --time-limit 0"), ["fault hale"]);
    assert_eq!(open("sim examples/buggy HALE.BAT"), [""; 0]);
    folder.run("sim HALE.BAT --time-limit 0").exits(0).says("not ruled out in 1 place");
}

#[test]
fn the_output_is_the_same_on_any_number_of_threads() {
    let folder = Folder::with_examples();
    let [one, four] = [1, 4].map(|jobs| folder.json(&format!("sim examples --witnesses --jobs {jobs}"), 0));
    assert_eq!(one, four);
}
