//! Topic lists as plain code: a scratch cell says how often each entry is in each list, and the VM's order
//! lists only remember the order. All the menus of one list share their code, which keeps a script linear.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::flow::Flow;
use super::syntax::{Entry, FIRST_LIST, LISTS};
use crate::Dialect;
use crate::ir::{
    Arith, Builder, CellKind, Cmp, Dialog, Ending, Family, FunctionId, Inst, Label, NodeId, Place, Symbol,
    Type,
};

const MOST_ENTRIES: usize = 256;

/// An entry that a list can hold.
#[derive(Clone)]
struct Member {
    node: NodeId,
    count: Place,
    target: Symbol,
    is_option: bool,
}

/// Which entries to remove from a list.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Removal {
    All,
    Options,
    LeadingTo(Symbol),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Shared {
    Menu,
    HasAny,
    MakeRoom,
    Remove(Removal),
}

pub(super) struct Lists<'a> {
    flow: &'a Flow,
    dialect: Dialect,
    /// In the order of their nodes.
    members: [Vec<Member>; LISTS],
    by_target: FxHashMap<(usize, Symbol), Vec<Member>>,
    /// Whether the list may overflow or hold an entry twice. If not, its cells are flags, which the
    /// simulator handles far better than counters.
    counted: [bool; LISTS],
    /// The current list, less the one that a run starts with.
    current: Place,
    shared: FxHashMap<(usize, Shared), FunctionId>,
}

