//! The sources of the binary files in `examples/`, and what the examples promise.

use dlgc_fixtures::aurora::{self, Link, Node};
use dlgc_fixtures::infinity::{Dlg, Tlk, Transition, reply, say, step};

use crate::harness::{Folder, rows};

/// Each file's path and contents.
pub(crate) fn binary_files() -> Vec<(&'static str, Vec<u8>)> {
    let [mut harbour_texts, mut buggy_texts] = [Tlk::new(), Tlk::new()];
    vec![
        ("examples/harbour/infinity/MAREN.dlg", maren().write(&mut harbour_texts)),
        ("examples/harbour/infinity/dialog.tlk", harbour_texts.bytes()),
        ("examples/harbour/aurora/osk.dlg", osk().bytes()),
        ("examples/harbour/aurora/module.jrl", aurora::journal(&[("lantern", &[10, 20])]).bytes()),
        ("examples/buggy/TOLL.dlg", toll().write(&mut buggy_texts)),
        ("examples/buggy/dialog.tlk", buggy_texts.bytes()),
    ]
}

fn maren() -> Dlg {
    Dlg::from([
        say("No crossing tonight. The lighthouse is dark, and I won't row blind.")
            .when(r#"Global("lantern","GLOBAL",0)"#)
            .with([reply("Can I help?").goto(1), reply("Then I'll wait for the sun.")]),
        say("Old Osk is out of oil and too proud to say so. Take this to the chandler.").with([reply(
            "I'll be quick.",
        )
        .does("SetGlobal(\"lantern\",\"GLOBAL\",1)\nGiveGoldForce(5)")
        .journal("The ferry waits until the lighthouse has oil.")
        .flags(Transition::QUEST)]),
        say("Well? My oars are getting cold.").when(r#"Global("lantern","GLOBAL",1)"#).with([
            reply("Look up.").does(r#"SetGlobal("lantern","GLOBAL",2)"#).goto(3),
            reply("Have your coins back.").when("PartyGoldGT(4)").does("TakePartyGold(5)").goto(4),
            reply("Not yet."),
        ]),
        say("There she shines! Climb in, and mind the eels.")
            .when(r#"Global("lantern","GLOBAL",2)"#)
            .with([step()]),
        say("An honest passenger. Now I have seen everything but the light.").with([step()]),
    ])
    .named("MAREN")
}

fn osk() -> aurora::Dlg {
    aurora::Dlg::nwn()
        .start(Link::to(3).when("is_lit"))
        .start(0)
        .entry(
            Node::new("A hundred and twelve steps, and you climbed them to tell me it's dark?")
                .link(Link::to(0).when("has_oil"))
                .link(1)
                .link(2),
        )
        .entry(Node::new("Oil? I had plenty. Somewhere. Stand back, now.").link(3))
        .entry(Node::new("I am resting it. Lamps get tired.").quest("lantern", 10).link(2))
        .entry(Node::new("Look at her go. You can see the ferry's patches from here."))
        .reply(Node::new("I happen to have a spare flask of oil.").link(1))
        .reply(Node::new("Why is the lamp out?").link(2))
        .reply(Node::new("Good night, Osk."))
        .reply(Node::new("Strike the match.").run("light_lamp").quest("lantern", 20).link(3))
}

fn toll() -> Dlg {
    Dlg::from([
        say("Ten gold to cross the bridge.").when("True()").with([
            reply("Here you are.").when("PartyGoldGT(10)").does("TakePartyGold(10)").goto(1),
            reply("I can't pay that.").when("PartyGoldLT(10)").goto(2),
        ]),
        say("Mind the third plank.").with([step().does(r#"SetGlobal("paid","GLOBAL",1)"#)]),
        say("Then it's a fine day for a swim.").with([
            reply("I have the mayor's pass.").when(r#"PartyHasItme("pass")"#).goto(1),
            reply("Lend me the toll?")
                .when(r#"Global("loan","GLOBAL",0)"#)
                .does("SetGlobal(\"loan\",\"GLOBAL\",1)\nGiveGoldForce(10)"),
        ]),
        say("Back again? Once paid is paid.").when(r#"Global("paid","GLOBAL",1)"#).with([step()]),
    ])
    .named("TOLL")
}

#[test]
fn the_harbour_has_no_warnings() {
    let found = Folder::with_examples().json("check examples/harbour --deny warnings", 0);
    assert_eq!(rows(&found["diagnostics"], &["code", "message"]), [""; 0]);
}
