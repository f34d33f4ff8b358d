//! The built-in tables of `stdlib/data/infinity`: words in sections, under headings such as `[race bg1 bg2]`.

use std::sync::{LazyLock, OnceLock};

use dlgc_stdlib::File;
use dlgc_stdlib::infinity::{ACTIONS, EFFECTS, SYMBOLS, TRIGGERS};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{CallKind, Edition, Kind, Signature, folded, number};

/// A set of editions.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::infinity) struct Editions(u8);

impl Editions {
    pub(in crate::infinity) fn has(self, edition: Edition) -> bool {
        self.0 & 1 << edition as u8 != 0
    }

    pub(in crate::infinity) fn iter(self) -> impl Iterator<Item = Edition> {
        Edition::ALL.into_iter().filter(move |&edition| self.has(edition))
    }

    pub(super) fn union(self, other: Editions) -> Editions {
        Editions(self.0 | other.0)
    }
}

/// What the editions have under each folded name.
pub(super) type Table<T> = FxHashMap<String, SmallVec<[(Editions, T); 1]>>;

/// The signatures of every edition, in the order of their file.
pub(super) fn signatures(kind: CallKind) -> &'static [(Editions, Signature)] {
    static SIGNATURES: LazyLock<[Vec<(Editions, Signature)>; 2]> = LazyLock::new(|| {
        [(TRIGGERS, "trigger"), (ACTIONS, "action")].map(|(file, topic)| {
            lines(file)
                .filter(|line| line.0 == topic)
                .map(|(_, editions, line)| (editions, signature(line)))
                .collect()
        })
    });
    &SIGNATURES[kind as usize]
}

/// The signatures that have this name in any edition.
pub(super) fn signatures_named(kind: CallKind, name: &str) -> &'static [(Editions, &'static Signature)] {
    static BY_NAME: LazyLock<[Table<&Signature>; 2]> = LazyLock::new(|| {
        [CallKind::Trigger, CallKind::Action].map(|kind| {
            table(signatures(kind).iter().map(|(editions, it)| (it.name.as_str(), *editions, it)))
        })
    });
    BY_NAME[kind as usize].get(&folded(name)).map_or(&[], |found| found)
}

/// The editions that run the action during a talk.
pub(super) fn instant_in(action: &str) -> Editions {
    static INSTANT: LazyLock<Table<()>> = LazyLock::new(|| {
        let lines = lines(ACTIONS).filter(|line| line.0 == "instant");
        table(lines.flat_map(|(_, editions, line)| line.split(' ').map(move |name| (name, editions, ()))))
    });
    INSTANT.get(&folded(action)).map_or(Editions::default(), |found| found[0].0)
}

/// The heading that `effects.txt` lists the call under.
pub(super) fn effect_of(kind: CallKind, name: &str) -> Option<&'static str> {
    lines(EFFECTS)
        .filter(|line| (line.0 == "volatile") == (kind == CallKind::Trigger))
        .find(|line| line.2.split(' ').any(|listed| listed.eq_ignore_ascii_case(name)))
        .map(|line| line.0)
}

/// A list's symbols, each as it is spelt and with its value.
pub(super) fn symbols(list: &str, edition: Edition) -> Option<&'static Table<(&'static str, i32)>> {
    #[derive(Default)]
    struct List {
        editions: Editions,
        lines: Vec<(Editions, &'static str)>,
        symbols: OnceLock<Table<(&'static str, i32)>>,
    }
    static LISTS: LazyLock<FxHashMap<&str, List>> = LazyLock::new(|| {
        let mut lists: FxHashMap<_, List> = FxHashMap::default();
        for (name, editions, line) in lines(SYMBOLS) {
            let list = lists.entry(name).or_default();
            list.editions = list.editions.union(editions);
            list.lines.push((editions, line));
        }
        lists
    });
    // The games spell this list's name in four ways.
    let list = LISTS.get(if list.starts_with("align") { "align" } else { list })?;
    list.editions.has(edition).then(|| {
        list.symbols.get_or_init(|| {
            table(list.lines.iter().flat_map(|&(editions, line)| {
                line.split(' ').map(move |word| {
                    let (name, value) = word.split_once('=').unwrap_or((word, "0"));
                    (name, editions, (name, number(value).expect("a built-in symbol has a number")))
                })
            }))
        })
    })
}

/// Each line of content, after the topic and the editions of its heading.
fn lines(file: File) -> impl Iterator<Item = (&'static str, Editions, &'static str)> {
    let (mut topic, mut editions) = ("", Editions::default());
    file.text.lines().filter(|line| !line.is_empty() && !line.starts_with('#')).filter_map(move |line| {
        let Some(heading) = line.strip_prefix('[') else { return Some((topic, editions, line)) };
        let mut words = heading.trim_end_matches(']').split(' ');
        topic = words.next()?;
        let named = words.filter_map(|word| Edition::ALL.into_iter().find(|edition| edition.name() == word));
        editions = Editions(named.map(|edition| 1 << edition as u8).sum());
        None
    })
}

fn signature(line: &str) -> Signature {
    let mut words = line.split(' ');
    let name = words.next().unwrap_or_default().into();
    let number = words.next().and_then(number).expect("a built-in signature has a number");
    let params = words.map(|word| match word {
        "string" => Kind::String,
        "object" => Kind::Object,
        "point" => Kind::Point,
        "action" => Kind::Action,
        _ => Kind::Int(word.strip_prefix("int:").map(Into::into)),
    });
    Signature { name, number, params: params.collect() }
}

fn table<'a, T>(entries: impl Iterator<Item = (&'a str, Editions, T)>) -> Table<T> {
    let mut table = Table::default();
    for (name, editions, value) in entries {
        table.entry(folded(name)).or_default().push((editions, value));
    }
    table
}
