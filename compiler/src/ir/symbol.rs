//! Interned strings.

use std::cmp::Ordering;
use std::fmt;
use std::ops::Deref;
use std::sync::LazyLock;

use ustr::Ustr;

/// A string that is cheap to copy, compare and hash. It is never freed. Never let its hash decide the order
/// of any output.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Symbol(Ustr);

/// Most fields of a dialog are empty, and in the interner all threads would queue for that one entry.
static EMPTY: LazyLock<Symbol> = LazyLock::new(|| Symbol(Ustr::from("")));

impl Symbol {
    pub(crate) fn as_str(&self) -> &'static str {
        self.0.as_str()
    }
}

impl Default for Symbol {
    fn default() -> Symbol {
        *EMPTY
    }
}

impl From<&str> for Symbol {
    fn from(text: &str) -> Symbol {
        if text.is_empty() { *EMPTY } else { Symbol(Ustr::from(text)) }
    }
}

impl From<Symbol> for String {
    fn from(symbol: Symbol) -> String {
        symbol.as_str().to_owned()
    }
}

impl Deref for Symbol {
    type Target = str;

    fn deref(&self) -> &str {
        self.as_str()
    }
}

impl AsRef<str> for Symbol {
    fn as_ref(&self) -> &str {
        self.as_str()
    }
}

impl PartialEq<str> for Symbol {
    fn eq(&self, other: &str) -> bool {
        self.as_str() == other
    }
}

impl PartialEq<&str> for Symbol {
    fn eq(&self, other: &&str) -> bool {
        self.as_str() == *other
    }
}

impl Ord for Symbol {
    fn cmp(&self, other: &Symbol) -> Ordering {
        if self == other { Ordering::Equal } else { self.as_str().cmp(other.as_str()) }
    }
}

impl PartialOrd for Symbol {
    fn partial_cmp(&self, other: &Symbol) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(formatter)
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(formatter)
    }
}
