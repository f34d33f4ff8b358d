//! From a dialog to the IR, by the engine's run-time rules.

mod actions;
mod ends;
mod links;
mod nodes;

use super::engine::Engine;
use super::syntax::{Node, Once, Place};
use super::talk::{Bark, Talk};
use crate::Format;
use crate::input::ResourceId;
use crate::ir::{Builder, Cmp, Dialog, DialogKey, Ending, FunctionId, Inst, NodeId, Symbol};
use crate::nwscript::Scripts;

pub(super) fn lower(talk: &Talk<'_>, resource: ResourceId, engine: &Engine, scripts: &Scripts<'_>) -> Dialog {
    let dlg = &talk.dlg;
    let key = DialogKey { resource, part: 0 };
    let mut dialog = Dialog::new(key, talk.site.dialog, talk.site.gff.file, Format::Aurora);
    (dialog.lines, dialog.choices) = (dlg.entries.len(), dlg.replies.len());
    dialog.fields.clone_from(&dlg.fields);
    if talk.lines.iter().flat_map(|line| &line.translations).any(|form| !form.language.is_empty()) {
        // Alone, a language's number means little: many modules file any language under English.
        dialog.language = talk.module.tables.language.tag();
    }
    nodes::add_all(talk, &mut dialog);
    let mut lowering = Lowering {
        talk,
        engine,
        scripts,
        finish: dlg.on_end.as_ref().map(|_| dialog.declare()),
        cues: dlg.entries.iter().map(|entry| has_cues(entry).then(|| dialog.declare())).collect(),
        once: vec![[false; 3]; dialog.nodes.len()],
        dialog,
    };
    lowering.add_edges();
    lowering.define_ends();
    for (place, node) in dlg.nodes() {
        match place {
            Place::Entry(index) => lowering.define_entry(index, node),
            _ => lowering.define_reply(place, node),
        }
    }
    let mut code = Builder::passage("start", None);
    // With one link that leads nowhere, the engine does not load the dialog.
    if dlg.loads() {
        lowering.pick_entry(&mut code, Place::Root, &dlg.starts);
    }
    code.push(Inst::End(Ending::NoTalk));
    lowering.dialog.start = lowering.dialog.add_function(code);
    lowering.dialog
}

struct Lowering<'a, 's> {
    talk: &'a Talk<'a>,
    engine: &'a Engine,
    scripts: &'a Scripts<'s>,
    dialog: Dialog,
    /// Runs the end script, if there is one.
    finish: Option<FunctionId>,
    /// For each entry with a sound or an animation, the passage that starts them and then shows it.
    cues: Vec<Option<FunctionId>>,
    /// For each node and each [`Once`], whether some link needs to know that it was shown.
    once: Vec<[bool; 3]>,
}

fn has_cues(node: &Node<'_>) -> bool {
    !node.sound.is_empty() || !node.animations.is_empty()
}

impl Lowering<'_, '_> {
    fn id(&self, place: Place) -> NodeId {
        NodeId(self.talk.dlg.position(place) as u32)
    }

    fn define_entry(&mut self, index: usize, entry: &Node<'_>) {
        let place = Place::Entry(index);
        let id = self.id(place);
        if let Some(function) = self.cues[index] {
            let mut code = Builder::passage("show", Some(id));
            self.play_cues(&mut code, entry);
            self.show(&mut code, index);
            self.dialog.define(function, code);
        }
        let mut code = self.after("then", place);
        if self.outlasts_abort(index) {
            code.store(self.engine.unsettled.clone(), 0);
        }
        let bark = self.talk.barks[index];
        self.either(
            &mut code,
            bark,
            |this, code| this.begin_bark(code, place),
            |this, code| this.update_journal(code, entry),
        );
        self.act(&mut code, place, entry);
        self.either(
            &mut code,
            bark,
            |this, code| this.end_bark(code, place, entry),
            |this, code| this.offer_replies(code, place, &entry.links),
        );
        self.finish(&mut code);
        self.dialog.define(self.dialog.nodes[id.index()].then, code);
    }

    fn define_reply(&mut self, place: Place, reply: &Node<'_>) {
        let mut code = self.after("take", place);
        self.play_cues(&mut code, reply);
        self.update_journal(&mut code, reply);
        self.act(&mut code, place, reply);
        self.pick_entry(&mut code, place, &reply.links);
        self.finish(&mut code);
        self.dialog.define(self.dialog.nodes[self.id(place).index()].then, code);
    }

    /// Begins the passage that follows a node.
    fn after(&self, name: &str, place: Place) -> Builder {
        let id = self.id(place);
        let mut code = Builder::passage(name, Some(id));
        code.push(Inst::Origin(self.dialog.nodes[id.index()].origin));
        for once in [Once::Talk, Once::Speaker, Once::Module] {
            if self.once[id.index()][once as usize] {
                code.store(self.engine.shown(once, self.dialog.speaker, id), true);
            }
        }
        code
    }

    /// Writes what an entry does as a bark, or in a window, or both behind a test.
    fn either(
        &mut self,
        code: &mut Builder,
        bark: Bark,
        as_bark: impl FnOnce(&mut Self, &mut Builder),
        in_window: impl FnOnce(&mut Self, &mut Builder),
    ) {
        match bark {
            Bark::Never => in_window(self, code),
            Bark::Always => as_bark(self, code),
            Bark::AtStart => {
                let (window, done) = (code.label(), code.label());
                let barking = code.load(self.engine.barking.clone());
                code.branch(Cmp::Eq, barking, false, window);
                as_bark(self, code);
                code.jump(done);
                code.bind(window);
                in_window(self, code);
                code.bind(done);
            }
        }
    }

    /// The end script runs as the words appear, ahead of the entry's own.
    fn begin_bark(&mut self, code: &mut Builder, place: Place) {
        let talk = self.talk;
        if !talk.is_silent(place) {
            self.run(code, Place::Root, &talk.dlg.on_end);
        }
    }

    /// A KotOR bark may have one reply, of which only the scripts count.
    fn end_bark(&mut self, code: &mut Builder, place: Place, entry: &Node<'_>) {
        let replies = &self.talk.dlg.replies;
        for link in &entry.links {
            code.push(Inst::Mark(self.id(place.target(link))));
            self.run(code, place.target(link), &replies[link.index].actions);
        }
        code.push(Inst::End(Ending::Normal));
    }

    fn enter(&self, code: &mut Builder, index: usize) {
        match self.cues[index] {
            Some(function) => code.push(Inst::Goto(function.into())),
            None => self.show(code, index),
        }
    }

    fn show(&self, code: &mut Builder, index: usize) {
        let id = self.id(Place::Entry(index));
        if self.outlasts_abort(index) {
            code.store(self.engine.unsettled.clone(), id);
        }
        if self.talk.is_kotor() && self.talk.is_silent(Place::Entry(index)) {
            code.push(Inst::Mark(id));
            code.push(Inst::Goto(self.dialog.nodes[id.index()].then.into()));
        } else {
            code.push(Inst::Say(id));
        }
    }
}

fn symbol(text: impl ToString) -> Symbol {
    text.to_string().as_str().into()
}
