//! A quick, seeded run of each fuzz target: nothing may panic, and whatever compiles must load and play.

use dlgc_fixtures::fuzz::{TARGETS, run, seeds};
use fastrand::Rng;

fn mutate(seed: &[u8], rng: &mut Rng) -> Vec<u8> {
    let mut bytes = seed.to_vec();
    for _ in 0..rng.usize(1..4) {
        let [at, other] = [(); 2].map(|()| rng.usize(1..=bytes.len()));
        let until = |start: usize, len: usize| start..(start + len).min(bytes.len());
        let (range, with) = match rng.u8(..5) {
            0 => (until(at, 1), vec![rng.u8(..)]),
            1 => (until(at, 4), rng.choice([0, 1, u32::MAX, 1 << 31, 1 << 20]).unwrap().to_le_bytes().into()),
            2 => (until(at, rng.usize(..20)), Vec::new()),
            3 => (at..at, bytes[until(other, rng.usize(..40))].to_vec()),
            _ => (at..at, vec![*rng.choice(b"(){}[]\"\\\n\x1b\xc3").unwrap()]),
        };
        bytes.splice(range, with);
    }
    bytes
}

#[test]
fn mutated_samples_are_survived() {
    for (target, files) in TARGETS {
        for (seed, file) in seeds(target).iter().zip(files) {
            assert!(run(target, seed) > 0, "the sample {file} gives no dialog");
            let mut rng = Rng::with_seed(1);
            (0..60).for_each(|_| _ = run(target, &mutate(seed, &mut rng)));
        }
    }
}
