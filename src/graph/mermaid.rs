//! Mermaid's flowcharts.

use std::fmt::Write;

use super::{Graph, Kind};

pub(crate) fn write(graphs: &[Graph]) -> String {
    let mut out = "flowchart LR\n".to_owned();
    for (graph, number) in graphs.iter().zip(0..) {
        for (at, card) in graph.cards.iter().enumerate() {
            let (open, close) = if card.kind == Kind::Choice { ('(', ')') } else { ('[', ']') };
            let [face, border] = card.colors();
            let _ = writeln!(out, "  d{number}n{at}{open}{}{close}", label(card.rows()));
            let _ = writeln!(out, "  style d{number}n{at} fill:{face},stroke:{border},color:#1b1f24");
        }
        for arrow in &graph.arrows {
            let label = if arrow.condition.is_empty() {
                String::new()
            } else {
                format!("|{}|", label(&arrow.condition))
            };
            let _ = writeln!(out, "  d{number}n{} -->{label} d{number}n{}", arrow.from, arrow.to);
        }
    }
    out
}

/// Mermaid reads HTML, Markdown, formulas, icons and directives in a label, so nearly every sign is coded.
fn label<'a>(rows: impl IntoIterator<Item = &'a String>) -> String {
    let code = |letter: char| match letter {
        // Even coded, two of these open a formula, unless a word joiner stands between them.
        '$' => "#36;#8288;".to_owned(),
        _ if letter.is_ascii_punctuation() && !",.?!'()".contains(letter) => format!("#{};", letter as u32),
        _ => letter.to_string(),
    };
    let rows = rows.into_iter().map(|row| row.chars().map(code).collect::<String>());
    // In the same way, `fa:fa-car` would be an icon.
    format!("\"{}\"", rows.collect::<Vec<_>>().join("<br>").replace("#58;fa#45;", "#58;#8288;fa#45;"))
}
