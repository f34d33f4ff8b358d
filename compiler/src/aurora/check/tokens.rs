//! Tokens such as `<FirstName>` that the engine cannot fill in.

use super::warning_if;
use crate::Game;
use crate::aurora::talk::Talk;
use crate::diagnostic::codes::UNKNOWN_TOKEN;
use crate::diagnostic::{Diagnostic, nearest};

/// The stock `stringtokens.2da`, and the tokens that the engine knows by itself.
const TOKENS: &str = "FirstName LastName FullName PlayerName Deity Level Subrace GameMonth GameTime GameYear \
    bitch/bastard StartAction StartCheck StartHighlight /Start /c";
/// Those that also have a twin in lower case.
const TWINS: &str = "Alignment Class Race Subrace QuarterDay Day/Night Good/Evil Law/Chaos Lawful/Chaotic Boy/Girl \
    Brother/Sister He/She Him/Her His/Her His/Hers Lad/Lass Lord/Lady Male/Female Man/Woman Master/Mistress \
    Mister/Missus Sir/Madam";

pub(super) fn check(talk: &Talk<'_>, diagnostics: &mut Vec<Diagnostic>) {
    // The other games have their own tables, and markup in the same brackets.
    if talk.game != Game::Nwn || talk.module.has_token_table {
        return;
    }
    for ((place, node), line) in talk.dlg.nodes().zip(&talk.lines) {
        let mut tokens = line.text.split('<').skip(1).filter_map(|rest| Some(rest.split_once('>')?.0));
        let Some(token) = tokens.find(|token| !is_known(token)) else { continue };
        let likely = nearest(token, TOKENS.split(' ').chain(TWINS.split(' ')));
        let mut location = talk.locate(place, node.span);
        if let Some(excerpt) = &mut location.excerpt
            && let Some(at) = excerpt.text[excerpt.range.clone()].find(&format!("<{token}>"))
        {
            let start = excerpt.range.start + at;
            excerpt.range = start..start + token.len() + 2;
        }
        diagnostics.push(
            Diagnostic::new(&UNKNOWN_TOKEN, location, format!("`<{token}>` is not a stock token"))
                // A hak that is not among the inputs may define it.
                .with_severity(warning_if(likely.is_some()))
                .with_engine("the player reads <UNRECOGNIZED TOKEN> in its place")
                .with_help("use other brackets for an aside, or add the token to `stringtokens.2da`")
                .with_suggestion(likely.map(|name| format!("<{name}>"))),
        );
    }
}

fn is_known(token: &str) -> bool {
    let is_number = |digits: &str| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    // A colour is three raw bytes, and one of them may be a bracket.
    let is_colour = token.starts_with('c') && token.chars().count() <= 4;
    let is_twin =
        |name: &str| name == token || name.bytes().map(|byte| byte.to_ascii_lowercase()).eq(token.bytes());
    is_colour
        || token.strip_prefix("CUSTOM").is_some_and(is_number)
        || TOKENS.split(' ').any(|name| name == token)
        || TWINS.split(' ').any(is_twin)
}
