//! The save format. What patches do to saves is tested with the compiler.

use dlgc_vm::{Linker, Pack, Program, Resumption, SaveError, Session, Step};

use crate::generator::generate;
use crate::transcript::{describe, play, state};

const PACK: &[u8] = include_bytes!("../golden/v1.dpk");
/// Saves of that pack with 8 gold: at its first line, at its menu, and at the event after paying.
const GOLDEN: [&[u8]; 3] = [
    include_bytes!("../golden/v1-line.sav"),
    include_bytes!("../golden/v1-menu.sav"),
    include_bytes!("../golden/v1-event.sav"),
];

fn ferry() -> Session {
    Session::new(&Linker::new(&Pack::load(PACK).unwrap()).link(), 0)
}

/// Never write these files again: they stand for the saves that players hold.
#[test]
fn the_golden_saves_of_version_1_resume() {
    let from_menu = "[Here you are.|I will swim.] Travel(far bank) Mind the step. <normal>";
    for (save, rest) in GOLDEN.into_iter().zip([from_menu, from_menu, "Mind the step. <normal>"]) {
        let mut session = ferry();
        assert_eq!(session.load(save).unwrap().talk, Resumption::Resumed);
        // Its fingerprints are still made in the same way, or patches would not be recognised.
        assert_eq!(session.save(), save);
        assert_eq!((&*play(&mut session, &[0]), &*state(&session)), (rest, "gold=3 trips=1"));
    }
}

#[test]
fn a_damaged_or_newer_save_is_refused_and_changes_nothing() {
    let mut session = ferry();
    session.load(GOLDEN[0]).unwrap();
    let save = GOLDEN[2];
    for at in 0..save.len() {
        let mut flipped = save.to_vec();
        flipped[at] ^= 0x10;
        assert!(session.load(&flipped).is_err() && session.load(&save[..at]).is_err());
    }
    assert_eq!(session.load(&[&save[..8], &[2], &save[9..]].concat()), Err(SaveError::TooNew(2)));
    assert_eq!(session.load(PACK), Err(SaveError::NotASave));
    assert_eq!(session.save(), GOLDEN[0]);
}

fn generated(seed: u64) -> Program {
    Linker::new(&Pack::load(generate(seed).to_bytes()).unwrap()).link()
}

/// Takes a step, and does what is needed for the next.
fn advance(session: &mut Session, turn: usize) -> String {
    let step = session.step(&mut ());
    let seen = describe(&step);
    match step {
        Ok(Step::Menu(menu)) => {
            let index = turn % menu.len();
            session.choose(index).unwrap();
        }
        Ok(Step::End(_)) => session.start("talk").unwrap(),
        _ => {}
    }
    seen
}

/// These pause inside routines and deferred calls, with floats and new strings in their registers.
#[test]
fn generated_programs_run_alike_when_loaded_at_every_pause() {
    for seed in 0..20 {
        let [mut plain, mut reloaded] = [(); 2].map(|()| Session::new(&generated(seed), seed));
        [&mut plain, &mut reloaded].into_iter().for_each(|session| session.set_budget(30_000));
        for turn in 0..30 {
            assert_ne!(reloaded.load(&reloaded.save()).unwrap().talk, Resumption::Lost, "seed {seed}");
            assert_eq!(advance(&mut reloaded, turn), advance(&mut plain, turn), "seed {seed}");
        }
        assert_eq!(state(&reloaded), state(&plain), "seed {seed}");
    }
}

#[test]
fn a_forged_save_cannot_crash_the_vm() {
    let mut accepted = 0;
    for seed in 0..2 {
        let mut session = Session::new(&generated(seed), seed);
        session.set_budget(30_000);
        (0..5).for_each(|turn| _ = advance(&mut session, turn));
        let save = session.save();
        for at in 16..save.len() {
            let mut forged = save.clone();
            forged[at] = forged[at].wrapping_add([1, 255][at % 2]);
            let checksum = crc32fast::hash(&forged[16..]);
            forged[12..16].copy_from_slice(&checksum.to_le_bytes());
            accepted += usize::from(session.load(&forged).is_ok());
            (0..3).for_each(|turn| _ = advance(&mut session, turn));
        }
    }
    assert!(accepted > 200, "only {accepted} got past the decoder");
}
