//! Damaged archives, and those that ask for too much.

use dlgc_compiler::Inputs;
use dlgc_fixtures::containers::{Engine, bif, bifc, cbf, erf, key, pk3, rim, wad};

use crate::{files, findings, in_memory, on_disk, saying};

fn with_word(mut bytes: Vec<u8>, offset: usize, word: u32) -> Vec<u8> {
    bytes[offset..][..4].copy_from_slice(&word.to_le_bytes());
    bytes
}

#[test]
fn an_archive_that_is_cut_anywhere_is_an_error_and_costs_no_other_file() {
    let dialog = saying("Halt!");
    let members = [("guard.dlg", &*dialog)];
    let plain = bif(Engine::Aurora, &members);
    let archives = [
        ("a.erf", erf("ERF V1.0", &members)),
        ("a.hak", erf("HAK E1.0", &members)),
        ("a.rim", rim(&members)),
        ("a.wad", wad(&[("DIALOGUE", b"namespace = \"Strife\";")])),
        ("a.pk3", pk3(&members)),
        ("chitin.key", key(Engine::Aurora, &[("a.bif", &members)])),
        ("a.cbf", cbf(&plain)),
        ("a.bif", bifc(&plain)),
        ("a.bif", plain),
    ];
    for (name, archive) in archives {
        // The last bytes of a stream are only its checksum.
        for len in (8..archive.len() - 8).step_by(7) {
            let inputs = in_memory(&[(name, &archive[..len]), ("sound/cook.dlg", &dialog)]);
            assert_eq!(findings(&inputs), "error:corrupt", "{name} of {len} bytes");
            assert_eq!(files(&inputs), ["sound/cook.dlg"]);
        }
    }
}

#[test]
fn a_count_is_checked_before_it_is_believed() {
    for (name, empty, count_at) in [
        ("a.erf", erf("ERF V1.0", &[]), 16),
        ("a.rim", rim(&[]), 12),
        ("a.wad", wad(&[]), 4),
        ("a.bif", bif(Engine::Aurora, &[]), 8),
        ("chitin.key", key(Engine::Infinity, &[]), 8),
    ] {
        assert_eq!(findings(&in_memory(&[(name, &with_word(empty, count_at, u32::MAX))])), "error:corrupt");
    }
}

#[test]
fn one_bad_entry_does_not_cost_its_archive() {
    let archive = erf("ERF V1.0", &[("guard.dlg", &saying("a")), ("cook.dlg", &saying("b"))]);
    let inputs = in_memory(&[("a.erf", &with_word(archive, 160 + 2 * 24, u32::MAX))]);
    assert_eq!((files(&inputs), &*findings(&inputs)), (vec!["a.erf#cook.dlg".to_owned()], "error:corrupt"));
}

#[test]
fn archives_nest_four_deep() {
    let nested =
        |depth| (1..depth).fold(pk3(&[("guard.dlg", &saying("a"))]), |inner, _| pk3(&[("a.zip", &inner)]));
    assert_eq!(findings(&in_memory(&[("a.zip", &nested(4))])), "");
    assert_eq!(findings(&in_memory(&[("a.zip", &nested(5))])), "error:limit");
}

#[test]
fn a_small_archive_may_not_claim_to_unpack_to_much() {
    let archive = erf("ERF E1.0", &[("guard.dlg", &saying("a"))]);
    let plain_size_at = 160 + 44 + 12;
    assert_eq!(
        findings(&in_memory(&[("a.erf", &with_word(archive, plain_size_at, 200 << 20))])),
        "error:limit"
    );
}

#[test]
fn entries_may_not_name_the_same_bytes_over_and_over() {
    let mut members = vec![("a.dlg", &[][..]); 100];
    let large = saying(&"a".repeat(100_000));
    members[0].1 = &large;
    let mut archive = erf("ERF V1.0", &members);
    let list = 160 + 100 * 24;
    for entry in 1..100 {
        archive.copy_within(list..list + 8, list + 8 * entry);
    }
    assert_eq!(findings(&in_memory(&[("a.erf", &archive)])), "error:limit");
}

#[test]
fn an_oversized_file_is_refused_unread() {
    for (name, head) in [("a.dlg", saying("a")), ("a.bat", b"Leni: Hallo\nEnde\n".repeat(400))] {
        let folder = on_disk(&[(name, &head)]);
        std::fs::File::options()
            .write(true)
            .open(folder.path().join(name))
            .unwrap()
            .set_len(1 << 32)
            .unwrap();
        assert_eq!(findings(&Inputs::new().path(folder.path())), "error:limit");
    }
}
