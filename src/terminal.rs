//! The standard streams: colour, closed pipes and progress.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::{OnceLock, mpsc};
use std::thread::JoinHandle;
use std::time::Duration;

use anstream::{AutoStream, ColorChoice};
use anstyle::Style;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

pub(crate) const BOLD: Style = Style::new().bold();
pub(crate) const DIM: Style = Style::new().dimmed();

/// Why standard output takes no more.
static BROKEN: OnceLock<io::Error> = OnceLock::new();

/// `auto` colours a terminal, unless `NO_COLOR` is set.
pub(crate) fn choose_color(choice: Option<clap::ColorChoice>) {
    match choice {
        Some(clap::ColorChoice::Always) => ColorChoice::Always.write_global(),
        Some(clap::ColorChoice::Never) => ColorChoice::Never.write_global(),
        _ => {}
    }
}

/// The streams strip the style where colour is not wanted.
pub(crate) fn paint(style: Style, text: impl Display) -> String {
    format!("{style}{text}{style:#}")
}

/// Writes text that may be painted to standard output.
pub(crate) fn out(text: &str) {
    note_failure(AutoStream::auto(io::stdout().lock()).write_all(text.as_bytes()));
    note_failure(io::stdout().flush());
}

/// Writes to standard output byte for byte.
pub(crate) fn out_raw(bytes: &[u8]) {
    note_failure(io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()));
}

/// Writes text that may be painted to standard error, whose failure there is nowhere to report.
pub(crate) fn err(text: &str) {
    let _ = AutoStream::auto(io::stderr().lock()).write_all(text.as_bytes());
}

/// Whether standard error shows colour. Text is cheaper to write plain than to strip.
pub(crate) fn err_has_color() -> bool {
    AutoStream::choice(&io::stderr()) != ColorChoice::Never
}

fn note_failure(result: io::Result<()>) {
    if let Err(error) = result {
        BROKEN.get_or_init(|| error);
    }
}

/// Whether nobody reads standard output any more.
pub(crate) fn is_closed() -> bool {
    BROKEN.get().is_some()
}

/// What lost some output. A reader that has seen enough, such as `head`, is no failure.
pub(crate) fn failure() -> Option<&'static io::Error> {
    BROKEN.get().filter(|error| error.kind() != io::ErrorKind::BrokenPipe)
}

/// `1 line`, `2 lines`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// Lines up rows of printable text below a heading. Columns of numbers are set to the right.
pub(crate) fn table<const N: usize>(heading: [&str; N], rows: &[[String; N]]) -> String {
    const WIDEST: usize = 60;
    let width = textwrap::core::display_width;
    let widths: [usize; N] = std::array::from_fn(|column| {
        rows.iter().map(|row| width(&row[column]).min(WIDEST)).fold(heading[column].len(), usize::max)
    });
    let numeric: [bool; N] =
        std::array::from_fn(|column| rows.iter().all(|row| row[column].parse::<u64>().is_ok()));
    let line = |cells: [&str; N]| {
        let padded = cells.iter().enumerate().map(|(column, cell)| {
            let gap = " ".repeat(widths[column].saturating_sub(width(cell)));
            if numeric[column] { format!("{gap}{cell}  ") } else { format!("{cell}{gap}  ") }
        });
        padded.collect::<String>().trim_end().to_owned()
    };
    let mut text = paint(BOLD, line(heading)) + "\n";
    text.extend(rows.iter().map(|row| line(row.each_ref().map(String::as_str)) + "\n"));
    text
}

/// Shows on a terminal that work goes on, from its second second until it is dropped.
pub(crate) struct Progress {
    bar: ProgressBar,
    timer: Option<(mpsc::Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    /// With a `total`, a bar that [`advance`](Self::advance) fills; else a spinner.
    pub(crate) fn start(doing: &'static str, total: Option<u64>) -> Progress {
        let template = match total {
            Some(_) => "{msg} {bar:30} {human_pos}/{human_len} ({elapsed})",
            None => "{spinner} {msg} ({elapsed})",
        };
        let style = ProgressStyle::with_template(template).expect("the templates are valid");
        let bar = ProgressBar::with_draw_target(total, ProgressDrawTarget::hidden());
        let bar = bar.with_style(style).with_message(doing);
        let timer = io::stderr().is_terminal().then(|| {
            let (stop, stopped) = mpsc::channel();
            let bar = bar.clone();
            let timer = std::thread::spawn(move || {
                if stopped.recv_timeout(Duration::from_secs(1)).is_err() {
                    bar.set_draw_target(ProgressDrawTarget::stderr());
                    bar.enable_steady_tick(Duration::from_millis(100));
                }
            });
            (stop, timer)
        });
        Progress { bar, timer }
    }

    /// Lets a compilation word the spinner's message.
    pub(crate) fn observer(&self) -> impl Fn(dlgc_compiler::Progress) + use<> {
        let bar = self.bar.clone();
        move |dlgc_compiler::Progress { stage, done, total, .. }| {
            if !bar.is_hidden() {
                let doing = if stage == dlgc_compiler::Stage::Searching { "searching" } else { "compiling" };
                bar.set_message(format!("{doing} {done}/{total} files"));
            }
        }
    }

    pub(crate) fn advance(&self, done: u64) {
        self.bar.inc(done);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((stop, timer)) = self.timer.take() {
            let _ = (stop.send(()), timer.join());
            self.bar.finish_and_clear();
        }
    }
}
