//! Links that lead nowhere, can never be taken, or do not go together.

use super::warning_if;
use crate::aurora::codes::{IGNORED_BY_BARK, MIXED_EMPTY_REPLIES};
use crate::aurora::line::Found;
use crate::aurora::syntax::{Link, Node, Place};
use crate::aurora::talk::{Bark, Talk};
use crate::diagnostic::codes::SHADOWED_LINK;
use crate::diagnostic::{Diagnostic, codes};

pub(super) fn check(talk: &Talk<'_>, diagnostics: &mut Vec<Diagnostic>) {
    let dlg = &talk.dlg;
    if !dlg.loads() {
        for (from, links) in dlg.link_lists() {
            let dangling = links.iter().filter(|link| dlg.node(from.target(link)).is_none());
            diagnostics.extend(dangling.map(|link| dangling_link(talk, from, link)));
        }
        return;
    }
    for (from, links) in dlg.link_lists() {
        match from {
            Place::Entry(index) if talk.barks[index] == Bark::Always => {
                check_bark(talk, from, &dlg.entries[index], diagnostics)
            }
            Place::Entry(_) if talk.is_kotor() => diagnostics.extend(mixed_replies(talk, from, links)),
            Place::Entry(_) => {}
            Place::Root | Place::Reply(_) => diagnostics.extend(shadowed_link(talk, from, links)),
        }
    }
}

fn dangling_link(talk: &Talk<'_>, from: Place, link: &Link) -> Diagnostic {
    let to = from.target(link);
    let (count, one, many) = match to {
        Place::Reply(_) => (talk.dlg.replies.len(), "reply", "replies"),
        _ => (talk.dlg.entries.len(), "entry", "entries"),
    };
    let location = match from {
        Place::Root => talk.site.at(from, link.span).with_place("the starting list"),
        _ => talk.locate(from, link.span),
    };
    let message =
        format!("a link leads to {to}, but the dialog has {count} {}", if count == 1 { one } else { many });
    Diagnostic::new(&codes::DANGLING_TARGET, location, message)
        .with_engine("the engine refuses to load the dialog, so none of it is ever said")
        .with_help("remove the link, or mend its `Index`, which counts from 0")
}

fn shadowed_link(talk: &Talk<'_>, from: Place, links: &[Link]) -> Option<Diagnostic> {
    // A line by a third creature is passed over when that creature is away.
    let always = |link: &Link| !link.is_conditional() && talk.dlg.entries[link.index].guest().is_none();
    let winner = links.iter().position(always)?;
    let shadowed = links[winner..].iter().find(|link| link.index != links[winner].index)?;
    Some(
        Diagnostic::new(
            &SHADOWED_LINK,
            talk.locate_link(from, shadowed),
            "an earlier link without a condition always wins",
        )
        .with_related(talk.locate_link(from, &links[winner]), "this one is taken")
        .with_engine("the engine takes the first link that passes, and tries no more")
        .with_help("move the link without a condition to the end, or give it one"),
    )
}

fn mixed_replies(talk: &Talk<'_>, from: Place, links: &[Link]) -> Option<Diagnostic> {
    let find = |silent: bool| {
        let of_kind = links.iter().filter(|link| talk.is_silent(from.target(link)) == silent);
        of_kind.min_by_key(|link| link.is_conditional())
    };
    let (silent, spoken) = (find(true)?, find(false)?);
    // Two conditions may exclude each other, and an unread strref may be an empty string.
    let sure = !(silent.is_conditional() && spoken.is_conditional())
        && talk.line(from.target(spoken)).found != Found::Nowhere;
    let entry = talk.dlg.node(from)?;
    Some(
        Diagnostic::new(
            &MIXED_EMPTY_REPLIES,
            talk.locate(from, entry.span),
            "this entry has both empty replies and replies with text",
        )
        .with_severity(warning_if(sure))
        .with_related(talk.locate_link(from, silent), "an empty reply")
        .with_related(talk.locate_link(from, spoken), "a reply with text")
        .with_engine("when both pass, the game shows CONVERSATION ERROR")
        .with_help("give the empty reply a text, or conditions that exclude each other"),
    )
}

fn check_bark(talk: &Talk<'_>, place: Place, entry: &Node<'_>, diagnostics: &mut Vec<Diagnostic>) {
    let mut ignored = |location, what: &str| {
        diagnostics.push(
            Diagnostic::new(
                &IGNORED_BY_BARK,
                location,
                format!("{what} is ignored, since its entry is a bark"),
            )
            // The rule is known from KotOR, and only presumed of the other games.
            .with_severity(warning_if(talk.is_kotor()))
            .with_engine("a first line that leads nowhere is spoken overhead, and only its scripts run")
            .with_help(match talk.is_kotor() {
                true => "set `ConversationType` to 2, or add another line",
                false => "give the entry a reply, which may be empty",
            }),
        );
    };
    if let Some(quest) = &entry.quest {
        ignored(talk.locate(place, quest.span), "the journal update");
    }
    for link in &entry.links {
        let reply = place.target(link);
        if !talk.is_silent(reply) && talk.line(reply).found != Found::Nowhere {
            ignored(talk.locate_link(place, link), "the reply's text");
        } else if link.is_conditional() {
            ignored(talk.locate_link(place, link), "the reply's condition");
        } else if talk.dlg.replies[link.index].quest.is_some() {
            ignored(talk.locate_link(place, link), "the reply's journal update");
        }
    }
}
