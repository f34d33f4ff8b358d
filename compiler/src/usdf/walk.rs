//! Goes through a block, and reports the keys and blocks that do not belong there.

use smallvec::SmallVec;

use super::blocks::{Block, Item};
use super::codes::{REPEATED_KEY, WRONG_NAMESPACE};
use super::findings::brief;
use super::keys::BlockKind;
use super::lexer::Kind;
use super::parser::{Entry, Literal};
use super::syntax::{Namespace, Span};
use super::values::Values;
use crate::diagnostic::{Diagnostic, Severity, codes};

const DERAILS: &str =
    "the specification skips such a block, as dlgc does; GZDoom derails, and loses the rest of the lump";

pub(super) enum Part<'b> {
    /// One of the block's own keys, in lower case.
    Key(&'static str, Literal),
    /// One of its own blocks.
    Block(&'b Block),
    /// Something else, which has been reported.
    Fault,
}

pub(super) fn walk<'b>(
    values: &mut Values<'_>,
    block: &'b Block,
    mut visit: impl FnMut(&mut Values<'_>, Part<'b>),
) {
    let mut seen = SmallVec::<[(&str, Literal); 8]>::new();
    for item in &block.items {
        let part = match *item {
            Item::Block(ref child) if child.name.kind == Kind::Open => Ok(Part::Fault),
            Item::Block(ref child) => child_block(values, block.kind, child),
            Item::Entry(Entry { key, value }) => {
                let known = own_key(values, block.kind, key.text(&values.source.text), key.span);
                if let (Err(_), Some(literal)) = (&known, value) {
                    values.scan(literal);
                }
                known.map(|name| value.map_or(Part::Fault, |literal| Part::Key(name, literal)))
            }
        };
        let part = part.unwrap_or_else(|diagnostic| {
            values.findings.push(diagnostic);
            Part::Fault
        });
        if let Part::Key(name, literal) = part
            && name != "include"
        {
            match seen.iter_mut().find(|earlier| earlier.0 == name) {
                Some((_, earlier)) => {
                    report_repeat(values, name, std::mem::replace(earlier, literal), literal)
                }
                None => seen.push((name, literal)),
            }
        }
        visit(values, part);
    }
}

fn own_key(
    values: &mut Values<'_>,
    block: BlockKind,
    name: &str,
    span: Span,
) -> Result<&'static str, Diagnostic> {
    let ignores = "GZDoom ignores it";
    match block.key(name) {
        Some((key, since)) if since <= values.namespace => return Ok(key),
        Some((key, since)) => return Err(wrong_namespace(values, key, since, span).with_engine(ignores)),
        None => {}
    }
    let name = brief(&name.to_lowercase());
    let diagnostic = values.at(&codes::UNKNOWN_NAME, span, format!("`{}` has no key `{name}`", block.name()));
    let diagnostic = diagnostic.with_engine(ignores);
    let meant = match (block, name.as_str()) {
        (BlockKind::Choice, "next" | "link") => Some("nextpage"),
        (BlockKind::Choice, "item") => Some("giveitem"),
        (BlockKind::Page, "text") => Some("dialog"),
        (_, "cost" | "count") if block.is_item_test() => Some("amount"),
        _ => values.findings.suggest(&name, block.keys().iter().map(|key| key.0)),
    };
    Err(match (meant, BlockKind::owning(&name)) {
        (Some(_), _) => diagnostic.with_suggestion(meant),
        (None, Some(owner)) => diagnostic.with_help(format!("it belongs {}", inside(owner))),
        // UDMF keeps these for people and tools.
        (None, None) if name == "comment" || name.starts_with("user_") => {
            diagnostic.with_severity(Severity::Note)
        }
        (None, None) if block.children().any(|child| child == name) => {
            diagnostic.with_help(format!("it is a block: write `{name} {{ ... }}`"))
        }
        (None, None) => diagnostic.with_help("remove it"),
    })
}

fn child_block<'b>(
    values: &mut Values<'_>,
    parent: BlockKind,
    block: &'b Block,
) -> Result<Part<'b>, Diagnostic> {
    let (span, home) = (block.name.span, block.kind.parent());
    if home == Some(parent) {
        if values.namespace == Namespace::Strife
            && matches!(block.kind, BlockKind::Require | BlockKind::Exclude)
        {
            return Err(
                wrong_namespace(values, block.kind.name(), Namespace::ZDoom, span).with_engine(DERAILS)
            );
        }
        return Ok(Part::Block(block));
    }
    let name = brief(&block.name.text(&values.source.text).to_lowercase());
    let diagnostic = values
        .at(&codes::UNKNOWN_NAME, span, format!("`{}` has no block `{name}`", parent.name()))
        .with_engine(if parent == BlockKind::Lump { "GZDoom skips it" } else { DERAILS });
    Err(match home {
        Some(home) => diagnostic.with_help(format!("it belongs {}", inside(home))),
        None => diagnostic
            .with_help("remove it")
            .with_suggestion(values.findings.suggest(&name, parent.children())),
    })
}

fn inside(block: BlockKind) -> String {
    match block {
        BlockKind::Lump => "outside every block".to_owned(),
        BlockKind::IfItem => "in an `ifitem`, `cost`, `require` or `exclude`".to_owned(),
        _ => format!("in a `{}`", block.name()),
    }
}

fn wrong_namespace(values: &Values<'_>, name: &str, since: Namespace, span: Span) -> Diagnostic {
    values
        .at(&WRONG_NAMESPACE, span, format!("the `{}` namespace has no `{name}`", values.namespace.name()))
        .with_help(format!("it needs `namespace = \"{}\";`", since.name()))
}

fn report_repeat(values: &mut Values<'_>, key: &str, earlier: Literal, later: Literal) {
    let same = values.spelling(earlier.span()).eq_ignore_ascii_case(values.spelling(later.span()));
    let diagnostic = values
        .at(&REPEATED_KEY, later.span(), format!("`{key}` is set twice"))
        .with_severity(if same { Severity::Note } else { Severity::Warning })
        .with_related(values.source.locate(earlier.span().range()), "first set here")
        .with_engine(format!("GZDoom takes the {} value", if key == "namespace" { "first" } else { "last" }))
        .with_help("remove one of them");
    values.findings.push(diagnostic);
}
