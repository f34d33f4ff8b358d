//! Topics, options and menus.

use dlgc_fixtures::play::Player;

use crate::{inputs, old_dialect, player, says};

const HUB: &str =
    "Neu a,A⏎Neu b,B⏎Alt c,C⏎:m⏎Menü⏎Ende⏎:a⏎Kunde: a⏎Sprung m⏎:b⏎Kunde: b⏎Sprung m⏎:c⏎Kunde: c⏎Sprung m";

#[test]
fn topics_stay_options_go_and_a_sole_entry_is_taken() {
    assert_eq!(says(HUB, &[1]), "{A,B,C} | a | b | end");
    assert_eq!(says(HUB, &[3, 2]), "{A,B,C} | c | {A,B} | b | a | end");
}

#[test]
fn every_run_starts_with_empty_lists_and_list_one() {
    let mut player = player("Neu a,A⏎Neu a,B⏎Menü⏎:a⏎Liste 2⏎Neu a,C⏎Ende");
    assert_eq!(player.texts("hale", &[1]), "{A,B} | end");
    assert_eq!(player.texts("hale", &[1]), "{A,B} | end");
    assert_eq!(player.state(), "");
}

#[test]
fn only_the_old_dialect_wipes_list_zero() {
    let script = "Liste 0⏎Neu x,A⏎Neu y,B⏎Neu y,§C⏎Menü⏎:x⏎Kunde: x⏎Menü⏎Ende⏎:y⏎Kunde: y⏎Ende";
    assert_eq!(says(script, &[1]), "{A,B,C} | x | y | end");
    assert_eq!(Player::with(&inputs(script), &old_dialect()).texts("hale", &[1]), "{A,B,C} | x | end");
    let on_list_one = script.replace("Liste 0", "Liste 1");
    assert_eq!(
        Player::with(&inputs(&on_list_one), &old_dialect()).texts("hale", &[1]),
        "{A,B,C} | x | y | end"
    );
}

#[test]
fn entries_are_shown_in_the_order_added_with_duplicates() {
    let script = "Sprung z⏎:a⏎Neu m,A, too⏎Wenn [100]=2⏎Sprung m⏎:z⏎Neu m,Z⏎Rechne [100]:[100]+1⏎Sprung a⏎:m⏎Menü⏎Ende";
    assert_eq!(says(script, &[3, 1, 1]), "{Z,A, too,Z,A, too} | {Z,A, too,A, too} | {A, too,A, too} | end");
}

#[test]
fn a_missing_label_goes_on_after_the_menu_that_ran() {
    assert_eq!(
        says("Neu x,A⏎Neu x,B⏎Menü⏎Leni: 1⏎Menü⏎Leni: 2⏎Menü⏎Leni: 3⏎Ende", &[2]),
        "{A,B} | 1 | 2 | 3 | end"
    );
}

#[test]
fn loeschen_works_on_the_current_list() {
    let fill = "Neu a,1⏎Alt A,2⏎Neu b,3⏎Neu b,4⏎Neu *x,5⏎Liste 2⏎Neu a,6⏎Neu b,7⏎Liste 1";
    let rest = "Menü⏎Liste 2⏎Menü⏎:a⏎:b⏎:*x⏎Ende";
    assert_eq!(says(&format!("{fill}⏎Löschen a⏎Loeschen *x⏎Löschen nix⏎{rest}"), &[]), "{3,4}");
    assert_eq!(says(&format!("{fill}⏎LÖSCHEN *⏎{rest}"), &[]), "{6,7}");
}

#[test]
fn the_current_list_may_depend_on_a_register() {
    let script = "Neu a,1⏎Wenn [100]⏎Liste 2⏎Neu a,2⏎Neu a,3⏎:a⏎Menü⏎Ende";
    assert_eq!(says(script, &[2]), "{1,2,3} | {1,3}");
    assert_eq!(player(script).set("hale/reg.100", 1).texts("hale", &[2]), "{2,3} | end");
}

#[test]
fn a_list_holds_256_entries() {
    let looped = |count: u32| says(&format!(":a⏎Neu a,x⏎Wenn ([100]:[100]+1)<{count}⏎Sprung a⏎Ende"), &[]);
    let spelt = |count: usize| says(&format!(":a⏎{}Ende", "Neu a,x⏎".repeat(count)), &[]);
    assert_eq!([looped(256), looped(257), spelt(256), spelt(257)], ["end", "fault", "end", "fault"]);
}
