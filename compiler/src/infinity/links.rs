//! Where each transition leads, and what the ways into a state ask of it.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::script::{Actor, Call};
use super::syntax::{Jump, RESREF_LENGTH, Transition};
use super::talk::Talk;
use crate::input::{Catalog, ResourceId};
use crate::ir::Symbol;

/// Past so many pairs of an action and a trigger, one is taken to bear on the other without looking.
const MOST_PAIRS: usize = 4096;

/// A state of any dialog.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct StateRef {
    pub talk: usize,
    pub state: usize,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Target {
    End,
    /// `lags`: the state's triggers are tested before the transition's actions run, and it may matter.
    State {
        to: StateRef,
        lags: bool,
    },
    /// This dialog has no such state.
    NoState(usize),
    /// `exists`: the file is there, but is damaged or no input.
    NoDialog {
        exists: bool,
    },
}

/// How a state is come to.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Arrivals {
    pub by_jump: bool,
    from_outside: bool,
    /// By a transition that lags.
    pub lagging: bool,
    /// With actions waiting in any queue.
    pub with_queue: bool,
    /// With actions waiting in its own speaker's queue.
    pub with_own_queue: bool,
}

pub(super) struct Links<'a> {
    pub talks: &'a [Talk<'a>],
    /// By dialog and transition.
    pub targets: Vec<Vec<Target>>,
    /// By dialog and state.
    pub arrivals: Vec<Vec<Arrivals>>,
    /// By dialog and transition: the queues of all the states that list it.
    pub departures: Vec<Vec<Arrivals>>,
    /// By dialog, in order: the states that are entered from another file or by a transition that lags.
    pub shared_states: Vec<Vec<usize>>,
    /// The queues that may hold actions while a talk goes on.
    pub queues: FxHashSet<Symbol>,
}

impl<'a> Links<'a> {
    pub(super) fn new(catalog: &Catalog, talks: &'a [Talk<'a>]) -> Links<'a> {
        let positions = talks.iter().enumerate().map(|(at, talk)| (talk.resource.id, at)).collect();
        let mut links = Links {
            talks,
            targets: (0..talks.len())
                .into_par_iter()
                .map(|at| targets(catalog, talks, &positions, at))
                .collect(),
            arrivals: talks.iter().map(|talk| vec![Arrivals::default(); talk.dlg.states.len()]).collect(),
            departures: Vec::new(),
            shared_states: Vec::new(),
            queues: FxHashSet::default(),
        };
        let (mut queued, mut own) = (Vec::new(), Vec::new());
        for (from, talk) in talks.iter().enumerate() {
            for (target, actions) in links.targets[from].iter().zip(&talk.actions) {
                let &Target::State { to, lags } = target else { continue };
                let arrivals = &mut links.arrivals[to.talk][to.state];
                arrivals.by_jump = true;
                arrivals.from_outside |= to.talk != from;
                arrivals.lagging |= lags;
                for queue in actions.iter().filter_map(|action| action.queue) {
                    links.queues.insert(queue.queue_name(talk.name));
                    queued.push(to);
                    own.extend((queue == Actor::Speaker && to.talk == from).then_some(to));
                }
            }
        }
        links.flood(queued, |it| &mut it.with_queue, true);
        links.flood(own, |it| &mut it.with_own_queue, false);
        for (talk, arrivals) in talks.iter().zip(&links.arrivals) {
            let mut departures = vec![Arrivals::default(); talk.dlg.transitions.len()];
            for (state, arrivals) in talk.dlg.states.iter().zip(arrivals).filter(|(_, it)| it.with_queue) {
                for departure in &mut departures[state.transitions.clone()] {
                    departure.with_queue = true;
                    departure.with_own_queue |= arrivals.with_own_queue;
                }
            }
            links.departures.push(departures);
            let shared = (0..arrivals.len()).filter(|&at| arrivals[at].from_outside || arrivals[at].lagging);
            links.shared_states.push(shared.collect());
        }
        links
    }

    /// The states that one transition leads to from here.
    pub(super) fn successors(&self, from: StateRef) -> impl Iterator<Item = StateRef> {
        let transitions = self.talks[from.talk].dlg.states[from.state].transitions.clone();
        self.targets[from.talk][transitions].iter().filter_map(|target| match target {
            Target::State { to, .. } => Some(*to),
            _ => None,
        })
    }

    fn flood(&mut self, mut work: Vec<StateRef>, mark: fn(&mut Arrivals) -> &mut bool, across_files: bool) {
        while let Some(at) = work.pop() {
            if !std::mem::replace(mark(&mut self.arrivals[at.talk][at.state]), true) {
                work.extend(self.successors(at).filter(|to| across_files || to.talk == at.talk));
            }
        }
    }
}

fn targets(
    catalog: &Catalog,
    talks: &[Talk<'_>],
    positions: &FxHashMap<ResourceId, usize>,
    from: usize,
) -> Vec<Target> {
    let talk = &talks[from];
    let mut dialogs = FxHashMap::default();
    let mut find = |name: Symbol| {
        // A file may have a longer name than its resref can hold.
        let is_cut = name.len() == RESREF_LENGTH && talk.name.starts_with(name.as_str());
        if name.is_empty() || name == talk.name {
            return Ok(from);
        }
        *dialogs.entry(name).or_insert_with(|| {
            match catalog.nearest(talk.resource.id, &format!("{name}.dlg")) {
                Some(file) => positions.get(&file.id).copied().ok_or(Target::NoDialog { exists: true }),
                None if is_cut => Ok(from),
                None => Err(Target::NoDialog { exists: false }),
            }
        })
    };
    let target = |(at, transition): (usize, &Transition)| {
        let Some(Jump { dialog, state }) = transition.jump else { return Target::End };
        match find(dialog).map(|talk| StateRef { talk, state: state as usize }) {
            Ok(to) if to.state < talks[to.talk].dlg.states.len() => {
                Target::State { to, lags: lag_may_matter(talk, at, &talks[to.talk], to.state) }
            }
            Ok(to) => Target::NoState(to.talk),
            Err(missing) => missing,
        }
    };
    talk.dlg.transitions.iter().enumerate().map(target).collect()
}

fn lag_may_matter(talk: &Talk<'_>, at: usize, next: &Talk<'_>, state: usize) -> bool {
    if !talk.edition().lags() || talk.dlg.transitions[at].has(Transition::IMMEDIATE) {
        return false;
    }
    let triggers = &next.triggers[next.dlg.states[state].transitions.clone()];
    let mut actions = talk.actions[at].iter().filter(|action| action.queue.is_none());
    let pairs = talk.actions[at].len() * triggers.len();
    actions.any(|action| {
        let mut tests = triggers.iter().flat_map(|triggers| triggers.tests()).enumerate();
        pairs > MOST_PAIRS
            || tests.any(|(seen, test)| {
                seen * talk.actions[at].len() > MOST_PAIRS
                    || test.guard.is_some()
                    || may_bear_on(&action.call, &test.call)
            })
    })
}

/// The host may bind any call but those on plain variables, and must then be called in the engine's order.
fn may_bear_on(action: &Call, test: &Call) -> bool {
    match (action.plain, test.plain) {
        (Some(_), Some(_)) => action.variables[0].name == test.variables[0].name,
        _ => !matches!(test.definition.name.as_str(), "True" | "False"),
    }
}
