//! The front end for Strife conversations as GZDoom runs them: USDF and ZSDF text, and binary lumps.
//!
//! `text` and `binary` read one lump, `load` follows includes, `order` lines the pages up as the engine does,
//! and `support` reads what a mod has beside its dialogs.

mod binary;
mod blocks;
mod check;
mod classes;
mod codes;
mod findings;
mod keys;
mod language;
mod lexer;
mod load;
mod lower;
mod mapinfo;
mod order;
mod parser;
mod recognise;
mod shelves;
mod support;
mod syntax;
mod text;
mod values;
mod walk;

use rayon::prelude::*;

pub(crate) use self::codes::CODES;
use self::findings::Findings;
use self::lower::{Engine, Lowering};
pub(crate) use self::recognise::recognises;
use self::shelves::Shelves;
use self::support::Support;
use crate::context::{Context, Output};
use crate::input::ResourceId;

pub(crate) fn compile(context: &Context<'_>, files: &[ResourceId]) -> Output {
    let mut shared = Output::default();
    let shelves = Shelves::new(context.catalog);
    let listed = mapinfo::dialog_lumps(context, &shelves, &mut shared.diagnostics);
    let (lumps, mut findings) = load::lumps(context, &shelves, [files, &listed].concat());
    let routes = order::routes(&lumps, &mut findings);
    check::lump_names(context.catalog, &lumps, &listed, &mut findings);
    let support = Support::read(context, &shelves, &lumps, &mut shared.diagnostics);
    let engine = Engine::new(context, &mut shared.diagnostics);
    let speakers = lower::speaker_suffixes(&lumps);

    let compile_lump = |(index, mut findings): (usize, Findings)| {
        let (lump, routes) = (&lumps[index], &routes[index]);
        let setting = support.setting(lump.resource);
        check::lump(lump, routes, &setting, &mut findings);
        let lowering = Lowering { lump, setting: &setting, engine: &engine, options: context.options };
        let units = lowering.units(routes, &speakers[index]).map_err(|limit| findings.push(limit));
        Output { units: units.unwrap_or_default(), diagnostics: findings.diagnostics, ..Output::default() }
    };
    shared.merge(findings.into_par_iter().enumerate().map(compile_lump).collect())
}
