//! One talk table: binary V3.0 or older, JSON or XML.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::language::{Charset, Language};
use super::notation::{self, Document, Element, Faults, Json, JsonKind};
use crate::Options;
use crate::diagnostic::Diagnostic;
use crate::input::{Reader, Resource};
use crate::ir::Symbol;

pub(super) struct Table {
    pub file: Symbol,
    pub language: Language,
    /// One more than its last index.
    pub count: u32,
    form: Form,
}

enum Form {
    Binary(Records, Charset),
    Text(FxHashMap<u32, Entry<'static>>),
}

#[derive(Clone, Default)]
pub(super) struct Entry<'a> {
    pub text: Cow<'a, str>,
    pub sound: Cow<'a, str>,
    pub seconds: f32,
}

const HEADER: usize = 20;
const HAS_TEXT: u32 = 1;
const HAS_SOUND: u32 = 2;
const HAS_SECONDS: u32 = 4;

impl Table {
    /// Whether it has the signature of the Infinity Engine, which gives its talk tables the same name.
    pub(super) fn is_infinity(resource: &Resource) -> bool {
        resource.read().is_ok_and(|bytes| bytes.starts_with(b"TLK V1  "))
    }

    /// `None` comes with at least one error.
    pub(super) fn open(
        resource: &Resource,
        options: &Options,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<Table> {
        let file = resource.path;
        let bytes = resource.read().map_err(|error| diagnostics.push(error)).ok()?;
        if !notation::is_text(&resource.name, &bytes) {
            return Table::binary(file, bytes, options, diagnostics)
                .map_err(|error| diagnostics.push(error))
                .ok();
        }
        let source = notation::read(resource, options, diagnostics)?;
        let document = Document::parse(&source, diagnostics)?;
        let mut faults = Faults::new(&source, diagnostics);
        let (language, entries) = match &document {
            Document::Json(json) => from_json(json, &mut faults),
            Document::Xml(element) => from_xml(element, &mut faults),
        };
        let count = entries.keys().max().map_or(0, |last| last.saturating_add(1));
        faults.none().then_some(Table {
            file,
            language: Language(language),
            count,
            form: Form::Text(entries),
        })
    }

    /// `None` for a hole, or past the end.
    pub(super) fn get(&self, index: u32) -> Option<Entry<'_>> {
        let entry = match &self.form {
            _ if index >= self.count => return None,
            Form::Text(entries) => entries.get(&index)?.clone(),
            Form::Binary(records, charset) => {
                let record = records.get(index);
                let has = |flag| Reader::word(&record, 0) & flag != 0;
                let sound = if has(HAS_SOUND) { Reader::until_nul(&record[4..20]) } else { &[] };
                Entry {
                    text: charset.decode(Reader::until_nul(records.text(index).unwrap_or_default())),
                    sound: String::from_utf8_lossy(sound).into_owned().into(),
                    seconds: if has(HAS_SECONDS) { f32::from_bits(Reader::word(&record, 36)) } else { 0.0 },
                }
            }
        };
        (!entry.text.is_empty() || !entry.sound.is_empty()).then_some(entry)
    }

    fn binary(
        file: Symbol,
        bytes: Arc<[u8]>,
        options: &Options,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<Table, Diagnostic> {
        let reader = Reader::new(file, &bytes);
        let size = match &reader.slice(0, HEADER, "the header")?[..8] {
            b"TLK V3.0" | b"TLK v3.0" => 40,
            [b'T', b'L', b'K', b' ', b'V' | b'v', b'0'..=b'2', b'.', _] => 36,
            other => {
                let message =
                    format!("the signature is `{}`, where `TLK V3.0` was expected", other.escape_ascii());
                return Err(reader.corrupt(0, message));
            }
        };
        let (language, count) = (Language(reader.u32(8, "the language")?), reader.u32(12, "the count")?);
        reader.slice(HEADER, (count as usize).saturating_mul(size), "the table of strings")?;
        let records =
            Records { bytes: bytes.clone(), size, texts: reader.size(16, "the offset of the text")? };
        let mut sample = Vec::new();
        // Records may share their text, which must not make the sample larger than the file.
        let mut room = bytes.len();
        for index in 0..count {
            let text = records.text(index).ok_or_else(|| {
                let message =
                    format!("the text of strref {index} lies outside the file's {} bytes", bytes.len());
                reader.corrupt(HEADER + index as usize * size + 28, message)
            })?;
            room = room.saturating_sub(text.len());
            sample.extend(Some(text).filter(|text| room > 0 && !text.is_ascii()));
        }
        let charset = Charset::choose(file, sample, language.code_page(), options, diagnostics);
        Ok(Table { file, language, count, form: Form::Binary(records, charset) })
    }
}

struct Records {
    bytes: Arc<[u8]>,
    size: usize,
    texts: usize,
}

impl Records {
    /// An older record is padded with a sound length of 0.
    fn get(&self, index: u32) -> [u8; 40] {
        let mut record = [0; 40];
        record[..self.size].copy_from_slice(&self.bytes[HEADER + index as usize * self.size..][..self.size]);
        record
    }

    /// `None` if it lies outside the file.
    fn text(&self, index: u32) -> Option<&[u8]> {
        let record = self.get(index);
        let (offset, length) = (Reader::word(&record, 28) as usize, Reader::word(&record, 32) as usize);
        if Reader::word(&record, 0) & HAS_TEXT == 0 || length == 0 {
            return Some(&[]);
        }
        self.bytes.get(self.texts.checked_add(offset)?..)?.get(..length)
    }
}

fn from_json(json: &Json<'_>, faults: &mut Faults<'_>) -> (u32, FxHashMap<u32, Entry<'static>>) {
    let Some(JsonKind::Array(items)) = json.get("entries").map(|entries| &entries.kind) else {
        faults.add(
            json.span,
            "this talk table has no list of `entries`",
            "write it with `nwn_tlk` or nasher",
        );
        return Default::default();
    };
    let entries = items.iter().filter_map(|item| {
        let string = |key| item.get(key).and_then(Json::string).unwrap_or_default().to_owned().into();
        let seconds = item.get("soundLen").or(item.get("soundLength")).and_then(Json::float).unwrap_or(0.0);
        let Some(id) = item.get("id").and_then(Json::int).and_then(|id| id.try_into().ok()) else {
            faults.add(item.span, "this entry has no valid `id`", "give it its index in the table");
            return None;
        };
        Some((id, Entry { text: string("text"), sound: string("sound"), seconds }))
    });
    (json.get("language").and_then(Json::int).unwrap_or(0) as u32, entries.collect())
}

fn from_xml(root: &Element<'_>, faults: &mut Faults<'_>) -> (u32, FxHashMap<u32, Entry<'static>>) {
    if root.name != "tlk" {
        faults.add(root.span, "expected `<tlk>`", "write the talk table with `tlk2xml`");
        return Default::default();
    }
    let entries = root.children.iter().filter_map(|item| {
        let (Some(id), Some(text)) = (item.attribute("id").and_then(|id| id.parse().ok()), item.content())
        else {
            faults.add(item.span, "this string has no valid `id`", "give it its index in the table");
            return None;
        };
        let sound = item.attribute("sound").unwrap_or_default().into_owned().into();
        let seconds = item.attribute("soundlength").and_then(|seconds| seconds.parse().ok()).unwrap_or(0.0);
        Some((id, Entry { text: text.into(), sound, seconds }))
    });
    (root.attribute("language").and_then(|number| number.parse().ok()).unwrap_or(0), entries.collect())
}
