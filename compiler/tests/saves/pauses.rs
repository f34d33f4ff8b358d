//! Saving and loading at every pause leaves the transcript as it was.

use dlgc_compiler::{Inputs, Options, compile};
use dlgc_fixtures::corpus;
use dlgc_fixtures::play::Player;
use dlgc_vm::{Linker, Pack, Program, Reply, Session, Step, Type};
use fastrand::Rng;

use crate::story::{FORMATS, Story};

/// Plays at random. With `reloading`, each step is taken by a new session that has loaded the last one's save.
fn wander(program: &Program, seed: u64, pauses: usize, reloading: bool) -> Vec<String> {
    let (mut rng, mut session, mut events) = (Rng::with_seed(seed), Session::new(program, seed), Vec::new());
    let reload = |session: &mut Session| {
        if reloading {
            let save = session.save();
            *session = Session::new(program, 0);
            assert_eq!(session.load(&save).unwrap().reset_cells, [""; 0]);
        }
    };
    for _ in 0..pauses {
        let fault = session.step(&mut ()).err();
        reload(&mut session);
        events.push(format!("{:?} {fault:?}", session.current()));
        match session.current().unwrap() {
            _ if session.can_abort() && rng.u8(..20) == 0 => session.abort().unwrap(),
            Step::Menu(menu) => session.choose(rng.usize(..menu.len())).unwrap(),
            Step::Call(call) if call.is_pending() => {
                let reply = call.import().result().map_or(Reply::Done, |_| rng.i32(0..2).into());
                session.answer(reply).unwrap();
            }
            Step::End(_) => {
                let dialog = rng.choice(program.pack().dialogs()).unwrap();
                session.start_as(dialog, if rng.u8(..4) == 0 { "twin" } else { "" }).unwrap();
            }
            _ => {}
        }
        reload(&mut session);
    }
    events.extend(session.cells().map(|(name, value)| format!("{name}={value}")));
    events
}

/// Once with the models, and once with every call that the game could answer left pending.
fn assert_unchanged(pack: &Pack, seed: u64, pauses: usize) {
    let mut waiting = Linker::new(pack);
    for import in pack.imports().filter(|it| !it.is_sealed()) {
        let mut namesakes = pack.imports().filter(|it| it.name().eq_ignore_ascii_case(import.name()));
        if namesakes.all(|it| matches!(it.result(), None | Some(Type::Int | Type::Bool))) {
            waiting.bind_later(import.name()).unwrap();
        }
    }
    for program in [Linker::new(pack).link(), waiting.link()] {
        let [plain, reloaded] = [false, true].map(|reloading| wander(&program, seed, pauses, reloading));
        let first_difference = plain.iter().zip(&reloaded).enumerate().find(|(_, (a, b))| a != b);
        assert_eq!((first_difference, plain.len()), (None, reloaded.len()), "seed {seed}");
    }
}

#[test]
fn in_generated_dialogs() {
    for format in FORMATS {
        for seed in 0..8 {
            let player = Player::new(&Story::new(&mut Rng::with_seed(seed)).write(format));
            assert_unchanged(player.session.pack(), seed, 30);
        }
    }
}

#[test]
#[ignore = "needs DLGC_CORPUS"]
fn in_the_corpus() {
    for folder in [
        "infinity/weidu-compiled/bg2-ub",
        "infinity/weidu-compiled/iwd-npc",
        "aurora/nwn2",
        "aurora/kotor2",
        "usdf",
    ] {
        let compilation = compile(&Inputs::new().path(corpus(folder)), &Options::default());
        assert_unchanged(&Pack::load(compilation.to_bytes()).unwrap(), 1, 1500);
    }
}
