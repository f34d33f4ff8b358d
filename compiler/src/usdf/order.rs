//! Lines up a lump's conversations with those that it includes, as the engine's one array of pages has them.
//!
//! That order decides which of two conversations gets an id, and where a page number past the end of a
//! conversation lands.

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::codes::REPEATED_ID;
use super::findings::{Findings, brief};
use super::syntax::{Choice, Conversation, Lump, Page, Span, page_number};
use crate::diagnostic::{Diagnostic, Location, Severity, codes};
use crate::ir::Symbol;
use crate::limits;

const SET_CONVERSATION: i32 = 79;

/// A page as one speaker comes to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Stop {
    /// The id of the conversation that the speaker has been switched to, if any.
    pub switched: Option<i32>,
    /// Counted from the first page of that conversation, from 1.
    pub number: u32,
}

impl Stop {
    pub(super) const ROOT: Stop = Stop { switched: None, number: 1 };

    pub(super) fn to(self, number: u32) -> Stop {
        Stop { number, ..self }
    }
}

/// The pages that the speaker of one conversation can come to: its own, then those of others.
#[derive(Default)]
pub(super) struct Route<'a> {
    own_id: Option<i32>,
    stops: IndexSet<Stop>,
    pages: Vec<(&'a Lump, &'a Page)>,
}

impl<'a> Route<'a> {
    pub(super) fn pages(&self) -> impl Iterator<Item = (Stop, &'a Lump, &'a Page)> {
        self.stops.iter().zip(&self.pages).map(|(&stop, &(lump, page))| (stop, lump, page))
    }

    pub(super) fn position(&self, stop: Stop) -> Option<usize> {
        self.stops.get_index_of(&stop)
    }

    pub(super) fn page(&self, stop: Stop) -> Option<(&'a Lump, &'a Page)> {
        Some(self.pages[self.position(stop)?])
    }

    /// The new root, if the choice gives the things of some TID another conversation.
    pub(super) fn switch(&self, choice: &Choice) -> Option<Stop> {
        let [tid, id, ..] = choice.args;
        let switches = choice.special?.value == SET_CONVERSATION && tid != 0 && id > 0;
        switches.then_some(Stop { switched: Some(id).filter(|&id| Some(id) != self.own_id), number: 1 })
    }
}

/// For each lump, the route of each conversation. An included lump is seen from the first that includes it.
pub(super) fn routes<'a>(lumps: &'a [Lump], findings: &mut [Findings]) -> Vec<Vec<Route<'a>>> {
    let included: FxHashSet<_> =
        lumps.iter().flat_map(|lump| &lump.includes).filter_map(|it| it.lump).collect();
    let mut roots: Vec<_> = (0..lumps.len()).collect();
    roots.sort_by_key(|index| included.contains(index));
    let mut routes: Vec<Option<Vec<Route<'_>>>> = lumps.iter().map(|_| None).collect();
    let (mut reported, mut refusals) = (FxHashSet::default(), Vec::new());
    for root in roots {
        if routes[root].is_some() {
            continue;
        }
        let mut order = Order {
            lumps,
            findings,
            reported: &mut reported,
            open: Vec::new(),
            loaded: Default::default(),
            pages: Vec::new(),
            bindings: FxHashMap::default(),
        };
        order.load(root);
        for (&index, firsts) in &order.loaded {
            routes[index].get_or_insert_with(|| {
                order.routes(&lumps[index], firsts).unwrap_or_else(|| {
                    let message = "too many of the lump's jumps lead into other conversations";
                    let location = Location::file(lumps[index].file);
                    refusals.push((index, Diagnostic::new(&codes::LIMIT, location, message)));
                    Vec::new()
                })
            });
        }
    }
    refusals.into_iter().for_each(|(index, refusal)| findings[index].push(refusal));
    routes.into_iter().map(Option::unwrap_or_default).collect()
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Binding {
    Id(i32),
    Actor(Symbol),
}

#[derive(Clone, Copy)]
struct Bound {
    lump: usize,
    span: Span,
    first_page: usize,
}

struct Order<'a, 'b> {
    lumps: &'a [Lump],
    findings: &'b mut [Findings],
    /// A lump may be loaded for many maps, and its faults count once.
    reported: &'b mut FxHashSet<(usize, u32)>,
    /// The lumps being loaded, the outermost first.
    open: Vec<usize>,
    /// For each lump, where the pages of each conversation begin.
    loaded: std::collections::BTreeMap<usize, Vec<usize>>,
    pages: Vec<(&'a Lump, &'a Page)>,
    bindings: FxHashMap<Binding, Bound>,
}

