//! The options that commands share. Each is a flag, and most are a key of `dlgc.toml` too.

use std::fmt::Display;
use std::num::NonZeroU16;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use dlgc_compiler::{Dialect, Game, Options, Scripts, StartRule, UnknownWord};
use serde::{Deserialize, Deserializer};

use crate::report::Format;

const READING: &str = "Reading the inputs";
const COMPILING: &str = "Compiling and running";
const REPORTING: &str = "Reporting";

#[derive(Args, Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub(crate) struct Flags {
    /// The inputs where the command names none.
    #[arg(skip)]
    pub inputs: Vec<PathBuf>,
    /// Where `build` writes without `-o`.
    #[arg(skip)]
    pub output: Option<PathBuf>,

    /// The game whose rules apply [default: guessed]
    #[arg(long, global = true, help_heading = READING, ignore_case = true, value_parser = word::<Game>(Game::WORDS))]
    #[serde(deserialize_with = "parse")]
    pub game: Option<Game>,
    /// A talk table that wins over those among the inputs
    #[arg(long, global = true, help_heading = READING, value_name = "FILE")]
    pub tlk: Vec<PathBuf>,
    /// A folder of IDS files that win over those among the inputs
    #[arg(long, global = true, help_heading = READING, value_name = "DIR")]
    pub ids: Vec<PathBuf>,
    /// One more folder to search for includes and scripts
    #[arg(long, global = true, help_heading = READING, value_name = "DIR")]
    pub include: Vec<PathBuf>,
    /// Declarations of your own conditions and actions
    #[arg(long, global = true, help_heading = READING, value_name = "FILE")]
    pub lib: Vec<PathBuf>,
    /// A translation to add to the texts, as PO or CSV
    #[arg(long, global = true, help_heading = READING, value_name = "FILE")]
    pub text: Vec<PathBuf>,
    /// The pack of the last release, whose line ids are carried forward for saves and translations
    #[arg(long, global = true, help_heading = READING, value_name = "FILE", hide_short_help = true)]
    pub previous: Option<PathBuf>,
    /// The language to read and to show, such as `de` or `en_US`
    #[arg(long, global = true, help_heading = READING)]
    pub lang: Option<String>,
    /// The encoding of text that does not state its own, such as `windows-1251` [default: detected]
    #[arg(long, global = true, help_heading = READING, value_name = "LABEL")]
    pub encoding: Option<String>,
    /// The project's settings [default: the nearest dlgc.toml]
    #[arg(long, global = true, help_heading = READING, value_name = "FILE")]
    #[serde(skip)]
    pub config: Option<PathBuf>,
    /// Read no dlgc.toml
    #[arg(long, global = true, help_heading = READING, conflicts_with = "config", hide_short_help = true)]
    #[serde(skip)]
    pub no_config: bool,

    /// How an Infinity dialog picks its first state [default: weight]
    #[arg(long, global = true, help_heading = COMPILING, hide_short_help = true, value_name = "RULE")]
    #[arg(ignore_case = true, value_parser = word::<StartRule>(StartRule::WORDS))]
    #[serde(deserialize_with = "parse")]
    pub start_rule: Option<StartRule>,
    /// The dialect of Würstelstand scripts [default: new]
    #[arg(long, global = true, help_heading = COMPILING, hide_short_help = true)]
    #[arg(ignore_case = true, value_parser = word::<Dialect>(Dialect::WORDS))]
    #[serde(deserialize_with = "parse")]
    pub dialect: Option<Dialect>,
    /// Whether the scripts of Aurora dialogs are compiled or left to the host [default: compile]
    #[arg(long, global = true, help_heading = COMPILING, hide_short_help = true, value_name = "MODE")]
    #[arg(ignore_case = true, value_parser = word::<Scripts>(Scripts::WORDS))]
    #[serde(deserialize_with = "parse")]
    pub scripts: Option<Scripts>,
    /// A call that the host will never bind, so that its model is folded in; `*` for all
    #[arg(long, global = true, help_heading = COMPILING, hide_short_help = true)]
    #[arg(value_name = "CALL", value_delimiter = ',')]
    pub seal: Vec<String>,
    /// A call on plain variables that the host may bind after all; `*` for all
    #[arg(long, global = true, help_heading = COMPILING, hide_short_help = true)]
    #[arg(value_name = "CALL", value_delimiter = ',')]
    pub bindable: Vec<String>,
    /// Leave debug information out of the pack
    #[arg(long, global = true, help_heading = COMPILING, hide_short_help = true)]
    pub strip: bool,
    /// Write the pack or picture even if some inputs have errors
    #[arg(long, global = true, help_heading = COMPILING, hide_short_help = true)]
    pub keep_going: bool,
    /// The player's gender, for texts that have two forms [default: male]
    #[arg(long, global = true, help_heading = COMPILING, hide_short_help = true, ignore_case = true)]
    pub gender: Option<Gender>,
    /// What runs the bytecode; the results are the same [default: interp]
    #[arg(long, global = true, help_heading = COMPILING, hide_short_help = true, ignore_case = true)]
    pub engine: Option<Engine>,
    /// How many threads to use; the results are the same [default: one a core]
    #[arg(long, short, global = true, help_heading = COMPILING, value_name = "N")]
    pub jobs: Option<NonZeroU16>,

    /// The form of the output [default: text]
    #[arg(long, global = true, help_heading = REPORTING, ignore_case = true)]
    #[serde(skip)]
    pub format: Option<Format>,
    /// Fail on findings of this code, or on all `warnings`
    #[arg(long, short = 'D', global = true, help_heading = REPORTING, value_name = "CODE", value_delimiter = ',')]
    pub deny: Vec<String>,
    /// Leave out findings of this code, or all `warnings`; errors stay
    #[arg(long, short = 'A', global = true, help_heading = REPORTING, value_name = "CODE", value_delimiter = ',')]
    pub allow: Vec<String>,
    /// Show notes, which are otherwise only counted
    #[arg(long, global = true, help_heading = REPORTING)]
    pub notes: bool,
    /// Show every finding in full, with notes and repeats
    #[arg(long, short, global = true, help_heading = REPORTING)]
    #[serde(skip)]
    pub verbose: bool,
    /// Leave out the findings that this file records
    #[arg(long, global = true, help_heading = REPORTING, value_name = "FILE")]
    pub baseline: Option<PathBuf>,
    /// Record today's findings in the baseline file
    #[arg(long, global = true, help_heading = REPORTING, hide_short_help = true)]
    #[serde(skip)]
    pub update_baseline: bool,
    /// When to use colour [default: auto, which honours NO_COLOR]
    #[arg(long, global = true, help_heading = REPORTING, hide_short_help = true, value_name = "WHEN")]
    #[serde(skip)]
    pub color: Option<clap::ColorChoice>,
}

