//! Reads the dialog lumps among the inputs, and those that they include.

use indexmap::IndexSet;
use rayon::prelude::*;

use super::codes::IGNORED_LUMP;
use super::findings::{Findings, brief};
use super::recognise::{is_binary, is_script_name};
use super::shelves::{Shelves, depth_in};
use super::syntax::{Lump, Text};
use super::{binary, text};
use crate::Options;
use crate::context::Context;
use crate::diagnostic::{Diagnostic, Location, Severity, codes};
use crate::input::{CodePage, Resource, ResourceId, read_text};

/// Each lump once, and its findings. One that cannot be read is there, but empty.
pub(super) fn lumps(
    context: &Context<'_>,
    shelves: &Shelves<'_>,
    files: Vec<ResourceId>,
) -> (Vec<Lump>, Vec<Findings>) {
    let mut wanted: IndexSet<_> = files.into_iter().collect();
    let mut loaded = Vec::new();
    while loaded.len() < wanted.len() {
        let read_one = |index| read(context.catalog.get(wanted[index]), context.options);
        let wave: Vec<_> = (loaded.len()..wanted.len()).into_par_iter().map(read_one).collect();
        for (mut lump, mut findings) in wave {
            for index in 0..lump.includes.len() {
                let included = resolve(shelves, &lump, &lump.includes[index].name, &mut findings);
                lump.includes[index].lump = included.map(|id| wanted.insert_full(id).0);
            }
            loaded.push((lump, findings));
        }
    }
    loaded.into_iter().unzip()
}

fn read(resource: &Resource, options: &Options) -> (Lump, Findings) {
    let mut lump = Lump {
        resource: resource.id,
        file: resource.path,
        name: resource.stem(),
        size: resource.size() as usize,
        source: None,
        includes: Vec::new(),
        conversations: Vec::new(),
    };
    let mut findings = Findings::default();
    if let Err(error) = fill(&mut lump, resource, options, &mut findings) {
        findings.diagnostics.push(error);
    }
    for Diagnostic { location, .. } in &mut findings.diagnostics {
        let in_text = location.excerpt.as_ref().map(|excerpt| excerpt.range.start as u64);
        if let Some(offset) = location.offset.or(in_text) {
            lump.name_place(location, offset as u32);
        }
    }
    (lump, findings)
}

fn fill(
    lump: &mut Lump,
    resource: &Resource,
    options: &Options,
    findings: &mut Findings,
) -> Result<(), Diagnostic> {
    let bytes = resource.read()?;
    if is_binary(&bytes) {
        lump.conversations = binary::read(resource.path, &bytes, options, findings)?;
        return Ok(());
    }
    drop(bytes);
    let file = read_text(resource, CodePage::WESTERN, options, &mut findings.diagnostics)?;
    let mut ignored = |message, engine, help| {
        let diagnostic = Diagnostic::new(&IGNORED_LUMP, Location::file(resource.path), message);
        findings.push(diagnostic.with_engine(engine).with_help(help));
    };
    if file.utf16 {
        ignored("the lump is UTF-16", "GZDoom takes it for a binary lump", "save it as UTF-8");
    } else if file.bare_cr && file.source.text.contains("//") {
        let engine = "GZDoom takes everything after the first `//` for a comment";
        ignored("the lump's lines end in a lone CR", engine, "save it with LF or CR LF");
    }
    let (includes, conversations) = text::read(&file.source, findings)?;
    if conversations.iter().map(|it| 1 + it.pages.len()).sum::<usize>() > crate::limits::LUMP_PAGES {
        let message = format!("the lump has more than {} conversations and pages", crate::limits::LUMP_PAGES);
        return Err(Diagnostic::new(&codes::LIMIT, Location::file(resource.path), message));
    }
    (lump.includes, lump.conversations) = (includes, conversations);
    lump.source = Some(file.source);
    Ok(())
}

fn resolve(shelves: &Shelves<'_>, lump: &Lump, name: &Text, findings: &mut Findings) -> Option<ResourceId> {
    const GOES_ON: &str = "GZDoom prints a message and goes on without it";
    let Some(included) = shelves.find(lump.resource, &name.value) else {
        let message = format!("the included lump `{}` is not among the inputs", brief(&name.value));
        let diagnostic = Diagnostic::new(&codes::UNKNOWN_NAME, lump.locate(name.span), message);
        findings.push(if is_script_name(&name.value.to_lowercase()) {
            diagnostic.with_severity(Severity::Note).with_engine("GZDoom takes it from Strife, if that is the game")
        } else {
            diagnostic.with_engine(GOES_ON).with_help(
                "write its path from the root of the mod; if it lies outside the inputs, name that root with `--include`",
            )
        });
        return None;
    };
    let is_zip = |archive: &&Resource| !archive.name.ends_with(".wad");
    let archive = included.archive.map(|id| shelves.catalog.get(id)).filter(is_zip);
    let folders = name.value.trim_start_matches('/').matches(['/', '\\']).count();
    if let Some(archive) = archive.filter(|archive| depth_in(archive, included) > folders) {
        let message = format!("`{}` is not a path from the root of the archive", brief(&name.value));
        findings.push(
            Diagnostic::new(&IGNORED_LUMP, lump.locate(name.span), message)
                .with_engine(GOES_ON)
                .with_help(format!("write `{}`", &included.path[archive.path.len() + 1..])),
        );
    }
    Some(included.id)
}
