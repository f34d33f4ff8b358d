//! Gettext PO files. An entry's `msgctxt` is its id.

use std::fmt::Write;
use std::ops::Range;

use logos::Logos;

use super::{Entry, Row, Sheet};
use crate::diagnostic::{Diagnostic, Source, codes::SYNTAX, printable};

/// Gettext allows neither of these in a string, even escaped, so their pictures stand for them.
const STAND_INS: [(char, char); 2] = [('\0', '␀'), ('\x04', '␄')];
const ESCAPES: [(char, char); 9] = [
    ('"', '"'),
    ('\\', '\\'),
    ('\n', 'n'),
    ('\r', 'r'),
    ('\t', 't'),
    ('\x07', 'a'),
    ('\x08', 'b'),
    ('\x0b', 'v'),
    ('\x0c', 'f'),
];
const NODE_COMMENT: &str = "#. node: ";
/// After so many syntax errors the file is most likely something else.
const MOST_FAULTS: usize = 100;

pub(super) fn write(rows: &[Row<'_>], language: &str) -> String {
    // The fields that `msgfmt -c` asks for. A date would make each export differ.
    let header = format!(
        "Project-Id-Version: dialogs\nPO-Revision-Date: \nLast-Translator: \nLanguage-Team: \nLanguage: {language}\n\
         MIME-Version: 1.0\nContent-Type: text/plain; charset=UTF-8\nContent-Transfer-Encoding: 8bit\n"
    );
    let mut out = format!("msgid \"\"\nmsgstr {}\n", quote(&header));
    for Row { unit, id, source, translation } in rows {
        out.push('\n');
        let comments = [
            ("#. speaker: ", &*unit.speaker),
            ("#. after: ", &unit.context),
            ("#. voice: ", unit.voice()),
            (NODE_COMMENT, unit.node_name()),
            ("#: ", unit.dialog.file()),
        ];
        for (start, text) in comments.into_iter().filter(|(_, text)| !text.is_empty()) {
            // Gettext joins a line that ends in a backslash with the next.
            let _ = writeln!(
                out,
                "{start}{}",
                printable(&text.replace(['\n', '\r'], " ")).trim_end_matches('\\')
            );
        }
        let _ = writeln!(out, "msgctxt {}\nmsgid {}", quote(id), quote(source));
        let _ = writeln!(out, "msgstr {}", quote(&with_line_ends_of(source, translation)));
    }
    out
}

/// `msgfmt` wants both or neither to begin with a line feed, and likewise to end.
fn with_line_ends_of(source: &str, translation: &str) -> String {
    let feed = |has: bool| if has && !translation.is_empty() { "\n" } else { "" };
    [feed(source.starts_with('\n')), translation.trim_matches('\n'), feed(source.ends_with('\n'))].concat()
}

fn quote(text: &str) -> String {
    let lines = text.split_inclusive('\n').map(|line| {
        let escaped =
            line.chars().map(|letter| match (lookup(&ESCAPES, letter), lookup(&STAND_INS, letter)) {
                (Some(escape), _) => format!("\\{escape}"),
                (_, Some(stand_in)) => stand_in.to_string(),
                _ if letter.is_ascii_control() => format!("\\{:03o}", letter as u8),
                _ => letter.to_string(),
            });
        format!("\"{}\"", escaped.collect::<String>())
    });
    match &lines.collect::<Vec<_>>()[..] {
        [line] => line.clone(),
        lines => lines.iter().fold("\"\"".to_owned(), |all, line| all + "\n" + line),
    }
}

fn lookup(table: &[(char, char)], letter: char) -> Option<char> {
    table.iter().find(|(from, _)| *from == letter).map(|(_, to)| *to)
}

fn unquote(quoted: &str) -> String {
    let mut letters = quoted[1..quoted.len() - 1].chars().peekable();
    let mut text = String::new();
    while let Some(letter) = letters.next() {
        let back =
            |table: &[(char, char)], letter| table.iter().find(|it| it.1 == letter).map_or(letter, |it| it.0);
        if letter != '\\' {
            text.push(back(&STAND_INS, letter));
            continue;
        }
        let (radix, most) = if letters.next_if_eq(&'x').is_some() { (16, 2) } else { (8, 3) };
        let digits = std::iter::from_fn(|| letters.next_if(|it| it.is_digit(radix))?.to_digit(radix));
        let code = digits.take(most).reduce(|code, digit| code * radix + digit);
        text.extend(code.map_or_else(|| letters.next().map(|it| back(&ESCAPES, it)), char::from_u32));
    }
    text
}

#[derive(Logos, Clone, Copy, PartialEq)]
#[logos(skip r"\s+")]
enum Token {
    #[regex(r"#[^\n]*", allow_greedy = true)]
    Comment,
    #[token("msgctxt")]
    Context,
    #[token("msgid")]
    Source,
    #[regex(r"msgstr(\[0\])?")]
    Translation,
    #[regex(r"msgid_plural|msgstr\[[1-9]\]")]
    Plural,
    #[regex(r#""([^"\\\n]|\\[^\n])*""#)]
    Quoted,
}

pub(super) fn recognises(text: &str) -> bool {
    let first = Token::lexer(text).find(|token| *token != Ok(Token::Comment));
    matches!(first, Some(Ok(Token::Context | Token::Source)))
}

pub(super) fn read(source: &Source, diagnostics: &mut Vec<Diagnostic>) -> Result<Sheet, Diagnostic> {
    let (mut entries, mut entry, mut field) = (Vec::new(), Entry::default(), Token::Comment);
    let (mut lexer, mut faults) = (Token::lexer(&source.text), 0);
    while let Some(token) = lexer.next().filter(|_| faults < MOST_FAULTS) {
        let begins_entry = matches!(token, Ok(Token::Comment | Token::Context | Token::Source));
        if begins_entry && matches!(field, Token::Translation | Token::Plural) {
            entries.push(std::mem::take(&mut entry));
            field = Token::Comment;
        }
        match (token, field) {
            (Ok(Token::Comment), _) => {
                let comment = lexer.slice();
                entry.is_fuzzy |= comment.starts_with("#,") && comment.contains("fuzzy");
                comment.strip_prefix(NODE_COMMENT).inspect(|node| entry.node = node.trim().to_owned());
            }
            (Ok(Token::Quoted), Token::Context) => entry.id += &unquote(lexer.slice()),
            (Ok(Token::Quoted), Token::Source) => entry.source += &unquote(lexer.slice()),
            (Ok(Token::Quoted), Token::Translation) => entry.translation += &unquote(lexer.slice()),
            (Ok(Token::Quoted), Token::Plural) => {}
            (Ok(Token::Quoted) | Err(()), _) => {
                let line = rest_of_line(source, lexer.span().start);
                lexer.bump(line.end.saturating_sub(lexer.span().end));
                let message = "expected a keyword such as `msgstr`, or a string in double quotes";
                let help = "close each string on its own line, and write a quote inside it as `\\\"`";
                diagnostics.push(Diagnostic::new(&SYNTAX, source.locate(line), message).with_help(help));
                (entry.is_fuzzy, faults) = (true, faults + 1);
            }
            (Ok(keyword), _) => {
                field = keyword;
                if keyword == Token::Translation {
                    entry.location = source.locate(rest_of_line(source, lexer.span().start));
                }
            }
        }
    }
    entries.push(entry);
    let (headers, entries): (Vec<_>, _) = entries.into_iter().partition(|it| it.source.is_empty());
    let mut fields = headers.iter().flat_map(|header| header.translation.lines());
    let language = fields.find_map(|field| field.strip_prefix("Language:")).unwrap_or_default();
    Ok(Sheet { language: language.trim().to_owned(), entries })
}

fn rest_of_line(source: &Source, start: usize) -> Range<usize> {
    start..source.text[start..].find('\n').map_or(source.text.len(), |len| start + len)
}
