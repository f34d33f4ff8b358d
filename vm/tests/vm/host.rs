use dlgc_vm::Type::{Bool, Float, Int, Object, String as Str, Text};
use dlgc_vm::bytecode::*;
use dlgc_vm::{Error, FaultKind, LinkError, Linker, Pack, Reply};

use crate::assembler::*;
use crate::samples::ferry;
use crate::transcript::{play, play_with, state};

fn ferry_linker<Game>() -> Linker<Game> {
    Linker::new(&Pack::load(ferry().to_bytes()).unwrap())
}

#[test]
fn a_binding_replaces_the_model_and_fires_once() {
    let mut linker = ferry_linker::<Vec<String>>();
    linker
        .bind("hasgold", |log: &mut Vec<String>, price: i32| {
            log.push(format!("has {price}"));
            true
        })
        .unwrap();
    linker.bind("TakeGold", |log: &mut Vec<String>, price: i32| log.push(format!("take {price}"))).unwrap();
    assert_eq!(linker.unbound().map(|import| import.to_string()).collect::<Vec<_>>(), ["Travel(string)"]);

    let (mut session, mut log) = (started(&linker), Vec::new());
    assert!(play_with(&mut session, &mut log, &[0]).ends_with("Travel(far bank) Mind the step. <normal>"));
    assert_eq!(log, ["has 5", "take 5"]);
    assert_eq!(state(&session), "trips=1");
}

#[test]
fn a_binding_that_cannot_work_fails_by_name() {
    let mut image = ferry();
    image.imports[1].sealed = true;
    let mut linker = Linker::<()>::new(&Pack::load(image.to_bytes()).unwrap());
    assert_eq!(linker.bind_later("Fly").unwrap_err(), LinkError::Unknown("Fly".into()));
    assert_eq!(linker.bind_later("TakeGold").unwrap_err(), LinkError::Sealed("TakeGold".into()));
    assert_eq!(
        linker.bind("HasGold", |(): &mut (), _: &str| true).unwrap_err().to_string(),
        "the closure for `HasGold` has the signature `(string) -> bool`, but the import is `HasGold(int) -> bool`"
    );
    assert!(linker.bind("HasGold", |(): &mut (), _: i32| ()).is_err());
    assert!(linker.bind("HasGold", |(): &mut ()| true).is_err());
    assert_eq!(linker.unbound().count(), 2);
}

#[test]
fn every_rust_type_crosses_over() {
    let mut asm = Assembler::new();
    let (door, hint) = (Arg::Str(asm.str("door")), Arg::Text(asm.text("Push")));
    let args = [(Object, door), (Text, hint), (Float, Arg::Imm(0x3fc0_0000)), (Bool, Arg::Imm(1))];
    let site = asm.site("Describe", &args, Some(Str));
    let show = asm.show("said", Str, R0);
    asm.define(START, &[Str], &[Op::Hook { site, dst: R0, skip: Addr(1) }, show, END]);
    let mut linker = Linker::new(&asm.pack());
    let describe =
        |(): &mut (), what: &str, hint: String, size: f32, open: bool| format!("{hint} {what} {size} {open}");
    linker.bind("Describe", describe).unwrap();
    assert_eq!(play(&mut started(&linker), &[]), "said(Push door 1.5 true) <normal>");
}

#[test]
fn imports_of_one_name_get_the_binding_that_fits() {
    let mut asm = Assembler::new();
    let sites = [asm.site("Wait", &[], None), asm.site("Wait", &[(Int, Arg::Imm(3))], None)];
    asm.define(START, &[], &[Op::Host { site: sites[0] }, Op::Host { site: sites[1] }, END]);
    let mut linker = Linker::new(&asm.pack());
    linker.bind("Wait", |(): &mut ()| ()).unwrap();
    assert_eq!(play(&mut started(&linker), &[]), "Wait(3) <normal>");
}

#[test]
fn a_pending_call_waits_for_an_answer_of_its_type() {
    let mut linker = ferry_linker();
    linker.bind_later("HasGold").unwrap().bind_later("TakeGold").unwrap();
    let mut session = started(&linker);
    assert_eq!(session.answer(true), Err(Error::NoPendingCall));
    assert!(play(&mut session, &[]).ends_with("HasGold(5)?"));
    let wrong = Err(Error::WrongType { name: "HasGold".into(), expected: Bool });
    assert_eq!((session.answer("yes"), session.answer(())), (wrong.clone(), wrong));
    assert_eq!(play(&mut session, &[]), "HasGold(5)?");

    let mut poor = session.clone();
    poor.answer(false).unwrap();
    assert_eq!(play(&mut poor, &[]), "[I will swim.]");
    session.answer(true).unwrap();
    assert_eq!(play(&mut session, &[0]), "[Here you are.|I will swim.] TakeGold(5)?");
    session.answer(()).unwrap();
    assert_eq!(play(&mut session, &[]), "Travel(far bank) Mind the step. <normal>");
}

#[test]
fn a_dynamic_binding_sees_the_actor_and_the_cells() {
    let mut linker = ferry_linker();
    linker
        .bind_dynamic("HasGold", |(), host| {
            let asked = format!("{} {}", host.call().actor(), host.call().args().next().unwrap());
            host.set("asked", asked).unwrap();
            (host.get("trips").and_then(|trips| trips.as_int()) == Some(0)).into()
        })
        .unwrap();
    let mut session = started(&linker);
    session.start_as("ferry", "ferryman2").unwrap();
    assert!(play(&mut session, &[]).ends_with("[Here you are.|I will swim.]"));
    assert_eq!(state(&session), "asked=ferryman2 5");
}

#[test]
fn a_dynamic_reply_of_the_wrong_type_is_a_fault() {
    let mut linker = ferry_linker();
    linker.bind_dynamic("HasGold", |(), _| Reply::Done).unwrap();
    let mut session = started(&linker);
    session.step(&mut ()).unwrap();
    let fault = session.step(&mut ()).unwrap_err();
    assert_eq!((fault.kind(), fault.node()), (FaultKind::Type, Some("S0")));
}
