//! Places in text and in binary files.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use crate::ir::Symbol;

/// Where a finding is, in the terms that a modder knows.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Location {
    /// The path as the user gave it. A file inside an archive is `archive#member`.
    pub file: String,
    /// The line of a text file, from 1.
    pub line: Option<u32>,
    /// The byte of a damaged binary file.
    pub offset: Option<u64>,
    /// The dialog's name.
    pub dialog: Option<String>,
    /// The node's name, such as `T12`.
    pub node: Option<String>,
    /// The place in a binary file, in words: `state 3, transition 12`.
    pub place: Option<String>,
    /// The text to show and underline.
    pub excerpt: Option<Excerpt>,
    /// A few words to put at the underline.
    pub label: Option<String>,
}

/// A stretch of text: of the whole file if the location has a line, else of a trigger or a spoken line.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Excerpt {
    /// The text that the stretch lies in.
    pub text: Arc<str>,
    /// Bytes of `text`.
    pub range: Range<usize>,
}

impl Location {
    /// A whole file.
    pub fn file(path: impl AsRef<str>) -> Location {
        Location { file: path.as_ref().to_owned(), ..Location::default() }
    }

    /// Names the line.
    pub fn with_line(self, line: u32) -> Location {
        Location { line: Some(line), ..self }
    }

    /// Names the byte.
    pub fn with_offset(self, offset: u64) -> Location {
        Location { offset: Some(offset), ..self }
    }

    /// Names the dialog.
    pub fn with_dialog(self, dialog: impl AsRef<str>) -> Location {
        Location { dialog: Some(dialog.as_ref().to_owned()), ..self }
    }

    /// Names the node.
    pub fn with_node(self, node: impl AsRef<str>) -> Location {
        Location { node: Some(node.as_ref().to_owned()), ..self }
    }

    /// Describes the place in a binary file.
    pub fn with_place(self, place: impl Into<String>) -> Location {
        Location { place: Some(place.into()), ..self }
    }

    /// Gives the text to show, and the bytes of it to underline.
    pub fn with_excerpt(self, text: impl Into<Arc<str>>, range: Range<usize>) -> Location {
        Location { excerpt: Some(Excerpt { text: text.into(), range }), ..self }
    }

    /// Gives the words to put at the underline.
    pub fn with_label(self, label: impl Into<String>) -> Location {
        Location { label: Some(label.into()), ..self }
    }
}

/// A decoded text file, which turns byte ranges into locations.
#[derive(Debug)]
pub(crate) struct Source {
    pub file: Symbol,
    pub text: Arc<str>,
    line_starts: OnceLock<Vec<usize>>,
}

impl Source {
    pub(crate) fn new(file: Symbol, text: impl Into<Arc<str>>) -> Source {
        Source { file, text: text.into(), line_starts: OnceLock::new() }
    }

    /// The line, from 1, that holds this byte.
    pub(crate) fn line(&self, offset: usize) -> u32 {
        let starts =
            self.line_starts.get_or_init(|| self.text.match_indices('\n').map(|(at, _)| at + 1).collect());
        starts.partition_point(|&start| start <= offset) as u32 + 1
    }

    pub(crate) fn locate(&self, range: Range<usize>) -> Location {
        Location::file(self.file).with_line(self.line(range.start)).with_excerpt(self.text.clone(), range)
    }
}
