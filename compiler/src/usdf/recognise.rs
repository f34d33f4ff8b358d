//! Tells a dialog lump from the other files of a mod.

use super::binary;
use super::keys::BlockKind;
use super::lexer::{Kind, Token, tokens};
use super::syntax::Namespace;

pub(crate) fn recognises(name: &str, head: &[u8]) -> bool {
    let stem = name.split('.').next().unwrap_or_default();
    let usual_name = stem.len() == 8 && (stem.starts_with("dialog") || is_script_name(stem));
    if is_binary(head) {
        // Compiled ACS has a zero among its first bytes too, and a script is often named so.
        let small_speaker = head.get(2..4).is_none_or(|high| high == [0, 0]);
        return (usual_name && small_speaker && is_lump_file(name)) || binary::resembles(head);
    }
    stem != "textmap" && is_text_lump(&narrow(head), usual_name)
}

/// `SCRIPTxy`, and not `SCRIPTED`.
pub(super) fn is_script_name(name: &str) -> bool {
    name.strip_prefix("script")
        .is_some_and(|map| map.len() == 2 && map.contains(|it: char| it.is_ascii_digit()))
}

fn is_lump_file(name: &str) -> bool {
    name.rsplit_once('.').is_none_or(|(_, extension)| matches!(extension, "lmp" | "o" | "bin" | "dat"))
}

/// The engine's test, except that we can read UTF-16.
pub(super) fn is_binary(head: &[u8]) -> bool {
    let utf16 = match head {
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => true,
        [first, 0, second, 0, ..] | [0, first, 0, second, ..] => *first != 0 && *second != 0,
        _ => false,
    };
    !utf16 && head.iter().take(4).any(|&byte| byte == 0)
}

/// Any encoding, well enough to see the ASCII in it.
fn narrow(head: &[u8]) -> String {
    let marks: [&[u8]; 3] = [b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff"];
    let head = marks.iter().find_map(|mark| head.strip_prefix(*mark)).unwrap_or(head);
    let ascii = head.iter().filter(|&&byte| byte != 0).map(|&byte| match byte {
        b'\r' => '\n',
        0..0x80 => char::from(byte),
        _ => '?',
    });
    ascii.collect()
}

fn is_text_lump(text: &str, usual_name: bool) -> bool {
    const ENOUGH: usize = 4096;
    let mut tokens = tokens(text);
    let mut head: Vec<Token> = tokens.by_ref().take(2).collect();
    let is = |token: &Token, word: &str| token.text(text).eq_ignore_ascii_case(word);
    let begins_well = matches!(&head[..], [first, second] if is(first, "namespace")
        || (first.kind == Kind::Word && matches!(second.kind, Kind::Equals | Kind::Open)));
    if !begins_well && !usual_name {
        return false;
    }
    head.extend(tokens.take(ENOUGH));
    let opens = |pair: &[Token], word: &str| is(&pair[0], word) && pair[1].kind == Kind::Open;
    let has_block = |word: &str| head.windows(2).any(|pair| opens(pair, word));
    let namespace =
        head.windows(3).find(|it| is(&it[0], "namespace") && it[1].kind == Kind::Equals).map(|it| it[2]);
    let has_conversation = head.windows(3).any(|it| {
        let inside = it[2].text(text);
        opens(it, "conversation")
            && (namespace.is_some()
                || usual_name
                || is(&it[2], "page")
                || BlockKind::Conversation.key(inside).is_some())
    });
    let is_map = || ["thing", "vertex", "linedef", "sidedef", "sector"].into_iter().any(has_block);
    let ours = |name: Token| usual_name || Namespace::named(name.text(text)).is_some();
    has_conversation || (namespace.is_some_and(ours) && !is_map())
}
