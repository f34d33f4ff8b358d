//! The leaves that stand for cells, and which of them may be one cell.

use std::borrow::Cow;

use dlgc_vm::Type;
use dlgc_vm::bytecode::{Builtin, CellKind, Effect, FamilyId, cell_name};

use super::{Named, Operator, Shared, Term};
use crate::program::{Program, Reach};
use crate::values::Values;

impl<'a> Program<'a> {
    /// The member of a family that has these keys.
    pub(super) fn spelt(&self, id: FamilyId, words: &[i32]) -> Term {
        let family = self.family(id);
        let keys: Vec<_> = family.keys.iter().zip(words).map(|(&ty, &word)| self.spell(ty, word)).collect();
        let mut name = String::new();
        cell_name(&mut name, self.image.str(family.name), &family.keys, family.exact_case, &keys);
        let owner_length = if self.has_owner(id) { keys[0].len() } else { 0 };
        let named =
            || Term::Named(Shared::new(Named { family: id, name: name.as_str().into(), owner_length }));
        self.cell(&name).map_or_else(named, Term::Cell)
    }

    /// The cell that a user names, by the VM's rules for letter case.
    pub(crate) fn cell_named(&self, name: &str) -> Option<Term> {
        if let Some(cell) = self.pack.cell(name) {
            return self.cell(cell.name()).map(Term::Cell);
        }
        let families = (0..).map(FamilyId).zip(&self.image.families);
        let fitting = families.filter_map(|(id, family)| {
            let owner_length = if self.has_owner(id) { name.find('/')? } else { 0 };
            let start = owner_length + usize::from(self.has_owner(id));
            let own = self.image.str(family.name);
            let (head, keys) = name[start..].split_at_checked(own.len())?;
            let fits = head.eq_ignore_ascii_case(own) && (keys.is_empty() || keys.starts_with('.'));
            let spelt = [&name[..start], own, keys].concat();
            let name = if family.exact_case { spelt } else { spelt.to_ascii_lowercase() }.into();
            fits.then_some((own.len(), Named { family: id, name, owner_length }))
        });
        fitting.max_by_key(|(length, _)| *length).map(|(_, named)| Term::Named(Shared::new(named)))
    }

    fn has_owner(&self, family: FamilyId) -> bool {
        self.family(family).keys.first() == Some(&Type::Object)
    }

