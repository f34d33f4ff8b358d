//! `graph` in its three forms. The report and Mermaid are tried in a browser, by `tests/web`.

use dlgc_fixtures::infinity::{Dlg, Tlk, reply, say};

use crate::harness::{Folder, Run};

const HOSTILE: &str = r#"<b>&amp; "x" \N \ ]]> -->"#;

fn draw(folder: &Folder, arguments: &str, file: &str) -> String {
    folder.run(&format!("graph {arguments} -o {file}")).exits(0);
    String::from_utf8(folder.read(file)).unwrap()
}

fn texts(svg: &str) -> Vec<String> {
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let document = roxmltree::Document::parse_with_options(svg, options).unwrap();
    document
        .descendants()
        .filter(|it| it.has_tag_name("text"))
        .filter_map(|it| Some(it.text()?.to_owned()))
        .collect()
}

fn with_dialog(dlg: &Dlg) -> Folder {
    let mut table = Tlk::new();
    Folder::new().with("mod/talk.dlg", dlg.write(&mut table)).with("mod/dialog.tlk", table.bytes())
}

fn hostile() -> Folder {
    with_dialog(&Dlg::from([say(HOSTILE).when("True()").with([reply("\x1b\u{ffff}").goto(0)])]))
}

#[test]
fn a_picture_has_texts_conditions_actions_and_verdicts() {
    let shown = texts(&draw(&Folder::with_examples(), "examples/buggy --verdicts", "toll.svg"));
    for row in
        ["Ten gold to cross the bridge.", "PartyGoldGT(10)", "TakePartyGold(10)", "S3 toll ✗ unreachable"]
    {
        assert!(shown.iter().any(|it| it.eq_ignore_ascii_case(row)), "{row} is not among {shown:#?}");
    }
}

#[test]
fn text_stays_text_in_svg() {
    assert!(texts(&draw(&hostile(), "mod", "talk.svg")).contains(&HOSTILE.to_owned()));
}

#[test]
#[ignore = "needs Graphviz"]
fn text_stays_text_in_dot() {
    let folder = hostile();
    draw(&folder, "mod", "talk.dot");
    let drawn = Run::of(folder.program("dot").args(["-Tsvg", "talk.dot"])).exits(0).stdout;
    assert!(texts(&drawn).contains(&HOSTILE.to_owned()), "{drawn}");
}

#[test]
fn a_large_dialog_shows_each_node_once_and_keeps_every_link() {
    let state = |at: u32| say("line").with([reply("on").goto((at + 1) % 100), reply("back").goto(0)]);
    let folder = with_dialog(&Dlg::from((0..100).map(state)));
    let svg = draw(&folder, "mod", "talk.svg");
    let count = |test: fn(&str) -> bool| texts(&svg).iter().filter(|row| test(row)).count();
    assert_eq!((count(|row| row == "line"), count(|row| row == "back")), (100, 100));
    assert_eq!(svg.matches("class=\"arrow\"").count() + count(|row| row.starts_with('→')), 400);
}

#[test]
fn a_stripped_pack_cannot_be_drawn() {
    let folder = Folder::with_examples();
    folder.run("build examples/buggy --strip -o toll.dpk").exits(0);
    folder.run("graph toll.dpk -o toll.svg").exits(2).says("--strip");
}
