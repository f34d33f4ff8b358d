//! Which page is shown, and which is remembered.

use dlgc_fixtures::play::{ABORT, Player, transcript};

use crate::{TALK, inputs, player};

#[test]
fn the_goodbye_and_escape_end_the_talk_and_change_nothing() {
    let mut player = player("page { choice { text = 'a'; giveitem = 'Mug'; } }");
    assert_eq!(player.nodes(TALK, &[2]), "P1 {P1.C1,P1.bye} end");
    assert_eq!(player.nodes(TALK, &[ABORT]), "P1 {P1.C1,P1.bye} end");
    assert_eq!(player.state(), "");
}

#[test]
fn nextpage_and_closedialog_follow_the_table() {
    let cases = [
        ("", "end", "P1"),
        ("nextpage = 0; closedialog = true;", "end", "P1"),
        ("nextpage = 2;", "P2 {P2.bye}", "P2"),
        ("nextpage = 2; closedialog = true;", "end", "P2"),
        ("nextpage = -2;", "end", "P2"),
        ("nextpage = -2; closedialog = true;", "P2 {P2.bye}", "P2"),
        ("nextpage = 'SECOND';", "P2 {P2.bye}", "P2"),
        ("nextpage = 'nowhere';", "end", "P1"),
        ("nextpage = '';", "end", "P1"),
        ("nextpage = 3;", "missing", "P1"),
    ];
    for (keys, now, later) in cases {
        let mut player =
            player(&format!("page {{ choice {{ text = 'a'; {keys} }} }} page {{ pagename = 'second'; }}"));
        assert_eq!(player.nodes(TALK, &[1]), format!("P1 {{P1.C1,P1.bye}} {now}"), "{keys}");
        assert!(player.nodes(TALK, &[]).starts_with(later), "{keys}");
    }
}

#[test]
fn the_first_of_two_page_names_wins() {
    let pages =
        "page { choice { text = 'a'; nextpage = 'x'; } } page { pagename = 'X'; } page { pagename = 'x'; }";
    assert_eq!(player(pages).nodes(TALK, &[1]), "P1 {P1.C1,P1.bye} P2 {P2.bye}");
}

#[test]
fn a_link_needs_every_test_and_is_not_remembered() {
    let mut player = player(
        "page { ifitem { item = 'Mug'; } ifitem { item = 'Coin'; amount = 3; } link = 2; }
         page { ifitem { item = 'Ear'; } link = 3; } page { }",
    );
    assert_eq!(player.set("item.mug", 1).set("item.coin", 2).nodes(TALK, &[]), "P1 {P1.bye}");
    assert_eq!(player.set("item.coin", 3).nodes(TALK, &[1]), "P2 {P2.bye} end");
    assert_eq!(player.set("item.ear", 1).nodes(TALK, &[1]), "P3 {P3.bye} end");
    assert_eq!(player.set("item.mug", 0).nodes(TALK, &[]), "P1 {P1.bye}");
}

#[test]
fn a_link_without_a_valid_first_item_never_jumps() {
    let shown = |tests: &str| {
        player(&format!("page {{ {tests} link = 2; }} page {{ }}")).set("item.mug", 1).nodes(TALK, &[])
    };
    assert_eq!(shown(""), "P1 {P1.bye}");
    assert_eq!(shown("ifitem { amount = 1; } ifitem { item = 'Mug'; }"), "P1 {P1.bye}");
    assert_eq!(shown("ifitem { item = 'Mug'; } ifitem { amount = 1; }"), "P2 {P2.bye}");
    assert_eq!(shown("ifitem { item = 'Ear'; amount = 0; }"), "P2 {P2.bye}");
}

#[test]
fn a_link_cycle_or_a_link_past_all_pages_is_a_fault() {
    for link in [1, 2] {
        let mut player = player(&format!("page {{ ifitem {{ item = 'Mug'; }} link = {link}; }}"));
        player.session.set_budget(20_000);
        assert_eq!(player.nodes(TALK, &[]), "P1 {P1.bye}");
        assert_eq!(player.set("item.mug", 1).nodes(TALK, &[]), "fault");
    }
}

#[test]
fn each_speaker_instance_remembers_its_own_page() {
    let mut player =
        player("page { choice { text = 'a'; nextpage = 2; } } page { choice { text = 'b'; nextpage = 1; } }");
    let mut talk = |instance: &str, choices: &[usize]| {
        player.session.start_as(TALK, instance).unwrap();
        transcript(&mut player.session, &mut (), choices, |line| line.node().name().to_owned()).remove(0)
    };
    assert_eq!(
        [talk("ann", &[1, 2]), talk("bob", &[2]), talk("ann", &[1, 2]), talk("ann", &[2])],
        ["P1", "P1", "P2", "P1"]
    );
}

