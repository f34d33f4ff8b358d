//! What a node does, and the calls of scripts.

use super::Lowering;
use crate::aurora::syntax::{Node, Parameters, Place, Script};
use crate::diagnostic::Location;
use crate::ir::{Builder, Label};
use crate::nwscript::{Arguments, ScriptUse};

impl Lowering<'_, '_> {
    pub(super) fn play_cues(&self, code: &mut Builder, node: &Node<'_>) {
        let owner = self.dialog.speaker;
        if !node.sound.is_empty() {
            code.invoke(&self.engine.play_sound, owner, &[node.sound.into()]);
        }
        for &(who, animation) in &node.animations {
            code.invoke(&self.engine.play_animation, owner, &[animation.into(), who.into()]);
        }
    }

    pub(super) fn update_journal(&self, code: &mut Builder, node: &Node<'_>) {
        if let Some(quest) = &node.quest {
            let entry = i32::try_from(quest.entry).unwrap_or(i32::MAX);
            code.invoke(&self.engine.update_journal, self.dialog.speaker, &[quest.tag.into(), entry.into()]);
        }
    }

    pub(super) fn act(&mut self, code: &mut Builder, place: Place, node: &Node<'_>) {
        if let Some((plot, share)) = node.plot {
            code.invoke(&self.engine.give_plot_xp, self.dialog.speaker, &[plot.into(), share.into()]);
        }
        self.run(code, place, &node.actions);
    }

    pub(super) fn run<'n>(
        &mut self,
        code: &mut Builder,
        place: Place,
        actions: impl IntoIterator<Item = &'n Script>,
    ) {
        let site = self.talk.site;
        for script in actions {
            let locate = || site.showing(place, script.span, &script.to_string());
            self.scripts.run(code, &self.use_of(script, &locate));
        }
    }

    /// Jumps to `target` if a condition, after its `Not`, gives `wanted`.
    pub(super) fn ask(
        &mut self,
        code: &mut Builder,
        (from, to): (Place, Place),
        script: &Script,
        wanted: bool,
        target: Label,
    ) {
        let site = self.talk.site;
        let locate = || site.link(from, to, script.span, &script.to_string());
        let script_use = self.use_of(script, &locate);
        self.scripts.branch_on(code, &script_use, wanted != script.not, target);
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
