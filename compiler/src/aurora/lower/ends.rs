//! How a talk ends, or is broken off.

use super::Lowering;
use crate::Game;
use crate::aurora::syntax::{Place, Script};
use crate::aurora::talk::Bark;
use crate::ir::{Builder, Cmp, Ending, FunctionId, Inst};

impl Lowering<'_, '_> {
    pub(super) fn define_ends(&mut self) {
        let dlg = &self.talk.dlg;
        if let Some(finish) = self.finish {
            let code = self.ending("finish", dlg.on_end.as_ref());
            self.dialog.define(finish, code);
        }
        if self.can_abort() {
            let code = self.ending("aborted", dlg.on_abort.as_ref());
            let aborted = self.dialog.add_function(code);
            self.dialog.abort = Some(self.define_abort(aborted));
        }
    }

    pub(super) fn finish(&self, code: &mut Builder) {
        code.push(self.finish.map_or(Inst::End(Ending::Normal), |finish| Inst::Goto(finish.into())));
    }

    /// Whether an abort at this entry's line has something to catch up on. The engine shows a line and runs
    /// its actions in one go, whereas the VM pauses between the two.
    pub(super) fn outlasts_abort(&self, index: usize) -> bool {
        let (dlg, entry) = (&self.talk.dlg, &self.talk.dlg.entries[index]);
        let acts = entry.quest.is_some() || entry.plot.is_some() || !entry.actions.is_empty();
        let has_end_script = dlg.on_end.is_some() || dlg.on_abort.is_some();
        let is_bark = self.talk.barks[index] != Bark::Never;
        self.can_abort() && (acts || self.once[index].contains(&true) || (is_bark && has_end_script))
    }

    /// A cutscene has no way out, unless its author expects something to interrupt it.
    fn can_abort(&self) -> bool {
        self.talk.game == Game::Nwn || self.talk.dlg.quick_chat || self.talk.dlg.on_abort.is_some()
    }

    fn ending(&mut self, name: &str, script: Option<&Script>) -> Builder {
        let mut code = Builder::passage(name, None);
        self.run(&mut code, Place::Root, script);
        code.push(Inst::End(Ending::Normal));
        code
    }

    /// Settles the entry on show, if there is one, and goes on to the abort script.
    fn define_abort(&mut self, aborted: FunctionId) -> FunctionId {
        let mut code = Builder::passage("abort", None);
        let unsettled = code.load(self.engine.unsettled.clone());
        for index in 0..self.talk.dlg.entries.len() {
            if self.outlasts_abort(index) {
                let next = code.label();
                code.branch(Cmp::Ne, unsettled, self.id(Place::Entry(index)), next);
                code.push(Inst::Goto(self.define_settling(index, aborted).into()));
                code.bind(next);
            }
        }
        code.push(Inst::Goto(aborted.into()));
        self.dialog.add_function(code)
    }

    fn define_settling(&mut self, index: usize, aborted: FunctionId) -> FunctionId {
        let (place, entry) = (Place::Entry(index), &self.talk.dlg.entries[index]);
        let (then, bark) = (self.dialog.nodes[index].then, self.talk.barks[index]);
        // A bark opens no window, so there is nothing to break off.
        if bark == Bark::Always {
            return then;
        }
        let mut code = self.after("settle", place);
        self.either(
            &mut code,
            bark,
            |_, code| code.push(Inst::Goto(then.into())),
            |this, code| this.update_journal(code, entry),
        );
        self.act(&mut code, place, entry);
        code.push(Inst::Goto(aborted.into()));
        self.dialog.add_function(code)
    }
}
