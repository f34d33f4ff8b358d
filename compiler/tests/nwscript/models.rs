//! What the engines' routines do when no host binds them.

use dlgc_compiler::Inputs;
use dlgc_fixtures::aurora::{Dlg, Script};
use dlgc_fixtures::play::Player;

use crate::{main_of, printed, running};

fn player(dialog: Dlg, script: Script, source: &str) -> Player {
    let player =
        Player::new(&Inputs::new().file("smith.dlg", running(dialog, script)).file("act.nss", source));
    assert!(player.diagnostics.is_empty(), "{}", player.diagnostics[0]);
    player
}

/// The cells after statements in which `pc` is the player.
fn state(dialog: Dlg, body: &str) -> String {
    let mut player = player(dialog, "act".into(), &main_of(&format!("object pc = GetPCSpeaker(); {body}")));
    player.nodes("smith", &[]);
    player.state()
}

#[test]
fn variables_belong_to_their_objects() {
    let body = r#"
        SetLocalInt(pc, "Met", 1);
        SetLocalInt(pc, "met", 2);
        SetLocalString(OBJECT_SELF, "mood", "sour");
        SetLocalFloat(GetModule(), "tax", 0.5);
        SetLocalInt(GetObjectByTag("Gate"), "open" + IntToString(GetLocalInt(pc, "met")), 1);
        SetLocalInt(OBJECT_INVALID, "lost", 1);
        SetLocalInt(pc, "brief", 1);
        DeleteLocalInt(pc, "brief");
        SetCampaignInt("saga", "act", 3);"#;
    let expected = "campaign.saga.act=3 module/local_float.tax=0.5 pc/local.Met=1 pc/local.met=2 \
                    smith/local_string.mood=sour tag:Gate/local.open2=1";
    assert_eq!(state(Dlg::nwn(), body), expected);
}

#[test]
fn gold_items_and_experience_change_hands() {
    let body = r#"
        GiveGoldToCreature(pc, 50);
        TakeGoldFromCreature(20, pc, TRUE);
        GiveXPToCreature(pc, GetGold(pc) + 1);
        CreateItemOnObject("nail", pc, 3);
        CreateItemOnObject("key", pc);
        DestroyObject(GetItemPossessedBy(pc, "key"));
        SetCustomToken(100, IntToString(GetIsObjectValid(GetItemPossessedBy(pc, "nail"))));"#;
    assert_eq!(state(Dlg::nwn(), body), "gold=30 item.nail=3 token.custom100=1 xp=31");
}

#[test]
fn the_journal_only_moves_forward_and_shows_in_a_variable() {
    let body = r#"
        AddJournalQuestEntry("bell", 20, pc);
        AddJournalQuestEntry("bell", 10, pc);
        AddJournalQuestEntry("well", 20, pc);
        AddJournalQuestEntry("well", 10, pc, TRUE, FALSE, TRUE);
        SetLocalInt(pc, "seen", GetLocalInt(pc, "NW_JOURNAL_ENTRYbell"));"#;
    assert_eq!(state(Dlg::nwn(), body), "journal.bell=20 journal.well=10 pc/local.seen=20");
}

#[test]
fn globals_follow_each_games_rules() {
    let body =
        r#"SetGlobalNumber("A", 130); SetGlobalBoolean("b", 7); SetLocalBoolean(OBJECT_SELF, 10, TRUE);"#;
    assert_eq!(state(Dlg::kotor(), body), "global.a=-126 global_bool.b=true smith/local_bool.10=true");
    assert_eq!(
        state(Dlg::kotor2(), r#"IncrementGlobalNumber("a", 5); DecrementGlobalNumber("a", 2);"#),
        "global.a=3"
    );
    assert_eq!(state(Dlg::nwn2(), r#"SetGlobalInt("a", 130 + GetGlobalInt("b"));"#), "global.a=130");
}

#[test]
fn each_game_passes_parameters_in_its_own_way() {
    let act = || Script::new("act");
    let named =
        main_of(r#"PrintString(GetScriptParam("b") + GetScriptParam("none") + GetScriptParam("a"));"#);
    let positional = "void main(string s, int n, string unset) { PrintString(s + IntToString(n) + unset); }";
    let numbered = main_of("PrintString(GetScriptStringParameter() + IntToString(GetScriptParameter(2)));");
    let players = [
        player(Dlg::nwn(), act().param("a", "2").param("b", "x"), &named),
        player(Dlg::nwn2(), act().arg("x").arg(2), positional),
        player(Dlg::kotor2(), act().arg(1).arg(2).arg("x"), &numbered),
    ];
    for mut player in players {
        assert_eq!(printed(&mut player), ["x2"]);
    }
}

#[test]
fn dice_cover_their_range_and_no_more() {
    let mut player =
        player(Dlg::nwn(), "act".into(), &main_of("PrintString(IntToString(d3(2) * 10 + Random(2)));"));
    let mut seen: Vec<String> = (0..300).flat_map(|_| printed(&mut player)).collect();
    seen.sort();
    seen.dedup();
    assert_eq!(seen, ["20", "21", "30", "31", "40", "41", "50", "51", "60", "61"]);
}

#[test]
fn a_routine_without_a_model_is_an_unknown_or_an_event() {
    let source = main_of("if (GetHitDice(GetPCSpeaker()) > 4) SetPlotFlag(OBJECT_SELF, TRUE);");
    let mut player = player(Dlg::nwn(), "act".into(), &source);
    assert_eq!(player.nodes("smith", &[]), "E0 end");
    assert_eq!(player.set("pc/gethitdice", 5).nodes("smith", &[]), "E0 SetPlotFlag(smith,1) end");
}
