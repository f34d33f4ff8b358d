//! Code pages, and the labels that users know them by.

use std::borrow::Cow;
use std::fmt;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use oem_cp::code_table::{DECODING_TABLE_CP437, DECODING_TABLE_CP850, DECODING_TABLE_CP852};

use crate::Options;

/// A Windows or DOS code page, such as 1252 or 850.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct CodePage(pub u16);

impl CodePage {
    pub(crate) const WESTERN: CodePage = CodePage(1252);
    pub(crate) const DOS_WESTERN: CodePage = CodePage(850);
    pub(super) const CENTRAL: CodePage = CodePage(1250);
    pub(super) const CYRILLIC: CodePage = CodePage(1251);
}

/// A label that names no encoding.
#[derive(Clone, Debug, thiserror::Error)]
#[error(
    "`{0}` is not a known encoding: give a code page such as `1251` or `cp850`, or a label such as `gbk`"
)]
pub struct UnknownEncoding(String);

/// Tests a label for [`Options::encoding`]: a code page's number, or a label of the WHATWG Encoding Standard.
pub fn check_encoding(label: &str) -> Result<(), UnknownEncoding> {
    Charset::of_label(label).map(drop).ok_or_else(|| UnknownEncoding(label.to_owned()))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Charset {
    Standard(&'static Encoding),
    /// A page that the Encoding Standard lacks, with the characters of its upper half.
    Dos(u16, &'static [char; 128]),
}

impl Charset {
    pub(super) const UTF_8: Charset = Charset::Standard(UTF_8);

    /// The user's choice. A wrong label is reported when the catalog is opened.
    pub(super) fn named(options: &Options) -> Option<Charset> {
        Charset::of_label(options.encoding.as_deref()?)
    }

    fn of_label(label: &str) -> Option<Charset> {
        let label = label.trim().to_ascii_lowercase().replace('_', "-");
        let number = ["windows", "win", "cp", "ibm", "dos", "oem", ""]
            .iter()
            .find_map(|prefix| label.strip_prefix(prefix)?.trim_start_matches(['-', ' ']).parse().ok());
        let standard = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
        number
            .and_then(Charset::of_number)
            .or_else(|| standard(&label).or_else(|| standard(&label.replace('-', ""))).map(Charset::Standard))
    }

    fn of_number(number: u16) -> Option<Charset> {
        let label = match number {
            437 => return Some(Charset::Dos(number, &DECODING_TABLE_CP437)),
            850 => return Some(Charset::Dos(number, &DECODING_TABLE_CP850)),
            852 => return Some(Charset::Dos(number, &DECODING_TABLE_CP852)),
            866 => "ibm866",
            932 => "shift_jis",
            936 => "gbk",
            949 => "euc-kr",
            950 => "big5",
            65001 => "utf-8",
            _ => &format!("windows-{number}"),
        };
        Encoding::for_label(label.as_bytes()).map(Charset::Standard)
    }

    pub(super) fn is_utf16(self) -> bool {
        self == Charset::Standard(UTF_16LE) || self == Charset::Standard(UTF_16BE)
    }

    /// Whether it is for languages that are written mostly in ASCII letters.
    pub(super) fn is_latin(self) -> bool {
        match self {
            Charset::Standard(_) => self.decode(b"\xe4") == "ä",
            Charset::Dos(..) => true,
        }
    }

    pub(super) fn accepts(self, bytes: &[u8]) -> bool {
        match self {
            Charset::Standard(encoding) => !encoding.decode_without_bom_handling(bytes).1,
            Charset::Dos(..) => true,
        }
    }

    pub(super) fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        match self {
            Charset::Standard(encoding) => encoding.decode_without_bom_handling(bytes).0,
            Charset::Dos(_, upper_half) => oem_cp::decode_string_complete_table(bytes, upper_half).into(),
        }
    }
}

impl From<CodePage> for Charset {
    fn from(page: CodePage) -> Charset {
        Charset::of_number(page.0).unwrap_or(Charset::Standard(encoding_rs::WINDOWS_1252))
    }
}

/// A label that `--encoding` takes.
impl fmt::Display for Charset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Charset::Standard(encoding) => f.write_str(encoding.name()),
            Charset::Dos(number, _) => write!(f, "cp{number}"),
        }
    }
}
