//! Which choices are offered, and what taking one does.

use dlgc_fixtures::play::Player;

use crate::{TALK, inputs, lump, player};

/// Takes a lone choice that leads to page 2, and gives what follows the menu, then the state.
fn take(keys: &str, cells: &[(&str, i32)]) -> String {
    let mut player = player(&format!("page {{ choice {{ text = 'a'; nextpage = 2; {keys} }} }} page {{ }}"));
    for (cell, value) in cells {
        player.set(cell, value);
    }
    let events = player.play(TALK, &[1], |line| line.node().name().to_owned());
    format!(
        "{} / {}",
        events[2..].join(" ").replace(" {P2.bye}", ""),
        player.state().replace("dialog01:1/", "")
    )
}

#[test]
fn require_and_exclude_hide_a_choice_and_a_cost_does_not() {
    let mut player = player(
        "page { choice { } choice { text = 'needs'; require { item = 'Mug'; } require { item = 'Coin'; amount = 2; } }
           choice { text = 'shuns'; exclude { item = 'Ear'; } exclude { item = 'Coin'; amount = 3; } }
           choice { text = 'costs'; cost { item = 'Coin'; amount = 9; } }
           choice { text = 'never'; exclude { amount = 1; } } choice { text = 'always'; require { item = 'Ear'; amount = 0; } } }",
    );
    assert_eq!(player.set("item.coin", 2).texts(TALK, &[]), ". | {shuns,costs,always,Goodbye.}");
    assert_eq!(player.set("item.mug", 1).texts(TALK, &[]), ". | {needs,shuns,costs,always,Goodbye.}");
    assert_eq!(player.set("item.coin", 3).texts(TALK, &[]), ". | {needs,costs,always,Goodbye.}");
}

#[test]
fn a_failed_cost_ends_the_talk_and_nothing_else_happens() {
    let keys = "cost { item = 'Coin'; amount = 5; } giveitem = 'Mug'; log = 'l'; yesmessage = 'y'; nomessage = 'n'; special = 80;";
    assert_eq!(take(keys, &[("item.coin", 4)]), "Message(n) end / item.coin=4");
    assert_eq!(
        take(keys, &[("item.coin", 7)]),
        "Special(80,0,0,0,0,0) Message(y) Log(l) P2 / page=P2 item.coin=2 item.mug=1"
    );
}

#[test]
fn the_nomessage_needs_an_item_in_the_first_cost() {
    assert_eq!(take("cost { amount = 1; } cost { item = 'Mug'; } nomessage = 'n';", &[]), "end / ");
}

#[test]
fn costs_are_tested_apart_and_take_their_absolute_amount() {
    let coins = |costs: &str, held| take(costs, &[("item.coin", held)]);
    assert_eq!(
        coins("cost { item = 'Coin'; amount = 3; } cost { item = 'coin'; amount = 3; }", 4),
        "P2 / page=P2"
    );
    assert_eq!(coins("cost { item = 'Coin'; }", 4), "P2 / page=P2 item.coin=3");
    assert_eq!(coins("cost { item = 'Coin'; }", 0), "end / ");
    assert_eq!(coins("cost { item = 'Coin'; amount = -3; }", 4), "P2 / page=P2 item.coin=1");
    assert_eq!(coins("cost { item = 'Coin'; amount = -3; }", 1), "P2 / page=P2");
    assert_eq!(coins("cost { item = 'Coin'; amount = 0; }", 0), "P2 / page=P2");
}

#[test]
fn quest_items_keys_and_the_sigil_are_never_taken() {
    for class in ["questitem5", "bluecard", "basekey", "sigil"] {
        let (cost, cell) = (format!("cost {{ item = '{class}'; amount = 1; }}"), format!("item.{class}"));
        assert_eq!(take(&cost, &[(&cell, 1)]), format!("P2 / page=P2 {cell}=1"));
        assert_eq!(take(&cost, &[]), "end / ");
    }
}

