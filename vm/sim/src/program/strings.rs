//! The words that stand for strings.

use std::borrow::Cow;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::RwLock;

use dlgc_vm::Type;
use rustc_hash::FxHashMap;

use crate::Literal;

/// Words from here on stand for strings that code makes. Those between the pack's and these stand for
/// strings that nothing names.
const FIRST_MADE: i32 = 1 << 28;
const UNNAMED: &str = "other";

pub(crate) struct Strings<'a> {
    pack: &'a [Box<str>],
    words: FxHashMap<&'a str, i32>,
    made: RwLock<FxHashMap<i32, String>>,
}

impl<'a> Strings<'a> {
    pub(super) fn new(pack: &'a [Box<str>]) -> Strings<'a> {
        Strings {
            pack,
            words: pack.iter().map(|string| &**string).zip(0..).collect(),
            made: RwLock::default(),
        }
    }

    pub(crate) fn get(&self, word: i32) -> Cow<'a, str> {
        if let Some(string) = self.pack.get(word as u32 as usize) {
            return (**string).into();
        }
        let made = self.made.read().expect("no thread panicked").get(&word).cloned();
        made.unwrap_or_else(|| format!("{UNNAMED}{}", word.wrapping_sub(self.pack.len() as i32))).into()
    }

    /// The word of a new string comes from its hash, so that it does not depend on the order of the threads.
    pub(crate) fn word(&self, string: &str) -> i32 {
        let unnamed = || Some(self.unnamed(string.strip_prefix(UNNAMED)?.parse().ok()?));
        if let Some(word) =
            self.words.get(string).copied().or_else(|| unnamed().filter(|&word| self.get(word) == string))
        {
            return word;
        }
        let mut hasher = DefaultHasher::new();
        string.hash(&mut hasher);
        let mut made = self.made.write().expect("no thread panicked");
        let words =
            (hasher.finish() >> 1..).map(|hash| FIRST_MADE + (hash % (i32::MAX - FIRST_MADE) as u64) as i32);
        let word = { words }.find(|word| made.get(word).is_none_or(|known| known == string));
        let word = word.expect("there are more words than strings");
        made.entry(word).or_insert_with(|| string.to_owned());
        word
    }

    pub(crate) fn unnamed(&self, number: u16) -> i32 {
        self.pack.len() as i32 + i32::from(number)
    }

    pub(crate) fn literal(&self, ty: Type, word: i32) -> Literal {
        match ty {
            Type::Float => Literal::Float(f32::from_bits(word as u32)),
            Type::String | Type::Object => Literal::String(self.get(word).into_owned()),
            _ => Literal::Int(word),
        }
    }
}
