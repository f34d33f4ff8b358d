//! Which file a script's name means, and who runs it.

use dlgc_compiler::{Inputs, Options, Scripts};
use dlgc_fixtures::aurora::Dlg;
use dlgc_fixtures::play::{Player, transcript};
use dlgc_vm::{Linker, Session};

use crate::bytecode::ncs;
use crate::{action, asking, findings, fixture, main_of, running};

fn printing(number: i32) -> String {
    main_of(&format!("PrintInteger({number});"))
}

fn talk(inputs: &Inputs, change: impl FnOnce(&mut Options)) -> String {
    let mut options = Options::default();
    change(&mut options);
    Player::with(inputs, &options).nodes("smith", &[])
}

#[test]
fn the_compiled_form_wins_unless_asked_otherwise() {
    let inputs = action("act.ncs", ncs("0403 00000001 0500 0004 01 2000")).file("ACT.NSS", printing(2));
    let talks =
        [Scripts::Compile, Scripts::Source, Scripts::Host].map(|mode| talk(&inputs, |it| it.scripts = mode));
    assert_eq!(talks, ["E0 PrintInteger(1) end", "E0 PrintInteger(2) end", "E0 act() end"]);
}

#[test]
fn includes_come_from_the_inputs_and_then_from_the_include_folders() {
    let folder = tempfile::tempdir().unwrap();
    for (file, text) in
        [("near.nss", "const int NEAR = 2;"), ("far.nss", "#include \"act\"\nconst int FAR = 30;")]
    {
        std::fs::write(folder.path().join(file), text).unwrap();
    }
    let script = "#include \"Near\"\n#include \"far.nss\"\nvoid main() { PrintInteger(NEAR + FAR); }";
    let inputs = action("act.nss", script).file("lib/near.nss", "const int NEAR = 1;");
    assert_eq!(talk(&inputs, |it| it.includes.push(folder.path().into())), "E0 PrintInteger(31) end");
    assert_eq!(talk(&inputs, |_| ()), "E0 act() end");
}

#[test]
fn only_the_scripts_that_dialogs_reach_are_read() {
    assert_eq!(findings(&action("act.nss", printing(1)).file("idle.nss", "{{").file("idle.ncs", "junk")), "");
}

#[test]
fn a_games_own_routines_and_constants_win() {
    let described =
        "#define ENGINE_NUM_STRUCTURES 1\nint TRUE = 1; int LOUD = 9;\nvoid Shout(int nHow = LOUD);";
    for (file, script) in
        [("act.nss", main_of("Shout();").into_bytes()), ("act.ncs", ncs("0500 0000 00 2000"))]
    {
        assert_eq!(talk(&action(file, script).file("nwscript.nss", described), |_| ()), "E0 Shout(9) end");
    }
}

#[test]
fn executed_scripts_are_compiled_too() {
    let inputs =
        action("act.nss", main_of("ExecuteScript(\"Inner\", GetModule()); ExecuteScript(\"lost\");"))
            .file("inner.nss", main_of("SetLocalInt(OBJECT_SELF, \"ran\", 1);"));
    let mut player = Player::new(&inputs);
    assert_eq!(player.nodes("smith", &[]), "E0 lost() end");
    assert_eq!(player.state(), "module/local.ran=1");
}

#[test]
fn a_circle_of_scripts_is_left_to_the_host() {
    let inputs = action("act.nss", main_of("PrintInteger(1); ExecuteScript(\"echo\");"))
        .file("echo.nss", main_of("ExecuteScript(\"act\");"));
    assert_eq!(talk(&inputs, |_| ()), "E0 PrintInteger(1) echo() end");
    assert!(findings(&inputs).contains("runs scripts in a circle"));
}

#[test]
fn a_host_can_bind_a_compiled_script() {
    let inputs =
        Inputs::new().file("smith.dlg", asking(Dlg::nwn(), "stage")).file("stage.ncs", fixture("stage.ncs"));
    let mut linker = Linker::new(Player::new(&inputs).session.pack());
    linker.bind("stage", |_: &mut ()| true).unwrap();
    let mut session = Session::new(&linker.link(), 0);
    session.start("smith").unwrap();
    assert_eq!(transcript(&mut session, &mut (), &[], |line| line.text().to_string()), ["Yes.", "end"]);
}

#[test]
fn each_folder_has_its_own_script_of_a_name() {
    let inputs = [("east", 1), ("west", 2)].into_iter().fold(Inputs::new(), |inputs, (folder, number)| {
        let inputs = inputs.file(format!("{folder}/{folder}.dlg"), running(Dlg::nwn(), "act"));
        inputs.file(format!("{folder}/act.nss"), printing(number))
    });
    let mut player = Player::new(&inputs);
    let talks = ["east", "west"].map(|dialog| player.nodes(dialog, &[]));
    assert_eq!(talks, ["E0 PrintInteger(1) end", "E0 PrintInteger(2) end"]);
}
