//! The command on whole families of real files.

use dlgc_fixtures::corpus;
use serde_json::json;

use crate::harness::{Folder, repository, rows};

/// Some of the USDF lumps are faulty.
const FAMILIES: [(&str, i32); 3] = [("infinity", 0), ("aurora", 0), ("usdf", 1)];

fn assert_ten_million_turns_agree(folder: &Folder, input: &str) {
    let [interpreted, compiled] = ["interp", "jit"].map(|engine| {
        folder.json(&format!("sim '{input}' --random 10000000 --seed 7 --engine {engine}"), 0)["random"]
            .take()
    });
    assert_eq!(
        (&interpreted["turns"], &interpreted["checksum"]),
        (&json!(10_000_000), &compiled["checksum"]),
        "{input}"
    );
}

#[test]
#[ignore = "needs DLGC_CORPUS"]
fn each_family_builds_alike_on_any_number_of_threads_and_plays_alike_on_both_engines() {
    let folder = Folder::new();
    for (family, status) in FAMILIES {
        for jobs in [1, 5] {
            folder.json(
                &format!("build '{}' --keep-going --jobs {jobs} -o {jobs}.dpk", corpus(family).display()),
                status,
            );
        }
        assert!(folder.read("1.dpk") == folder.read("5.dpk"), "{family}");
        assert_ten_million_turns_agree(&folder, "1.dpk");
    }
    assert_ten_million_turns_agree(&folder, &repository("examples/harbour/wuerstelstand").to_string_lossy());
}

#[test]
#[ignore = "needs DLGC_CORPUS"]
fn every_container_opens() {
    for (family, expected) in [("aurora", &["aurora"][..]), ("infinity", &[])] {
        let found =
            Folder::new().json(&format!("info '{}'", corpus(&format!("{family}/containers")).display()), 0);
        let formats = rows(&found["dialogs"], &["format"]);
        assert!(expected.iter().all(|format| formats.contains(&format.to_string())), "{family}");
        assert!(
            !rows(&found["diagnostics"], &["code"])
                .iter()
                .any(|code| ["corrupt", "not-a-dialog"].contains(&&**code))
        );
    }
}

#[test]
#[ignore = "needs DLGC_CORPUS and gettext"]
fn real_texts_make_a_valid_po_file() {
    let folder = Folder::new();
    for input in ["aurora/nwn", "infinity/weidu-compiled", "usdf"] {
        folder
            .run(&format!("text export '{}' --keep-going -o de.po", corpus(input).display()))
            .says("texts to de.po");
        crate::harness::Run::of(folder.program("msgfmt").args(["-c", "de.po"])).exits(0);
        std::fs::remove_file(folder.path("de.po")).unwrap();
    }
}