#[test]
fn lumps_of_one_name_do_not_share_their_speakers() {
    let lump = crate::lump("page { choice { text = 'a'; nextpage = 2; } } page { }");
    let mut player = Player::new(&inputs(&[("a/DIALOGUE", &lump), ("b/DIALOGUE", &lump)]));
    let dialogs: Vec<_> = player.session.pack().dialogs().map(|dialog| dialog.id()).collect();
    for dialog in dialogs {
        player.session.start(dialog).unwrap();
        assert_eq!(
            transcript(&mut player.session, &mut (), &[1, 1], |line| line.node().name().to_owned())[0],
            "P1"
        );
    }
    assert_eq!(player.state(), "dialogue:1/page=P2 dialogue:1~2/page=P2");
}

#[test]
fn a_number_past_the_end_lands_in_the_next_conversation_and_the_root_stays() {
    let mut player = player(
        "page { dialog = 'own'; choice { text = 'on'; nextpage = 3; } } }
         conversation { id = 2; page { dialog = 'first'; } page { dialog = 'second'; choice { text = 'back'; nextpage = 1; } }",
    );
    assert_eq!(player.texts(TALK, &[1]), "own | {on,Goodbye.} | second | {back,Goodbye.}");
    assert_eq!(player.nodes(TALK, &[1]), "P3 {P3.C1,P3.bye} P1 {P1.C1,P1.bye}");
}

#[test]
fn an_empty_conversation_has_the_next_page_loaded() {
    assert_eq!(
        player("} conversation { id = 2; page { dialog = 'next'; }").texts(TALK, &[]),
        "next | {Goodbye.}"
    );
    assert_eq!(player("").nodes(TALK, &[]), "no-talk");
}

#[test]
fn thing_setconversation_moves_the_root() {
    let pages = "page { choice { text = 'a'; special = 79; arg0 = 7; arg1 = 2; nextpage = 2; } } page { } }
         conversation { id = 2; page { } page { choice { text = 'b'; nextpage = 1; } }";
    let start = "P1 {P1.C1,P1.bye} Special(79,7,2,0,0,0)";
    assert_eq!(player(pages).nodes(TALK, &[1]), format!("{start} P2 {{P2.bye}}"));

    let mut player = player(pages);
    player.set("dialog01:1/hastid.7", true);
    assert_eq!(
        player.nodes(TALK, &[1, 1]),
        format!("{start} id2.P2 {{id2.P2.C1,id2.P2.bye}} id2.P1 {{id2.P1.bye}}")
    );
    assert_eq!(player.nodes(TALK, &[]), "id2.P1 {id2.P1.bye}");
    assert_eq!(player.nodes("dialog01:2", &[]), "P1 {P1.bye}");
}

#[test]
fn the_drop_is_that_of_the_remembered_page() {
    let mut player = player(
        "page { drop = 'Ear'; choice { text = 'a'; nextpage = 2; } }
         page { drop = 'Mug'; ifitem { item = 'Coin'; } link = 3; } page { drop = 'Scanner'; }",
    );
    player.set("item.coin", 1).nodes(TALK, &[]);
    assert_eq!(player.state(), "dialog01:1/drop=ear item.coin=1");
    assert_eq!(player.nodes(TALK, &[1]), "P1 {P1.C1,P1.bye} P3 {P3.bye}");
    assert_eq!(player.state(), "dialog01:1/drop=mug dialog01:1/page=P2 item.coin=1");
}

#[test]
fn a_page_has_a_speaker_a_speech_and_its_fields() {
    let show = |keys: &str| {
        player(&format!("page {{ {keys} }}")).play(TALK, &[], |line| {
            let fields: Vec<_> =
                line.node().fields().map(|(name, value)| format!("{name}={value}")).collect();
            format!("{}: {} {fields:?}", line.speaker(), line.text())
        })
    };
    assert_eq!(show(""), ["Person: . []", "{: Goodbye. []}"]);
    assert_eq!(
        show("name = 'Ann'; dialog = 'Hi'; goodbye = 'Ta'; voice = 'v1'; panel = 'P'; userstring = 'u';"),
        [r#"Ann: Hi ["voice=v1", "panel=P", "user_string=u"]"#, "{: Ta []}"]
    );
}