    fn spell(&self, ty: Type, word: i32) -> Cow<'a, str> {
        let name = match ty {
            Type::String | Type::Object => return self.strings.get(word),
            Type::Float => return f32::from_bits(word as u32).to_string().into(),
            Type::Text => self.image.texts.get(word as usize).map(|text| text.name),
            Type::Node => self.image.nodes.get((word as usize).wrapping_sub(1)).map(|node| node.name),
            _ => return word.to_string().into(),
        };
        name.map_or("", |name| self.image.str(name)).into()
    }

    /// Only a cell has one.
    pub(crate) fn family_of(&self, leaf: &Term) -> Option<FamilyId> {
        match leaf {
            Term::Cell(cell) => Some(self.image.cells[cell.index()].family),
            Term::Named(named) => Some(named.family),
            Term::Apply(apply) if let Operator::Member(family) = apply.operator => Some(family),
            _ => None,
        }
    }

    pub(crate) fn kind_of(&self, leaf: &Term) -> Option<CellKind> {
        self.family_of(leaf).map(|family| self.family(family).kind)
    }

    pub(crate) fn type_of(&self, leaf: &Term) -> Type {
        self.family_of(leaf).map_or(Type::Int, |family| self.family(family).ty)
    }

    /// The name of a cell whose keys are constant.
    pub(crate) fn name_of<'t>(&'t self, leaf: &'t Term) -> Option<&'t str> {
        match leaf {
            Term::Cell(cell) => Some(self.image.str(self.image.cells[cell.index()].name)),
            Term::Named(named) => Some(&named.name),
            _ => None,
        }
    }

    /// What the host or the dice can put there. The default counts, since a new game has it in any case.
    pub(crate) fn range_of(&self, leaf: &Term) -> Values {
        let Some(family) = self.family_of(leaf).map(|family| self.family(family)) else {
            return if let Term::Temp(temp) = leaf {
                Values::between(temp.low, temp.high)
            } else {
                Values::all()
            };
        };
        match family.ty {
            Type::Int if family.range.contains(&0) => {
                Values::between(*family.range.start(), *family.range.end())
            }
            Type::Int => Values::between(*family.range.start(), *family.range.end()).union(&Values::one(0)),
            Type::Bool => Values::between(0, 1),
            Type::Float => Values::all(),
            _ => Values::between(0, i32::MAX),
        }
    }

    pub(crate) fn is_changed_by(&self, leaf: &Term, effect: Effect) -> bool {
        match self.kind_of(leaf) {
            Some(CellKind::World) => effect == Effect::Opaque,
            Some(CellKind::Unknown | CellKind::Volatile) => effect != Effect::None,
            Some(CellKind::Engine | CellKind::Scratch) | None => false,
        }
    }

    /// Whether code that is left out may change it.
    pub(crate) fn is_written_by(&self, leaf: &Term, reach: &Reach) -> bool {
        let is_stored = |family| match leaf {
            _ if reach.families.contains(&family) => true,
            Term::Cell(cell) if reach.cells.contains(cell) => true,
            _ if leaf.size() == 0 && !self.has_owner(family) => false,
            _ => reach.cells.iter().any(|&cell| self.may_alias(leaf, &Term::Cell(cell))),
        };
        self.is_changed_by(leaf, reach.effect) || self.family_of(leaf).is_some_and(is_stored)
    }

    /// The owner of a cell whose keys are constant, and the rest of its name.
    pub(crate) fn split_name<'t>(&'t self, leaf: &'t Term) -> Option<(&'t str, &'t str)> {
        let owner_length = match leaf {
            Term::Cell(cell) => self.image.str(self.image.cells[cell.index()].owner).len(),
            Term::Named(named) => named.owner_length,
            _ => return None,
        };
        self.name_of(leaf)?.split_at_checked(owner_length)
    }

    /// Whether two different leaves may be one cell.
    pub(crate) fn may_alias(&self, a: &Term, b: &Term) -> bool {
        let Some(family) = self.family_of(a).filter(|&family| self.family_of(b) == Some(family) && a != b)
        else {
            return false;
        };
        if !self.has_owner(family) && a.size() + b.size() == 0 {
            return false;
        }
        if let (Some((owner_a, rest_a)), Some((owner_b, rest_b))) = (self.split_name(a), self.split_name(b)) {
            return rest_a == rest_b && self.may_be_one(owner_a, owner_b);
        }
        let (a, b) = (self.pattern(family, a), self.pattern(family, b));
        let fits = |rest: &str, pieces: &[String]| {
            let rest = rest.to_ascii_lowercase();
            pieces.iter().all(|piece| rest.contains(piece))
        };
        let rests_agree = match (&a.rest, &b.rest) {
            (Some(a), Some(b)) => a == b,
            (Some(rest), None) => fits(rest, &b.pieces),
            (None, Some(rest)) => fits(rest, &a.pieces),
            (None, None) => true,
        };
        rests_agree
            && a.owner.zip(b.owner).is_none_or(|(a, b)| a.eq_ignore_ascii_case(&b) || self.may_be_one(&a, &b))
    }

    fn pattern(&self, id: FamilyId, leaf: &Term) -> Pattern {
        let Some((_, keys)) = leaf.parts() else {
            let (owner, rest) = self.split_name(leaf).unzip();
            return Pattern {
                owner: owner.map(str::to_owned),
                rest: rest.map(str::to_owned),
                pieces: Vec::new(),
            };
        };
        let later = usize::from(self.has_owner(id));
        let owner = if later == 0 { Some(0) } else { keys[0].value() };
        let words: Option<Vec<i32>> = keys[later..].iter().map(Term::value).collect();
        // With the empty string for an owner, the whole name is what follows the owner.
        let unowned = words.map(|words| self.spelt(id, &[&[0][..later], &words].concat()));
        let mut pieces = Vec::new();
        let mut pending: Vec<_> = self.family(id).keys.iter().copied().zip(keys).skip(later).collect();
        while let Some((ty, key)) = pending.pop() {
            match (key.value(), key.parts()) {
                (Some(word), _) => pieces.push(self.spell(ty, word).to_ascii_lowercase()),
                (_, Some((Operator::Builtin(Builtin::Concat), [left, right]))) => {
                    pending.extend([(ty, left), (ty, right)])
                }
                _ => {}
            }
        }
        Pattern {
            owner: owner.map(|word| self.strings.get(word).into_owned()),
            rest: unowned.as_ref().and_then(|cell| self.name_of(cell)).map(str::to_owned),
            pieces,
        }
    }
}

/// What is known of the name of a cell.
struct Pattern {
    /// Empty for a cell of the world, and `None` if it is computed.
    owner: Option<String>,
    /// What follows the owner, if no part of that is computed.
    rest: Option<String>,
    /// Otherwise, pieces of it in lower case.
    pieces: Vec<String>,
}
