//! Finds the cell that a name stands for, by the case rule of its family.

use std::borrow::Cow;

use crate::bytecode::{CellId, CellKind};
use crate::pack::{FamilyRecord, Table};
use crate::{Pack, Type};

/// Where the value of a named cell is kept.
#[derive(Clone, Debug)]
pub(crate) enum Place<'a> {
    Slot(CellId),
    /// Among the extras, under this spelling. It has no family if the pack cannot spell the name.
    Extra(Cow<'a, str>, Option<FamilyRecord>),
}

impl<'a> Place<'a> {
    pub(crate) fn of(pack: &Pack, name: &'a str) -> Place<'a> {
        let tables = pack.tables();
        let slot = |name: &str| {
            let exact = |&id: &CellId| tables.str(tables.cells.at(id.0).name) == name;
            let folded = || pack.cells_named(name).find(|&id| !tables.family_of(id).exact_case);
            pack.cells_named(name).find(exact).or_else(folded).map(Place::Slot)
        };
        if let Some(slot) = slot(name) {
            return slot;
        }
        let families = tables.families.iter().zip(tables.family_keys.iter());
        let candidates = families.filter_map(|(family, keys)| {
            Some((family, family_position(name, tables.str(family.name), keys)?))
        });
        let best =
            candidates.min_by_key(|(family, at)| (*at, std::cmp::Reverse(tables.str(family.name).len())));
        match best {
            Some((family, at)) if family.exact_case => {
                // Only the keys keep their case: the family's own name may be written in any.
                let family_name = tables.str(family.name);
                let spelt = [&name[..at], family_name, &name[at + family_name.len()..]].concat();
                slot(&spelt).unwrap_or(Place::Extra(spelt.into(), Some(family)))
            }
            best => Place::Extra(lower_case(name), best.map(|(family, _)| family)),
        }
    }

    pub(crate) fn family(&self, pack: &Pack) -> Option<FamilyRecord> {
        match self {
            Place::Slot(id) => Some(pack.tables().family_of(*id)),
            Place::Extra(_, family) => *family,
        }
    }

    pub(crate) fn is_scratch(&self, pack: &Pack) -> bool {
        self.family(pack).is_some_and(|family| family.kind == CellKind::Scratch)
    }
}

/// Where the family's name starts in `name`, if the family has a member of that name.
fn family_position(name: &str, family: &str, keys: Table<'_, Type>) -> Option<usize> {
    let owned = keys.get(0) == Some(Type::Object);
    let later_keys = keys.len() - usize::from(owned);
    let fits = |&at: &usize| {
        name[at..].split_at_checked(family.len()).is_some_and(|(head, rest)| {
            let has_keys = || rest.starts_with('.') && rest.matches('.').count() >= later_keys;
            head.eq_ignore_ascii_case(family) && if later_keys == 0 { rest.is_empty() } else { has_keys() }
        })
    };
    if owned { name.match_indices('/').map(|(at, _)| at + 1).find(fits) } else { Some(0).filter(fits) }
}

fn lower_case(name: &str) -> Cow<'_, str> {
    if name.bytes().any(|byte| byte.is_ascii_uppercase()) {
        name.to_ascii_lowercase().into()
    } else {
        name.into()
    }
}
