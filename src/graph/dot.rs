//! Graphviz's DOT.

use std::fmt::Write;

use super::{Graph, Kind, escape};

pub(crate) fn write(graphs: &[Graph]) -> String {
    let mut out =
        "digraph dialogs {\n  rankdir=LR;\n  node [shape=box, fontname=\"sans-serif\", fontsize=11];\n  \
                   edge [fontname=\"monospace\", fontsize=9];\n"
            .to_owned();
    for (graph, number) in graphs.iter().zip(0..) {
        let _ = writeln!(out, "  subgraph cluster_{number} {{\n    label={};", label([&graph.name]));
        for (at, card) in graph.cards.iter().enumerate() {
            let style = if card.kind == Kind::Choice { "filled,rounded" } else { "filled" };
            let (label, [face, border]) = (label(card.rows()), card.colors());
            let _ = writeln!(
                out,
                "    d{number}n{at} [label={label}, style=\"{style}\", fillcolor=\"{face}\", color=\"{border}\"];"
            );
        }
        for arrow in &graph.arrows {
            let _ = writeln!(
                out,
                "    d{number}n{} -> d{number}n{} [label={}];",
                arrow.from,
                arrow.to,
                label(&arrow.condition)
            );
        }
        out += "  }\n";
    }
    out + "}\n"
}

/// Rows set to the left. Graphviz reads both backslash escapes and HTML entities in a label.
fn label<'a>(rows: impl IntoIterator<Item = &'a String>) -> String {
    format!(
        "\"{}\"",
        rows.into_iter().map(|row| escape(row).replace('\\', "\\\\") + "\\l").collect::<String>()
    )
}
