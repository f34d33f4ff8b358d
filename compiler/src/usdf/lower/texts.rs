//! Words a dialog's texts in every language: labels, random lines, prices and the engine's own phrases.

use crate::ir::{Dialog, Text, TextId, Translation};
use crate::usdf::language::{label_of, random_labels};
use crate::usdf::support::Setting;
use crate::usdf::syntax::Log;

#[derive(Clone, Copy)]
enum Phrase<'a> {
    Plain(&'a str),
    /// A label, and what stands in where no LANGUAGE lump defines it.
    Label(&'a str, &'a str),
}

impl<'a> Phrase<'a> {
    /// A missing label is shown as its name.
    fn of(value: &'a str) -> Phrase<'a> {
        label_of(value).map_or(Phrase::Plain(value), |label| Phrase::Label(label, label))
    }
}

pub(super) struct Texts<'a> {
    setting: &'a Setting<'a>,
    /// The bytes that texts may still take. `None` once they have asked for more.
    budget: Option<usize>,
}

impl<'a> Texts<'a> {
    pub(super) fn new(setting: &'a Setting<'a>, budget: usize) -> Texts<'a> {
        Texts { setting, budget: Some(budget) }
    }

    pub(super) fn is_spent(&self) -> bool {
        self.budget.is_none()
    }

    pub(super) fn plain(&mut self, dialog: &mut Dialog, name: &str, value: &str) -> TextId {
        self.add(dialog, name, Phrase::of(value), None)
    }

    pub(super) fn choice(
        &mut self,
        dialog: &mut Dialog,
        name: &str,
        value: &str,
        price: Option<i32>,
    ) -> TextId {
        self.add(dialog, name, Phrase::of(value), price)
    }

    pub(super) fn speaker(&mut self, dialog: &mut Dialog, name: &str, value: Option<&str>) -> TextId {
        self.add(dialog, name, value.map_or(Phrase::Label("TXT_PERSON", "Person"), Phrase::of), None)
    }

    pub(super) fn refusal(&mut self, dialog: &mut Dialog) -> TextId {
        self.add(dialog, "enough", Phrase::Label("TXT_HAVEENOUGH", "You have enough of that."), None)
    }

    pub(super) fn log(&mut self, dialog: &mut Dialog, name: &str, log: &Log) -> TextId {
        let number = match log {
            Log::Text(value) => return self.plain(dialog, name, value),
            Log::Number(number) => number,
        };
        let lump = format!("LOG{number}");
        let fallback = self.budget.and_then(|_| self.setting.log_lump(&lump)).unwrap_or(lump);
        self.add(dialog, name, Phrase::Label(&format!("TXT_LOGTEXT{number}"), &fallback), None)
    }

    /// The first text of a speech or a goodbye, and how many variants it has.
    pub(super) fn spoken(&mut self, dialog: &mut Dialog, name: &str, value: &str) -> (TextId, u16) {
        match random_labels(value) {
            Some(labels) => {
                self.variants(dialog, name, labels.iter().map(|label| Phrase::Label(label, label)))
            }
            None => (self.plain(dialog, name, value), 1),
        }
    }

    pub(super) fn usual_goodbye(&mut self, dialog: &mut Dialog) -> (TextId, u16) {
        const LABELS: [&str; 3] = ["TXT_RANDOMGOODBYE_1", "TXT_RANDOMGOODBYE_2", "TXT_RANDOMGOODBYE_3"];
        let strings = &self.setting.strings;
        let is_defined =
            |label| strings.get(label, &strings.source).is_some() || strings.language_with(label).is_some();
        let count = if LABELS.into_iter().any(is_defined) { LABELS.len() } else { 1 };
        self.variants(dialog, "bye", LABELS[..count].iter().map(|label| Phrase::Label(label, "Goodbye.")))
    }

    fn variants<'p>(
        &mut self,
        dialog: &mut Dialog,
        name: &str,
        phrases: impl Iterator<Item = Phrase<'p>>,
    ) -> (TextId, u16) {
        let add = |(index, phrase)| match index {
            0 => self.add(dialog, name, phrase, None),
            _ => self.add(dialog, &format!("{name}.{}", index + 1), phrase, None),
        };
        let texts: Vec<_> = phrases.enumerate().map(add).collect();
        (texts[0], texts.len() as u16)
    }

    fn add(&mut self, dialog: &mut Dialog, name: &str, phrase: Phrase<'_>, price: Option<i32>) -> TextId {
        let (strings, budget) = (&self.setting.strings, &mut self.budget);
        let mut word = |language: &str| {
            let text = match phrase {
                Phrase::Plain(text) => text,
                Phrase::Label(label, fallback) => strings.get(label, language).unwrap_or(fallback),
            };
            let trade = price.map_or("", |_| strings.get("TXT_TRADE", language).unwrap_or(" for %u"));
            *budget = budget.and_then(|left| left.checked_sub(text.len() + trade.len()));
            budget.map(|_| text.to_owned() + &trade.replace("%u", &price.unwrap_or_default().to_string()))
        };
        let mut text = Text::new(name.into(), word(&strings.source).unwrap_or_default());
        if matches!(phrase, Phrase::Label(..)) || price.is_some() {
            for &language in &strings.languages {
                let form = word(&language).filter(|form| *form != *text.source);
                text.translations.extend(form.map(|form| Translation {
                    language,
                    feminine: false,
                    text: form.into(),
                }));
            }
        }
        dialog.add_text(text)
    }
}
