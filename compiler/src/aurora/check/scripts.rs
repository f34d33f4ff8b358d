//! How nodes and links name their scripts. What is in the scripts is checked where they are compiled.

use rustc_hash::FxHashSet;

use crate::Game;
use crate::aurora::codes::{BAD_RESREF, FOREIGN_FIELD, MIXED_AND_OR, REPEATED_FIELD};
use crate::aurora::syntax::{Parameters, Place, Script, spell_conditions};
use crate::aurora::talk::Talk;
use crate::diagnostic::{Diagnostic, Location};

pub(super) fn check(talk: &Talk<'_>, diagnostics: &mut Vec<Diagnostic>) {
    let (dlg, site) = (&talk.dlg, talk.site);
    let of_root = dlg.on_end.iter().chain(&dlg.on_abort).map(|script| (Place::Root, script));
    let of_nodes =
        dlg.nodes().flat_map(|(place, node)| node.actions.iter().map(move |script| (place, script)));
    for (place, script) in of_root.chain(of_nodes) {
        let locate = || site.showing(place, script.span, &script.to_string());
        check_script(script, talk.game, locate, "the action does nothing", diagnostics);
    }
    for (from, link) in dlg.link_lists().flat_map(|(from, links)| links.iter().map(move |link| (from, link)))
    {
        let locate = |script: &Script, text: String| site.link(from, from.target(link), script.span, &text);
        for script in &link.conditions {
            check_script(
                script,
                talk.game,
                || locate(script, script.to_string()),
                "the condition fails",
                diagnostics,
            );
        }
        if let [_, second, rest @ ..] = &link.conditions[..]
            && let Some(turn) = rest.iter().find(|script| script.or != second.or)
        {
            diagnostics.push(
                Diagnostic::new(
                    &MIXED_AND_OR,
                    locate(turn, spell_conditions(&link.conditions)),
                    "these conditions mix And with Or",
                )
                .with_engine("the list has no brackets; dlgc joins each item to the result of those above it")
                .with_help("put the alternatives first, or split them over several links"),
            );
        }
    }
    if let Some((place, span, game)) = dlg.foreign {
        let message = format!("the dialog uses fields of `{game}`, but is compiled for `{}`", talk.game);
        diagnostics.push(
            Diagnostic::new(&FOREIGN_FIELD, site.at(place, span), message)
                .with_engine("the engine passes over fields that it does not know, and the scripts or parameters in them")
                .with_help(format!("pass `--game {game}`, or do without these fields")),
        );
    }
}

fn check_script(
    script: &Script,
    game: Game,
    locate: impl Fn() -> Location,
    outcome: &str,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let name = script.name;
    let longest = if game == Game::Nwn2 { 32 } else { 16 };
    let fault = if name.chars().count() > longest {
        Some(format!("is longer than {longest} characters"))
    } else if name.contains(['\\', '/', ':', '*', '?', '"', '<', '>', '|']) || name.trim().is_empty() {
        Some("cannot be the name of a file".to_owned())
    } else {
        (name.ends_with(".nss") || name.ends_with(".ncs")).then(|| "has an extension".to_owned())
    };
    diagnostics.extend(fault.map(|fault| {
        Diagnostic::new(&BAD_RESREF, locate(), format!("the script name `{name}` {fault}"))
            .with_engine(format!("the script is not found, so {outcome}"))
            .with_help("name the script's file without its extension, or clear the field")
    }));
    let Parameters::Named(pairs) = &script.parameters else { return };
    let mut keys = FxHashSet::default();
    if let Some((key, _)) = pairs.iter().find(|(key, _)| !key.is_empty() && !keys.insert(*key)) {
        diagnostics.push(
            Diagnostic::new(
                &REPEATED_FIELD,
                locate(),
                format!("`{name}` is given the parameter `{key}` twice"),
            )
            .with_engine("`GetScriptParam` gives only one of the values")
            .with_help("remove or rename one of them"),
        );
    }
}
