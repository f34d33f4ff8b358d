//! Damages packs behind a repaired checksum, and uses whatever still loads. Nothing may panic or hang.

use dlgc_vm::bytecode::repair_checksum;
use dlgc_vm::{Linker, Pack};

use crate::generator::{Dice, generate, wander};
use crate::samples::ferry;

#[test]
fn a_damaged_pack_is_refused_or_harmless() {
    let rounds = std::env::var("DLGC_MUTATIONS").map_or(1500, |rounds| rounds.parse().unwrap());
    let originals: Vec<_> = (0..7).map(generate).chain([ferry()]).map(|image| image.to_bytes()).collect();
    let mut loaded = 0;
    for seed in 0..rounds {
        let mut dice = Dice(seed);
        let mut bytes = originals[dice.below(originals.len())].clone();
        for _ in 0..=dice.below(3) {
            let (at, from) = (dice.below(bytes.len() - 16), dice.below(bytes.len() - 16));
            match dice.below(5) {
                0 => bytes[at] ^= 1 << dice.below(8),
                1 => bytes[at] = bytes[at].wrapping_add(dice.pick(&[1, 255])),
                2 => bytes[at & !3..][..4].copy_from_slice(&dice.number().to_le_bytes()),
                3 => bytes[at & !15] = dice.below(46) as u8,
                _ => bytes.copy_within(from & !15..(from & !15) + 16, at & !15),
            }
        }
        repair_checksum(&mut bytes);
        if let Ok(pack) = Pack::load(bytes) {
            loaded += 1;
            let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| exercise(&pack, seed)));
            assert!(outcome.is_ok(), "seed {seed}");
        }
    }
    assert!(loaded > rounds / 20 && loaded < rounds / 2, "{loaded} of {rounds} loaded");
}

fn exercise(pack: &Pack, seed: u64) {
    wander(&Linker::new(pack).link(), seed, 12, 5200);
    if let Ok(image) = pack.image() {
        image.listing(None).to_string();
        assert_eq!(Pack::load(image.to_bytes()).unwrap().image().unwrap(), image);
    }
}