#[test]
fn a_mods_own_keys_and_weapons_are_known_by_their_ancestors() {
    let lump =
        lump("page { choice { text = 'a'; cost { item = 'ShedKey'; } giveitem = 'Zapper'; nextpage = 1; } }");
    let mut player = Player::new(&inputs(&[
        ("DIALOG01", &lump),
        (
            "DECORATE.txt",
            "#include 'actors/keys.txt'⏎ACTOR ShedKey:OldKey 3001 { States { Spawn: KEYS A -1 } }",
        ),
        ("actors/keys.txt", "actor OldKey : StrifeKey {}"),
        ("zscript.zs", "version '4.10'⏎class Zapper : Weapon replaces Pistol { class<Actor> puff; }"),
    ]));
    let events = player.set("item.shedkey", 1).nodes(TALK, &[1, 1]);
    assert_eq!(events.matches("Message(You have enough of that.)").count(), 1);
    assert_eq!(player.state(), "item.shedkey=1 item.zapper=1");
}

#[test]
fn a_refused_item_costs_nothing_but_the_log_and_the_page_still_change() {
    let keys = "cost { item = 'Coin'; amount = 5; } giveitem = 'Mug'; log = 'l'; yesmessage = 'y';";
    assert_eq!(
        take(keys, &[("item.coin", 5), ("item.mug", 1), ("full.mug", 1)]),
        "Message(You have enough of that.) Log(l) P2 / page=P2 full.mug=true item.coin=5 item.mug=1"
    );
    assert_eq!(take(keys, &[("item.coin", 5), ("item.mug", 1)]), "Message(y) Log(l) P2 / page=P2 item.mug=2");
}

#[test]
fn a_special_runs_after_a_refusal_and_can_turn_it_into_success() {
    let keys = "cost { item = 'Coin'; amount = 5; } giveitem = 'Shotgun'; specialname = 'acs_execute'; arg0 = 3; arg4 = -1;";
    let held = [("item.coin", 5), ("item.shotgun", 1), ("special.80", 1)];
    assert_eq!(
        take(keys, &held[..2]),
        "Special(80,3,0,0,0,-1) Message(You have enough of that.) P2 / page=P2 item.coin=5 item.shotgun=1"
    );
    assert_eq!(take(keys, &held), "Special(80,3,0,0,0,-1) P2 / page=P2 item.shotgun=1 special.80=true");
    assert_eq!(take("special = -1;", &[]), "P2 / page=P2");
}

#[test]
fn a_heap_of_gold_gives_coins() {
    assert_eq!(take("giveitem = 'Gold25';", &[("item.coin", 1)]), "P2 / page=P2 item.coin=26");
}

#[test]
fn the_price_is_that_of_the_first_cost() {
    let mut player = player(
        "page { choice { text = 'a'; displaycost = true; cost { item = 'Coin'; amount = 7; } cost { item = 'Mug'; amount = 2; } }
           choice { text = 'b'; displaycost = true; cost { item = 'Coin'; } } choice { text = 'c'; displaycost = true; }
           choice { text = 'd'; cost { item = 'Coin'; amount = 7; } } }",
    );
    assert_eq!(player.texts(TALK, &[]), ". | {a for 7,b,c for 0,d,Goodbye.}");
}

#[test]
fn the_strife_namespace_has_numbers_for_items_and_log_entries() {
    let lump = "namespace = 'Strife'; conversation { actor = 5; page { goodbye = 'ignored';
        choice { text = 'a'; cost { item = 168; amount = 2; } cost { item = 312; amount = 1; } giveitem = 169; log = 'LOG1'; nextpage = 1; }
        choice { text = 'b'; log = 'log2'; nextpage = 1; } choice { text = 'c'; log = 'LOG3'; nextpage = 1; }
        choice { text = 'd'; log = 'words'; yesmessage = '_'; } } }";
    let files = [
        ("DIALOG01", lump),
        ("LANGUAGE", "[default] TXT_LOGTEXT1 = 'label';"),
        ("LOG1", "hidden"),
        ("LOG2.txt", "lump⏎"),
    ];
    let mut player = Player::new(&inputs(&files));
    let events = player.set("item.168", 2).set("item.312", 1).texts(TALK, &[1, 2, 3, 4]);
    assert_eq!(
        events.replace(". | {a,b,c,d,Goodbye.} | ", ""),
        "Log(label) | Log(lump) | Log(LOG3) | Message(_) | end"
    );
    assert_eq!(player.state(), "item.168=10 item.312=1");
}
