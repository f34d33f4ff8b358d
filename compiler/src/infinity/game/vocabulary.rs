//! The calls and symbols that the script text of one game may use, and what each call means.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::built_in::{self, Editions};
use super::{CallKind, Edition, IdsFiles, Kind, Signature, folded};
use crate::diagnostic::nearest;
use crate::ir::{CellKind, Definition, Effect, Family, Model, Param, Symbol, Type, Value};
use crate::library::Library;

pub(in crate::infinity) struct Vocabulary {
    pub edition: Edition,
    /// The user or the install said which game it is.
    pub certain: bool,
    pub built_in: Arc<Library>,
    user: Arc<Library>,
    own: Arc<IdsFiles>,
    /// The triggers and the actions, by folded name.
    calls: [FxHashMap<String, SmallVec<[Entry; 1]>>; 2],
}

/// One signature of a trigger or action.
pub(in crate::infinity) struct Entry {
    pub signature: Signature,
    kind: CallKind,
    /// The edition whose tables describe it.
    home: Edition,
    meaning: OnceLock<Meaning>,
}

pub(in crate::infinity) struct Meaning {
    pub definition: Arc<Definition>,
    /// For a trigger with a model: the same as an unknown, to ask about a symbol whose value is not known.
    pub unmodelled: Arc<Definition>,
    /// An action that runs during the talk.
    pub instant: bool,
}

/// What a list says of a symbol.
pub(in crate::infinity) enum Lookup {
    /// As the list spells it, and its value.
    Found(Symbol, i32),
    /// The game's own file lacks it.
    NotInGame,
    /// The built-in list lacks it, but a mod may have added it.
    NotBuiltIn,
    NoList,
}

impl Vocabulary {
    pub(in crate::infinity) fn new(
        edition: Edition,
        certain: bool,
        own: Arc<IdsFiles>,
        user: Arc<Library>,
    ) -> Vocabulary {
        let calls = [CallKind::Trigger, CallKind::Action].map(|kind| {
            let mut calls: FxHashMap<_, SmallVec<_>> = FxHashMap::default();
            let entry =
                |signature: Signature, home| Entry { signature, kind, home, meaning: OnceLock::new() };
            let mut add = |it: &Signature, home| {
                calls.entry(folded(&it.name)).or_default().push(entry(it.clone(), home))
            };
            if let Some(table) = own.calls(kind) {
                table.entries.iter().for_each(|signature| add(signature, edition));
            } else {
                for (editions, signature) in built_in::signatures(kind) {
                    let is_named = || {
                        built_in::signatures_named(kind, &signature.name).iter().any(|it| it.0.has(edition))
                    };
                    if editions.has(edition) {
                        add(signature, edition);
                    } else if let Some(home) = editions.iter().next().filter(|_| !certain && !is_named()) {
                        // One folder may hold the dialogs of several games.
                        add(signature, home);
                    }
                }
            }
            for definition in user.definitions().filter(|it| is_of_kind(it, kind)) {
                let aliases = definition.attribute("alias").into_iter().flat_map(|alias| &alias.args);
                let aliases =
                    aliases.filter_map(|alias| if let Value::Str(name) = alias { Some(*name) } else { None });
                for name in aliases.chain([definition.name]) {
                    let entries = calls.entry(folded(&name)).or_default();
                    if !entries.iter().any(|it: &Entry| it.signature.fits(definition)) {
                        entries.insert(0, entry(Signature { name, ..Signature::of(definition) }, edition));
                    }
                }
            }
            calls
        });
        Vocabulary { edition, certain, built_in: Library::built_in(edition.models()), user, own, calls }
    }

    /// The signatures of this name, the usual one first.
    pub(in crate::infinity) fn entries(&self, kind: CallKind, name: &str) -> &[Entry] {
        self.calls[kind as usize].get(&folded(name)).map_or(&[], |entries| entries)
    }

    pub(in crate::infinity) fn nearest_call(&self, kind: CallKind, name: &str) -> Option<Symbol> {
        nearest(name, self.calls[kind as usize].values().flatten().map(|entry| entry.signature.name))
    }

    /// The editions whose built-in tables have the call.
    pub(in crate::infinity) fn editions_with(kind: CallKind, name: &str) -> Editions {
        built_in::signatures_named(kind, name).iter().fold(Editions::default(), |all, it| all.union(it.0))
    }

    /// The user's declaration of a call, or else the built-in one.
    pub(in crate::infinity) fn declared(&self, name: &str) -> Option<&Arc<Definition>> {
        self.user.definition(name).or_else(|| self.built_in.definition(name))
    }

    pub(in crate::infinity) fn is_users(&self, entry: &Entry) -> bool {
        self.user.definition(&entry.signature.name).is_some()
    }

