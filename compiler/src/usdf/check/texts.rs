//! Labels and random lines that do not resolve, and texts that are shown otherwise than meant.

use super::{Checker, are_in_series};
use crate::diagnostic::{Severity, codes};
use crate::usdf::codes::MISLEADING_VALUE;
use crate::usdf::findings::brief;
use crate::usdf::language::{label_of, random_labels};
use crate::usdf::syntax::{Log, Page, Span, Text};

const SHOWS_NAME: &str = "GZDoom shows the label's name in place of a text";
/// How the labels begin that the engine defines itself.
const ENGINE_LABELS: &[&str] =
    &["TXT_", "TAG_", "AMMO_", "GOT", "MNU_", "OPT", "CC_", "FN_", "OB_", "PD_", "HUSTR_", "SKILL_"];
const ENGINE_RANDOM: [&str; 5] =
    ["RANDOM_PEASANT", "RANDOM_REBEL", "RANDOM_AGUARD", "RANDOM_BEGGAR", "RANDOM_PGUARD"];

impl Checker<'_> {
    pub(super) fn texts(&mut self, page: &Page) {
        [&page.speech, &page.goodbye].into_iter().flatten().for_each(|text| self.random_line(text));
        let of_choices = page.choices.iter().flat_map(|choice| [&choice.text, &choice.yes, &choice.no]);
        for text in [&page.speaker, &page.speech, &page.goodbye].into_iter().chain(of_choices).flatten() {
            self.label(&text.value, text.span);
        }
        for choice in &page.choices {
            if let Some((Log::Text(value), span)) = choice.log.as_ref().map(|log| (&log.value, log.span)) {
                self.label(value, span);
            }
            if let Some(yes) = choice.yes.as_ref().filter(|yes| &*yes.value == "_") {
                let message = "`\"_\"` is a blank message only in binary lumps";
                self.report(
                    &MISLEADING_VALUE,
                    yes.span,
                    message,
                    "GZDoom prints the underscore",
                    "remove the `yesmessage`",
                );
            }
        }
    }

    fn label(&mut self, value: &str, span: Span) {
        let strings = &self.setting.strings;
        let Some(label) = label_of(value).filter(|label| strings.get(label, &strings.source).is_none())
        else {
            return;
        };
        let missing = |message| self.at(&codes::UNKNOWN_NAME, span, message).with_engine(SHOWS_NAME);
        let diagnostic = if label.contains(char::is_whitespace) {
            self.at(&MISLEADING_VALUE, span, "a text that begins with `$` is taken for a label")
                .with_engine("GZDoom finds no such label, and shows the text without the `$`")
                .with_help("put a space or a colour code before the `$`")
        } else if strings.is_empty() {
            missing("labels are used, but no LANGUAGE lump is among the inputs".to_owned())
                .with_severity(Severity::Note)
                .with_help(
                    "add the mod's LANGUAGE lumps to the inputs, or name their folder with `--include`",
                )
        } else if let Some(language) = strings.language_with(label) {
            missing(format!("the label `{}` is defined for `{language}`, but has no default", brief(label)))
                .with_help("define it under `[default]` too")
        } else {
            let diagnostic = missing(format!("no LANGUAGE lump defines the label `{}`", brief(label)));
            let near = self.findings.suggest(label, strings.labels());
            let upper = label.to_ascii_uppercase();
            let is_slip = near
                .is_some_and(|near| strsim::osa_distance(near, &upper) == 1 && !are_in_series(near, label));
            let may_be_built_in = !is_slip && ENGINE_LABELS.iter().any(|prefix| upper.starts_with(prefix));
            diagnostic
                .with_severity(if may_be_built_in { Severity::Note } else { Severity::Warning })
                .with_help("define it, or remove the `$` if this is the text itself")
                .with_suggestion(near)
        };
        self.findings.push(diagnostic);
    }

    fn random_line(&mut self, text: &Text) {
        let (strings, set) = (&self.setting.strings, brief(&text.value));
        let Some(labels) = random_labels(&text.value) else {
            if text.value.to_ascii_uppercase().starts_with("RANDOM_") {
                let (message, engine) =
                    ("only `RANDOM_` in capitals makes a random line", "GZDoom shows these very letters");
                self.report(&MISLEADING_VALUE, text.span, message, engine, "write it in capitals");
            }
            return;
        };
        let missing: Vec<_> =
            labels.iter().filter(|label| strings.get(label, &strings.source).is_none()).collect();
        let Some(first) =
            missing.first().filter(|_| !ENGINE_RANDOM.iter().any(|it| it.eq_ignore_ascii_case(&set)))
        else {
            return;
        };
        let message = format!("{} of the 10 lines of `{set}` are not defined", missing.len());
        let diagnostic = self
            .at(&codes::UNKNOWN_NAME, text.span, message)
            .with_severity(if strings.is_empty() { Severity::Note } else { Severity::Warning })
            .with_engine("GZDoom draws from all ten, and shows the name of a missing one")
            .with_help(format!("define them in a LANGUAGE lump, beginning with `{}`", brief(first)));
        self.findings.push(diagnostic);
    }
}
