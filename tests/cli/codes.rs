//! Snapshots of the findings that only the command makes, and that no code lacks one.

use crate::harness::{Folder, files_in, repository, rows};

#[test]
fn every_code_has_a_snapshot() {
    let files =
        files_in(&repository("")).into_iter().filter(|path| path.extension().is_some_and(|it| it == "snap"));
    let snapshots: String = files.map(|path| std::fs::read_to_string(path).unwrap()).collect();
    let mut codes = rows(&Folder::new().json("explain", 0)["codes"], &["code"]);
    codes.retain(|code| !snapshots.contains(&format!("[{code}]: ")));
    assert_eq!(codes, [""; 0]);
}

#[test]
fn a_wrong_call() {
    insta::assert_snapshot!(
        "usage",
        Folder::with_examples().run("play examples/harbour --dialog marne").exits(2).stderr
    );
}

#[test]
#[cfg(unix)]
fn an_output_that_cannot_be_written() {
    let folder = Folder::new().with("HALE.BAT", "Leni: a\nEnde\n").with("game.dpk/occupied", "");
    insta::assert_snapshot!("unwritable", folder.run("build HALE.BAT -o game.dpk").exits(1).stderr);
}

#[test]
fn what_a_patch_costs_saves() {
    let library = |ty| {
        format!(
            "cell mood: {ty}\naction Aktion(n: int) {{ mood = {} }}\n",
            if ty == "int" { "1" } else { "\"glad\"" }
        )
    };
    let folder = Folder::new().with("v1.dlib", library("int")).with("v2.dlib", library("string"));
    for (version, middle) in [(1, "Kunde: Is it fresh?\n"), (2, "")] {
        folder.write("HALE.BAT", format!("Leni: Good evening.\n{middle}Leni: Mustard?\nAktion 1\nEnde\n"));
        folder.run(&format!("build HALE.BAT --lib v{version}.dlib -o v{version}.dpk")).exits(0);
    }
    let run = folder.run("diff v1.dpk v2.dpk").exits(0);
    insta::assert_snapshot!("lost-place.reset-cell", run.stderr + &run.stdout);
    let changes = &folder.json("diff v1.dpk v2.dpk --deny lost-place", 1)["changes"];
    assert_eq!(rows(&changes["dialogs"], &["name", "lost", "moved"]), [r#"hale ["L2"] [["L3","L2"]]"#]);
}
