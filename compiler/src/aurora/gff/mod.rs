//! The Generic File Format: one view of a tree of labelled fields, be it saved as binary, JSON or XML.

mod binary;
mod tree;
mod validate;

use std::borrow::Cow;

use super::notation::{Document, Span};
use crate::Options;
use crate::diagnostic::{Diagnostic, Location, Source};
use crate::input::Resource;
use crate::ir::Symbol;

/// A file that has been checked whole, so that reading its fields cannot fail.
pub(super) struct Gff {
    pub file: Symbol,
    form: Form,
}

enum Form {
    Binary(binary::File),
    Text(Source, tree::Struct),
}

impl Gff {
    /// Reads a file of the type `kind`, such as `DLG`. `None` comes with at least one error.
    pub(super) fn open(
        resource: &Resource,
        kind: &str,
        options: &Options,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<Gff> {
        let file = resource.path;
        let bytes = resource.read().map_err(|error| diagnostics.push(error)).ok()?;
        let form = if super::notation::is_text(&resource.name, &bytes) {
            let source = super::notation::read(resource, options, diagnostics)?;
            let root = match Document::parse(&source, diagnostics)? {
                Document::Json(json) => tree::from_json(&json, kind, &source, diagnostics)?,
                Document::Xml(element) => tree::from_xml(&element, kind, &source, diagnostics)?,
            };
            Form::Text(source, root)
        } else {
            let opened = binary::File::open(file, bytes, kind, options, diagnostics);
            Form::Binary(opened.map_err(|error| diagnostics.push(error)).ok()?)
        };
        Some(Gff { file, form })
    }

    pub(super) fn root(&self) -> Struct<'_> {
        match &self.form {
            Form::Binary(file) => Struct(StructForm::Binary(file, 0)),
            Form::Text(_, root) => Struct(StructForm::Text(root)),
        }
    }

    /// Whether any struct has a field with this label.
    pub(super) fn has_label(&self, label: &str) -> bool {
        match &self.form {
            Form::Binary(file) => file.labels.iter().any(|known| **known == *label),
            Form::Text(_, root) => root.has_label(label),
        }
    }

    /// From 1, or 0 in a binary file.
    pub(super) fn line(&self, span: Span) -> u32 {
        match &self.form {
            Form::Binary(_) => 0,
            Form::Text(source, _) => source.line(span.range().start),
        }
    }

    pub(super) fn locate(&self, span: Span) -> Location {
        match &self.form {
            Form::Binary(_) => Location::file(self.file),
            Form::Text(source, _) => source.locate(span.range()),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Struct<'a>(StructForm<'a>);

#[derive(Clone, Copy)]
enum StructForm<'a> {
    Binary(&'a binary::File, usize),
    Text(&'a tree::Struct),
}

impl<'a> Struct<'a> {
    /// From last to first, so that a reader which assigns each one keeps the first of a repeated label.
    pub(super) fn fields(self) -> impl Iterator<Item = Field<'a>> {
        let count = match self.0 {
            StructForm::Binary(file, number) => file.field_count(number),
            StructForm::Text(fields) => fields.len(),
        };
        (0..count).rev().map(move |index| match self.0 {
            StructForm::Binary(file, number) => file.field(file.field_number(number, index)),
            StructForm::Text(fields) => fields.field(index),
        })
    }

    pub(super) fn get(self, label: &str) -> Option<Field<'a>> {
        self.fields().filter(|field| field.label == label).last()
    }

    pub(super) fn int(self, label: &str) -> Option<i64> {
        self.get(label)?.value.int()
    }

    pub(super) fn string(self, label: &str) -> Option<Cow<'a, str>> {
        self.get(label)?.value.string()
    }

    pub(super) fn list(self, label: &str) -> impl Iterator<Item = Struct<'a>> {
        self.get(label).and_then(|field| field.value.list()).into_iter().flat_map(List::items)
    }

    pub(super) fn span(self) -> Span {
        match self.0 {
            StructForm::Binary(..) => Span::default(),
            StructForm::Text(fields) => fields.span,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct List<'a>(ListForm<'a>);

#[derive(Clone, Copy)]
enum ListForm<'a> {
    Binary(&'a binary::File, &'a [[u8; 4]]),
    Text(&'a [tree::Struct]),
}

impl<'a> List<'a> {
    pub(super) fn items(self) -> impl ExactSizeIterator<Item = Struct<'a>> {
        let count = match self.0 {
            ListForm::Binary(_, numbers) => numbers.len(),
            ListForm::Text(items) => items.len(),
        };
        (0..count).map(move |index| {
            Struct(match self.0 {
                ListForm::Binary(file, numbers) => {
                    StructForm::Binary(file, u32::from_le_bytes(numbers[index]) as usize)
                }
                ListForm::Text(items) => StructForm::Text(&items[index]),
            })
        })
    }
}

pub(super) struct Field<'a> {
    pub label: &'a str,
    pub value: Value<'a>,
    pub span: Span,
}

/// Editors disagree on the width of numbers, so all integer types are one.
pub(super) enum Value<'a> {
    Int(i64),
    Float(f32),
    /// A CExoString or a resref.
    String(Cow<'a, str>),
    Text(LocString<'a>),
    Vector([f32; 3]),
    Struct(Struct<'a>),
    List(List<'a>),
    /// Raw bytes or an orientation, which no dialog needs.
    Other,
}

impl<'a> Value<'a> {
    pub(super) fn int(&self) -> Option<i64> {
        if let Value::Int(number) = self { Some(*number) } else { None }
    }

    pub(super) fn float(&self) -> Option<f32> {
        if let Value::Float(number) = self { Some(*number) } else { self.int().map(|number| number as f32) }
    }

    pub(super) fn string(self) -> Option<Cow<'a, str>> {
        if let Value::String(string) = self { Some(string) } else { None }
    }

    pub(super) fn text(self) -> Option<LocString<'a>> {
        if let Value::Text(text) = self { Some(text) } else { None }
    }

    pub(super) fn list(&self) -> Option<List<'a>> {
        if let Value::List(list) = self { Some(*list) } else { None }
    }

    pub(super) fn description(&self) -> &'static str {
        match self {
            Value::Int(_) => "an integer",
            Value::Float(_) => "a float",
            Value::String(_) => "a string",
            Value::Text(_) => "a localised string",
            Value::Vector(_) => "a vector",
            Value::Struct(_) => "a struct",
            Value::List(_) => "a list",
            Value::Other => "raw data",
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct LocString<'a> {
    pub strref: Option<u32>,
    /// Each with its id: twice the language, plus 1 for the feminine form.
    pub strings: Vec<(u32, Cow<'a, str>)>,
}

const NO_STRREF: u32 = u32::MAX;

fn strref(number: u32) -> Option<u32> {
    (number != NO_STRREF).then_some(number)
}
