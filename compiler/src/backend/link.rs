//! Joins the dialogs, and the shared routines that they call, into one image.

use dlgc_vm::bytecode::{self, Addr, DebugInfo, Image, Op};

use super::Unit;
use super::emit::Code;
use super::outline::Outline;
use super::program::{self, Bases, Numbering, Piece};
use super::relocate::Tables;
use super::strings::{StoredPath, Strings};
use crate::Options;
use crate::diagnostic::{Diagnostic, Location, codes};
use crate::ir::{Dialog, Ending, FunctionId};

pub(crate) fn link(
    mut units: Vec<Unit>,
    options: &Options,
    stored_path: StoredPath<'_>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Image {
    units.sort_by_key(|unit| unit.dialog.key);
    let (dialogs, codes): (Vec<_>, Vec<_>) = units.into_iter().map(|unit| (unit.dialog, unit.pieces)).unzip();
    let (pieces, numbering) = program::resolve(&dialogs, codes, options);
    pieces.iter().for_each(|piece| report_oversize(piece, &dialogs, diagnostics));
    let ((code, strings), outline) = rayon::join(
        || link_code(pieces, &numbering, options, stored_path),
        || Outline::new(dialogs, &numbering, options, stored_path),
    );
    outline.join(code, strings)
}

fn link_code<'a>(
    pieces: Vec<Piece>,
    numbering: &Numbering,
    options: &'a Options,
    stored_path: StoredPath<'a>,
) -> (Image, Strings<'a>) {
    let mut tables = Tables::new(options, stored_path, pieces.iter().map(|piece| &piece.code.pools));
    let mut image = Image { debug: (!options.strip).then(DebugInfo::default), ..Image::default() };
    image.functions.reserve_exact(numbering.ids.len());
    image.code.reserve_exact(pieces.iter().map(|piece| piece.code.ops.len()).sum());
    for piece in pieces {
        let bases = piece.dialog.map_or(Bases::default(), |id| numbering.bases(id));
        place(piece, bases, &numbering.ids, &mut tables, &mut image);
    }
    tables.finish(image)
}

/// Appends a piece's live functions to the image.
fn place(piece: Piece, bases: Bases, ids: &[Option<FunctionId>], tables: &mut Tables<'_>, image: &mut Image) {
    let Code { functions, ops, origins, pools } = piece.code;
    let relocation = tables.absorb(pools, bases);
    for (emitted, id) in functions.into_iter().zip(&ids[piece.first_function..]) {
        if id.is_none() {
            continue;
        }
        let start = Addr(image.code.len() as u32);
        let callee = |local: FunctionId| ids[piece.callees[local.index()]?];
        image.code.extend(ops[emitted.ops()].iter().map(|&op| {
            relocation.apply(op, start, callee).unwrap_or(match op {
                Op::Goto { .. } => Op::End { ending: Ending::Missing },
                _ => Op::Fault { message: tables.missing_routine },
            })
        }));
        if let Some(debug) = &mut image.debug {
            let within = origins[emitted.origins()].iter().filter(|(at, _)| at.index() < emitted.ops().len());
            debug
                .code
                .extend(within.map(|&(at, origin)| (Addr(start.0 + at.0), tables.strings.origin(origin))));
        }
        let name = match &piece.module {
            Some(module) => format!("{}.{}", module.name, emitted.name).as_str().into(),
            None => emitted.name,
        };
        image.functions.push(bytecode::Function {
            kind: emitted.kind,
            name: tables.strings.id(name),
            dialog: piece.dialog,
            node: emitted.node.map(|local| bases.node(local)),
            start,
            registers: emitted.registers.into(),
            params: emitted.params,
            results: emitted.results.into(),
        });
    }
}

fn report_oversize(piece: &Piece, dialogs: &[Dialog], diagnostics: &mut Vec<Diagnostic>) {
    for emitted in piece.code.functions.iter().filter(|emitted| emitted.too_large) {
        let location = Location::file(piece.dialog.map_or(emitted.name, |id| dialogs[id.index()].file));
        let message = format!("`{}` holds more values at once than the VM has registers", emitted.name);
        diagnostics.push(Diagnostic::new(&codes::LIMIT, location, message));
    }
}
