//! Works out, before any run, which list can be current at each line and what the lists can hold.

use std::collections::BTreeSet;

use fixedbitset::FixedBitSet;

use super::syntax::{Entry, FIRST_LIST, Kind, LISTS, Line, Script};
use crate::Dialect;

/// A script that needs more work, in machine words, is compiled as if anything could happen anywhere.
const MOST_WORK: usize = 20_000_000;

pub(super) struct Flow {
    /// The positions of the `Neu` and `Alt` lines.
    pub entries: Vec<usize>,
    /// For each line, the lists that can be current. Where no run gets, the first, since an old save may.
    pub current: Vec<Lists>,
    /// For each list, whether an entry can be added while it is still there.
    pub repeats: [bool; LISTS],
    pub passes_the_end: bool,
    /// For each line and current list, what the lists can hold. Empty if that took too much work.
    held: Vec<[Option<Held>; LISTS]>,
}

type Lists = [bool; LISTS];

/// A bit for each list and entry that it can hold, and one for each list that can be empty.
#[derive(Clone)]
struct Held {
    entries: FixedBitSet,
    empty: Lists,
}

impl Flow {
    /// The positions of the entries that the `Menü` at this position can offer.
    pub(super) fn offered(&self, position: usize) -> BTreeSet<usize> {
        let Some(states) = self.held.get(position) else { return self.entries.iter().copied().collect() };
        let lists = states.iter().enumerate().filter_map(|(list, held)| Some((list, held.as_ref()?)));
        lists.flat_map(|(list, held)| in_list(held, list)).map(|entry| self.entries[entry]).collect()
    }

    /// Whether the `Menü` at this position can find its list empty.
    pub(super) fn can_be_empty(&self, position: usize) -> bool {
        let empty = |(list, held): (usize, &Option<Held>)| held.as_ref().is_some_and(|held| held.empty[list]);
        self.held.get(position).is_none_or(|states| is_dead(states) || states.iter().enumerate().any(empty))
    }
}

fn is_dead(states: &[Option<Held>; LISTS]) -> bool {
    states.iter().all(Option::is_none)
}

fn in_list(held: &Held, list: usize) -> impl Iterator<Item = usize> {
    held.entries.ones().filter(move |bit| bit % LISTS == list).map(|bit| bit / LISTS)
}

pub(super) fn analyse(script: &Script, dialect: Dialect) -> Flow {
    let entry_at = |(position, line): (usize, &Line)| matches!(line.kind, Kind::Add(_)).then_some(position);
    let entries: Vec<_> = script.lines.iter().enumerate().filter_map(entry_at).collect();
    let held = vec![[const { None }; LISTS]; script.lines.len() + 1];
    let mut search =
        Search { script, dialect, entries, held, open: BTreeSet::new(), repeats: [false; LISTS], work: 0 };
    let empty =
        Held { entries: FixedBitSet::with_capacity(search.entries.len() * LISTS), empty: [true; LISTS] };
    search.reach(0, FIRST_LIST, &empty);
    while let Some((position, list)) = search.open.pop_first() {
        search.leave(position, list);
        if search.work > MOST_WORK {
            let current = vec![[true; LISTS]; script.lines.len()];
            return Flow {
                entries: search.entries,
                current,
                repeats: [true; LISTS],
                passes_the_end: false,
                held: Vec::new(),
            };
        }
    }
    let Search { entries, held, repeats, .. } = search;
    let current = held.iter().map(|states| {
        std::array::from_fn(|list| states[list].is_some() || (list == FIRST_LIST && is_dead(states)))
    });
    let current = current.collect();
    Flow {
        entries,
        current,
        repeats,
        passes_the_end: held[script.lines.len()].iter().any(Option::is_some),
        held,
    }
}

struct Search<'a> {
    script: &'a Script,
    dialect: Dialect,
    entries: Vec<usize>,
    held: Vec<[Option<Held>; LISTS]>,
    /// The lines, each with a current list, whose state has grown.
    open: BTreeSet<(usize, usize)>,
    repeats: Lists,
    work: usize,
}

impl<'a> Search<'a> {
    fn leave(&mut self, position: usize, list: usize) {
        let (Some(line), Some(mut held)) =
            (self.script.lines.get(position), self.held[position][list].clone())
        else {
            return;
        };
        let next = position + 1;
        match &line.kind {
            Kind::End => return,
            Kind::Jump(name) => return self.reach(self.script.target(name).unwrap_or(next), list, &held),
            Kind::Select(other) => return self.reach(next, *other, &held),
            Kind::Menu => return self.menu(next, list, held),
            Kind::If(test) => {
                if test.constant().is_none_or(|value| value == 0) {
                    self.reach((next + 1).min(self.script.lines.len()), list, &held);
                }
                if test.constant() == Some(0) {
                    return;
                }
            }
            Kind::Add(_) => {
                let entry = self.entries.partition_point(|&earlier| earlier < position);
                if held.entries.put(entry * LISTS + list) && !std::mem::replace(&mut self.repeats[list], true)
                {
                    self.open.extend((0..self.held.len()).map(|position| (position, list)));
                }
                held.empty[list] = false;
            }
            Kind::Delete(name) => {
                self.remove(&mut held, list, |entry| {
                    name.as_ref().is_none_or(|name| name.folded == entry.target.folded)
                });
            }
            _ => {}
        }
        self.reach(next, list, &held);
    }

    fn menu(&mut self, next: usize, list: usize, mut held: Held) {
        if held.empty[list] {
            let mut none = held.clone();
            self.remove(&mut none, list, |_| true);
            self.reach(next, list, &none);
        }
        let offered: Vec<_> = in_list(&held, list).collect();
        let wipes = self.dialect == Dialect::Old && list == 0;
        self.remove(&mut held, list, |entry| wipes || entry.is_option());
        for entry in offered {
            if self.work > MOST_WORK {
                return;
            }
            // Once an entry is in its list twice, choosing it no longer takes it out.
            let stays = held.entries[entry * LISTS + list];
            held.entries.set(entry * LISTS + list, stays && self.repeats[list]);
            self.reach(self.script.target(&self.entry(entry).target).unwrap_or(next), list, &held);
            held.entries.set(entry * LISTS + list, stays);
        }
    }

    fn remove(&mut self, held: &mut Held, list: usize, leaves: impl Fn(&Entry) -> bool) {
        let present: Vec<_> = in_list(held, list).collect();
        self.work += present.len();
        for entry in present.into_iter().filter(|&entry| leaves(self.entry(entry))) {
            held.entries.remove(entry * LISTS + list);
        }
        held.empty[list] = true;
    }

    fn entry(&self, entry: usize) -> &'a Entry {
        let Kind::Add(entry) = &self.script.lines[self.entries[entry]].kind else {
            unreachable!("entries are listed")
        };
        entry
    }

    fn reach(&mut self, position: usize, list: usize, held: &Held) {
        self.work += 1 + held.entries.len() / 64;
        match &mut self.held[position][list] {
            Some(known) => {
                let empty = std::array::from_fn(|list| known.empty[list] || held.empty[list]);
                if held.entries.is_subset(&known.entries) && empty == known.empty {
                    return;
                }
                known.entries.union_with(&held.entries);
                known.empty = empty;
            }
            unknown => *unknown = Some(held.clone()),
        }
        self.open.insert((position, list));
    }
}
