//! Strrefs that the talk table lacks, and mistyped tokens.

use crate::diagnostic::{Diagnostic, Severity, codes, nearest};
use crate::infinity::syntax::Part;
use crate::infinity::talk::Talk;

const TOKENS: &str = "CHARNAME GABBER PLAYER1 PLAYER2 PLAYER3 PLAYER4 PLAYER5 PLAYER6 DAY DAYANDMONTH DAYNIGHT \
    DAYNIGHTALL DURATION DURATIONNOAND GAMEDAY GAMEDAYS HOUR MINUTE MONTH MONTHNAME YEAR FIGHTERTYPE MAGESCHOOL";
/// Those that follow whoever is addressed, or with the prefix `PRO_` the protagonist.
const PERSONAL: &str =
    "BROTHERSISTER GIRLBOY HESHE HIMHER HISHER LADYLORD MALEFEMALE MANWOMAN RACE SIRMAAM SONDAUGHTER";
/// How many unknown tokens of one dialog are compared with the known ones.
const MOST_COMPARED: usize = 256;

pub(super) fn check(talk: &Talk<'_>, diagnostics: &mut Vec<Diagnostic>) {
    // A missing talk table is normal.
    let Some(table) = &talk.setting.tables.source else { return };
    let mut compared = 0..MOST_COMPARED;
    for (part, strref) in talk.dlg.strrefs() {
        if strref as usize >= table.count {
            let message =
                format!("a strref lies past the end of {}, whose count is {}", table.file, table.count);
            let shown = format!("#{}", strref as i32);
            diagnostics.push(
                Diagnostic::new(&codes::MISSING_STRING, talk.showing(part, &shown, 0..shown.len()), message)
                    .with_engine("the text is blank")
                    .with_help("add the string to the table, or name the table that this dialog was made for with `--tlk`"),
            );
        } else if table.raw(strref).is_some_and(|bytes| bytes.contains(&b'<'))
            && let Some(text) = table.text(strref)
        {
            let unknown = tokens(&text).filter(|(_, name)| !is_known(name));
            let unknown = unknown.zip(&mut compared).map(|(token, _)| token);
            diagnostics.extend(unknown.filter_map(|(at, name)| mistyped(talk, part, &text, at, name)));
        }
    }
}

/// The position of each `<NAME>`, and its name.
fn tokens(text: &str) -> impl Iterator<Item = (usize, &str)> {
    text.match_indices('<').filter_map(|(at, _)| {
        let rest = &text[at + 1..];
        let end = rest.find(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_')?;
        rest[end..].starts_with('>').then(|| (at, &rest[..end]))
    })
}

fn is_known(token: &str) -> bool {
    let among = |list: &str, token: &str| list.split(' ').any(|name| name == token);
    among(TOKENS, token) || among(PERSONAL, token.strip_prefix("PRO_").unwrap_or(token))
}

/// Scripts add tokens at will, so only one that is close to a stock token is worth a word.
fn mistyped(talk: &Talk<'_>, part: Part, text: &str, at: usize, token: &str) -> Option<Diagnostic> {
    let personal = PERSONAL.split(' ').flat_map(|name| [name.to_owned(), format!("PRO_{name}")]);
    let meant = nearest(token, TOKENS.split(' ').map(str::to_owned).chain(personal))?;
    let location = talk.showing(part, text, at..at + token.len() + "<>".len());
    let is_sure = token.len() > 4 && strsim::osa_distance(&token.to_uppercase(), &meant) == 1;
    Some(
        Diagnostic::new(&codes::UNKNOWN_TOKEN, location, format!("`<{token}>` is not a stock token"))
            .with_severity(if is_sure { Severity::Warning } else { Severity::Note })
            .with_engine("it is not filled in, unless a script has set it with `SetToken`")
            .with_suggestion(Some(format!("<{meant}>"))),
    )
}
