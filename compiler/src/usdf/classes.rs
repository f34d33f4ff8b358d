//! The actor classes of the base games and of a mod: their names, and what each descends from.

use std::sync::LazyLock;

use indexmap::{IndexMap, IndexSet};

use super::lexer::{Kind, Token, tokens};
use super::shelves::{Shelves, short_name};
use crate::Options;
use crate::diagnostic::Diagnostic;
use crate::input::{CodePage, ResourceId, read_text};
use crate::ir::Symbol;

/// The lumps that declare classes.
pub(super) const LUMPS: [&str; 2] = ["decorate", "zscript"];

/// What a class means to a choice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Nature {
    /// A cost tests it, but never takes it.
    Kept,
    /// It cannot be given twice.
    Weapon,
    /// The mod declares it as an actor that no one can carry.
    NoItem,
    Other,
}

#[derive(Clone, Copy)]
pub(super) struct Declaration {
    name: Symbol,
    /// In lower case.
    parent: Option<Symbol>,
}

/// By lower-case name.
#[derive(Default)]
pub(super) struct Declared(IndexMap<Symbol, Declaration>);

impl Declared {
    pub(super) fn new<'a>(declarations: impl Iterator<Item = &'a Declaration>) -> Declared {
        Declared(declarations.map(|&it| (fold(&it.name), it)).collect())
    }
}

/// By lower-case name or conversation ID: the usual spelling, and the nature.
static BUILT_IN: LazyLock<IndexMap<Symbol, (&str, Nature)>> = LazyLock::new(|| {
    let rows = dlgc_stdlib::usdf::CLASSES.text.lines().filter_map(|line| line.split_once(' '));
    let classes = rows.flat_map(|(kind, names)| {
        let nature = match kind {
            "kept" => Nature::Kept,
            "weapon" => Nature::Weapon,
            _ => Nature::Other,
        };
        names.split(' ').map(move |name| (fold(name), (name, nature)))
    });
    classes.collect()
});

/// The classes that one lump can name. Every `key` is in lower case.
pub(super) struct Classes<'a>(Vec<&'a Declared>);

impl<'a> Classes<'a> {
    pub(super) fn new(shelves: impl Iterator<Item = &'a Declared>) -> Classes<'a> {
        Classes(shelves.filter(|declared| !declared.0.is_empty()).collect())
    }

    pub(super) fn mod_declares_any(&self) -> bool {
        !self.0.is_empty()
    }

    pub(super) fn knows(&self, key: Symbol) -> bool {
        self.declaration(key).is_some() || BUILT_IN.contains_key(&key)
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &'static str> {
        let own = self.0.iter().flat_map(|declared| declared.0.values()).map(|it| it.name.as_str());
        own.chain(BUILT_IN.values().map(|class| class.0))
    }

    pub(super) fn nature(&self, mut key: Symbol) -> Nature {
        // No real class has more ancestors, and a damaged one may be its own.
        const MOST_ANCESTORS: usize = 64;
        for _ in 0..MOST_ANCESTORS {
            match self.declaration(key).map(|declaration| declaration.parent) {
                Some(Some(parent)) if parent != "actor" => key = parent,
                Some(_) if key != "inventory" => return Nature::NoItem,
                _ => break,
            }
        }
        BUILT_IN.get(&key).map_or(Nature::Other, |class| class.1)
    }

    fn declaration(&self, key: Symbol) -> Option<&Declaration> {
        self.0.iter().find_map(|declared| declared.0.get(&key))
    }
}

fn fold(name: &str) -> Symbol {
    name.to_ascii_lowercase().as_str().into()
}

/// The classes of a DECORATE or ZScript lump, and of all that it includes. The rest of the code is skipped.
pub(super) fn read(
    shelves: &Shelves<'_>,
    lump: ResourceId,
    options: &Options,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Declaration> {
    let keyword = if short_name(shelves.catalog.get(lump)) == "zscript" { "class" } else { "actor" };
    let (mut files, mut declarations) = (IndexSet::from([lump]), Vec::new());
    let mut next = 0;
    while let Some(&id) = files.get_index(next) {
        next += 1;
        // Class names are ASCII, so a doubt about the encoding is of no interest.
        match read_text(shelves.catalog.get(id), CodePage::WESTERN, options, &mut Vec::new()) {
            Ok(file) => scan(&file.source.text, keyword, &mut declarations, |path| {
                let path = path.trim_start_matches("../").trim_start_matches("./");
                files.extend(shelves.find(id, path).map(|included| included.id));
            }),
            Err(error) => diagnostics.push(error),
        }
    }
    declarations
}

fn scan(text: &str, keyword: &str, declarations: &mut Vec<Declaration>, mut include: impl FnMut(&str)) {
    // DECORATE takes nearly any run of characters for a name.
    let name = |token: Token| match token.kind {
        Kind::String => token.text(text),
        _ => {
            let rest = &text[token.span.start as usize..];
            let rest = &rest[..rest.floor_char_boundary(256)];
            rest.split(|it: char| it.is_whitespace() || ":{;/".contains(it)).next().unwrap_or_default()
        }
    };
    let (mut tokens, mut depth, mut previous) = (tokens(text).peekable(), 0_usize, "");
    while let Some(token) = tokens.next() {
        let word = token.text(text);
        let is = |wanted: &str| token.kind == Kind::Word && depth == 0 && word.eq_ignore_ascii_case(wanted);
        let only_adds = ["extend", "mixin"].iter().any(|it| it.eq_ignore_ascii_case(previous));
        if is("include") && previous == "#" {
            tokens.next().into_iter().for_each(|path| include(path.text(text)));
        } else if is(keyword)
            && !only_adds
            && let Some(first) = tokens.next()
        {
            let class = name(first);
            while tokens
                .next_if(|it| (it.span.start as usize) < first.span.start as usize + class.len())
                .is_some()
            {}
            let parent = tokens.next_if(|it| it.kind == Kind::Colon).and_then(|_| tokens.next());
            declarations.push(Declaration { name: class.into(), parent: parent.map(|it| fold(name(it))) });
        }
        match token.kind {
            Kind::Open => depth += 1,
            Kind::Close => depth = depth.saturating_sub(1),
            _ => {}
        }
        previous = word;
    }
}
