//! Dialogs whose runs never end, so that no search can try them all.

use dlgc_compiler::Inputs;
use dlgc_fixtures::infinity::{Dlg, inputs, reply, say};
use dlgc_sim::{Verdict, World};

use crate::Simulated;

fn unreachable(inputs: &Inputs, world: World) -> Vec<String> {
    let simulated = Simulated::new(inputs, world);
    assert_eq!(simulated.names(Verdict::Undecided), [""; 0]);
    simulated.names(Verdict::Unreachable)
}

fn tally(start: &str, test: &str) -> Inputs {
    let more = reply("One more.").does(r#"IncrementGlobal("jugs","GLOBAL",1)"#).goto(0);
    inputs([
        Dlg::from([say("How many?").when(start).with([more, reply("So few?").when(test)])]).named("TALLY")
    ])
}

#[test]
fn a_counter_that_only_rises_never_gets_below_its_start() {
    let is_one = r#"Global("jugs","GLOBAL",1)"#;
    for start in [r#"Global("jugs","GLOBAL",2)"#, r#"GlobalGT("jugs","GLOBAL",1)"#] {
        assert_eq!(unreachable(&tally(start, is_one), World::Any), ["tally:T1"], "{start}");
    }
}

#[test]
fn a_counter_wraps_if_the_host_starts_it_at_the_greatest_number() {
    let inputs = tally(r#"GlobalGT("jugs","GLOBAL",1)"#, r#"GlobalLT("jugs","GLOBAL",0)"#);
    let way = Simulated::new(&inputs, World::Any).way_to("tally:T1");
    assert!(way.contains("global.jugs = 2147483647"), "{way}");
}

#[test]
fn a_remainder_goes_round_from_talk_to_talk() {
    let script =
        "Wenn [100]>2\nLeni: Never.\nRechne [100]:([100]+1)%3\nWenn [100]=0\nLeni: Every third time.\nEnde\n";
    let inputs = Inputs::new().file("HALE.BAT", script);
    assert_eq!(unreachable(&inputs, World::Fresh), ["hale:L2"]);
    assert_eq!(Simulated::new(&inputs, World::Fresh).way_to("hale:L5").matches("talk to").count(), 3);
}

#[test]
fn a_queue_of_any_length_stores_only_what_its_actions_store() {
    let wait = |value| reply("Wait.").does(format!(r#"Wait(1) SetGlobal("mood","GLOBAL",{value})"#)).goto(0);
    let mood = |value| reply("So.").when(format!(r#"Global("mood","GLOBAL",{value})"#));
    let dialog =
        Dlg::from([say("And?").when("True()").with([wait(1), wait(3), mood(2), mood(3), reply("Bye.")])]);
    assert_eq!(unreachable(&inputs([dialog.named("IDLER")]), World::Fresh), ["idler:T2"]);
}
