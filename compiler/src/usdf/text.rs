//! Reads a text lump: gives each key of each block its meaning.

use std::collections::hash_map::Entry as Slot;

use rustc_hash::FxHashMap;

use super::blocks::{Block, nest};
use super::codes::{IDLE_KEY, MISLEADING_VALUE, REPEATED_ID};
use super::findings::{Findings, brief};
use super::keys::BlockKind;
use super::lexer::Kind;
use super::parser::{Entry, Literal, Statement, parse};
use super::syntax::{Choice, Conversation, Include, ItemTest, Log, Namespace, Page, Span, Spanned, Target};
use super::values::Values;
use super::walk::{Part, walk};
use crate::diagnostic::{Diagnostic, Severity, Source, codes, nearest};

pub(super) fn read(
    source: &Source,
    findings: &mut Findings,
) -> Result<(Vec<Include>, Vec<Conversation>), Diagnostic> {
    let statements = parse(source, findings)?;
    let namespace = namespace(&statements, source, findings);
    let lump = nest(&statements, source, findings)?;
    drop(statements);
    let mut values = Values::new(source, namespace, findings);
    let (mut includes, mut conversations) = (Vec::new(), Vec::new());
    walk(&mut values, &lump, |values, part| match part {
        Part::Block(block) => conversations.push(conversation(values, block)),
        Part::Key(key @ "include", literal) => {
            let name = values.text(key, literal);
            includes.extend(name.map(|name| Include { name, position: conversations.len(), lump: None }));
        }
        Part::Key(..) | Part::Fault => {}
    });
    Ok((includes, conversations))
}

/// Without a usable one, the namespace that fits the lump's values, so that the rest is still checked.
fn namespace(statements: &[Statement], source: &Source, findings: &mut Findings) -> Namespace {
    let entries = |keys: &'static [&str]| {
        statements.iter().enumerate().filter_map(move |(index, statement)| match statement {
            Statement::Entry(entry)
                if keys.iter().any(|key| entry.key.text(&source.text).eq_ignore_ascii_case(key)) =>
            {
                Some((index, *entry))
            }
            _ => None,
        })
    };
    let guess = || match entries(&["actor", "item", "giveitem"]).next().and_then(|(_, entry)| entry.value) {
        Some(value) if value.token.kind == Kind::Int => Namespace::Strife,
        _ => Namespace::GZDoom,
    };
    let mut report = |span: Span, message: String, help: String| {
        let diagnostic = Diagnostic::new(&codes::SYNTAX, source.locate(span.range()), message);
        findings.push(diagnostic.with_engine("GZDoom ignores the whole lump").with_help(help));
    };
    let Some((index, Entry { key, value })) = entries(&["namespace"]).next() else {
        let first = statements.first().map_or(Span::default(), |statement| match *statement {
            Statement::Entry(Entry { key: token, .. }) | Statement::Open(token) => token.span,
            Statement::Close(span) => span,
        });
        let help = format!("begin it with `namespace = \"{}\";`", guess().name());
        report(first, "the lump has no namespace".to_owned(), help);
        return guess();
    };
    if index > 0 {
        report(
            key.span,
            "`namespace` is not the first statement".to_owned(),
            "move it to the top".to_owned(),
        );
    }
    let Some(Literal { token, .. }) = value else { return guess() };
    let name = token.text(&source.text);
    let known = Namespace::named(name);
    let meant =
        known.or_else(|| nearest(name, Namespace::ALL.map(Namespace::name)).and_then(Namespace::named));
    let meant = meant.unwrap_or_else(guess);
    if token.kind == Kind::Word || (known.is_none() && token.kind != Kind::OpenString) {
        let message =
            format!("the namespace must be \"Strife\", \"ZDoom\" or \"GZDoom\", not `{}`", brief(name));
        report(token.span, message, format!("write `namespace = \"{}\";`", meant.name()));
    }
    meant
}

fn conversation(values: &mut Values<'_>, block: &Block) -> Conversation {
    let mut it = Conversation { extent: block.extent(), ..Conversation::default() };
    walk(values, block, |values, part| {
        let mismatches = values.mismatches;
        match part {
            Part::Block(block) => return it.pages.push(page(values, block)),
            Part::Key(key @ "actor", literal) => {
                it.actor = values.class(key, literal);
                if values.namespace == Namespace::Strife {
                    let value = it.actor.and_then(|actor| actor.value.parse().ok()).unwrap_or(0);
                    it.id = Some(Spanned { value, span: literal.span() });
                }
            }
            Part::Key(key @ "id", literal) => it.id = Some(values.int(key, literal)),
            Part::Key(key, literal) => it.menu_class = values.text(key, literal),
            Part::Fault => it.misbound = true,
        }
        it.misbound |= values.mismatches > mismatches;
    });
    resolve_names(values, &mut it.pages);
    it
}

