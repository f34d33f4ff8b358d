//! The files of the repository that code makes. `DLGC_UPDATE=1` rewrites them rather than failing.

use crate::examples;
use crate::harness::{Folder, repository};

#[track_caller]
fn assert_current(name: &str, contents: &[u8]) {
    let path = repository(name);
    if std::env::var_os("DLGC_UPDATE").is_some() {
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, contents).unwrap();
    }
    assert!(
        std::fs::read(path).is_ok_and(|stored| stored == contents),
        "{name} is out of date: run `DLGC_UPDATE=1 cargo test --test cli generated`"
    );
}

#[test]
fn the_examples_binary_files_are_current() {
    for (name, contents) in examples::binary_files() {
        assert_current(name, &contents);
    }
}

/// The page keeps what stands above the marker, and the rest is what `explain` says.
#[test]
fn the_page_of_diagnostics_is_current() {
    const PAGE: &str = "docs/diagnostics.md";
    const MARKER: &str = "<!-- The rest is generated: DLGC_UPDATE=1 cargo test --test cli generated -->\n";
    let stored = std::fs::read_to_string(repository(PAGE)).unwrap();
    let (introduction, _) = stored.split_once(MARKER).expect("the page has its marker");

    let (mut table, mut entries) = (String::new(), String::new());
    for entry in Folder::new().json("explain", 0)["codes"].as_array().unwrap() {
        let [code, severity, summary, explanation] =
            ["code", "severity", "summary", "explanation"].map(|field| entry[field].as_str().unwrap());
        table += &format!("| [`{code}`](#{code}) | {severity} | {} |\n", summary.replace('|', "\\|"));
        entries += &format!("\n### {code}\n\n{explanation}\n");
    }
    let heading = "| Code | Usual severity | Meaning |\n|---|---|---|\n";
    assert_current(PAGE, format!("{introduction}{MARKER}\n{heading}{table}{entries}").as_bytes());
}

#[test]
fn the_readmes_picture_is_current() {
    let folder = Folder::with_examples();
    folder.run("graph examples/buggy --verdicts -o buggy.svg").exits(0);
    assert_current("examples/buggy.svg", &folder.read("buggy.svg"));
}
