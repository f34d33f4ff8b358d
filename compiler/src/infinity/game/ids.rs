//! A game's own IDS files, plain or encrypted.

use chumsky::prelude::*;
use logos::Logos;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{CallKind, Kind, Signature, built_in, folded, number};
use crate::Options;
use crate::diagnostic::Diagnostic;
use crate::infinity::binary;
use crate::input::{CodePage, Resource, read_text};
use crate::ir::Symbol;

/// Repeats over all that follows the mark `FF FF`.
const KEY: [u128; 4] = [
    0x88a88fba8ad3b9f5edb1cfeaaae4b5fb,
    0xeb82f990cac9b5e7dc8eb7aceef7e0ca,
    0x8eeaca80cec5adb7c4d08493d5f0ebc8,
    0xb49dccafa595ba9987d29de391ba90ca,
];

/// The files of one game that matter to dialogs.
#[derive(Default)]
pub(in crate::infinity) struct IdsFiles {
    /// By the file's stem.
    files: FxHashMap<Symbol, Ids>,
}

pub(super) struct Ids {
    /// In the order of the file. A plain symbol has no parameters.
    pub entries: Vec<Signature>,
    /// The first entry of each folded name.
    first: FxHashMap<String, usize>,
}

impl IdsFiles {
    /// Reads the tables of calls and the lists that they name. No two `files` have one name.
    pub(in crate::infinity) fn read(
        files: &[&Resource],
        user_lists: impl Iterator<Item = Symbol>,
        options: &Options,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> IdsFiles {
        let mut own = IdsFiles::default();
        if files.is_empty() {
            return own;
        }
        let tables = ["trigger", "action", "instant", "dlginst", "object"].map(Symbol::from);
        let in_objects =
            ["ea", "faction", "team", "general", "race", "subrace", "class", "specific", "classmsk"];
        own.add(files, &tables.into_iter().collect(), options, diagnostics);
        let built_in = [CallKind::Trigger, CallKind::Action].into_iter().flat_map(built_in::signatures);
        let signatures = own.files.values().flat_map(|ids| &ids.entries).chain(built_in.map(|(_, it)| it));
        let lists = signatures.flat_map(|it| &it.params).filter_map(|kind| match kind {
            Kind::Int(list) => *list,
            _ => None,
        });
        let lists =
            lists.chain(user_lists).chain(in_objects.map(Symbol::from)).map(|list| stem(&list)).collect();
        own.add(files, &lists, options, diagnostics);
        own
    }

    fn add(
        &mut self,
        files: &[&Resource],
        wanted: &FxHashSet<Symbol>,
        options: &Options,
        diagnostics: &mut Vec<Diagnostic>,
    ) {
        for file in files {
            let stem = stem(&file.stem());
            if wanted.contains(&stem) && !self.files.contains_key(&stem) {
                match Ids::read(file, options) {
                    Ok(ids) => drop(self.files.insert(stem, ids)),
                    Err(diagnostic) => diagnostics.push(diagnostic),
                }
            }
        }
    }

    pub(super) fn list(&self, name: &str) -> Option<&Ids> {
        if self.files.is_empty() { None } else { self.files.get(&stem(name)) }
    }

    pub(super) fn calls(&self, kind: CallKind) -> Option<&Ids> {
        self.list(&kind.to_string())
    }
}

/// A resref has eight letters, so the list `alignment` is in ALIGNMEN.IDS.
fn stem(list: &str) -> Symbol {
    folded(&list[..list.floor_char_boundary(8)]).as_str().into()
}

impl Ids {
    fn read(file: &Resource, options: &Options) -> Result<Ids, Diagnostic> {
        let bytes = file.read()?;
        let entries = match bytes.strip_prefix(&[0xff, 0xff]) {
            Some(encrypted) => {
                let key = KEY.into_iter().flat_map(u128::to_be_bytes).cycle();
                let plain: Vec<u8> = encrypted.iter().zip(key).map(|(byte, key)| byte ^ key).collect();
                parse(&binary::decode(&plain))
            }
            // The names are ASCII, so a doubt about the encoding is of no account.
            None => parse(&read_text(file, CodePage::WESTERN, options, &mut Vec::new())?.source.text),
        };
        let first = entries.iter().enumerate().rev().map(|(at, entry)| (folded(&entry.name), at)).collect();
        Ok(Ids { entries, first })
    }

    pub(super) fn get(&self, name: &str) -> Option<&Signature> {
        self.first.get(&folded(name)).map(|&at| &self.entries[at])
    }
}

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\x00\x1a]+")]
enum Token<'a> {
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[token("*")]
    Star,
    #[regex(r"[\r\n]+")]
    Newline,
    #[regex(r"[^ \t\x00\x1a\r\n(),:*]+")]
    Word(&'a str),
}

/// Skips each line that is not a number and a name, as the headers are.
fn parse(text: &str) -> Vec<Signature> {
    let tokens: Vec<_> = Token::lexer(text).flatten().collect();
    let word = select! { Token::Word(word) => word };
    let param = word
        .then_ignore(just::<_, _, extra::Default>(Token::Colon))
        .then_ignore(word.repeated())
        .then(just(Token::Star).ignore_then(word).or_not())
        .then_ignore(none_of([Token::Comma, Token::Close, Token::Newline]).repeated())
        .map(|(kind, list): (&str, Option<&str>)| match folded(kind).as_str() {
            "s" => Kind::String,
            "i" => Kind::Int(list.map(|list| folded(list).as_str().into())),
            "p" => Kind::Point,
            "a" => Kind::Action,
            // Some files have the digit 0 for the letter O.
            _ => Kind::Object,
        });
    let params = just(Token::Open).ignore_then(param.separated_by(just(Token::Comma)).collect::<Vec<_>>());
    let entry = word.then(word).then(params.or_not()).map(|((value, name), params)| {
        Some(Signature {
            name: name.into(),
            number: number(value)?,
            params: params.unwrap_or_default().into(),
        })
    });
    let line = entry.or_not().then_ignore(none_of([Token::Newline]).repeated());
    let lines = line.separated_by(just(Token::Newline)).collect::<Vec<_>>().parse(&tokens[..]).into_output();
    lines.into_iter().flatten().flatten().flatten().collect()
}
