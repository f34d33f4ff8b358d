//! From a dialog to the IR, by the engine's run-time rules.

mod links;
mod nodes;

use super::engine::Engine;
use super::syntax::{Node, Once, Parameters, Place, Script, spell_conditions};
use super::talk::{Bark, Talk};
use crate::diagnostic::{Diagnostic, Location};
use crate::input::ResourceId;
use crate::ir::{
    Builder, Cmp, Dialog, DialogKey, Edge, Ending, FunctionId, Inst, Label, NodeId, NodeRef, Symbol,
};
use crate::nwscript::{Arguments, ScriptUse, Scripts};
use crate::{Format, Game};

pub(super) fn lower(
    talk: &Talk<'_>,
    resource: ResourceId,
    engine: &Engine,
    scripts: &Scripts<'_>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Dialog {
    let dlg = &talk.dlg;
    let key = DialogKey { resource, part: 0 };
    let mut dialog = Dialog::new(key, talk.site.dialog, talk.site.gff.file, Format::Aurora);
    (dialog.lines, dialog.choices) = (dlg.entries.len(), dlg.replies.len());
    dialog.fields.clone_from(&dlg.fields);
    nodes::add_all(talk, &mut dialog);
    let mut lowering = Lowering {
        talk,
        engine,
        scripts,
        diagnostics,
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
    // With one link that leads nowhere, the engine does not load the dialog.
    if dlg.loads() {
        let mut code = Builder::passage("start", None);
        lowering.pick_entry(&mut code, Place::Root, &dlg.starts);
        code.push(Inst::End(Ending::Normal));
        lowering.dialog.start = lowering.dialog.add_function(code);
    }
    lowering.dialog
}

struct Lowering<'a, 's> {
    talk: &'a Talk<'a>,
    engine: &'a Engine,
    scripts: &'a Scripts<'s>,
    diagnostics: &'a mut Vec<Diagnostic>,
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

    fn add_edges(&mut self) {
        let dlg = &self.talk.dlg;
        for (from, links) in dlg.link_lists() {
            for link in links {
                let Some(target) = dlg.node(from.target(link)) else { continue };
                let to = self.id(from.target(link));
                let mut tests: Vec<_> =
                    target.guest().map(|tag| format!("IsSpeakerNear(\"{tag}\")")).into_iter().collect();
                if let Some(once) = link.once {
                    self.once[to.index()][once as usize] = true;
                    tests.push("ShowOnce".to_owned());
                }
                let own = spell_conditions(&link.conditions);
                let needs_brackets =
                    !tests.is_empty() && link.conditions.iter().skip(1).any(|script| script.or);
                tests
                    .extend((!own.is_empty()).then(|| if needs_brackets { format!("({own})") } else { own }));
                self.dialog.edges.push(Edge {
                    from: (from != Place::Root).then(|| self.id(from)),
                    to: NodeRef::Local(to),
                    condition: tests.join(" && ").as_str().into(),
                    disabled: false,
                });
            }
        }
    }

    fn define_ends(&mut self) {
        let dlg = &self.talk.dlg;
        if let Some(finish) = self.finish {
            let code = self.ending("finish", dlg.on_end.as_ref());
            self.dialog.define(finish, code);
        }
        // A cutscene has no way out, unless its author expects something to interrupt it.
        if self.talk.game == Game::Nwn || dlg.quick_chat || dlg.on_abort.is_some() {
            let code = self.ending("abort", dlg.on_abort.as_ref());
            self.dialog.abort = Some(self.dialog.add_function(code));
        }
    }

    fn ending(&mut self, name: &str, script: Option<&Script>) -> Builder {
        let mut code = Builder::passage(name, None);
        self.run(&mut code, Place::Root, script);
        code.push(Inst::End(Ending::Normal));
        code
    }

    fn finish(&self, code: &mut Builder) {
        code.push(self.finish.map_or(Inst::End(Ending::Normal), |finish| Inst::Goto(finish.into())));
    }

    fn define_entry(&mut self, index: usize, entry: &Node<'_>) {
        let place = Place::Entry(index);
        let id = self.id(place);
        if let Some(function) = self.cues[index] {
            let mut code = Builder::passage("show", Some(id));
            self.play_cues(&mut code, entry);
            self.show(&mut code, place);
            self.dialog.define(function, code);
        }
        let mut code = self.after("then", place);
        let bark = self.talk.barks[index];
        self.either(
            &mut code,
            bark,
            |this, code| {
                this.run_again(
                    code,
                    Place::Root,
                    this.talk.dlg.on_end.iter().filter(|_| !this.talk.is_silent(place)),
                )
            },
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

    /// A KotOR bark may have one reply, of which only the scripts count.
    fn end_bark(&mut self, code: &mut Builder, place: Place, entry: &Node<'_>) {
        for reply in entry.links.iter().map(|link| place.target(link)) {
            code.push(Inst::Mark(self.id(reply)));
            self.run_again(code, reply, self.talk.dlg.node(reply).into_iter().flat_map(|node| &node.actions));
        }
        code.push(Inst::End(Ending::Normal));
    }

    fn enter(&self, code: &mut Builder, index: usize) {
        match self.cues[index] {
            Some(function) => code.push(Inst::Goto(function.into())),
            None => self.show(code, Place::Entry(index)),
        }
    }

    fn show(&self, code: &mut Builder, entry: Place) {
        let id = self.id(entry);
        if self.talk.is_kotor() && self.talk.is_silent(entry) {
            code.push(Inst::Mark(id));
            code.push(Inst::Goto(self.dialog.nodes[id.index()].then.into()));
        } else {
            code.push(Inst::Say(id));
        }
    }

    fn play_cues(&self, code: &mut Builder, node: &Node<'_>) {
        let owner = self.dialog.speaker;
        if !node.sound.is_empty() {
            code.invoke(&self.engine.play_sound, owner, &[node.sound.into()]);
        }
        for &(who, animation) in &node.animations {
            code.invoke(&self.engine.play_animation, owner, &[animation.into(), who.into()]);
        }
    }

    fn update_journal(&self, code: &mut Builder, node: &Node<'_>) {
        if let Some(quest) = &node.quest {
            let entry = i32::try_from(quest.entry).unwrap_or(i32::MAX);
            code.invoke(&self.engine.update_journal, self.dialog.speaker, &[quest.tag.into(), entry.into()]);
        }
    }

    fn act(&mut self, code: &mut Builder, place: Place, node: &Node<'_>) {
        if let Some((plot, share)) = node.plot {
            code.invoke(&self.engine.give_plot_xp, self.dialog.speaker, &[plot.into(), share.into()]);
        }
        self.run(code, place, &node.actions);
    }

    fn run<'n>(&mut self, code: &mut Builder, place: Place, actions: impl IntoIterator<Item = &'n Script>) {
        let site = self.talk.site;
        for script in actions {
            let locate = || site.showing(place, script.span, &script.to_string());
            self.scripts.run(code, &self.use_of(script, &locate), self.diagnostics);
        }
    }

    /// For scripts that another passage runs too, and reports on.
    fn run_again<'n>(
        &mut self,
        code: &mut Builder,
        place: Place,
        actions: impl IntoIterator<Item = &'n Script>,
    ) {
        let reported = self.diagnostics.len();
        self.run(code, place, actions);
        self.diagnostics.truncate(reported);
    }

    /// Jumps to `target` if a condition, after its `Not`, gives `wanted`.
    fn ask(
        &mut self,
        code: &mut Builder,
        (from, to): (Place, Place),
        script: &Script,
        wanted: bool,
        target: Label,
    ) {
        let site = self.talk.site;
        let locate = || site.link(from, to, script.span, &script.to_string());
        self.scripts.branch_on(
            code,
            &self.use_of(script, &locate),
            wanted != script.not,
            target,
            self.diagnostics,
        );
    }

    fn use_of<'u>(&self, script: &'u Script, locate: &'u dyn Fn() -> Location) -> ScriptUse<'u> {
        ScriptUse {
            name: script.name,
            arguments: match &script.parameters {
                Parameters::Named(pairs) => Arguments::Named(pairs),
                Parameters::Positional(values) => Arguments::Positional(values),
                Parameters::Numbered(numbers, string) => Arguments::Numbered(*numbers, *string),
            },
            game: self.talk.game,
            dialog: self.dialog.key.resource,
            owner: self.dialog.speaker,
            locate,
        }
    }
}

fn symbol(text: impl ToString) -> Symbol {
    text.to_string().as_str().into()
}
