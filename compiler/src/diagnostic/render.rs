//! A diagnostic as text for people.

use std::fmt::{self, Write};

use anstyle::{AnsiColor, Style};
use ariadne::{Config, Label, Report, ReportKind};

use super::window::{Row, head};
use super::{Diagnostic, Location, Severity, printable};

/// A message may quote a name of any length.
const LONGEST_MESSAGE: usize = 600;
const MOST_RELATED: usize = 8;
/// The lines shown around the marked ones of a trigger or action, which has no line number to look up.
const FRAGMENT_CONTEXT: usize = 2;

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false, &[]))
    }
}

impl Diagnostic {
    /// The text of `Display`, with ANSI colours if asked, and with more `(title, text)` lines at its foot.
    #[doc(hidden)]
    pub fn render(&self, color: bool, footers: &[(&str, String)]) -> String {
        let related = &self.related[..self.related.len().min(MOST_RELATED)];
        let last_line = related.iter().chain([&*self.location]).filter_map(|place| place.line).max();
        let gutter = last_line.map_or(1, |line| line.saturating_add(4).to_string().len());
        let mut page = Page { text: String::new(), color, gutter };

        let accent = self.severity.style();
        let title = page.paint(accent, format_args!("{}[{}]", self.severity.name(), self.code.name));
        let message = page.paint(Style::new().bold(), head(&self.message, LONGEST_MESSAGE));
        page.text = format!("{title}: {message}\n");
        page.place('╭', &self.location, accent);
        for location in related {
            page.place('├', location, AnsiColor::Blue.on_default().bold());
        }
        if let more @ 1.. = self.related.len() - related.len() {
            page.footer("also", &format!("{more} more related places"));
        }
        for (title, text) in [("engine", &self.engine), ("help", &self.help)] {
            text.iter().for_each(|text| page.footer(title, text));
        }
        footers.iter().for_each(|(title, text)| page.footer(title, text));
        if self.location.file.is_empty() {
            return page.text;
        }
        let rule = page.paint(FRAME, format_args!("{}╯", "─".repeat(gutter + 2)));
        page.text + &rule + "\n"
    }
}

impl Severity {
    fn style(self) -> Style {
        let color = match self {
            Severity::Note => AnsiColor::Cyan,
            Severity::Warning => AnsiColor::Yellow,
            Severity::Error => AnsiColor::Red,
        };
        color.on_default().bold()
    }
}

/// The place on one line: `guard.txt:12:5`, or `GUARD.dlg, state 3, transition 12`.
impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(&self.file))?;
        if let Some(line) = self.line {
            write!(f, ":{line}")?;
            if let Some(column) = self.excerpt.as_ref().and_then(|excerpt| excerpt.column()) {
                write!(f, ":{column}")?;
            }
        }
        // A quoted line of the file says more than the node's name would.
        let quoted = self.line.is_some() && self.excerpt.is_some();
        if let Some(place) = self.place.as_ref().or(self.node.as_ref().filter(|_| !quoted)) {
            write!(f, ", {}", head(place, LONGEST_MESSAGE))?;
        }
        self.offset.map_or(Ok(()), |offset| write!(f, ", byte {offset} ({offset:#x})"))
    }
}

const FRAME: Style = Style::new().dimmed();

struct Page {
    text: String,
    color: bool,
    /// The width of the widest line number.
    gutter: usize,
}

impl Page {
    fn place(&mut self, corner: char, location: &Location, accent: Style) {
        let (open, close) = (self.paint(FRAME, format_args!("{corner}─[")), self.paint(FRAME, ']'));
        if !location.file.is_empty() {
            let _ = writeln!(self.text, " {:1$} {open} {location} {close}", "", self.gutter);
        }
        let label = head(location.label.as_deref().unwrap_or_default(), LONGEST_MESSAGE);
        let Some(excerpt) = &location.excerpt else {
            if !label.is_empty() {
                self.row(None, &self.paint(accent, label));
            }
            return;
        };
        let rows = excerpt.rows(if location.line.is_some() { 0 } else { FRAGMENT_CONTEXT });
        let last_marked = rows.iter().rposition(|row| row.marked.is_some());
        for (index, row) in rows.iter().enumerate() {
            self.row(location.line.map(|line| line.saturating_add_signed(row.distance)), &row.text);
            for marks in underline(row, if Some(index) == last_marked { &label } else { "" }) {
                self.row(None, &self.paint(accent, marks));
            }
        }
    }

    fn footer(&mut self, title: &str, text: &str) {
        let mut lead = self.paint(Style::new().bold(), format_args!("{title}:"));
        for line in text.lines() {
            self.row(None, &format!("{lead} {}", head(line, LONGEST_MESSAGE)));
            lead = " ".repeat(title.len() + 1);
        }
    }

    fn row(&mut self, line: Option<u32>, text: &str) {
        let number = line.map(|line| line.to_string()).unwrap_or_default();
        let gutter = self.paint(FRAME, format_args!(" {number:>0$} │", self.gutter));
        self.text.push_str(format!("{gutter} {text}").trim_end());
        self.text.push('\n');
    }

    fn paint(&self, style: Style, text: impl fmt::Display) -> String {
        if self.color { format!("{style}{text}{style:#}") } else { text.to_string() }
    }
}

/// The rows that ariadne draws below a line. The frame is ours, since ariadne's has to hold a line and a
/// column, which a place in a binary file does not have.
fn underline(row: &Row, label: &str) -> Vec<String> {
    let Some(marked) = row.marked.clone() else { return Vec::new() };
    let mut drawing = Vec::new();
    Report::build(ReportKind::Error, marked.clone())
        .with_config(Config::new().with_color(false))
        .with_label(Label::new(marked).with_message(label))
        .finish()
        .write(ariadne::Source::from(&row.text), &mut drawing)
        .expect("writing to memory cannot fail");
    let drawing = String::from_utf8_lossy(&drawing);
    // Inside the frame are an empty row, the line, the underline and the arrow to the label.
    let marks = drawing.lines().filter_map(|line| line.split_once("│ ")).skip(1);
    let marks = marks.map(|(_, marks)| marks.trim_end().to_owned());
    if label.is_empty() {
        marks.take(1).map(|line| line.replace('┬', "─")).collect()
    } else {
        marks.collect()
    }
}