impl<'a> Order<'a, '_> {
    fn load(&mut self, index: usize) {
        let lump = &self.lumps[index];
        self.loaded.insert(index, Vec::new());
        self.open.push(index);
        let mut includes = lump.includes.iter().peekable();
        for position in 0..=lump.conversations.len() {
            while let Some(include) = includes.next_if(|include| include.position == position) {
                include
                    .lump
                    .into_iter()
                    .for_each(|included| self.include(index, include.name.span, included));
            }
            if let Some(conversation) = lump.conversations.get(position) {
                self.bind(index, conversation);
                self.loaded.entry(index).or_default().push(self.pages.len());
                self.pages.extend(conversation.pages.iter().map(|page| (lump, page)));
            }
        }
        self.open.pop();
    }

    fn include(&mut self, from: usize, span: Span, included: usize) {
        let limit = |message: String| Diagnostic::new(&codes::LIMIT, self.lumps[from].locate(span), message);
        let diagnostic = if self.open.contains(&included) {
            limit("this include leads back to its own lump".to_owned())
                .with_engine("GZDoom loads them again and again until it crashes")
                .with_help("remove one include of the circle")
        } else if self.open.len() > limits::INCLUDE_DEPTH {
            limit(format!("includes are nested more than {} deep", limits::INCLUDE_DEPTH))
        } else if self.loaded.contains_key(&included) {
            Diagnostic::new(&REPEATED_ID, self.lumps[from].locate(span), "this lump has been included before")
                .with_severity(Severity::Note)
                .with_engine("GZDoom loads it again, and the copy takes over its ids")
        } else {
            return self.load(included);
        };
        self.report(from, span, diagnostic);
    }

    fn bind(&mut self, index: usize, conversation: &Conversation) {
        let id = conversation.id.filter(|id| id.value > 0).map(|id| (Binding::Id(id.value), id.span));
        let actor = conversation.actor.map(|actor| (Binding::Actor(actor.key()), actor.span));
        for (binding, span) in id.into_iter().chain(actor) {
            let bound = Bound { lump: index, span: conversation.extent.name, first_page: self.pages.len() };
            let Some(earlier) = self.bindings.insert(binding, bound) else { continue };
            // A lump overrides on purpose what it has included.
            let includes = &self.lumps[index].includes;
            if earlier.lump != index && includes.first().is_some_and(|it| it.name.span.start < span.start) {
                continue;
            }
            let (message, key, other) = match binding {
                Binding::Id(id) => (format!("two conversations have the id {id}"), "id", actor),
                Binding::Actor(name) => {
                    (format!("two conversations are for the actor `{}`", brief(&name)), "actor", id)
                }
            };
            // Things may still get the earlier one by its other key.
            let is_sole_key = other.is_none_or(|(_, other)| other == span);
            let diagnostic = Diagnostic::new(&REPEATED_ID, self.lumps[index].locate(bound.span), message)
                .with_severity(if is_sole_key || key == "id" { Severity::Warning } else { Severity::Note })
                .with_related(self.lumps[earlier.lump].locate(earlier.span), "the earlier one")
                .with_engine("GZDoom takes the later one, without a message")
                .with_help(format!("give one of them another `{key}`"));
            self.report(index, span, diagnostic);
        }
    }

    fn report(&mut self, lump: usize, span: Span, diagnostic: Diagnostic) {
        if self.reported.insert((lump, span.start)) {
            self.findings[lump].push(diagnostic);
        }
    }

    /// Nothing if the lump's conversations would take on more than the limit of other conversations' pages.
    fn routes(&self, lump: &Lump, firsts: &[usize]) -> Option<Vec<Route<'a>>> {
        let mut budget = limits::BORROWED_FACTOR * lump.size + limits::BORROWED_BYTES;
        let conversations = lump.conversations.iter().zip(firsts);
        conversations.map(|(conversation, &first)| self.route(conversation, first, &mut budget)).collect()
    }

    fn route(&self, conversation: &Conversation, first: usize, budget: &mut usize) -> Option<Route<'a>> {
        let mut route = Route { own_id: conversation.id.map(|id| id.value), ..Route::default() };
        let own = conversation.pages.len();
        let mut wanted: Vec<_> = (1..=own.max(1) as u32).rev().map(|number| Stop::ROOT.to(number)).collect();
        let mut followed = 0;
        loop {
            while let Some(stop) = wanted.pop() {
                let root = match stop.switched {
                    Some(id) => self.bindings.get(&Binding::Id(id)).map(|bound| bound.first_page),
                    None => Some(first),
                };
                let page = root.and_then(|root| self.pages.get(root + stop.number as usize - 1));
                if let Some(&(lump, page)) = page.filter(|_| route.stops.insert(stop)) {
                    route.pages.push((lump, page));
                    *budget =
                        budget.checked_sub(if route.pages.len() > own { page.extent.size() } else { 0 })?;
                }
            }
            let Some((&stop, (_, page))) = route.stops.get_index(followed).zip(route.pages.get(followed))
            else {
                return Some(route);
            };
            followed += 1;
            wanted.extend(page.jump().map(|number| stop.to(number)));
            for choice in &page.choices {
                let switch = route.switch(choice);
                let next = |from: Stop| page_number(&choice.next).map(|number| from.to(number));
                wanted.extend([next(stop), switch, switch.and_then(next)].into_iter().flatten());
            }
        }
    }
}
