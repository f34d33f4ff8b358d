//! The instructions that the inner loop leaves: those that call, allocate or search.

use std::borrow::Cow;
use std::fmt;

use super::{Host, Machine, Observer};
use crate::bytecode::{
    Addr, Builtin, CellId, CellKind, FamilyId, ListId, Op, Reg, Scalar, TableId, cell_name,
};
use crate::error::Cause;
use crate::pack::verified_op;
use crate::world::{Cells, Extra};
use crate::{Error, FaultKind, Type, limits};

impl Machine<'_> {
    /// Runs the instruction at `at`. The program counter is already past it.
    pub(super) fn execute<O: Observer>(
        &mut self,
        at: Addr,
        host: &mut Host<'_>,
        observer: &mut O,
    ) -> Result<(), Cause> {
        match self.op(at) {
            Op::Ask { dst, cell } => {
                let tables = self.pack().tables();
                observer.ask(at, tables.str(tables.cells.at(cell.0).name), Some(cell), &mut self.cells());
                observer.read(cell);
                *self.state.talk.reg(dst) = self.state.world.slots[cell.index()];
                Ok(())
            }
            Op::LoadKeyed { dst, family, keys } => {
                let slot = self.spell(family, keys)?;
                if O::WATCHES && self.pack().tables().families.at(family.0).kind == CellKind::Volatile {
                    let mut cells = Cells { pack: self.pack(), world: &mut self.state.world };
                    observer.ask(at, &self.state.talk.spelling, slot, &mut cells);
                }
                observer.read_spelt(&self.state.talk.spelling);
                *self.state.talk.reg(dst) = self.load_spelt(family, slot);
                Ok(())
            }
            op @ (Op::Host { site } | Op::Hook { site, .. } | Op::HookBranch { site, .. }) => {
                let import = self.pack().tables().sites.at(site.0).import;
                if self.core.bound[import.index()] {
                    return self.call_host(site, host);
                }
                observer.effect(at, site, &mut self.cells());
                if matches!(op, Op::Host { .. }) { self.report(site) } else { Ok(()) }
            }
            Op::Menu => {
                if let Some(step) = self.show_menu()? {
                    observer.took(step);
                }
                Ok(())
            }
            // The menu is out of room. Growing it is free, since a clone or a loaded save may have less.
            Op::Offer { .. } | Op::OfferIf { .. } => {
                self.state.talk.pc = at.0;
                self.state.talk.menu.grow()
            }
            op => self.execute_unobserved(op, at),
        }
    }

    fn execute_unobserved(&mut self, op: Op, at: Addr) -> Result<(), Cause> {
        if let Op::End { ending } = op {
            self.end(ending);
            return Ok(());
        }
        self.spend(limits::SLOW_COST)?;
        match op {
            Op::Builtin { builtin, dst, args } => self.builtin(builtin, dst, args),
            Op::StoreKeyed { family, keys, src } => self.store_keyed(family, keys, src),
            Op::LoadIndexed { table, index, .. } | Op::StoreIndexed { table, index, .. } => {
                Err(self.stray_index(table, index))
            }
            Op::Call { function, args, .. } => self.call(at, function, args),
            Op::Return { values } => self.return_from_call(values),
            Op::Defer { tag, function, args } => self.defer(tag, function, args),
            Op::Cancel { tag } => self.cancel(tag),
            Op::RunDeferred => self.run_deferred(at),
            Op::Fault { message } => Err(Cause::new(FaultKind::Script, self.pack().tables().str(message))),
            Op::Enlist { list, choice } => self.enlist(list, choice),
            Op::Delist { list, choice } => self.delist(list, choice),
            Op::Arrange { list } => {
                self.state.talk.menu.order = Some(list);
                Ok(())
            }
            _ => unreachable!("the inner loop runs {}", op.name()),
        }
    }

    pub(super) fn op(&self, at: Addr) -> Op {
        verified_op(&self.pack().tables().code[at.index()])
    }

    fn builtin(&mut self, builtin: Builtin, dst: Reg, args: ListId) -> Result<(), Cause> {
        let pack = self.pack();
        let params = builtin.signature().0;
        let mut scalars = [const { Scalar::Int(0) }; 3];
        let mut size = 0;
        for ((scalar, ty), arg) in scalars.iter_mut().zip(params).zip(pack.tables().lists.at(args.0).iter()) {
            let word = self.state.talk.word(arg);
            *scalar = match ty {
                Type::Float => Scalar::Float(f32::from_bits(word as u32)),
                Type::String => {
                    let string = self.state.world.strings.get(pack, word);
                    size += string.len();
                    Scalar::Str(Cow::Borrowed(string))
                }
                _ => Scalar::Int(word),
            };
        }
        let word = match builtin.apply(&scalars[..params.len()]).expect("the arguments follow the signature")
        {
            Scalar::Int(number) => number,
            Scalar::Float(number) => number.to_bits() as i32,
            Scalar::Str(string) if string.len() > limits::STRING_BYTES => {
                return Err(Cause::limit("bytes in a string", limits::STRING_BYTES));
            }
            Scalar::Str(string) => self.cells().intern(&string)?,
        };
        *self.state.talk.reg(dst) = word;
        self.spend(limits::cost(size * 4))
    }

    fn load_spelt(&self, family: FamilyId, slot: Option<CellId>) -> i32 {
        let tables = self.pack().tables();
        let record = tables.families.at(family.0);
        let world = &self.state.world;
        let extras = if record.kind == CellKind::Scratch { &world.scratch } else { &world.extras };
        let found = match slot {
            Some(id) => Some(Extra { ty: tables.family_of(id).ty, word: world.slots[id.index()] }),
            None => extras.get(&self.state.talk.spelling),
        };
        found.filter(|found| found.ty.shares_words_with(record.ty)).map_or(0, |found| found.word)
    }

    fn store_keyed(&mut self, family: FamilyId, keys: ListId, src: Reg) -> Result<(), Cause> {
        let tables = self.pack().tables();
        let record = tables.families.at(family.0);
        let word = *self.state.talk.reg(src);
        let slot = self.spell(family, keys)?;
        let (world, name) = (&mut self.state.world, &self.state.talk.spelling);
        let extras = if record.kind == CellKind::Scratch { &mut world.scratch } else { &mut world.extras };
        match slot.map(|id| (id, tables.family_of(id).ty)) {
            Some((id, ty)) if ty.shares_words_with(record.ty) => world.slots[id.index()] = word,
            Some((_, expected)) => return Err(Error::WrongType { name: name.clone(), expected }.into()),
            None if word == 0 && extras.get(name).is_none() => {}
            None => extras.set(name, Extra { ty: record.ty, word })?,
        }
        Ok(())
    }

    /// Leaves the name of a family's member in `spelling`, and gives its slot if it has one.
    fn spell(&mut self, family: FamilyId, keys: ListId) -> Result<Option<CellId>, Cause> {
        let pack = self.pack();
        let tables = pack.tables();
        let record = tables.families.at(family.0);
        let (types, family_name) = (tables.family_keys.at(family.0), tables.str(record.name));
        let mut name = std::mem::take(&mut self.state.talk.spelling);
        let keys = types
            .iter()
            .zip(tables.lists.at(keys.0).iter())
            .map(|(ty, arg)| self.key(ty, self.state.talk.word(arg)));
        let size = keys.clone().map(|key| if let Key::Str(string) = key { string.len() } else { 1 });
        if size.fold(family_name.len(), usize::saturating_add) > limits::STRING_BYTES {
            return Err(Cause::limit("bytes in the name of a cell", limits::STRING_BYTES));
        }
        name.clear();
        cell_name(&mut name, family_name, types.get(0).as_slice(), record.exact_case, keys);
        let slot = pack.cells_named(&name).find(|id| tables.str(tables.cells.at(id.0).name) == name);
        let cost = limits::SLOW_COST + name.len() as i64;
        self.state.talk.spelling = name;
        self.spend(cost).map(|()| slot)
    }

    fn key(&self, ty: Type, word: i32) -> Key<'_> {
        let (pack, tables) = (self.pack(), self.pack().tables());
        match ty {
            Type::Int | Type::Bool => Key::Int(word),
            Type::Float => Key::Float(f32::from_bits(word as u32)),
            Type::String | Type::Object => Key::Str(self.state.world.strings.get(pack, word)),
            Type::Text => Key::Str(tables.texts.get(word as u32).map_or("", |text| tables.str(text.name))),
            Type::Node => Key::Str(
                tables.nodes.get((word as u32).wrapping_sub(1)).map_or("", |node| tables.str(node.name)),
            ),
        }
    }

    fn stray_index(&mut self, table: TableId, index: Reg) -> Cause {
        let length = self.pack().tables().cell_tables.at(table.0).len();
        let index = *self.state.talk.reg(index);
        Cause::new(FaultKind::Index, format_args!("index {index} is outside a row of {length} cells"))
    }
}

#[derive(Clone, Copy)]
enum Key<'a> {
    Int(i32),
    Float(f32),
    Str(&'a str),
}

impl fmt::Display for Key<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Key::Int(number) => number.fmt(f),
            Key::Float(number) => number.fmt(f),
            Key::Str(string) => f.write_str(string),
        }
    }
}