fn page(values: &mut Values<'_>, block: &Block) -> Page {
    let mut it = Page { extent: block.extent(), ..Page::default() };
    walk(values, block, |values, part| match part {
        Part::Block(block) if block.kind == BlockKind::Choice => it.choices.push(choice(values, block)),
        Part::Block(block) => it.tests.push(item_test(values, block)),
        Part::Key(key @ "drop", literal) => it.drop = values.class(key, literal),
        Part::Key(key @ "link", literal) => {
            let (target, negative) = values.target(key, literal);
            it.link = target.filter(|_| !negative);
        }
        Part::Key(key, literal) => {
            *match key {
                "name" => &mut it.speaker,
                "dialog" => &mut it.speech,
                "goodbye" => &mut it.goodbye,
                "panel" => &mut it.panel,
                "voice" => &mut it.voice,
                "userstring" => &mut it.user_string,
                _ => &mut it.name,
            } = values.text(key, literal);
        }
        Part::Fault => it.faulty = true,
    });
    it
}

fn choice(values: &mut Values<'_>, block: &Block) -> Choice {
    let mut it = Choice { extent: block.extent(), ..Choice::default() };
    let (mut reversed, mut first_arg, mut has_special) = (false, None, false);
    walk(values, block, |values, part| match part {
        Part::Block(block) => match block.kind {
            BlockKind::Cost => &mut it.costs,
            BlockKind::Require => &mut it.requires,
            _ => &mut it.excludes,
        }
        .push(item_test(values, block)),
        Part::Key(key @ "text", literal) => it.text = values.text(key, literal),
        Part::Key(key @ "yesmessage", literal) => it.yes = values.text(key, literal),
        Part::Key(key @ "nomessage", literal) => it.no = values.text(key, literal),
        Part::Key(key @ "giveitem", literal) => it.give = values.class(key, literal),
        Part::Key(key @ "closedialog", literal) => it.closes = values.bool(key, literal),
        Part::Key(key @ "nextpage", literal) => (it.next, reversed) = values.target(key, literal),
        Part::Key(key @ "displaycost", literal) => {
            it.display_cost = values.bool(key, literal).then_some(literal.span());
        }
        Part::Key("log", literal) => it.log = log(values, literal),
        Part::Key(key @ ("special" | "specialname"), literal) => {
            let number =
                if key == "special" { Some(values.int(key, literal)) } else { special(values, literal) };
            (it.special, has_special) = (number.filter(|number| number.value > 0), true);
        }
        Part::Key(key, literal) => {
            let arg = values.int(key, literal);
            it.args[usize::from(key.as_bytes()[3] - b'0')] = arg.value;
            first_arg = first_arg.or((arg.value != 0).then_some(arg.span));
        }
        Part::Fault => it.faulty = true,
    });
    it.closes ^= reversed;
    if let (true, Some(next)) = (reversed, &it.next) {
        let outcome = if it.closes { "ends the talk" } else { "shows the page at once" };
        let diagnostic = values
            .at(&MISLEADING_VALUE, next.span, "a negative `nextpage` reverses `closedialog`")
            .with_severity(if it.closes { Severity::Warning } else { Severity::Note })
            .with_engine(format!(
                "GZDoom {outcome}; in a binary lump a negative number goes on with the talk"
            ))
            .with_help("write the number without a sign, and set `closedialog` as you mean it");
        values.findings.push(diagnostic);
    }
    if let (Some(span), false) = (first_arg, has_special || it.faulty) {
        let diagnostic = values.at(&IDLE_KEY, span, "this choice has arguments but no `special`");
        values.findings.push(diagnostic.with_engine("GZDoom runs nothing").with_help("add the `special`"));
    }
    it
}