    pub(in crate::infinity) fn meaning<'a>(&self, entry: &'a Entry) -> &'a Meaning {
        entry.meaning.get_or_init(|| {
            let (kind, signature) = (entry.kind, &entry.signature);
            let names = self.names(entry);
            let declared = || {
                let libraries = [&self.user, &self.built_in].into_iter();
                libraries
                    .flat_map(|it| names.iter().filter_map(|name| it.definition(name)))
                    .filter(|it| is_of_kind(it, kind))
            };
            let mut unmodelled = unmodelled(entry, &names);
            let definition = declared().find(|it| signature.fits(it)).cloned();
            // With other parameters it must still be taken to write what its namesake writes.
            if declared().any(|it| it.attribute("writes").is_some()) {
                unmodelled.effect = Effect::Opaque;
            }
            let unmodelled = Arc::new(unmodelled);
            let instant = kind == CallKind::Action && self.is_instant(entry, &names, definition.as_deref());
            Meaning { definition: definition.unwrap_or_else(|| unmodelled.clone()), unmodelled, instant }
        })
    }

    /// The entry's name, then the built-in ones for its number. A name that the game has goes by that game's number.
    fn names(&self, entry: &Entry) -> Vec<Symbol> {
        let named = built_in::signatures_named(entry.kind, &entry.signature.name).iter();
        let mut same = named.filter(|(editions, _)| editions.has(entry.home)).map(|(_, it)| *it).peekable();
        let known = same.peek().is_some();
        let signature =
            same.find(|it| it.types().eq(entry.signature.types())).or((!known).then_some(&entry.signature));
        let aliases = built_in::signatures(entry.kind).iter().filter(|(editions, other)| {
            editions.has(entry.home) && signature.is_some_and(|signature| signature.is_alias_of(other))
        });
        [entry.signature.name].into_iter().chain(aliases.map(|(_, it)| it.name)).collect()
    }

    fn is_instant(&self, entry: &Entry, names: &[Symbol], definition: Option<&Definition>) -> bool {
        let marked = |word| definition.is_some_and(|it| it.attribute(word).is_some());
        if marked("waits") || marked("instant") {
            return marked("instant");
        }
        let is_new = Vocabulary::editions_with(CallKind::Action, &names[0]).iter().next().is_none();
        if entry.signature.number < 0 && is_new {
            return true;
        }
        match self.own.list(if self.edition == Edition::Iwd2 { "dlginst" } else { "instant" }) {
            Some(list) => list.entries.iter().any(|listed| listed.number == entry.signature.number),
            None => names.iter().any(|name| built_in::instant_in(name).has(entry.home)),
        }
    }

    pub(in crate::infinity) fn symbol(&self, list: &str, name: &str) -> Lookup {
        if let Some(own) = self.own.list(list) {
            return own.get(name).map_or(Lookup::NotInGame, |entry| Lookup::Found(entry.name, entry.number));
        }
        let Some(symbols) = built_in::symbols(list, self.edition) else { return Lookup::NoList };
        let values = symbols.get(&folded(name)).map_or(&[][..], |values| values);
        let found = values.iter().find(|(editions, _)| editions.has(self.edition));
        // Objects have no value that could clash, and a guess of the game may be wrong.
        match found.or(values.first().filter(|_| list == "object" && !self.certain)) {
            Some((_, (name, value))) => Lookup::Found((*name).into(), *value),
            None if values.is_empty() || self.certain => Lookup::NotBuiltIn,
            None => Lookup::NoList,
        }
    }

    pub(in crate::infinity) fn nearest_symbol(&self, list: &str, name: &str) -> Option<&'static str> {
        if let Some(own) = self.own.list(list) {
            return nearest(name, own.entries.iter().map(|entry| entry.name.as_str()));
        }
        let symbols = built_in::symbols(list, self.edition)?.values().flatten();
        nearest(name, symbols.filter(|(editions, _)| editions.has(self.edition)).map(|(_, (name, _))| *name))
    }

    /// The lists that a user's declarations name.
    pub(in crate::infinity) fn lists_of(user: &Library) -> impl Iterator<Item = Symbol> {
        user.definitions().flat_map(|definition| Signature::of(definition).params).filter_map(|kind| {
            match kind {
                Kind::Int(list) => list,
                _ => None,
            }
        })
    }
}

fn is_of_kind(definition: &Definition, kind: CallKind) -> bool {
    definition.result.is_some() == (kind == CallKind::Trigger)
}

fn unmodelled(entry: &Entry, names: &[Symbol]) -> Definition {
    let params = entry.signature.types().map(|ty| Param::new("", ty)).collect();
    let mut definition = match entry.kind {
        // All the spellings of a trigger share one answer.
        CallKind::Trigger => {
            Definition::unmodelled(names.get(1).unwrap_or(&names[0]), params, Some(Type::Bool))
        }
        CallKind::Action => Definition::unmodelled(&names[0], params, None),
    };
    match (names.iter().find_map(|name| built_in::effect_of(entry.kind, name)), &mut definition.model) {
        (Some("presentation"), _) => definition.effect = Effect::None,
        (Some("opaque"), _) => definition.effect = Effect::Opaque,
        (Some("reward"), _) => definition.reward = true,
        (Some("volatile"), Model::Answer(family)) => {
            *family = Arc::new(Family { kind: CellKind::Volatile, ..Family::clone(family) });
        }
        _ => {}
    }
    definition
}
