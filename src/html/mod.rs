//! The report to browse: one page, with its style, its scripts and its data inside.

mod data;

pub(crate) use data::Data;

const PAGE: &str = include_str!("page.html");
const STYLE: &str = include_str!("style.css");
/// Modules, each after those that it imports.
const SCRIPTS: [&str; 6] = [
    include_str!("data.js"),
    include_str!("dom.js"),
    include_str!("tree.js"),
    include_str!("dialogs.js"),
    include_str!("findings.js"),
    include_str!("main.js"),
];

pub(crate) fn page(data: &Data<'_>) -> String {
    // Without a `<`, no text can end its element. The scripts put it on the page only as text nodes.
    let data = serde_json::to_string(data).expect("keys are strings").replace('<', "\\u003c");
    let lines = SCRIPTS.iter().flat_map(|script| script.split_inclusive('\n'));
    let script: String = lines.filter(|line| !line.starts_with("import ")).collect();
    PAGE.replacen("/* style */", STYLE, 1).replacen("/* script */", &script, 1).replacen(
        "\"data goes here\"",
        &data,
        1,
    )
}
