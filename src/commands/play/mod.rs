//! `dlgc play`.

mod event;
mod prompt;
mod replay;
mod save;
mod screen;
mod talk;
mod why;

use std::path::PathBuf;
use std::str::FromStr;

use dlgc_compiler::diagnostic::{Diagnostic, Location, codes};
use dlgc_vm::{Session, Step};

use super::Inputs;
use crate::cells::Assignment;
use crate::failure::Result;
use crate::files;
use crate::project::Project;
use crate::report::Report;
use crate::settings::{Flags, Gender, Settings};
use crate::terminal::count;
use talk::Talk;

/// Play a dialog in the terminal, or by a list of choices
#[derive(clap::Args)]
#[command(after_help = "\
At the prompt, type a choice's number, or `help` for the other commands.

Examples:
  dlgc play mymod/ --dialog guard
  dlgc play GUARD.dlg --set global.quest=2 --set token.CHARNAME=Ada
  dlgc play HALE.BAT --choose 1,3,abort --seed 7 --format json
  dlgc play mymod.dpk --load monday.sav --save tuesday.sav")]
pub(crate) struct Args {
    #[command(flatten)]
    pub inputs: Inputs,
    /// The dialog's name or path [default: the only one]
    #[arg(long, value_name = "NAME")]
    dialog: Option<String>,
    /// Pick these from the menus as shown, from 1 or `abort`, and stop when they run out
    #[arg(long, value_name = "1,3,2")]
    choose: Option<Picks>,
    /// Set a cell first; a bare name means the dialog's own cell, or else the world's
    #[arg(long, value_name = "CELL=VALUE")]
    set: Vec<Assignment>,
    /// Play a witness that `sim` gave, and then any `--choose`
    #[arg(long, value_name = "FILE")]
    replay: Option<PathBuf>,
    /// The seed of the dice
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Save the game where play stops
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Load a save, and resume its talk or start the next
    #[arg(long, value_name = "FILE", conflicts_with = "replay")]
    load: Option<PathBuf>,
}

/// An answer to a menu.
#[derive(Clone, Copy)]
enum Pick {
    /// From 1.
    Choice(usize),
    Abort,
}

impl FromStr for Pick {
    type Err = String;

    fn from_str(word: &str) -> std::result::Result<Pick, String> {
        match word.parse() {
            Ok(number @ 1..) => Ok(Pick::Choice(number)),
            _ if word.eq_ignore_ascii_case("abort") => Ok(Pick::Abort),
            _ => Err(format!("`{word}` is neither a number from 1 nor `abort`")),
        }
    }
}

#[derive(Clone)]
struct Picks(Vec<Pick>);

impl FromStr for Picks {
    type Err = String;

    fn from_str(list: &str) -> std::result::Result<Picks, String> {
        let words = list.split([',', ' ']).filter(|word| !word.is_empty());
        words.map(str::parse).collect::<std::result::Result<_, _>>().map(Picks)
    }
}

pub(super) fn run(args: &Args, settings: &Settings, report: &mut Report) -> Result {
    report.show_only_errors();
    let project = Project::load(settings, report)?;
    args.save.iter().try_for_each(|path| project.protect(path))?;
    let witness = args.replay.as_deref().map(replay::read).transpose()?;
    let mut session = Session::new(&project.program(&settings.flags)?, args.seed);
    let is_resumed = args.load.as_ref().map_or(Ok(false), |path| save::load(&mut session, path, report))?;
    let last = session.dialog().filter(|_| is_resumed || args.dialog.is_none()).map(|dialog| Ok(dialog.id()));
    let replayed = witness.as_ref().and_then(|witness| replay::dialog(project, witness).transpose());
    let dialog = match replayed.or(last).unwrap_or_else(|| project.select_one(args.dialog.as_deref())) {
        // The dialog may be the one that did not compile, which is no wrong call.
        Err(_)
            if report.has_errors()
                && project.select(args.dialog.as_deref()).unwrap_or_default().is_empty() =>
        {
            return Ok(());
        }
        dialog => dialog?,
    };
    report.add(localise(&mut session, &settings.flags));
    let mut talk = Talk::new(project, session, dialog, report.is_text())?;
    args.set.iter().try_for_each(|assignment| talk.set(assignment))?;
    if witness.is_none() && !is_resumed {
        talk.start(dialog)?;
    }
    report.add(talk.take_findings());
    report.flush();
    if matches!(talk.place.session.current(), Some(Step::Line(_) | Step::Call(_))) {
        talk.repeat(&talk.place.clone());
    }

    let outcome = match &args.choose {
        picks if let Some(witness) = &witness => {
            let picks = picks.as_ref().map_or(&[][..], |picks| &picks.0);
            replay::play(&mut talk, witness).and_then(|()| pick_all(&mut talk, picks, report))
        }
        Some(Picks(picks)) => follow(&mut talk, picks, report),
        // A script that reads JSON has nobody to answer a prompt.
        None if !report.is_text() => follow(&mut talk, &[], report),
        None => {
            prompt::converse(&mut talk, report);
            Ok(())
        }
    };
    let saved = args.save.as_ref().map(|path| (path, talk.place.session.save()));
    talk.finish(report);
    outcome.and_then(|()| saved.map_or(Ok(()), |(path, bytes)| files::write(path, &bytes)))
}

fn follow(talk: &mut Talk, picks: &[Pick], report: &mut Report) -> Result {
    talk.advance();
    pick_all(talk, picks, report)
}

fn pick_all(talk: &mut Talk, picks: &[Pick], report: &mut Report) -> Result {
    for (taken, &pick) in picks.iter().enumerate() {
        if !talk.is_at_menu() {
            report.status(format!("the talk ended with {} unused", count(picks.len() - taken, "choice")));
            break;
        }
        talk.pick(pick)?;
        talk.advance();
    }
    Ok(())
}

/// A language that the pack lacks is no reason not to play.
fn localise(session: &mut Session, flags: &Flags) -> Option<Diagnostic> {
    if flags.gender == Some(Gender::Female) {
        session.set_gender(dlgc_vm::Gender::Feminine);
    }
    let error = session.set_language(flags.lang.as_ref()?).err()?;
    let known: Vec<_> = session.pack().languages().collect();
    let has = if known.is_empty() {
        "it does not name its language".to_owned()
    } else {
        format!("it has {}", known.join(", "))
    };
    Some(Diagnostic::new(&codes::UNKNOWN_NAME, Location::default(), error.to_string()).with_help(has))
}
