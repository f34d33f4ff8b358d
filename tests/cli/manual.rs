//! Runs the `console` blocks of the README and the manual, each page in a folder with a copy of `examples/`.
//!
//! A line that starts with `$ ` is a command, and the lines below it are its output, if any is shown. `...`
//! stands for any text within a line, and alone for any lines. A command must succeed, unless `$ echo $?`
//! follows it. A block whose opening fence ends in `file=PATH` is written to that file.

use std::path::{Path, PathBuf};

use crate::harness::{DLGC, Folder, Run, files_in, repository};

const ANYTHING: &str = "...";
const SHOW_STATUS: &str = "echo $?";

fn pages() -> Vec<PathBuf> {
    let mut pages = [files_in(&repository("docs")), files_in(&repository("examples"))].concat();
    pages.push(repository("README.md"));
    pages.retain(|path| path.is_file() && path.extension().is_some_and(|it| it == "md"));
    pages
}

/// Each fenced block's opening words and its text.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("\n```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap_or((block, "")))
}

/// Each command and the output shown for it.
fn commands(block: &str) -> Vec<(&str, Vec<&str>)> {
    let mut commands: Vec<(_, Vec<_>)> = Vec::new();
    for line in block.lines() {
        match line.strip_prefix("$ ") {
            Some(command) => commands.push((command, Vec::new())),
            None => commands.last_mut().expect("a console block starts with `$ `").1.push(line),
        }
    }
    commands
}

/// What differs from the page, for each command.
fn mistakes(page: &str) -> Vec<String> {
    let folder = Folder::with_examples();
    let mut mistakes = Vec::new();
    for (opening, text) in blocks(page) {
        if let Some((_, name)) = opening.split_once("file=") {
            folder.write(name, format!("{text}\n"));
        }
        let commands = if opening == "console" { commands(text) } else { continue };
        let mut last_status = 0;
        for (index, (command, shown)) in commands.iter().enumerate() {
            let Run { status, stdout, .. } = shell(&folder, command, last_status);
            let may_fail = commands.get(index + 1).is_some_and(|(next, _)| *next == SHOW_STATUS);
            if (status != 0 && !may_fail) || !is_shown(shown, &stdout) {
                mistakes.push(format!("$ {command}\n{stdout}(exit status {status})\n"));
            }
            last_status = status;
        }
    }
    mistakes
}

fn shell(folder: &Folder, command: &str, last_status: i32) -> Run {
    let inherited = std::env::var_os("PATH").unwrap_or_default();
    let built = Path::new(DLGC).parent().map(Path::to_owned);
    let path = std::env::join_paths(built.into_iter().chain(std::env::split_paths(&inherited))).unwrap();
    let command = command.replace("cargo run --release --", "dlgc");
    let script = format!("exec 2>&1; (exit {last_status}); {command}");
    Run::of(folder.program("sh").env("PATH", path).args(["-c", &script]))
}

fn is_shown(shown: &[&str], output: &str) -> bool {
    let shown = shown.join("\n");
    let line = |line: &str| match line.trim_end() {
        ANYTHING => "(.*\n)*".to_owned(),
        line => line.split(ANYTHING).map(regex_lite::escape).collect::<Vec<_>>().join(".*") + " *\n",
    };
    let pattern = format!("^{}$", shown.trim_end().lines().map(line).collect::<String>());
    let output = format!("{}\n", output.trim_end());
    shown.trim().is_empty() || regex_lite::Regex::new(&pattern).unwrap().is_match(&output)
}

#[test]
fn every_command_does_what_its_page_shows() {
    let mut failures = String::new();
    for page in pages() {
        let mistakes = mistakes(&std::fs::read_to_string(&page).unwrap());
        failures.extend(mistakes.iter().map(|mistake| format!("\n{} has:\n{mistake}", page.display())));
    }
    assert!(failures.is_empty(), "{failures}");
}

#[test]
fn every_link_leads_to_a_file() {
    let link = regex_lite::Regex::new(r"\]\(([\w./-]+)[#)]").unwrap();
    let mut broken = Vec::new();
    for page in pages() {
        let text = std::fs::read_to_string(&page).unwrap();
        let prose = text.split('`').step_by(2).collect::<String>();
        let targets = link.captures_iter(&prose).map(|found| page.with_file_name(&found[1]));
        broken.extend(targets.filter(|it| !it.exists()).map(|target| (page.clone(), target)));
    }
    assert_eq!(broken, []);
}

#[test]
fn the_runner_notices_a_wrong_page() {
    let count =
        |block: &str| mistakes(&format!("\n```txt file=a\none\ntwo\n```\n```console\n{block}\n```")).len();
    for right in ["$ cat a", "$ cat a\no...\ntwo", "$ cat a\n...\ntwo", "$ dlgc nonsense\n$ echo $?\n2"] {
        assert_eq!(count(right), 0, "{right}");
    }
    for wrong in ["$ cat a\none", "$ cat a\no...", "$ dlgc nonsense", "$ dlgc nonsense\n$ echo $?\n1"] {
        assert_eq!(count(wrong), 1, "{wrong}");
    }
}
