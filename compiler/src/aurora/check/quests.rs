//! Journal updates that the journal does not have.

use super::warning_if;
use crate::Game;
use crate::aurora::codes::UNKNOWN_QUEST;
use crate::aurora::syntax::QuestUpdate;
use crate::aurora::talk::Talk;
use crate::diagnostic::{Diagnostic, Location, Severity, nearest};
use crate::limits::QUEST_SUGGESTIONS;

pub(super) fn check(talk: &Talk<'_>, diagnostics: &mut Vec<Diagnostic>) {
    let reported = diagnostics.len();
    for (place, update) in talk.dlg.nodes().filter_map(|(place, node)| Some((place, node.quest.as_ref()?))) {
        let locate = || talk.locate(place, update.span);
        if talk.module.journals.is_empty() {
            return diagnostics.push(
                Diagnostic::new(
                    &UNKNOWN_QUEST,
                    locate(),
                    "no journal is among the inputs, so quests are not checked",
                )
                .with_severity(Severity::Note)
                .with_help("put the module's `.jrl` file beside its dialogs"),
            );
        }
        diagnostics.extend(check_update(
            talk,
            update,
            locate,
            diagnostics.len() - reported < QUEST_SUGGESTIONS,
        ));
    }
}

fn check_update(
    talk: &Talk<'_>,
    update: &QuestUpdate,
    locate: impl Fn() -> Location,
    suggest: bool,
) -> Option<Diagnostic> {
    let (journals, tag, entry) = (&talk.module.journals, update.tag, update.entry);
    let key = tag.to_lowercase();
    let quests = || journals.iter().filter_map(|journal| journal.quests.get(&key));
    if quests().any(|quest| quest.entries.contains(&entry)) {
        return None;
    }
    let Some(quest) = quests().next() else {
        let tags = journals.iter().flat_map(|journal| journal.quests.values()).map(|quest| &quest.tag);
        return Some(
            Diagnostic::new(&UNKNOWN_QUEST, locate(), format!("the journal has no quest `{tag}`"))
                // An NWN2 campaign has a journal of its own, outside the module.
                .with_severity(warning_if(talk.game != Game::Nwn2))
                .with_engine("the player's journal shows nothing for it")
                .with_help(format!("add the quest to {}, or mend the tag", journals[0].file))
                .with_suggestion(suggest.then(|| nearest(&tag, tags)).flatten()),
        );
    };
    let around =
        quest.entries.range(..entry).next_back().into_iter().chain(quest.entries.range(entry..).next());
    let around: Vec<_> = around.map(u32::to_string).collect();
    Some(
        Diagnostic::new(&UNKNOWN_QUEST, locate(), format!("quest `{tag}` has no entry {entry}"))
            .with_engine("the player's journal has no text to show for it")
            .with_help(match &around[..] {
                [] => "add the entry to the journal".to_owned(),
                _ => format!("add the entry to the journal, or use {}", around.join(" or ")),
            }),
    )
}