#[derive(Clone, Copy, PartialEq, Deserialize, ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Gender {
    #[value(aliases = ["m", "masculine"])]
    Male,
    #[value(aliases = ["f", "feminine"])]
    Female,
}

#[derive(Clone, Copy, PartialEq, Deserialize, ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Engine {
    Interp,
    Jit,
}

impl Flags {
    /// Fills in from a project's file what the command line leaves open. Lists are joined, the command
    /// line's entries first, except that its `--allow` and `--deny` overrule the file's opposite.
    pub(super) fn or(mut self, mut file: Flags) -> Flags {
        file.allow.retain(|code| !self.deny.contains(code));
        file.deny.retain(|code| !self.allow.contains(code));
        macro_rules! each {
            ($($field:ident)*: |$own:ident, $other:ident| $merge:expr) => {$(
                let ($own, $other) = (&mut self.$field, file.$field);
                $merge;
            )*};
        }
        each!(inputs tlk ids include lib text seal bindable deny allow: |own, other| own.extend(other));
        each!(strip keep_going notes: |own, other| *own |= other);
        each!(output previous game lang encoding start_rule dialect scripts gender engine jobs baseline:
            |own, other| *own = own.take().or(other));
        self
    }

    /// Makes the paths of a project's file start from its folder.
    pub(super) fn anchor(&mut self, folder: &Path) {
        let lists = [
            &mut self.inputs,
            &mut self.tlk,
            &mut self.ids,
            &mut self.include,
            &mut self.lib,
            &mut self.text,
        ];
        for path in lists
            .into_iter()
            .flatten()
            .chain(&mut self.output)
            .chain(&mut self.baseline)
            .chain(&mut self.previous)
        {
            *path = folder.join(&path);
        }
    }

    /// Those that the compiler takes.
    pub(crate) fn options(&self) -> Options {
        let mut options = Options::default();
        options.game = self.game;
        options.talk_tables.clone_from(&self.tlk);
        options.ids.clone_from(&self.ids);
        options.includes.clone_from(&self.include);
        options.libraries.clone_from(&self.lib);
        options.start_rule = self.start_rule.unwrap_or_default();
        options.dialect = self.dialect.unwrap_or_default();
        options.scripts = self.scripts.unwrap_or_default();
        options.language.clone_from(&self.lang);
        options.encoding.clone_from(&self.encoding);
        options.sealed.clone_from(&self.seal);
        options.bindable.clone_from(&self.bindable);
        options.translations.clone_from(&self.text);
        options.previous.clone_from(&self.previous);
        options.strip = self.strip;
        options
    }
}

/// Parses one of the compiler's words, and lets help and completions list them.
fn word<T>(words: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = UnknownWord> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(words).try_map(|word| word.parse::<T>())
}

fn parse<'de, D: Deserializer<'de>, T: FromStr<Err: Display>>(from: D) -> Result<Option<T>, D::Error> {
    String::deserialize(from)?.parse().map(Some).map_err(serde::de::Error::custom)
}
