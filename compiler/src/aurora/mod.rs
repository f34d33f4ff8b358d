//! The front end for Neverwinter Nights 1 and 2 and Knights of the Old Republic 1 and 2.

mod check;
mod codes;
mod engine;
mod gff;
mod guess;
mod journal;
mod language;
mod line;
mod lower;
mod module;
mod notation;
mod presentation;
mod read;
mod site;
mod syntax;
mod tables;
mod talk;
mod tlk;

pub(crate) use codes::CODES;
use rayon::prelude::*;

use self::engine::Engine;
use self::gff::Gff;
use self::module::Module;
use self::site::Site;
use self::talk::Talk;
use crate::backend::Unit;
use crate::context::{Context, Output};
use crate::input::{Resource, ResourceId};
use crate::nwscript::Scripts;
use crate::{Format, Game};

pub(crate) fn recognises(name: &str, head: &[u8]) -> bool {
    if head.starts_with(b"DLG V3.") {
        return true;
    }
    if !notation::is_text(name, head) {
        return false;
    }
    let head = notation::opening(head, 4096);
    // Where keys are sorted, the type comes last.
    let is_json =
        head.contains(r#""DLG ""#) && head.contains("__data_type") || head.contains(r#""EndConverAbort""#);
    let is_xml = head.contains("<gff3") && (head.contains(r#"type="DLG"#) || name.ends_with(".dlg.xml"));
    name.ends_with(".dlg.json") || if head.starts_with('{') { is_json } else { is_xml }
}

pub(crate) fn compile(context: &Context<'_>, files: &[ResourceId]) -> Output {
    let mut shared = Output::default();
    let modules = Module::of_each(context, files, &mut shared.diagnostics);
    let compiler = Compiler {
        context,
        engine: Engine::new(context, &mut shared.diagnostics),
        scripts: Scripts::new(context),
    };
    let dialogs =
        files.par_iter().zip(&modules).map(|(id, module)| compiler.file(context.catalog.get(*id), module));
    let mut output = shared.merge(dialogs.collect());
    output.diagnostics.extend(compiler.scripts.finish());
    output
}

struct Compiler<'a> {
    context: &'a Context<'a>,
    engine: Engine,
    scripts: Scripts<'a>,
}

impl Compiler<'_> {
    fn file(&self, resource: &Resource, module: &Module) -> Output {
        let Context { options, catalog, .. } = self.context;
        let mut output = Output::default();
        let diagnostics = &mut output.diagnostics;
        let Some(gff) = Gff::open(resource, "DLG", options, diagnostics) else { return output };
        let site = Site { gff: &gff, dialog: resource.stem() };

        let is_aurora = |game: &Game| game.format() == Format::Aurora;
        let named = options.game.filter(is_aurora);
        let known = named.or_else(|| catalog.game(resource.id).filter(is_aurora));
        let mut game = known.unwrap_or_else(|| guess::game(&gff, || module.usual_game(self.context)));
        let mut dlg = read::read(site, game, diagnostics);
        // Fields that are in use outweigh the rest of the folder.
        if let (None, Some((.., needed))) = (known, dlg.foreign) {
            game = needed;
            dlg = read::read(site, game, &mut Vec::new());
        }

        match Talk::new(dlg, game, site, module) {
            Ok(talk) => {
                check::check(&talk, diagnostics);
                let dialog = lower::lower(&talk, resource.id, &self.engine, &self.scripts);
                output.units.push(Unit::new(dialog, options));
                output.guesses.extend(named.is_none().then_some(game));
            }
            Err(error) => diagnostics.push(error),
        }
        output
    }
}
