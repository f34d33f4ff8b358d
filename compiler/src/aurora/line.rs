//! Works out what a node says, in each language and gender.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::gff::LocString;
use super::language::Language;
use super::tables::{Pair, Tables};
use crate::Game;
use crate::ir::{Symbol, Translation};

#[derive(Default)]
pub(super) struct Line {
    pub text: String,
    pub translations: Vec<Translation>,
    pub found: Found,
    /// What stood in braces, which the later games hide from the player.
    pub notes: String,
    /// The recording that the talk table names, and its length in seconds.
    pub voice: Option<(Symbol, f32)>,
}

/// Where a line's text comes from.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Found {
    /// The node has it, or has none at all.
    #[default]
    Inline,
    /// The node has it only in this other language.
    Fallback(Language),
    /// The node has only its feminine form.
    Feminine,
    Table,
    /// The table has the strref, but no text for it.
    Hole,
    /// No table has the strref, so the text is only its number.
    Nowhere,
}

impl Line {
    pub(super) fn resolve(text: &LocString<'_>, tables: &Tables, game: Game) -> Line {
        let mut line = Line::default();
        let pair = text.strref.and_then(|strref| tables.source(strref));
        let entry = |feminine| pair?.get(text.strref?, feminine);
        let masculine = entry(false);
        if let Some(entry) = masculine.as_ref().filter(|entry| !entry.sound.is_empty()) {
            line.voice = Some((entry.sound.as_ref().into(), entry.seconds));
        }
        let first = text.strings.iter().find(|(_, string)| !string.is_empty());
        let other = first.map(|(id, _)| Language::of_substring(*id));
        let (found, source) = if let Some(forms) = inline(text, tables.language) {
            let is_masculine = |(id, string): &(u32, Cow<'_, str>)| id % 2 == 0 && *string == forms.0;
            (if text.strings.iter().any(is_masculine) { Found::Inline } else { Found::Feminine }, forms)
        } else if let Some(entry_text) = masculine.map(|entry| entry.text).filter(|text| !text.is_empty()) {
            (Found::Table, Forms(entry_text, pair.and_then(|pair| feminine(pair, text.strref?))))
        } else if let Some((other, forms)) = other.and_then(|other| Some((other, inline(text, other)?))) {
            (Found::Fallback(other), forms)
        } else {
            match text.strref {
                None => return line,
                Some(strref) if pair.is_some_and(|pair| pair.covers(strref)) => {
                    (Found::Hole, Forms::default())
                }
                Some(strref) => (Found::Nowhere, Forms(format!("#{strref}").into(), None)),
            }
        };
        line.found = found;
        line.text = shown(&source.0, game, &mut line.notes);
        line.translate(Symbol::default(), &source, game);
        for (language, forms) in other_languages(text, tables) {
            line.translate(language.tag(), &forms, game);
        }
        line
    }

    /// The bytes of all its forms.
    pub(super) fn size(&self) -> usize {
        self.text.len() + self.notes.len() + self.translations.iter().map(|it| it.text.len()).sum::<usize>()
    }

    /// The source language is the empty one, and its masculine form is the line's own text.
    fn translate(&mut self, language: Symbol, Forms(masculine, feminine): &Forms<'_>, game: Game) {
        let feminine = feminine.as_ref().filter(|text| *text != masculine && !text.is_empty());
        for (feminine, text) in [(false, Some(masculine).filter(|_| !language.is_empty())), (true, feminine)]
        {
            let text = text.map(|text| shown(text, game, &mut String::new()).into());
            self.translations.extend(text.map(|text| Translation { language, feminine, text }));
        }
    }
}

/// The masculine or neutral form, and the feminine one.
#[derive(Default)]
struct Forms<'a>(Cow<'a, str>, Option<Cow<'a, str>>);

fn inline<'a>(text: &'a LocString<'_>, language: Language) -> Option<Forms<'a>> {
    let form = |gender: u32| {
        let id = language.0.checked_mul(2)? + gender;
        text.strings
            .iter()
            .find(|(other, string)| *other == id && !string.is_empty())
            .map(|(_, it)| it.as_ref())
    };
    // The engine never asks for the feminine form of English.
    let feminine = form(1).filter(|_| language != Language::ENGLISH);
    Some(Forms(form(0).or_else(|| form(1))?.into(), feminine.map(Cow::from)))
}

fn feminine(pair: &Pair, strref: u32) -> Option<Cow<'_, str>> {
    pair.feminine.as_ref()?;
    Some(pair.get(strref, true)?.text)
}

fn other_languages<'a>(text: &'a LocString<'_>, tables: &'a Tables) -> BTreeMap<Language, Forms<'a>> {
    let mut all = BTreeMap::new();
    for (strref, pair) in
        text.strref.into_iter().flat_map(|it| tables.others(it).iter().map(move |pair| (it, pair)))
    {
        if let Some(entry) = pair.get(strref, false).filter(|entry| !entry.text.is_empty()) {
            all.insert(pair.language(), Forms(entry.text, feminine(pair, strref)));
        }
    }
    let languages = text.strings.iter().map(|(id, _)| Language::of_substring(*id));
    for language in languages.filter(|language| *language != tables.language).take(crate::limits::LINE_FORMS)
    {
        all.extend(inline(text, language).map(|forms| (language, forms)));
    }
    all
}

/// The text without its `{notes}`, in the games that hide them.
fn shown(text: &str, game: Game, notes: &mut String) -> String {
    if game == Game::Nwn || !text.contains('{') {
        return text.to_owned();
    }
    let mut visible = String::new();
    let mut rest = text;
    while let Some((before, after)) = rest.split_once('{')
        && let Some((note, after)) = after.split_once('}')
    {
        visible += before;
        notes.extend([if notes.is_empty() { "" } else { " " }, note]);
        rest = if visible.ends_with(' ') { after.trim_start_matches(' ') } else { after };
    }
    (visible + rest).trim().to_owned()
}
