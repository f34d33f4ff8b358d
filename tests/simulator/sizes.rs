//! Dialogs with far more worlds than could be listed. The benchmarks time the same ones.

use dlgc_compiler::Inputs;
use dlgc_fixtures::aurora::{self, Link, Node};
use dlgc_fixtures::infinity::{Dlg, inputs, reply, say, step};
use dlgc_fixtures::puzzles::{once_only_topics, overlapping_starts};
use dlgc_sim::{Verdict, World};

use crate::Simulated;

#[test]
fn an_exit_that_needs_all_of_48_topics_is_reached() {
    for world in [World::Any, World::Fresh] {
        let simulated = Simulated::new(&inputs([once_only_topics(48)]), world);
        assert_eq!(simulated.report.summary().reached, simulated.image.nodes.len());
        if world == World::Fresh {
            // Each topic, the step back from it, and the exit.
            assert!(simulated.way_to("topics:S49").matches("choose").count() > 2 * 48);
        }
    }
}

#[test]
fn of_300_overlapping_start_states_only_the_hidden_ones_are_unreachable() {
    let simulated = Simulated::new(&inputs([overlapping_starts(300)]), World::Any);
    let mut hidden = simulated.names(Verdict::Unreachable);
    hidden.retain(|name| name.contains(":S"));
    assert_eq!(hidden, (9..300).step_by(10).map(|state| format!("starts:S{state}")).collect::<Vec<_>>());
    assert_eq!(simulated.report.summary().undecided, 0);
}

#[test]
fn a_line_of_the_tenth_visit_takes_ten_talks_in_a_new_game() {
    let counted = Dlg::from([
        say("This one is on the house.").when(r#"Global("visits","LOCALS",9)"#).with([step()]),
        say("The usual?")
            .when("True()")
            .with([reply("Yes.").does(r#"IncrementGlobal("visits","LOCALS",1)"#)]),
    ]);
    let script = "Rechne [100]:[100]+1\nWenn [100]=10\nLeni: This one is on the house.\nEnde\n";
    let simulated = Simulated::new(&inputs([counted.named("BAR")]).file("HALE.BAT", script), World::Fresh);
    for node in ["bar:S0", "hale:L3"] {
        assert_eq!(simulated.way_to(node).matches("talk to").count(), 10, "{node}");
    }
}

#[test]
fn transitions_that_between_them_cover_every_party_leave_no_dead_end() {
    let is_there = |member| format!(r#"IsValidForPartyDialog("member{member}")"#);
    let steps = |last| {
        (0..=last).map(move |first| {
            let absent = (0..first).map(|member| format!("!{}", is_there(member)));
            step().when(absent.chain((first < 16).then(|| is_there(first))).collect::<Vec<_>>().join("\n"))
        })
    };
    let dead_ends = |last| {
        let dialog = Dlg::from([say("Who speaks for you?").when("True()").with(steps(last))]);
        Simulated::new(&inputs([dialog]), World::Any).findings().len()
    };
    assert_eq!([dead_ends(16), dead_ends(15)], [0, 1]);
}

#[test]
fn code_that_is_left_out_makes_no_odd_value_plausible() {
    // So many ways to queue actions that the simulator stops telling them apart.
    let queue = |number| {
        reply("Go on.").does(format!(r#"Wait(1) Kill("x") SetGlobal("n","GLOBAL",{number})"#)).goto(0)
    };
    let hub = say("And?").when("True()").with((0..30).map(queue).chain([reply("Done.").goto(1)]));
    let mood = |value| reply("So.").when(format!(r#"Global("mood","GLOBAL",{value})"#));
    let dialog =
        Dlg::from([hub, say("Well?").with([mood(0).does(r#"SetGlobal("mood","GLOBAL",1)"#), mood(1)])]);
    let found = Simulated::new(&inputs([dialog]), World::Any).findings();
    assert!(matches!(&found[..], [only] if only.contains("DeadEnd { plausible: false }")), "{found:?}");
}

#[test]
fn a_line_behind_a_script_too_large_to_reason_about_is_reached_by_trial() {
    let padding: String =
        (0..150).map(|n| format!("if (GetLocalInt(pc, \"p{n}\")) SetLocalInt(pc, \"q{n}\", 1);\n")).collect();
    let script = format!(
        r#"int Knows(object pc, int topic) {{
            {padding}
            return GetLocalString(pc, "topic" + IntToString(topic)) == "eels" && d20() == 17;
        }}
        int StartingConditional() {{
            object pc = GetPCSpeaker();
            return Knows(pc, GetLocalInt(pc, "count") + 1) && GetLocalInt(pc, "trust") > 40 || Knows(OBJECT_INVALID, 0);
        }}"#
    );
    let dialog = aurora::Dlg::nwn().start(Link::to(0).when("knows")).start(1);
    let dialog = dialog.entry(Node::new("Eels, you say?")).entry(Node::new("Go away."));
    let inputs = Inputs::new().file("fisher.dlg", dialog.bytes()).file("knows.nss", script);
    let way = Simulated::new(&inputs, World::Any).way_to("fisher:E0");
    for part in [r#"pc/local_string.topic1 = "eels""#, "pc/local.trust = 41"] {
        assert!(way.contains(part), "{way}");
    }
}
