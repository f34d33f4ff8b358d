//! Which findings are shown, and how.

use std::process::Stdio;

use crate::harness::{Folder, Run, rows};

const DANGLING: &str = "Leni: a\nSprung nowhere\nEnde\n";

fn project() -> Folder {
    Folder::new().with("mod/HALE.BAT", DANGLING)
}

fn found(folder: &Folder, call: &str, status: i32) -> Vec<String> {
    rows(&folder.json(call, status)["diagnostics"], &["severity", "code", "line"])
}

#[test]
fn allow_drops_a_finding_and_deny_makes_it_fail() {
    let folder = project();
    assert_eq!(found(&folder, "check mod", 0), ["warning dangling-target 2"]);
    assert_eq!(found(&folder, "check mod --deny warnings", 1), ["error dangling-target 2"]);
    assert_eq!(found(&folder, "check mod --deny warnings --allow dangling-target", 0), [""; 0]);
    folder.write("mod/HALE.BAT", "Leni: a\nRechne (\nEnde\n");
    assert_eq!(found(&folder, "check mod --allow syntax", 1), ["error syntax 2"]);
}

#[test]
fn a_project_file_gives_inputs_and_options_and_flags_overrule_it() {
    let folder =
        project().with("dlgc.toml", "\u{feff}inputs = [\"mod\"]\r\ndeny = [\"dangling-target\"]\r\n");
    folder.run("check").exits(1);
    Run::of(folder.command("check").current_dir(folder.path("mod"))).exits(1);
    folder.run("check --allow dangling-target").exits(0);
    folder.write("dlgc.toml", "inptus = []");
    folder.run("check").exits(2).says("dlgc.toml:1").says("inptus");
}

#[test]
fn a_baseline_excuses_old_findings_though_they_move_and_no_new_ones() {
    let (folder, call) = (project(), "check mod --deny warnings --baseline known.json");
    folder.run(&format!("{call} --update-baseline")).exits(0);
    folder.write("mod/HALE.BAT", format!("Leni: new\n{DANGLING}"));
    folder.run(call).exits(0).says("1 in the baseline");
    folder.write("mod/HALE.BAT", format!("{DANGLING}Sprung elsewhere\n"));
    assert_eq!(found(&folder, call, 1), ["error dangling-target 4"]);
}

#[test]
fn repeats_are_grouped_and_notes_only_counted() {
    let folder = project()
        .with("mod/OTHER.BAT", DANGLING)
        .with("mod/toll.dlg", Folder::with_examples().read("examples/buggy/TOLL.dlg"));
    let run = folder.run("check mod").exits(0).says("also at").says("note").omits("note[");
    assert_eq!(run.stderr.matches("warning[dangling-target]").count(), 1);
    folder.run("check mod --notes").says("note[shadowed-link]");
}

#[test]
fn colour_follows_the_terminal_unless_it_is_asked_for() {
    let folder = project();
    folder.run("check mod").omits("\x1b[");
    folder.run("check mod --color always").says("\x1b[");
    Run::of(folder.command("check mod").env("CLICOLOR_FORCE", "1").env("NO_COLOR", "1")).omits("\x1b[");
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let (folder, (reader, writer)) = (Folder::with_examples(), std::io::pipe().unwrap());
    drop(reader);
    Run::of(folder.command("disasm examples/harbour").stdout(Stdio::from(writer))).exits(0).omits("error");
}

#[test]
fn sarif_names_the_rule_and_the_place() {
    let log: serde_json::Value =
        serde_json::from_str(&project().run("check mod --format sarif").exits(0).stdout).unwrap();
    let result = &log["runs"][0]["results"][0];
    let place = &result["locations"][0]["physicalLocation"];
    assert_eq!(
        [&log["version"], &result["ruleId"], &place["artifactLocation"]["uri"]],
        ["2.1.0", "dangling-target", "mod/HALE.BAT"]
    );
    assert_eq!(place["region"]["startLine"], 2);
}

#[test]
fn explain_and_completions() {
    let folder = Folder::new();
    folder.run("explain dead-end").exits(0).says("no reply or link is valid");
    folder.run("explain dead-edn").exits(2).says("did you mean `dead-end`?");
    folder.run("completions bash").exits(0).says("--start-rule");
}
