//! Tells which choices a menu hides, from the pack's debug information.

use std::collections::BTreeSet;

use dlgc_compiler::diagnostic::printable;
use dlgc_vm::Step;
use dlgc_vm::bytecode::{CellId, DebugInfo, Edge, FunctionId, Image, NodeKind, Operand};

use super::screen::remark;
use super::talk::{Place, Talk};
use crate::prose::one_line;
use crate::terminal::{self, BOLD, paint};

/// At a menu, lists the choices that it leaves out. After a talk, the links that were not followed.
pub(super) fn explain(talk: &Talk) {
    let (image, Place { session, scope, dialog, node }) = (talk.project.image(), &talk.place);
    let Some(debug) = &image.debug else { return remark("the pack was built without debug information") };
    let offered: Vec<_> = match session.current() {
        Some(Step::Menu(menu)) => menu.choices().map(|choice| choice.node().id()).collect(),
        _ => Vec::new(),
    };
    let from_here =
        debug.edges.iter().filter(|edge| edge.from == *node && (node.is_some() || edge.dialog == *dialog));
    let is_line = |edge: &Edge| image.nodes[edge.to.index()].kind == NodeKind::Line;
    let mut seen = BTreeSet::new();
    let hidden: Vec<_> = from_here
        .filter(|edge| !offered.contains(&edge.to) && (offered.is_empty() || !is_line(edge)))
        .filter(|edge| seen.insert((edge.to, edge.condition)))
        .collect();
    if hidden.is_empty() {
        remark("nothing is hidden here");
    }
    for edge in hidden {
        let target = &image.nodes[edge.to.index()];
        let name = paint(BOLD, printable(image.str(target.name)));
        terminal::out(&format!("  {name} {}\n", one_line(&image.texts[target.text.index()].source)));
        let condition = one_line(image.str(edge.condition));
        remark(&match &*condition {
            _ if edge.disabled => "  is switched off on purpose".to_owned(),
            "" => {
                "  has no condition: an earlier link won, or the talk has not put it on the menu".to_owned()
            }
            condition => format!("  needs {condition}"),
        });
        for cell in tested(image, debug, edge) {
            let name = image.str(image.cells[cell.index()].name);
            session
                .get(name)
                .iter()
                .for_each(|value| remark(&format!("  now {} = {value}", scope.shorten(name))));
        }
    }
}

/// The cells that the code of a link's condition names.
fn tested(image: &Image, debug: &DebugInfo, edge: &Edge) -> BTreeSet<CellId> {
    let mut cells = BTreeSet::new();
    for (index, (start, origin)) in debug.code.iter().enumerate() {
        if origin.source != edge.condition || edge.condition.0 == 0 {
            continue;
        }
        let function = image.functions.partition_point(|function| function.start <= *start).saturating_sub(1);
        if image.functions[function].dialog != Some(edge.dialog) {
            continue;
        }
        let next = debug.code.get(index + 1).map_or(usize::MAX, |(next, _)| next.index());
        let end = image.extent(FunctionId(function as u32)).end.min(next);
        for mut op in image.code.get(start.index()..end).unwrap_or_default().iter().copied() {
            op.visit_operands(|operand| {
                if let Operand::CellId(cell) = operand {
                    cells.insert(*cell);
                }
            });
        }
    }
    cells
}
