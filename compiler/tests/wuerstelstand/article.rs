//! The examples of the article that defines the language, in its order. Each keeps the article's commands
//! and figures, with words of our own, and gives the result that the article states.

use dlgc_fixtures::play::Player;

use crate::{inputs, old_dialect, player, says};

#[test]
fn speech_over_two_lines() {
    let script =
        "Leni: Morning! ⏎      Hungry?⏎Kunde: Two rolls.⏎       Quick!⏎Telefon: Bakery.⏎         Yes?⏎Ende";
    assert_eq!(says(script, &[]), "Morning! Hungry? | Two rolls. Quick! | Bakery. Yes? | end");
}

#[test]
fn a_plain_exchange() {
    assert_eq!(
        player("Leni: a⏎Kunde: b⏎Leni: c⏎Leni: d⏎Kunde: e⏎Leni: f⏎Ende").nodes("hale", &[]),
        "L1 L2 L3 L4 L5 L6 end"
    );
}

#[test]
fn a_jump_skips_the_second_line() {
    assert_eq!(
        says("Leni: 1⏎//a⏎Sprung MENU_0⏎//b⏎//c⏎Leni: 2⏎:MENU_0⏎//d⏎Leni: 3⏎Ende", &[]),
        "1 | 3 | end"
    );
}

#[test]
fn a_comment_needs_a_line_of_its_own() {
    assert_eq!(says("// a⏎*b*⏎Leni: What?  // spoken⏎Ende", &[]), "What?  // spoken | end");
}

#[test]
fn only_the_chosen_topic_leaves_the_list() {
    let script = "Neu buy,Buy⏎Neu work,Work⏎Neu language,Course⏎Neu family,Family⏎Neu weather,Weather⏎Menü⏎\
                  :work⏎Leni: Busy?⏎Kunde: Very.⏎Menü⏎:buy⏎:language⏎:family⏎:weather⏎Ende";
    assert_eq!(
        says(script, &[2]),
        "{Buy,Work,Course,Family,Weather} | Busy? | Very. | {Buy,Course,Family,Weather}"
    );
}

#[test]
fn options_last_for_one_menu() {
    let script = "Kunde: How many?⏎Alt some, 10⏎Alt more, 20⏎Alt most, 100⏎Menü⏎:some⏎:most⏎Ende⏎\
                  :more⏎Kunde: When?⏎Alt 1, Now⏎Alt 2, Soon⏎Alt 3, Later⏎Menü⏎:1⏎:2⏎:3⏎Ende";
    assert_eq!(says(script, &[2, 3]), "How many? | {10,20,100} | When? | {Now,Soon,Later} | end");
}

#[test]
fn a_change_of_topic_drops_the_remark_in_both_dialects() {
    let script = |remark| format!("Neu t,A⏎Neu t,B⏎Neu t,C⏎Kunde: Once...⏎{remark}⏎:t⏎Menü⏎:Memory⏎Ende");
    let expected = "Once... | {A,B,C,Indeed, and} | {B,C}";
    assert_eq!(says(&script("Alt Memory,Indeed, and"), &[1]), expected);
    assert_eq!(
        Player::with(&inputs(&script("Neu Memory,§Indeed, and")), &old_dialect()).texts("hale", &[1]),
        expected
    );
}

#[test]
fn loeschen_removes_by_target() {
    assert_eq!(says("Neu a,A⏎Neu family,F⏎Neu a,B⏎LÖSCHEN family⏎MENÜ⏎:family⏎:a⏎Ende", &[]), "{A,B}");
}

#[test]
fn events_take_an_expression() {
    let mut player = player("Aktion 3⏎Aktion [100]⏎Bild 5⏎Ende");
    assert_eq!(player.set("hale/reg.100", 8).nodes("hale", &[]), "Aktion(3) Aktion(8) Bild(5) end");
}

#[test]
fn rechne_multiplies_before_it_adds() {
    let mut player = player("Rechne [100]: 20 + [30] * 10⏎Ende");
    player.set("reg.30", 4).nodes("hale", &[]);
    assert_eq!(player.state(), "hale/reg.100=60 reg.30=4");
}

#[test]
fn the_table_of_operators() {
    let script =
        "Rechne [10]:20⏎Bild [10]⏎Bild 10=20⏎Bild 1=1 & 2=2⏎Bild 1=1 | 2=2⏎Bild 10 + 20 = 10+20⏎Ende";
    assert_eq!(says(script, &[]), "Bild(20) | Bild(0) | Bild(1) | Bild(1) | Bild(1) | end");
}

#[test]
fn the_long_expression_stores_seven_in_register_six() {
    let mut player = player("Rechne [[100]+1]:(([101]:1Z6)*([24]>3)+10/2-10%5)⏎Bild [101]⏎Bild [6]⏎Ende");
    player.set("hale/reg.100", 5).set("reg.24", 14);
    let rolled_two = (0..100).map(|_| player.nodes("hale", &[])).find(|run| run.starts_with("Bild(2)"));
    assert_eq!(rolled_two.as_deref(), Some("Bild(2) Bild(7) end"));
}

#[test]
fn wenn_guards_one_line() {
    let mut player = player("Wenn [100+1]>10⏎Kunde: big⏎Wenn 1>1⏎Kunde: never⏎Ende");
    assert_eq!(player.set("hale/reg.101", 11).texts("hale", &[]), "big | end");
    assert_eq!(player.set("hale/reg.101", 10).texts("hale", &[]), "end");
}

#[test]
fn wenn_and_sprung_make_a_three_way_branch() {
    let mut player = player(
        "Wenn [102]<10⏎Sprung SMALLER⏎Wenn [102]=10⏎Sprung EQUAL⏎Wenn [102]>10⏎Sprung BIGGER⏎\
         :SMALLER⏎Leni: <⏎Ende⏎:EQUAL⏎Leni: =⏎Ende⏎:BIGGER⏎Leni: >⏎Ende",
    );
    let runs = [9, 10, 11].map(|value| player.set("hale/reg.102", value).texts("hale", &[]));
    assert_eq!(runs, ["< | end", "= | end", "> | end"]);
}
