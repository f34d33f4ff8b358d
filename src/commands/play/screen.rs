//! A talk as text in the terminal.

use std::io::IsTerminal;

use anstyle::{AnsiColor, Style};
use dlgc_compiler::diagnostic::printable;
use dlgc_vm::Ending;

use super::event::{Choice, Event};
use crate::prose::{one_line, without_colors};
use crate::terminal::{self, BOLD, DIM, paint};

/// Longer lines are hard to read, however wide the window is.
const WIDEST: usize = 100;
const SPEAKER_COLORS: [AnsiColor; 5] =
    [AnsiColor::Cyan, AnsiColor::Yellow, AnsiColor::Magenta, AnsiColor::Green, AnsiColor::Blue];

pub(super) struct Screen {
    /// In the order of their first lines, which gives each a colour.
    speakers: Vec<String>,
}

impl Screen {
    pub(super) fn new() -> Screen {
        Screen { speakers: Vec::new() }
    }

    pub(super) fn event(&mut self, event: &Event) {
        match event {
            Event::Line { dialog, speaker, text, .. } => {
                let speaker = if speaker.is_empty() { dialog } else { speaker };
                let name = paint(self.style_of(speaker), format_args!("{}:", one_line(speaker)));
                paragraph(&format!("{name} "), "  ", Style::new(), text);
            }
            Event::Menu { choices } => {
                terminal::out("\n");
                for (index, choice) in choices.iter().enumerate() {
                    let number = paint(BOLD, format_args!("{:>3}.", index + 1));
                    paragraph(&format!("{number} "), "     ", Style::new(), choice.label());
                }
            }
            Event::Call { name, args, actor } => {
                let args: Vec<_> = args.iter().map(ToString::to_string).collect();
                let actor = actor.as_ref().map(|actor| format!("{actor}: ")).unwrap_or_default();
                remark(&format!("* {actor}{name}({})", args.join(", ")));
            }
            Event::End { ending, aborted } => remark(match ending {
                Ending::DeadEnd => "[dead end: no reply or link is valid]",
                Ending::NoTalk => "[no start is valid, so nothing is said]",
                Ending::Missing => "[the talk goes on in a dialog or node that is not among the inputs]",
                Ending::Normal if *aborted => "[aborted]",
                Ending::Normal => "[end]",
            }),
        }
    }

    pub(super) fn chosen(&mut self, choice: &Choice) {
        terminal::out("\n");
        paragraph("» ", "  ", Style::new().italic(), choice.label());
    }

    fn style_of(&mut self, speaker: &str) -> Style {
        let index = self.speakers.iter().position(|known| known == speaker).unwrap_or_else(|| {
            self.speakers.push(speaker.to_owned());
            self.speakers.len() - 1
        });
        SPEAKER_COLORS[index % SPEAKER_COLORS.len()].on_default().bold()
    }
}

impl Choice {
    fn label(&self) -> &str {
        if self.text.trim().is_empty() { "(continue)" } else { &self.text }
    }
}

/// Words of the command's own, set apart from the dialog's.
pub(super) fn remark(text: &str) {
    paragraph("  ", "    ", DIM, text);
}

/// Wraps only for a terminal, so that a script finds each line whole.
fn paragraph(lead: &str, indent: &str, style: Style, text: &str) {
    let width =
        if std::io::stdout().is_terminal() { textwrap::termwidth().clamp(20, WIDEST) } else { usize::MAX };
    let text = without_colors(text);
    let lines: Vec<_> = text.trim_end().lines().map(printable).collect();
    let options = textwrap::Options::new(width).initial_indent(lead).subsequent_indent(indent);
    terminal::out(&(paint(style, textwrap::fill(&lines.join("\n"), options)) + "\n"));
}
