//! The dialog lumps that a mod's MAPINFO names for every map.

use chumsky::IterParser;
use chumsky::prelude::{Parser, any};
use indexmap::IndexSet;

use super::codes::IGNORED_LUMP;
use super::findings::{Findings, brief};
use super::lexer::{Kind, Token, all_tokens, token, word};
use super::recognise::is_script_name;
use super::shelves::{Shelves, short_name};
use crate::context::Context;
use crate::diagnostic::{Diagnostic, Severity, Source, codes};
use crate::input::{CodePage, ResourceId, Role, read_text};

#[derive(Clone)]
enum Key {
    Include(Token),
    AddDialogues(Vec<Token>),
    Dialogue(Token),
}

pub(super) fn dialog_lumps(
    context: &Context<'_>,
    shelves: &Shelves<'_>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<ResourceId> {
    let inputs = context.catalog.all().iter().filter(|it| it.role == Role::Input);
    let mut files: IndexSet<_> =
        inputs.filter(|it| matches!(short_name(it), "mapinfo" | "zmapinfo")).map(|it| it.id).collect();
    let (mut lumps, mut next) = (Vec::new(), 0);
    while let Some(&id) = files.get_index(next) {
        next += 1;
        let mut findings = Findings::default();
        let read = read_text(context.catalog.get(id), CodePage::WESTERN, context.options, &mut Vec::new());
        match read.and_then(|file| Ok((keys(&file.source, &mut findings)?, file.source))) {
            Ok((keys, source)) => {
                let file = MapInfo { shelves, id, source: &source };
                lumps.extend(file.follow(&keys, &mut files, &mut findings));
            }
            Err(error) => findings.push(error),
        }
        diagnostics.append(&mut findings.diagnostics);
    }
    lumps
}

/// Only `gameinfo` has such keys, so the blocks need no parsing.
fn keys(source: &Source, findings: &mut Findings) -> Result<Vec<Key>, Diagnostic> {
    let (tokens, text) = (all_tokens(source, findings)?, &*source.text);
    let name = token(Kind::String).or(token(Kind::Word));
    let assigned = |key| word(text, key).ignore_then(token(Kind::Equals));
    let names = name.separated_by(token(Kind::Comma)).at_least(1).collect();
    let key = (word(text, "include").ignore_then(name).map(Key::Include))
        .or(assigned("adddialogues").ignore_then(names).map(Key::AddDialogues))
        .or(assigned("dialogue").ignore_then(name).map(Key::Dialogue));
    let keys = key.map(Some).or(any().to(None)).repeated().collect::<Vec<_>>().parse(&tokens).into_output();
    Ok(keys.into_iter().flatten().flatten().collect())
}

struct MapInfo<'a> {
    shelves: &'a Shelves<'a>,
    id: ResourceId,
    source: &'a Source,
}

impl MapInfo<'_> {
    fn follow(
        &self,
        keys: &[Key],
        files: &mut IndexSet<ResourceId>,
        findings: &mut Findings,
    ) -> Vec<ResourceId> {
        let (mut lumps, mut added) = (Vec::new(), None);
        for key in keys {
            match key {
                Key::Include(name) => {
                    files.extend(self.shelves.find(self.id, name.text(&self.source.text)).map(|it| it.id));
                }
                Key::AddDialogues(names) => {
                    added = added.or(names.first());
                    lumps.extend(names.iter().filter_map(|&name| self.lump(name, findings)));
                }
                Key::Dialogue(name) => {
                    if let Some(cleared) = added.take() {
                        let location = self.source.locate(cleared.span.range());
                        findings.push(
                            Diagnostic::new(
                                &IGNORED_LUMP,
                                location,
                                "a later `dialogue` clears this `adddialogues`",
                            )
                            .with_related(self.source.locate(name.span.range()), "here")
                            .with_engine("GZDoom does not load these lumps")
                            .with_help("put `dialogue` first"),
                        );
                    }
                    lumps.extend(self.lump(*name, findings));
                }
            }
        }
        lumps
    }

    fn lump(&self, token: Token, findings: &mut Findings) -> Option<ResourceId> {
        let name = Some(token.text(&self.source.text)).filter(|name| !name.is_empty())?;
        let found = self.shelves.find(self.id, name);
        if found.is_none() {
            let message = format!("the dialog lump `{}` is not among the inputs", brief(name));
            let is_strifes = is_script_name(&name.to_lowercase());
            findings.push(
                Diagnostic::new(&codes::UNKNOWN_NAME, self.source.locate(token.span.range()), message)
                    .with_severity(if is_strifes { Severity::Note } else { Severity::Warning })
                    .with_engine("GZDoom goes on without it")
                    .with_help("write its path from the root of the mod"),
            );
        }
        found.map(|lump| lump.id)
    }
}