fn item_test(values: &mut Values<'_>, block: &Block) -> ItemTest {
    let (mut it, mismatches) = (ItemTest { span: block.name.span, ..ItemTest::default() }, values.mismatches);
    walk(values, block, |values, part| match part {
        Part::Key(key @ "item", literal) => it.item = values.class(key, literal),
        Part::Key(key, literal) => it.amount = Some(values.int(key, literal)),
        Part::Block(_) | Part::Fault => it.faulty = true,
    });
    it.faulty |= values.mismatches > mismatches;
    it
}

fn log(values: &mut Values<'_>, literal: Literal) -> Option<Spanned<Log>> {
    let Spanned { value: text, span } = values.text("log", literal)?;
    if values.namespace != Namespace::Strife {
        return Some(Spanned { value: Log::Text(text), span });
    }
    let digits = text.split_at_checked(3).filter(|(prefix, _)| prefix.eq_ignore_ascii_case("log"));
    let digits = digits.and_then(|(_, rest)| rest.split(|it: char| !it.is_ascii_digit()).next());
    let number = digits.and_then(|digits| digits.parse().ok());
    if number.is_none() {
        let diagnostic = values
            .at(&codes::TYPE_MISMATCH, span, "in the `Strife` namespace, `log` takes `\"LOG\"` and a number")
            .with_engine("GZDoom leaves the log as it is")
            .with_help("name a lump such as \"LOG1\", or use the `ZDoom` namespace to write the text here");
        values.findings.push(diagnostic);
    }
    number.filter(|&number| number != 0).map(|number| Spanned { value: Log::Number(number), span })
}

fn special(values: &mut Values<'_>, literal: Literal) -> Option<Spanned<i32>> {
    let Spanned { value: name, span } = values.text("specialname", literal)?;
    let specials = dlgc_stdlib::usdf::SPECIALS.text.lines().filter_map(|line| line.split_once(' '));
    let number = specials.clone().find(|special| special.1.eq_ignore_ascii_case(&name));
    if number.is_none() {
        let diagnostic = values
            .at(&codes::UNKNOWN_NAME, span, format!("no line special is named `{}`", brief(&name)))
            .with_engine("GZDoom runs nothing, without a message")
            .with_suggestion(values.findings.suggest(&name, specials.map(|special| special.1)));
        values.findings.push(diagnostic);
    }
    Some(Spanned { value: number?.0.parse().ok()?, span })
}

fn resolve_names(values: &mut Values<'_>, pages: &mut [Page]) {
    let names: Vec<_> =
        pages.iter().enumerate().filter_map(|(at, page)| Some((at, page.name.clone()?))).collect();
    let mut numbers = FxHashMap::default();
    let mut meant = Vec::new();
    for (index, name) in &names {
        match numbers.entry(name.value.to_lowercase()) {
            Slot::Vacant(slot) => drop(slot.insert((*index, name.span))),
            Slot::Occupied(first) => {
                meant.push(*index);
                let diagnostic = values
                    .at(&REPEATED_ID, name.span, format!("two pages are named `{}`", brief(&name.value)))
                    .with_related(values.source.locate(first.get().1.range()), "the first one")
                    .with_engine("GZDoom warns, and every jump to that name leads to the first")
                    .with_help("rename one of them");
                values.findings.push(diagnostic);
            }
        }
    }
    for page in pages.iter_mut() {
        let nexts = page.choices.iter_mut().map(|choice| (&mut choice.next, "ends the talk here"));
        for (target, outcome) in nexts.chain([(&mut page.link, "never takes this link")]) {
            let Some(Spanned { value: value @ Target::Name(_), span }) = target else { continue };
            let Target::Name(name) = value.clone() else { continue };
            if let Some(&(index, _)) = numbers.get(&name.to_lowercase()) {
                *value = Target::Page(index as u32 + 1);
                continue;
            }
            let near = values.findings.suggest(&name, names.iter().map(|(_, name)| &*name.value));
            meant.extend(near.map(|near| numbers[&near.to_lowercase()].0));
            let mut diagnostic = values
                .at(
                    &codes::DANGLING_TARGET,
                    *span,
                    format!("this conversation has no page named `{}`", brief(&name)),
                )
                .with_engine(format!("GZDoom {outcome}"))
                .with_help("give the page that is meant this `pagename`")
                .with_suggestion(near);
            if name.parse::<u32>().is_ok() {
                diagnostic = diagnostic.with_help("write a page's number without quotes");
            }
            values.findings.push(diagnostic);
        }
    }
    meant.into_iter().for_each(|index| pages[index].meant = true);
}
