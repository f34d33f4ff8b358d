//! Archives that name their own members.

use dlgc_compiler::Inputs;
use dlgc_fixtures::containers::{erf, pk3, rim};

use crate::{files, findings, first_line, in_memory, on_disk, saying};

#[test]
fn each_kind_gives_its_dialogs_from_disk_and_from_memory() {
    // Longer than what is read to tell a file's kind.
    let speech = "Halt! ".repeat(1000);
    let members = [("map.xyz", &b"picture"[..]), ("guard.dlg", &saying(&speech))];
    let erfs =
        ["ERF V1.0", "MOD V1.0", "HAK V1.1", "NWM V1.0", "SAV V1.0", "MOD E1.0"].map(|it| erf(it, &members));
    for archive in erfs.into_iter().chain([rim(&members), pk3(&members)]) {
        // The name says nothing.
        let file = [("town.bin", &*archive)];
        let folder = on_disk(&file);
        for inputs in [in_memory(&file), Inputs::new().path(folder.path())] {
            assert_eq!(files(&inputs), ["town.bin#guard.dlg"]);
            assert_eq!((first_line(&inputs, "guard"), findings(&inputs)), (speech.clone(), String::new()));
        }
    }
}

#[test]
fn version_1_1_has_long_names() {
    let name = "the_guard_at_the_northern_gate_2";
    let archive = erf("MOD V1.1", &[(&format!("{name}.dlg"), &saying("Halt!"))]);
    assert_eq!(first_line(&in_memory(&[("town.mod", &archive)]), name), "Halt!");
}

#[test]
fn a_compressed_erf_may_use_zstd() {
    let dialog = saying("Halt!");
    let mut archive = erf("MOD E1.0", &[("guard.dlg", &dialog)]);
    let start = archive.windows(4).position(|bytes| bytes == b"XRES").unwrap();
    archive.truncate(start + 4);
    archive.extend([3, 2, dialog.len() as u32, 1, 0].map(u32::to_le_bytes).concat());
    // One frame, with a window of 1 KiB, of one block that is stored as it is.
    archive.extend(b"\x28\xb5\x2f\xfd\0\0");
    archive.extend(&((dialog.len() as u32) << 3 | 1).to_le_bytes()[..3]);
    archive.extend(dialog);
    let size = (archive.len() - start) as u32;
    archive[start - 12..start - 8].copy_from_slice(&size.to_le_bytes());
    assert_eq!(first_line(&in_memory(&[("town.mod", &archive)]), "guard"), "Halt!");
}

#[test]
fn archives_nest() {
    let module = erf("MOD V1.0", &[("guard.dlg", &saying("Halt!"))]);
    let download = pk3(&[("saves/game.sav", &erf("SAV V1.0", &[("town.sav", &module)]))]);
    let inputs = in_memory(&[("download.zip", &download)]);
    assert_eq!(files(&inputs), ["download.zip#saves/game.sav#town.sav#guard.dlg"]);
    assert_eq!(first_line(&inputs, "guard"), "Halt!");
}

#[test]
fn members_of_one_name_are_all_kept() {
    let archive = erf("ERF V1.0", &[("guard.dlg", &saying("a")), ("guard.dlg", &saying("b"))]);
    assert_eq!(files(&in_memory(&[("a.erf", &archive)])), ["a.erf#guard.dlg", "a.erf#guard.dlg~2"]);
}

#[test]
fn what_macos_adds_to_a_zip_is_passed_over() {
    let archive =
        pk3(&[("guard.dlg", &saying("a")), ("__MACOSX/._guard.dlg", b"\0\x05\x16\x07 resource fork")]);
    assert_eq!(findings(&in_memory(&[("a.zip", &archive)])), "");
}

#[test]
fn only_what_is_needed_is_read_from_a_large_archive() {
    let mut archive = erf("HAK V1.0", &[("guard.dlg", &saying("Halt!")), ("music.xyz", b"")]);
    let last_size = 160 + 2 * 24 + 12;
    archive[last_size..][..4].copy_from_slice(&(1_u32 << 30).to_le_bytes());
    let folder = on_disk(&[("big.hak", &archive)]);
    let path = folder.path().join("big.hak");
    // Four times the limit for a file that is read whole.
    std::fs::File::options()
        .write(true)
        .open(&path)
        .unwrap()
        .set_len(archive.len() as u64 + (1 << 30))
        .unwrap();
    assert_eq!(first_line(&Inputs::new().path(path), "guard"), "Halt!");
}
