//! Cuts the few lines that a diagnostic shows out of a text of any size.

use std::ops::Range;

use super::Excerpt;
use super::printable::stand_in;

/// How far to look for the end of a line. Past it, the cost would grow with the input.
const REACH: usize = 4096;
/// The most characters shown on either side of the marked stretch, and of the stretch itself.
const MARGIN: usize = 60;
const MARKED: usize = 100;
const MARKED_LINES: usize = 5;

/// A line to show.
pub(super) struct Row {
    /// Lines after the one where the excerpt starts; negative before it.
    pub distance: i32,
    /// Printable, and clipped with `…`.
    pub text: String,
    /// Characters of `text`.
    pub marked: Option<Range<usize>>,
}

impl Excerpt {
    /// The column, from 1, where it starts. `None` far out on a very long line.
    pub fn column(&self) -> Option<u32> {
        let start = self.bounds().start;
        Some(self.text[line_start(&self.text, start)?..start].chars().count() as u32 + 1)
    }

    /// The marked text.
    pub fn marked(&self) -> &str {
        &self.text[self.bounds()]
    }

    /// The marked lines, with up to `context` lines on either side.
    pub(super) fn rows(&self, context: usize) -> Vec<Row> {
        let (text, marked) = (&*self.text, self.bounds());
        let first = line_start(text, marked.start);
        let mut rows = Vec::new();

        let mut above = first;
        while let Some(end) = above.and_then(|start| start.checked_sub(1))
            && rows.len() < context
        {
            above = line_start(text, end);
            let distance = -1 - rows.len() as i32;
            rows.extend(above.map(|start| Row::plain(distance, &text[start..end])));
        }
        rows.reverse();

        let mut start = first.unwrap_or_else(|| text.floor_char_boundary(marked.start - REACH));
        let mut below = 0;
        for distance in 0..MARKED_LINES + context {
            let from = start.max(marked.start);
            let found = line_end(text, from);
            let end = found.unwrap_or_else(|| text.floor_char_boundary(from + REACH));
            if distance == 0 || (start < marked.end && distance < MARKED_LINES) {
                let stretch = from - start..marked.end.min(end) - start;
                rows.push(Row::marked(distance as i32, &text[start..end], stretch));
            } else if below < context {
                rows.push(Row::plain(distance as i32, &text[start..end]));
                below += 1;
            }
            if found.is_none() || end + 1 >= text.len() {
                break;
            }
            start = end + 1;
        }
        rows.retain(|row| row.marked.is_some() || !row.text.trim().is_empty());
        rows
    }

    /// The range, whatever it was given as, on characters of the text.
    fn bounds(&self) -> Range<usize> {
        let start = self.text.floor_char_boundary(self.range.start);
        start..self.text.ceil_char_boundary(self.range.end.min(self.text.len())).max(start)
    }
}

impl Row {
    fn plain(distance: i32, line: &str) -> Row {
        Row { distance, text: head(line.trim_end(), MARKED), marked: None }
    }

    fn marked(distance: i32, line: &str, stretch: Range<usize>) -> Row {
        let inside = &line[stretch.clone()];
        // The later lines of a stretch are underlined from their first word on.
        let indent = if distance > 0 { inside.len() - inside.trim_start().len() } else { 0 };
        let before = tail(&line[..stretch.start + indent], MARGIN);
        let inside = inside[indent..].trim_end_matches('\r');
        let shown = head(inside, MARKED);
        let whole = inside.chars().nth(MARKED).is_none();
        let after = if whole { head(line[stretch.end..].trim_end(), MARGIN) } else { String::new() };
        let start = before.chars().count();
        let marked = start..start + shown.chars().count().max(1);
        // The space gives a mark at the end of the line something to lie under.
        let text = format!("{before}{shown}{after} ");
        Row { distance, text, marked: (distance == 0 || !inside.is_empty()).then_some(marked) }
    }
}

fn line_start(text: &str, at: usize) -> Option<usize> {
    let from = at.saturating_sub(REACH);
    let newline = text.as_bytes()[from..at].iter().rposition(|&byte| byte == b'\n');
    newline.map(|found| from + found + 1).or((from == 0).then_some(0))
}

fn line_end(text: &str, at: usize) -> Option<usize> {
    let to = text.len().min(at + REACH);
    let newline = text.as_bytes()[at..to].iter().position(|&byte| byte == b'\n');
    newline.map(|found| at + found).or((to == text.len()).then_some(to))
}

/// The first characters of the text, made printable.
pub(super) fn head(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((cut, _)) => shown(&text[..cut]) + "…",
        None => shown(text),
    }
}

fn tail(text: &str, most: usize) -> String {
    match text.char_indices().nth_back(most) {
        Some((cut, c)) => format!("…{}", shown(&text[cut + c.len_utf8()..])),
        None => shown(text),
    }
}

fn shown(text: &str) -> String {
    text.replace('\t', "    ").chars().map(stand_in).collect()
}
