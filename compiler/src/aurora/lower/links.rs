//! Picking an entry, and offering replies.

use super::{Lowering, symbol};
use crate::aurora::syntax::{Link, Place, spell_conditions};
use crate::aurora::talk::Bark;
use crate::ir::{Builder, Cmp, Edge, Ending, Inst, Label, NodeRef, Symbol, Type};

impl Lowering<'_, '_> {
    /// Records each link as the source has it, and which nodes must remember that they were shown.
    pub(super) fn add_edges(&mut self) {
        let dlg = &self.talk.dlg;
        for (from, links) in dlg.link_lists() {
            for link in links {
                let Some(target) = dlg.node(from.target(link)) else { continue };
                let to = self.id(from.target(link));
                if let Some(once) = link.once {
                    self.once[to.index()][once as usize] = true;
                }
                self.dialog.edges.push(Edge {
                    from: (from != Place::Root).then(|| self.id(from)),
                    to: NodeRef::Local(to),
                    condition: spell_tests(link, target.guest()),
                    disabled: false,
                });
            }
        }
    }

    /// Shows the entry of the first link that passes, or goes on.
    pub(super) fn pick_entry(&mut self, code: &mut Builder, from: Place, links: &[Link]) {
        let is_start = from == Place::Root;
        for link in links {
            let Some(entry) = self.talk.dlg.node(from.target(link)) else { continue };
            let next = code.label();
            if is_start && !entry.speaker.is_empty() {
                self.skip_in_one_liner(code, next);
            }
            if let Some(tag) = entry.guest() {
                code.push(Inst::Origin(self.talk.site.origin(link.span, symbol(spell_nearness(tag)))));
                code.branch_on(&self.engine.is_speaker_near, self.dialog.speaker, &[tag.into()], false, next);
            }
            self.test(code, from, link, next);
            if is_start && !entry.links.is_empty() {
                self.skip_in_one_liner(code, next);
            }
            if is_start && self.talk.barks[link.index] == Bark::AtStart {
                code.store(self.engine.barking.clone(), true);
            }
            self.enter(code, link.index);
            code.bind(next);
        }
    }

    fn skip_in_one_liner(&self, code: &mut Builder, next: Label) {
        let one_liner = code.load(self.engine.one_liner.clone());
        code.branch(Cmp::Ne, one_liner, false, next);
    }

    /// Tests every link and shows a menu of those that pass, or goes on if none does.
    pub(super) fn offer_replies(&mut self, code: &mut Builder, from: Place, links: &[Link]) {
        let talk = self.talk;
        let links: Vec<_> = links.iter().filter(|link| talk.dlg.node(from.target(link)).is_some()).collect();
        if talk.is_kotor() && links.len() > 1 && links.iter().any(|link| talk.is_silent(from.target(link))) {
            return self.offer_with_silent_replies(code, from, &links);
        }
        for link in &links {
            let next = code.label();
            self.test(code, from, link, next);
            code.push(Inst::Offer(self.id(from.target(link))));
            code.bind(next);
        }
        if !links.is_empty() {
            code.push(Inst::Menu);
        }
    }

    /// KotOR takes the first empty reply that passes by itself, and fails if one with text passes too.
    fn offer_with_silent_replies(&mut self, code: &mut Builder, from: Place, links: &[&Link]) {
        let (any_silent, any_spoken) = (code.reg(Type::Bool), code.reg(Type::Bool));
        code.assign(any_silent, false);
        code.assign(any_spoken, false);
        // Nothing is offered until it is known that the talk goes on.
        let mut shown = Vec::new();
        for link in links {
            let (reply, passes, next) = (from.target(link), code.reg(Type::Bool), code.label());
            code.assign(passes, false);
            self.test(code, from, link, next);
            let is_silent = self.talk.is_silent(reply);
            if is_silent {
                code.branch(Cmp::Ne, any_silent, false, next);
            }
            code.assign(if is_silent { any_silent } else { any_spoken }, true);
            code.assign(passes, true);
            code.bind(next);
            shown.push((self.id(reply), passes));
        }
        let unmixed = code.label();
        code.branch(Cmp::Eq, any_spoken, false, unmixed);
        code.branch(Cmp::Eq, any_silent, false, unmixed);
        code.push(Inst::End(Ending::DeadEnd));
        code.bind(unmixed);
        for (reply, passes) in shown {
            let next = code.label();
            code.branch(Cmp::Eq, passes, false, next);
            code.push(Inst::Offer(reply));
            code.bind(next);
        }
        code.push(Inst::Menu);
    }

    /// Jumps to `fail` unless the link passes.
    fn test(&mut self, code: &mut Builder, from: Place, link: &Link, fail: Label) {
        let (site, ends) = (self.talk.site, (from, from.target(link)));
        if let Some(once) = link.once {
            code.push(Inst::Origin(site.origin(link.span, "ShowOnce".into())));
            let shown = code.load(self.engine.shown(once, self.dialog.speaker, self.id(ends.1)));
            code.branch(Cmp::Ne, shown, false, fail);
        }
        let Some(first) = link.conditions.first() else { return };
        code.push(Inst::Origin(site.origin(first.span, symbol(spell_conditions(&link.conditions)))));
        if link.conditions.len() == 1 {
            return self.ask(code, ends, first, false, fail);
        }
        // Every script runs, even where the result is settled.
        let passes = code.reg(Type::Bool);
        code.assign(passes, true);
        for (index, script) in link.conditions.iter().enumerate() {
            let (or, unchanged) = (index > 0 && script.or, code.label());
            self.ask(code, ends, script, !or, unchanged);
            code.assign(passes, or);
            code.bind(unchanged);
        }
        code.branch(Cmp::Eq, passes, false, fail);
    }
}

fn spell_nearness(tag: Symbol) -> String {
    format!("IsSpeakerNear(\"{tag}\")")
}

/// All that must hold for a link to pass.
fn spell_tests(link: &Link, guest: Option<Symbol>) -> Symbol {
    let mut tests: Vec<_> = guest.map(spell_nearness).into_iter().collect();
    tests.extend(link.once.map(|_| "ShowOnce".to_owned()));
    if !link.conditions.is_empty() {
        let own = spell_conditions(&link.conditions);
        let needs_brackets = !tests.is_empty() && link.conditions[1..].iter().any(|script| script.or);
        tests.push(if needs_brackets { format!("({own})") } else { own });
    }
    if tests.is_empty() { Symbol::default() } else { tests.join(" && ").as_str().into() }
}
