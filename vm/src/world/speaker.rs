//! Speaker instances: for the length of a talk, the dialog's speaker and the instance trade their cells.
//!
//! The code keeps its fixed slots, and names are translated where the game meets them.

use std::borrow::Cow;
use std::sync::Arc;

use super::names::Place;
use super::{Extra, World};
use crate::Pack;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Exchange {
    pub speaker: Arc<str>,
    pub instance: Arc<str>,
}

impl Exchange {
    /// The other one's name, if the object is one of the two.
    pub(crate) fn object<'a>(&'a self, name: &'a str) -> &'a str {
        self.directions().find(|(from, _)| from.eq_ignore_ascii_case(name)).map_or(name, |(_, to)| to)
    }

    /// The name of the other one's cell, if one of the two owns this one.
    #[inline(never)]
    pub(crate) fn cell(&self, name: &str) -> Option<String> {
        self.directions().find_map(|(from, to)| {
            let (owner, rest) = name.split_at_checked(from.len())?;
            (owner.eq_ignore_ascii_case(from) && rest.starts_with('/')).then(|| [to, rest].concat())
        })
    }

    fn directions(&self) -> impl Iterator<Item = (&str, &str)> {
        [(&*self.speaker, &*self.instance), (&*self.instance, &*self.speaker)].into_iter()
    }
}

impl World {
    pub(crate) fn begin_exchange(&mut self, pack: &Pack, speaker: &str, instance: &str) {
        if !speaker.eq_ignore_ascii_case(instance) && !speaker.is_empty() && !instance.is_empty() {
            let exchange = Exchange { speaker: speaker.into(), instance: instance.into() };
            self.trade_cells(pack, &exchange);
            self.exchange = Some(exchange);
        }
    }

    #[inline]
    pub(crate) fn end_exchange(&mut self, pack: &Pack) {
        if let Some(exchange) = self.exchange.take() {
            self.trade_cells(pack, &exchange);
        }
    }

    /// Turns the game's name for a cell into the code's, or the other way round.
    pub(super) fn translate<'a>(&self, name: &'a str) -> Cow<'a, str> {
        self.exchange.as_ref().and_then(|exchange| exchange.cell(name)).map_or(name.into(), Cow::Owned)
    }

    fn trade_cells(&mut self, pack: &Pack, exchange: &Exchange) {
        let tables = pack.tables();
        let mut moved = Vec::new();
        for id in pack.cells_owned_by(&exchange.speaker).chain(pack.cells_owned_by(&exchange.instance)) {
            if self.slots[id.index()] != 0
                && id.index() < pack.sizes().first_scratch
                && let Some(name) = exchange.cell(tables.str(tables.cells.at(id.0).name))
            {
                let word = std::mem::take(&mut self.slots[id.index()]);
                moved.push((name, Extra { ty: tables.family_of(id).ty, word }));
            }
        }
        for (name, extra) in &mut self.extras.cells {
            if let Some(name) = exchange.cell(name)
                && let Some(extra) = extra.take()
            {
                moved.push((name, extra));
            }
        }
        for (name, extra) in &moved {
            let name = match &Place::of(pack, name) {
                Place::Slot(id) if tables.family_of(*id).ty.shares_words_with(extra.ty) => {
                    self.slots[id.index()] = extra.word;
                    continue;
                }
                Place::Slot(_) => Arc::from(&**name),
                Place::Extra(spelt, _) => Arc::from(&**spelt),
            };
            self.extras.insert(name, *extra);
        }
    }
}
