//! The front end for Baldur's Gate, Icewind Dale, Planescape: Torment and their Enhanced Editions.
//!
//! A jump may lead into any other file, and what it does depends on the state that it leads to. So all files
//! are read first, and only then checked and lowered one by one.

mod binary;
mod check;
mod codes;
mod game;
mod links;
mod lower;
mod script;
mod setting;
mod syntax;
mod talk;
mod tlk;

pub(crate) use codes::CODES;
use rayon::prelude::*;

use self::links::Links;
use self::talk::Talk;
use crate::backend::{Expansions, Unit};
use crate::context::{Context, Output};
use crate::input::ResourceId;

pub(crate) fn recognises(_name: &str, head: &[u8]) -> bool {
    head.starts_with(b"DLG V1")
}

pub(crate) fn compile(context: &Context<'_>, files: &[ResourceId]) -> Output {
    let mut shared = Output::default();
    let read = files.par_iter().map(|&id| {
        let resource = context.catalog.get(id);
        Ok((resource, binary::read(resource.path, &resource.read()?)?))
    });
    let mut dlgs = Vec::with_capacity(files.len());
    for outcome in read.collect::<Vec<_>>() {
        match outcome {
            Ok(dlg) => dlgs.push(dlg),
            Err(error) => shared.diagnostics.push(error),
        }
    }
    let (settings, setting_of) = setting::gather(context, &dlgs, &mut shared.diagnostics);
    let talks = dlgs.par_iter().zip(setting_of);
    let talks: Vec<_> = talks.map(|((resource, dlg), at)| Talk::new(resource, dlg, &settings[at])).collect();
    let links = Links::new(context.catalog, &talks);

    let (expansions, names) = (Expansions::default(), lower::Names::new(&talks));
    let dialogs = talks.par_iter().enumerate().map(|(index, talk)| {
        if let Err(error) = talk.check_text_size() {
            return error.into();
        }
        let mut output = Output::default();
        check::talk(&links, index, context.options, &mut output.diagnostics);
        let dialog = lower::lower(&links, index, &names, context.options);
        output.units.push(Unit::of_tidy_code(dialog, &expansions, context.options));
        output.guesses.extend(talk.setting.is_guessed.then(|| talk.edition().game()));
        output
    });
    let (dialogs, similar) = rayon::join(|| dialogs.collect(), || check::similar_variables(&talks));
    shared.diagnostics.extend(similar);
    shared.merge(dialogs)
}
