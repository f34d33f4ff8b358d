//! Kinds of bug that players have reported against real games and mods, each in a small dialog of our own.

use dlgc_compiler::Inputs;
use dlgc_fixtures::aurora::{self, Link, Node};
use dlgc_fixtures::infinity::{Dlg, inputs, reply, say, step};
use dlgc_sim::World;

use crate::Simulated;

fn findings(inputs: &Inputs, world: World) -> Vec<String> {
    Simulated::new(inputs, world).findings()
}

fn module(dialog: &aurora::Dlg, scripts: &[(&str, &str)]) -> Inputs {
    let inputs = Inputs::new().file("smith.dlg", dialog.bytes());
    scripts.iter().fold(inputs, |inputs, (name, source)| inputs.file(format!("{name}.nss"), source))
}

const HAS_MET: (&str, &str) =
    ("has_met", r#"int StartingConditional() { return GetLocalInt(OBJECT_SELF, "met"); }"#);

#[test]
fn an_entry_that_always_passes_hides_its_later_siblings() {
    let always = ("always", "int StartingConditional() { return TRUE; }");
    for first in [Link::to(0), Link::to(0).when("always")] {
        let dialog = aurora::Dlg::nwn()
            .start(first)
            .start(Link::to(1).when("has_met"))
            .entry(Node::new("Who are you?"))
            .entry(Node::new("You again.").link(0))
            .reply(Node::new("Me again."));
        let found = findings(&module(&dialog, &[HAS_MET, always]), World::Any);
        assert_eq!(found, ["smith:E1 2 shadowed by smith:E0"]);
    }
}

#[test]
fn a_condition_that_never_holds_is_not_blamed_on_a_sibling() {
    let never = ("never", "int StartingConditional() { return FALSE; }");
    let dialog = aurora::Dlg::nwn()
        .start(Link::to(0).when("has_met"))
        .start(Link::to(1).when("never"))
        .entry(Node::new("You again."))
        .entry(Node::new("Who are you?"));
    let found = findings(&module(&dialog, &[HAS_MET, never]), World::Any);
    assert!(
        matches!(&found[..], [only] if only.starts_with("smith:E1") && only.contains("NeverHolds")),
        "{found:?}"
    );
}

#[test]
fn a_reply_and_its_success_share_a_condition_so_that_failure_cannot_happen() {
    let is_strong = (
        "is_strong",
        "int StartingConditional() { return GetAbilityScore(GetPCSpeaker(), ABILITY_STRENGTH) > 15; }",
    );
    let dialog = aurora::Dlg::nwn()
        .start(0)
        .entry(Node::new("Nobody lifts my anvil.").link(Link::to(0).when("is_strong")).link(1))
        .entry(Node::new("Well, I never."))
        .entry(Node::new("Mind your back."))
        .reply(Node::new("Watch me.").link(Link::to(1).when("is_strong")).link(2))
        .reply(Node::new("I believe you."));
    assert_eq!(findings(&module(&dialog, &[is_strong]), World::Any), ["smith:E2 1 shadowed by smith:E1"]);
}

#[test]
fn one_dialog_sets_a_value_for_which_another_has_no_reply() {
    let cook = Dlg::from([say("Soup or stew?").when("True()").with([
        reply("Soup.").does(r#"SetGlobal("meal","GLOBAL",1)"#),
        reply("Stew.").does(r#"SetGlobal("meal","GLOBAL",2)"#),
    ])]);
    let host = Dlg::from([say("Have you eaten?").when("True()").with([
        reply("Not yet.").when(r#"Global("meal","GLOBAL",0)"#),
        reply("The soup.").when(r#"Global("meal","GLOBAL",1)"#),
    ])]);
    let inn = inputs([cook.named("COOK"), host.named("HOST")]);
    let dead_end = |witness| [format!("host:S0 DeadEnd {{ plausible: true }}; {witness}")];
    assert_eq!(findings(&inn, World::Any), dead_end("with global.meal = 2, talk to host"));
    assert_eq!(findings(&inn, World::Fresh), dead_end("talk to cook, choose T1, talk to host"));
}

#[test]
fn a_start_state_is_shadowed_by_weight() {
    for wider in [r#"GlobalGT("quest","GLOBAL",0)"#, "True()"] {
        let guard = Dlg::from([
            say("You found it!").when(r#"Global("quest","GLOBAL",2)"#).with([step()]),
            say("Still looking?").when(wider).weight(-1).with([step()]),
        ]);
        assert_eq!(
            findings(&inputs([guard.named("GUARD")]), World::Any),
            ["guard:S0 2 shadowed by guard:S1"]
        );
    }
}

#[test]
fn of_start_states_with_one_trigger_the_first_hides_all_others() {
    let state = || say("Well?").when(r#"Global("quest","GLOBAL",1)"#).with([step()]);
    let found = findings(&inputs([Dlg::from([state(), state(), state()]).named("GUARD")]), World::Any);
    assert_eq!(found, ["guard:S1 2 shadowed by guard:S0", "guard:S2 2 shadowed by guard:S0"]);
}

#[test]
fn a_reward_can_be_had_again_unless_a_flag_or_a_price_stops_it() {
    let mayor = |actions: &str| {
        let thanks =
            say("My thanks.").when(r#"Global("paid","GLOBAL",0)"#).with([reply("And?").does(actions)]);
        findings(&inputs([Dlg::from([thanks]).named("MAYOR")]), World::Fresh)
    };
    let twice = "talk to mayor, choose T0, talk to mayor, choose T0";
    assert_eq!(mayor("GiveGoldForce(50)"), [format!("mayor:T0 gold again; {twice}")]);
    assert_eq!(mayor(r#"GiveGoldForce(50) SetGlobal("paid","GLOBAL",1)"#), [""; 0]);
    assert_eq!(mayor("GiveGoldForce(50) JoinParty()"), [format!("mayor:T0 gold again, perhaps; {twice}")]);
    assert_eq!(mayor("TakePartyGold(60) GiveGoldForce(50)"), [""; 0]);
}

#[test]
fn a_reward_can_be_had_again_by_breaking_off_before_its_flag() {
    let scripts = [
        HAS_MET,
        ("pay", "void main() { GiveGoldToCreature(GetPCSpeaker(), 50); }"),
        ("meet", r#"void main() { SetLocalInt(OBJECT_SELF, "met", 1); }"#),
    ];
    let dialog = aurora::Dlg::nwn()
        .start(Link::to(1).when("has_met"))
        .start(0)
        .entry(Node::new("For your trouble.").run("pay").link(0))
        .entry(Node::new("You have had yours."))
        .reply(Node::new("Thank you.").run("meet"));
    let found = findings(&module(&dialog, &scripts), World::Fresh);
    assert!(matches!(&found[..], [only] if only.starts_with("smith:E0 gold again by aborting")), "{found:?}");
}

#[test]
fn a_script_that_may_give_anything_counts_though_only_a_second_talk_runs_it() {
    let lump = r#"namespace = "ZDoom";
        conversation { id = 1; page { dialog = "A coin?"; choice { text = "Yes"; giveitem = "Coin"; special = 80; } } }
        conversation { id = 2; page { dialog = "A gun?"; choice { text = "Here"; require { item = "Pistol"; }
            cost { item = "Pistol"; amount = 1; } } } }"#;
    let simulated = Simulated::new(&Inputs::new().file("DIALOG01", lump), World::Fresh);
    assert!(simulated.way_to("dialog01:2:P1.C1").contains("Special sets item.pistol = 1"));
}

#[test]
fn pages_link_to_each_other_in_a_circle() {
    let lump = r#"namespace = "ZDoom";
        conversation {
            id = 1;
            page { dialog = "No key?"; ifitem { item = "RedCard"; amount = 1; } link = 2; }
            page { dialog = "No skull?"; ifitem { item = "RedSkull"; amount = 1; } link = 1; }
        }"#;
    let found = findings(&Inputs::new().file("DIALOG01", lump), World::Any);
    let [only] = &found[..] else { panic!("{found:?}") };
    for part in ["EndlessLoop { silent: true }", "item.redcard = 1", "item.redskull = 1"] {
        assert!(only.contains(part), "{only}");
    }
}
