use dlgc_vm::Type::Int;
use dlgc_vm::bytecode::*;
use dlgc_vm::{Error, Linker, Pack, Session, Step};

use crate::assembler::*;
use crate::samples::ferry;
use crate::transcript::{describe, play, state};

fn ferry_session() -> Session {
    started(&Linker::new(&Pack::load(ferry().to_bytes()).unwrap()))
}

#[test]
fn a_menu_waits_and_refuses_a_stray_choice() {
    let mut session = ferry_session();
    assert_eq!(session.choose(0), Err(Error::NoMenu));
    assert_eq!(play(&mut session, &[]), "Five coins to cross, <CHARNAME>. [I will swim.]");
    assert_eq!(session.choose(1), Err(Error::NoSuchChoice { index: 1, choices: 1 }));
    assert_eq!(play(&mut session, &[0]), "[I will swim.] <normal>");
    assert_eq!(play(&mut session, &[]), "<normal>");
}

#[test]
fn a_clone_goes_its_own_way() {
    let mut session = ferry_session();
    session.set("gold", 7).unwrap();
    play(&mut session, &[]);
    let mut clone = session.clone();
    play(&mut clone, &[0]);
    play(&mut session, &[1]);
    assert_eq!((state(&session), state(&clone)), ("gold=7".into(), "gold=2 trips=1".into()));
}

#[test]
fn one_program_serves_many_threads() {
    let program = Linker::new(&Pack::load(ferry().to_bytes()).unwrap()).link();
    std::thread::scope(|scope| {
        for gold in 6..10 {
            let mut session = Session::new(&program, 0);
            scope.spawn(move || {
                session.set("gold", gold).unwrap();
                session.start("ferry").unwrap();
                play(&mut session, &[0]);
                assert_eq!(state(&session), format!("gold={} trips=1", gold - 5));
            });
        }
    });
}

#[test]
fn offers_last_through_a_line_and_an_empty_menu_falls_through() {
    let mut asm = Assembler::new();
    let (early, late) = (asm.choice("early", STOP), asm.choice("late", STOP));
    let rest = asm.passage(&[], &[Op::Offer { choice: late }, Op::Menu, END]);
    let line = asm.line("well", rest);
    asm.define(START, &[], &[Op::Menu, Op::Offer { choice: early }, Op::Say { line }]);
    assert_eq!(play(&mut asm.session(), &[]), "well [early|late]");
}

#[test]
fn a_step_is_taken_alone_and_shown_beside_others() {
    let mut asm = Assembler::new();
    let flag = asm.cell("flag", Int);
    let dead_end = asm.passage(&[], &[Op::End { ending: Ending::DeadEnd }]);
    let (step, other) = (asm.node(NodeKind::Step, "T0", "go on", dead_end), asm.choice("wait", STOP));
    let maybe = Op::OfferIf { cmp: Cmp::Gt, cell: flag, rhs: 0, choice: other };
    asm.define(START, &[], &[Op::Offer { choice: step }, maybe, Op::Menu, END]);

    let mut session = asm.session();
    let Ok(Step::End(end)) = session.step(&mut ()) else { panic!("the step was not taken") };
    assert_eq!((end.ending(), end.last_node().unwrap().name()), (Ending::DeadEnd, "T0"));

    session.set("flag", 1).unwrap();
    session.start("talk").unwrap();
    let Ok(Step::Menu(menu)) = session.step(&mut ()) else { panic!("no menu") };
    assert_eq!(menu.choices().map(|choice| choice.is_step()).collect::<Vec<_>>(), [true, false]);
}

#[test]
fn an_order_list_arranges_the_menu_and_loses_the_picked_entry() {
    let mut asm = Assembler::new();
    let hub = asm.declare();
    let [a, b, c, hidden] = ["a", "b", "c", "hidden"].map(|name| asm.choice(name, hub));
    let mut start = [hidden, c, b, a, c].map(|choice| Op::Enlist { list: 3, choice }).to_vec();
    start.extend([Op::Delist { list: 3, choice: a }, Op::Goto { passage: hub }]);
    asm.define(START, &[], &start);
    let offers = [a, b, c].map(|choice| Op::Offer { choice });
    asm.define(hub, &[], &[&offers[..], &[Op::Arrange { list: 3 }, Op::Menu, END]].concat());

    let mut session = asm.session();
    assert_eq!(play(&mut session, &[3, 0, 1, 0]), "[c|b|c|a] [c|b|c|a] [b|c|a] [b|a|c] [a|b|c]");
    session.start("talk").unwrap();
    assert_eq!(play(&mut session, &[2]), "[c|b|c|a] [c|b|a]");
}

