//! Texts in the player's language, and the tokens in them.

use std::borrow::Cow;
use std::fmt;
use std::ops::Deref;

use crate::bytecode::{StrId, TextId};
use crate::pack::{Tables, WordingId};
use crate::world::View;
use crate::{Pack, Value, limits};

/// Which form of a text the player sees, where a language has two.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Gender {
    /// The form that every text has.
    #[default]
    Masculine,
    /// The form for a female player, where there is one.
    Feminine,
}

/// Which texts a session shows. The empty string stands for the language of the sources.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Locale {
    pub language: StrId,
    /// The language without its region.
    pub base: StrId,
    pub gender: Gender,
}

impl Locale {
    /// Gives `None` if the pack has neither the language nor its base.
    pub(crate) fn with_language(self, pack: &Pack, tag: &str) -> Option<Locale> {
        let fold = |byte: u8| if byte == b'-' { b'_' } else { byte.to_ascii_lowercase() };
        let find = |tag: &str| {
            let mut ids = pack.language_ids().iter().copied();
            ids.find(|&id| pack.tables().str(id).bytes().map(fold).eq(tag.bytes().map(fold)))
        };
        let base = tag.split(['-', '_']).next().and_then(find);
        let language = if tag.is_empty() { StrId(0) } else { find(tag).or(base)? };
        Some(Locale { language, base: base.unwrap_or(language), ..self })
    }

    /// Whether it shows each text as the sources have it.
    #[inline(always)]
    pub(crate) fn is_plain(self) -> bool {
        // With no language there is no base either.
        (self.language == StrId(0)) & (self.gender == Gender::Masculine)
    }

    fn pick<'a>(self, tables: &Tables<'a>, id: TextId) -> &'a str {
        let Some(text) = tables.texts.get(id.0) else { return "" };
        if self.is_plain() {
            tables.wordings.at(text.source.0)
        } else {
            self.translate(tables, id, text.source)
        }
    }

    fn translate<'a>(self, tables: &Tables<'a>, id: TextId, source: WordingId) -> &'a str {
        let forms = tables.translations.at(id.0);
        let form = |language, feminine| {
            forms
                .iter()
                .find(|form| (form.language, form.feminine) == (language, feminine))
                .map(|form| form.text)
        };
        let in_language = |language| {
            let feminine = (self.gender == Gender::Feminine).then(|| form(language, true));
            feminine.flatten().or_else(|| form(language, false))
        };
        let found = [self.language, self.base, StrId(0)].into_iter().find_map(in_language);
        tables.wordings.at(found.unwrap_or(source).0)
    }
}

/// A text in the session's language. It dereferences to a `str`.
#[derive(Clone, Copy)]
pub struct Text<'a> {
    pub(crate) view: View<'a>,
    pub(crate) id: TextId,
    pub(crate) words: &'a str,
}

impl<'a> Text<'a> {
    pub(crate) fn new(view: View<'a>, id: TextId) -> Text<'a> {
        Text { view, id, words: view.world.locale.pick(view.pack.tables(), id) }
    }

    /// The text, with its tokens as they are written.
    #[inline(always)]
    pub fn as_str(&self) -> &'a str {
        self.words
    }

    /// The text with each `<TOKEN>` replaced by what `token` gives for its name, or else by the string cell
    /// `token.<name>` if that is not empty. Other tokens stay as they are, and replacements are not searched.
    ///
    /// ```
    /// # use dlgc_vm::*;
    /// # let pack = Pack::load(include_bytes!("../tests/golden/v1.dpk"))?;
    /// # let mut session = Session::new(&Linker::new(&pack).link(), 0);
    /// session.start("ferry")?;
    /// let Step::Line(line) = session.step(&mut ())? else { panic!() };
    /// let text = line.text().fill(|token| (token == "CHARNAME").then_some("Ada"));
    /// assert_eq!(text, "Five coins to cross, Ada.");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn fill<S: AsRef<str>>(&self, mut token: impl FnMut(&str) -> Option<S>) -> Cow<'a, str> {
        let text = self.as_str();
        let (mut filled, mut copied) = (String::new(), 0);
        for (start, name) in tokens(text) {
            let given = token(name);
            let stored = given.is_none().then(|| self.view.get_named(&format!("token.{name}"))).flatten();
            let stored = stored.as_ref().and_then(Value::as_str).filter(|stored| !stored.is_empty());
            if let Some(replacement) = given.as_ref().map(S::as_ref).or(stored)
                && filled.len() < limits::HEAP_BYTES
            {
                filled.extend([&text[copied..start], replacement]);
                copied = start + name.len() + "<>".len();
            }
        }
        if copied == 0 { Cow::Borrowed(text) } else { Cow::Owned(filled + &text[copied..]) }
    }
}

/// The position of each `<NAME>`, and its name.
fn tokens(text: &str) -> impl Iterator<Item = (usize, &str)> {
    text.match_indices('<').filter_map(|(start, _)| {
        let rest = &text[start + 1..];
        let end = rest.find(['<', '>', '\n'])?;
        (end > 0 && rest[end..].starts_with('>')).then(|| (start, &rest[..end]))
    })
}

impl Deref for Text<'_> {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        self.as_str()
    }
}

impl PartialEq for Text<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.as_str() == other.as_str()
    }
}

impl PartialEq<&str> for Text<'_> {
    fn eq(&self, other: &&str) -> bool {
        self.as_str() == *other
    }
}

impl fmt::Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self.as_str(), f)
    }
}

impl fmt::Debug for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.as_str(), f)
    }
}
