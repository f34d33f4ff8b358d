//! Binary SCRIPTxy lumps.

use dlgc_compiler::Inputs;
use dlgc_fixtures::play::Player;
use dlgc_fixtures::usdf::{Choice, Layout, Page, script};

use crate::{contents, findings_of};

const TALK: &str = "script02:1";

fn retail(pages: &[Page]) -> Inputs {
    Inputs::new().file("SCRIPT02", script(Layout::Retail, pages))
}

#[test]
fn both_layouts_play_alike_and_a_negative_number_goes_on() {
    let pages = [
        Page {
            voice_number: 7,
            voice: "voc7",
            ..Page::new(2, "Halt", [Choice::new("Now", -2), Choice::new("Later", 2)])
        },
        Page::new(2, "Pass", [Choice::new("Back", 1), Choice::new("Stay", 0)]),
        Page::new(3, "Other", []),
    ];
    for (layout, size) in [(Layout::Retail, 1516), (Layout::Teaser, 1488)] {
        let bytes = script(layout, &pages);
        assert_eq!(bytes.len(), 3 * size);
        let inputs = Inputs::new().file("SCRIPT02.lmp", bytes);
        assert_eq!(contents(&inputs), "script02:1 2/4, script02:2 1/0");
        let mut player = Player::new(&inputs);
        assert_eq!(
            player.texts(TALK, &[1, 1]),
            "Halt | {Now,Later,Goodbye.} | Pass | {Back,Stay,Goodbye.} | end"
        );
        assert_eq!(
            player.play(TALK, &[2], |line| line.node().field("voice").unwrap_or("").to_owned()),
            ["voc7", "{,,}", "end"]
        );
        assert_eq!(player.nodes(TALK, &[2]), "P2 {P2.C1,P2.C2,P2.bye} end");
        assert_eq!(player.state(), "script02:1/page=P2");
    }
}

#[test]
fn a_choice_shows_its_price_and_hides_a_blank_message() {
    let buy = Choice {
        give: 161,
        costs: [(168, 10), (0, 0), (0, 0)],
        yes: "_",
        no: "No.",
        log: 4,
        ..Choice::new("Patch", 0)
    };
    let mut player = Player::new(&retail(&[Page::new(2, "Shop", [buy])]));
    assert_eq!(player.texts(TALK, &[1]), "Shop | {Patch for 10,Goodbye.} | Message(No.) | end");
    assert_eq!(
        player.set("item.168", 12).texts(TALK, &[1]),
        "Shop | {Patch for 10,Goodbye.} | Log(LOG4) | end"
    );
    assert_eq!(player.state(), "item.161=1 item.168=2");
}

#[test]
fn a_link_needs_one_of_each_item() {
    let pages =
        [Page { tests: [133, 0, 312], link: 2, ..Page::new(2, "Halt", []) }, Page::new(2, "Pass", [])];
    let mut player = Player::new(&retail(&pages));
    assert_eq!(player.set("item.133", 1).nodes(TALK, &[]), "P1 {P1.bye}");
    assert_eq!(player.set("item.312", 1).nodes(TALK, &[]), "P2 {P2.bye}");
}

#[test]
fn where_the_original_differs_gzdoom_is_followed_with_a_note() {
    let free = Choice { give: 0, costs: [(-1, 5), (0, 0), (0, 0)], yes: "Yes", ..Choice::new("Free", 2) };
    let unused = Choice { give: 77, next: 99, ..Choice::default() };
    let inputs =
        retail(&[Page { link: 2, ..Page::new(2, "Halt", [unused, free]) }, Page::new(2, "Pass", [])]);
    assert_eq!(Player::new(&inputs).texts(TALK, &[1]), "Halt | {Free for 5,Goodbye.} | Message(Yes) | end");
    assert_eq!(findings_of(&inputs), ["(port-difference@0)"; 3].join(" "));
}

#[test]
fn a_text_may_fill_its_field() {
    let text = "Thirty-two letters and no ending";
    let mut player =
        Player::new(&retail(&[Page::new(2, "Halt", [Choice { yes: "Yes", ..Choice::new(text, 0) }])]));
    assert_eq!(player.texts(TALK, &[]), format!("Halt | {{{text},Goodbye.}}"));
}

#[test]
fn a_later_run_of_a_speaker_takes_over() {
    let inputs = retail(&[Page::new(2, "Old", []), Page::new(3, "Other", []), Page::new(2, "New", [])]);
    assert_eq!(findings_of(&inputs), "repeated-id@0");
}

#[test]
fn a_cut_lump_is_corrupt_and_any_name_will_do_for_a_whole_one() {
    let bytes = script(Layout::Retail, &[Page::new(2, "Halt", [])]);
    assert_eq!(findings_of(&Inputs::new().file("SCRIPT02", &bytes[..1000])), "corrupt@0");
    assert_eq!(contents(&Inputs::new().file("town.dat", &bytes)), "town:1 1/0");
}