impl<'a> Lists<'a> {
    /// Takes each entry with its position and node.
    pub(super) fn new<'e>(
        flow: &'a Flow,
        dialect: Dialect,
        owner: Symbol,
        entries: impl Iterator<Item = (usize, &'e Entry, NodeId)> + Clone,
    ) -> Lists<'a> {
        let in_list =
            |list: usize| entries.clone().filter(move |(position, ..)| flow.current[*position][list]);
        let counted = std::array::from_fn(|list| flow.repeats[list] || in_list(list).count() > MOST_ENTRIES);
        let members: [Vec<Member>; LISTS] = std::array::from_fn(|list| {
            let mut family =
                Family::new("listed", &[Type::Object, Type::Int, Type::Node], Type::Int, CellKind::Scratch);
            family.range = 0..=if counted[list] { MOST_ENTRIES as i32 } else { 1 };
            let family = Arc::new(family);
            let members = in_list(list).map(|(_, entry, node)| Member {
                node,
                count: family.place(&[owner.into(), (list as i32).into(), node.into()]),
                target: entry.target.folded,
                is_option: entry.is_option(),
            });
            members.collect()
        });
        let mut by_target = FxHashMap::<_, Vec<_>>::default();
        for (list, members) in members.iter().enumerate() {
            members
                .iter()
                .for_each(|member| by_target.entry((list, member.target)).or_default().push(member.clone()));
        }
        let current = Arc::new(Family::new("current_list", &[], Type::Int, CellKind::Scratch)).place(&[]);
        Lists { flow, dialect, members, by_target, counted, current, shared: FxHashMap::default() }
    }

    pub(super) fn select(&self, code: &mut Builder, list: usize) {
        code.store(self.current.clone(), list as i32 - FIRST_LIST as i32);
    }

    pub(super) fn add(&mut self, dialog: &mut Dialog, code: &mut Builder, position: usize, node: NodeId) {
        self.on_current(code, position, |this, code, list| {
            if this.counted[list] {
                code.call(this.shared(dialog, list, Shared::MakeRoom), &[], &[]);
            }
            this.change(code, list, node, 1);
            code.push(Inst::Enlist(list as u8, node));
        });
    }

    pub(super) fn remove(
        &mut self,
        dialog: &mut Dialog,
        code: &mut Builder,
        position: usize,
        removal: Removal,
    ) {
        self.on_current(code, position, |this, code, list| {
            code.call(this.shared(dialog, list, Shared::Remove(removal)), &[], &[]);
        });
    }

    /// Goes on with the next instruction if the list is empty.
    pub(super) fn menu(&mut self, dialog: &mut Dialog, code: &mut Builder, position: usize) {
        self.on_current(code, position, |this, code, list| {
            let empty = code.label();
            let any = code.call(this.shared(dialog, list, Shared::HasAny), &[], &[Type::Bool])[0];
            code.branch(Cmp::Eq, any, 0, empty);
            code.push(Inst::Goto(this.shared(dialog, list, Shared::Menu).into()));
            code.bind(empty);
        });
    }

    /// What choosing the entry that is added at `position` does to the list.
    pub(super) fn take(&mut self, dialog: &mut Dialog, code: &mut Builder, position: usize, node: NodeId) {
        self.on_current(code, position, |this, code, list| {
            this.change(code, list, node, -1);
            let removal =
                if this.dialect == Dialect::Old && list == 0 { Removal::All } else { Removal::Options };
            code.call(this.shared(dialog, list, Shared::Remove(removal)), &[], &[]);
        });
    }

    /// Emits `work` for each list that can be current at this position, behind a test where there are several.
    fn on_current(
        &mut self,
        code: &mut Builder,
        position: usize,
        mut work: impl FnMut(&mut Self, &mut Builder, usize),
    ) {
        let possible: Vec<_> = (0..LISTS).filter(|&list| self.flow.current[position][list]).collect();
        let done = code.label();
        for &list in &possible {
            let other = code.label();
            if Some(&list) != possible.last() {
                let current = code.load(self.current.clone());
                code.branch(Cmp::Ne, current, list as i32 - FIRST_LIST as i32, other);
            }
            work(self, code, list);
            code.jump(done);
            code.bind(other);
        }
        code.bind(done);
    }

    fn change(&self, code: &mut Builder, list: usize, node: NodeId, step: i32) {
        let members = &self.members[list];
        let count = members[members.partition_point(|member| member.node < node)].count.clone();
        let new = if self.counted[list] {
            let old = code.load(count.clone());
            code.arith(Arith::Add, old, step)
        } else {
            (step > 0).into()
        };
        code.store(count, new);
    }

    fn shared(&mut self, dialog: &mut Dialog, list: usize, role: Shared) -> FunctionId {
        if let Some(&id) = self.shared.get(&(list, role)) {
            return id;
        }
        let code = match role {
            Shared::Menu => self.write_menu(dialog, list),
            Shared::HasAny => self.write_has_any(list),
            Shared::MakeRoom => self.write_make_room(list),
            Shared::Remove(removal) => self.write_remove(list, removal),
        };
        *self.shared.entry((list, role)).or_insert(dialog.add_function(code))
    }

    /// For a list that is not empty. It counts to two by branching, which costs the simulator no arithmetic.
    fn write_menu(&self, dialog: &Dialog, list: usize) -> Builder {
        let members = &self.members[list];
        let mut code = Builder::passage(format!("menu {list}").as_str(), None);
        let several = code.label();
        let found: Vec<_> = members.iter().map(|_| code.label()).collect();
        for (member, &found) in members.iter().zip(&found) {
            if self.counted[list] {
                member.branch(&mut code, Cmp::Gt, 1, several);
            }
            member.branch(&mut code, Cmp::Ne, 0, found);
        }
        code.jump(several);
        for (index, &found) in found.iter().enumerate() {
            code.bind(found);
            members.get(index + 1).inspect(|next| next.branch(&mut code, Cmp::Ne, 0, several));
        }
        each_present(&mut code, members, |code, node| {
            code.push(Inst::Delist(list as u8, node));
            code.push(Inst::Mark(node));
            code.push(Inst::Goto(dialog.nodes[node.index()].then.into()));
        });
        code.bind(several);
        each_present(&mut code, members, |code, node| code.push(Inst::Offer(node)));
        code.push(Inst::Arrange(list as u8));
        code.push(Inst::Menu);
        code.push(Inst::End(Ending::Normal));
        code
    }

    fn write_has_any(&self, list: usize) -> Builder {
        let mut code = Builder::routine(format!("any in {list}").as_str(), None, &[], &[Type::Bool]);
        let found = code.label();
        self.members[list].iter().for_each(|member| member.branch(&mut code, Cmp::Ne, 0, found));
        code.push(Inst::Return([false.into()].into()));
        code.bind(found);
        code.push(Inst::Return([true.into()].into()));
        code
    }

    fn write_make_room(&self, list: usize) -> Builder {
        let mut code = Builder::routine(format!("room in {list}").as_str(), None, &[], &[]);
        let (mut length, full) = (0.into(), code.label());
        for member in &self.members[list] {
            let count = code.load(member.count.clone());
            length = code.arith(Arith::Add, length, count);
        }
        code.branch(Cmp::Ge, length, MOST_ENTRIES as i32, full);
        code.push(Inst::Return([].into()));
        code.bind(full);
        code.push(Inst::Fault(format!("list {list} already holds {MOST_ENTRIES} entries").as_str().into()));
        code
    }

    fn write_remove(&self, list: usize, removal: Removal) -> Builder {
        let (name, members) = match removal {
            Removal::All => (format!("clear {list}"), Some(&self.members[list])),
            Removal::Options => (format!("drop options of {list}"), Some(&self.members[list])),
            Removal::LeadingTo(label) => {
                (format!("drop {label} from {list}"), self.by_target.get(&(list, label)))
            }
        };
        let mut code = Builder::routine(name.as_str(), None, &[], &[]);
        for member in
            members.into_iter().flatten().filter(|member| member.is_option || removal != Removal::Options)
        {
            code.store(member.count.clone(), 0);
            code.push(Inst::Delist(list as u8, member.node));
        }
        code.push(Inst::Return([].into()));
        code
    }
}

impl Member {
    fn branch(&self, code: &mut Builder, cmp: Cmp, rhs: i32, target: Label) {
        let count = code.load(self.count.clone());
        code.branch(cmp, count, rhs, target);
    }
}

fn each_present(code: &mut Builder, members: &[Member], work: impl Fn(&mut Builder, NodeId)) {
    for member in members {
        let absent = code.label();
        member.branch(code, Cmp::Eq, 0, absent);
        work(code, member.node);
        code.bind(absent);
    }
}