#[test]
fn an_abort_runs_its_passage_once_and_drops_the_rest() {
    let mut asm = Assembler::new();
    let paid = asm.cell("paid", Int);
    let (wave, sulk) = (asm.site("Wave", &[], None), asm.site("Sulk", &[], None));
    let (routine, none) = (asm.routine(0, &[]), asm.list(&[]));
    let body = [Op::Host { site: wave }, Op::SetCell { cell: paid, value: 1 }, Op::Return { values: none }];
    asm.define(routine, &[], &body);
    asm.define(START, &[], &[Op::Call { function: routine, args: none, results: none }, END]);

    let mut fixed = asm.session();
    fixed.step(&mut ()).unwrap();
    assert_eq!(fixed.abort(), Err(Error::CannotAbort));

    asm.image.dialogs[0].abort = Some(asm.passage(&[], &[Op::Host { site: sulk }, END]));
    let mut session = asm.session();
    assert_eq!(describe(&session.step(&mut ())), "Wave()");
    session.abort().unwrap();
    assert_eq!(describe(&session.step(&mut ())), "Sulk()");
    assert_eq!(session.abort(), Err(Error::CannotAbort));
    assert!(matches!(session.step(&mut ()), Ok(Step::End(end)) if end.was_aborted()));
    assert_eq!(state(&session), "");
}

#[test]
fn dialogs_are_found_by_name_or_path() {
    let mut asm = Assembler::new();
    asm.dialog("talk", "city/talk.dlg", STOP);
    asm.dialog("lump:1", "maps/lump.txt", STOP);
    asm.dialog("lump:2", "maps/lump.txt", STOP);
    let pack = asm.pack();
    let found = |key| pack.find_dialogs(key).iter().map(|dialog| dialog.index()).collect::<Vec<_>>();
    assert_eq!(found("TALK"), [0, 1]);
    assert_eq!(found("./city/talk.dlg"), [1]);
    assert_eq!(found("lump.txt"), [2, 3]);
    assert_eq!(found("maps/lump.txt:lump:2"), [3]);
    assert!(found("ity/talk.dlg").is_empty() && found("").is_empty());

    let mut session = asm.session();
    assert_eq!(session.start("talk"), Err(Error::AmbiguousDialog("talk".into())));
    assert_eq!(session.start("nobody"), Err(Error::UnknownDialog("nobody".into())));
    assert_eq!(session.start(pack.dialog("lump:1").unwrap()), Err(Error::OtherPack));
}

#[test]
fn an_observer_sees_the_nodes_and_steers_rolls_answers_and_effects() {
    struct Witness(Vec<String>);

    impl Observer for Witness {
        fn passed(&mut self, node: NodeId) {
            self.0.push(format!("passed {}", node.0));
        }

        fn took(&mut self, step: NodeId) {
            self.0.push(format!("took {}", step.0));
        }

        fn roll(&mut self, _: Addr, low: i32, high: i32, _: i32) -> i32 {
            self.0.push(format!("roll {low} {high}"));
            400
        }

        fn ask(&mut self, _: Addr, name: &str, _: Option<CellId>, cells: &mut Cells<'_>) {
            cells.set(name, 20).unwrap();
        }

        fn effect(&mut self, at: Addr, _: SiteId, cells: &mut Cells<'_>) {
            cells.slots()[1] = at.0 as i32;
        }
    }

    let mut asm = Assembler::new();
    let script = asm.cell_of_kind("script.check", Int, CellKind::Volatile);
    asm.cell("touched", Int);
    let keyed = asm.family("asked", &[Int], Int, CellKind::Volatile);
    let (marked, step) = (asm.line("marked", STOP), asm.node(NodeKind::Step, "step", "", STOP));
    let body = [
        Op::Const { dst: R0, value: 900 },
        Op::Ask { dst: R1, cell: script },
        Op::Roll { dst: R0, low: R0, high: R1 },
        Op::LoadKeyed { dst: R1, family: keyed, keys: asm.regs(&[R0]) },
        Op::Hook { site: asm.site("Act", &[], None), dst: R0, skip: Addr(5) },
        Op::Mark { node: marked },
        Op::OfferIf { cmp: Cmp::Eq, cell: CellId(1), rhs: 0, choice: step },
        Op::Offer { choice: step },
        Op::Menu,
        END,
    ];
    asm.define(START, &[Int, Int], &body);
    let (mut session, mut witness) = (asm.session(), Witness(Vec::new()));
    assert_eq!(describe(&session.step_observed(&mut (), &mut witness)), "<normal>");
    assert_eq!(witness.0, ["roll 20 900", "passed 0", "passed 1", "took 1"]);
    assert_eq!(state(&session), "asked.400=20 script.check=20 touched=4");
    session.reset(1);
    assert_eq!(state(&session), "");
}
