//! Item tests that do not do what they seem to, and class names.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::{Checker, are_in_series};
use crate::diagnostic::{Severity, codes};
use crate::ir::Symbol;
use crate::usdf::classes::Nature;
use crate::usdf::codes::{IDLE_KEY, ODD_ITEM_TEST};
use crate::usdf::findings::brief;
use crate::usdf::syntax::{Choice, Class, ItemTest, Page};

/// How a lump uses one class.
struct Uses {
    first: Class,
    as_item: Option<Class>,
    count: usize,
}

impl Checker<'_> {
    pub(super) fn item_tests(&mut self, page: &Page) {
        for (index, test) in page.tests.iter().enumerate() {
            let never_links = index == 0 && test.item.is_none();
            self.item_test(
                test,
                "ifitem",
                if never_links { "never takes the link" } else { "always passes it" },
            );
        }
        for choice in &page.choices {
            choice.costs.iter().for_each(|test| self.item_test(test, "cost", "takes nothing for it"));
            choice.requires.iter().for_each(|test| self.item_test(test, "require", "always passes it"));
            choice
                .excludes
                .iter()
                .for_each(|test| self.item_test(test, "exclude", "hides the choice for ever"));
            self.costs(choice);
        }
    }

    fn item_test(&mut self, test: &ItemTest, block: &str, outcome: &str) {
        if test.faulty || test.need().is_some() {
            return;
        }
        let (fault, help) = match test.item {
            None => ("names no item", "add an `item`, or remove the block"),
            Some(_) => ("asks for none of its item", "write an `amount` of 1 or more, or remove the block"),
        };
        // A price of 0 is how authors make something free, and does just that.
        let is_free = block == "cost" && test.item.is_some();
        let diagnostic = self
            .at(&ODD_ITEM_TEST, test.span, format!("this `{block}` {fault}"))
            .with_severity(if is_free { Severity::Note } else { Severity::Warning });
        self.findings.push(diagnostic.with_engine(format!("GZDoom {outcome}")).with_help(help));
    }

    fn costs(&mut self, choice: &Choice) {
        let mut earlier = FxHashMap::default();
        for (cost, (class, _)) in choice.costs.iter().filter_map(|cost| Some((cost, cost.need()?))) {
            if self.setting.classes.nature(class) == Nature::Kept {
                continue;
            }
            let diagnostic = match (earlier.insert(class, cost.span), cost.amount) {
                (Some(first), _) => self
                    .at(&ODD_ITEM_TEST, cost.span, "this choice has two costs of one item")
                    .with_related(self.lump.locate(first), "the other one")
                    .with_engine("GZDoom tests each alone but takes both, so the player can pay with less than their sum")
                    .with_help("make them one cost"),
                (None, Some(amount)) if amount.value < -1 => self
                    .at(&ODD_ITEM_TEST, amount.span, "this cost has a negative amount")
                    .with_engine(format!("GZDoom asks for one, and takes up to {}", amount.value.unsigned_abs()))
                    .with_help("remove the sign"),
                (None, None) if !cost.faulty => self
                    .at(&ODD_ITEM_TEST, cost.span, "this cost has no `amount`")
                    .with_severity(Severity::Note)
                    .with_engine("GZDoom asks for one and takes one, and shows no price")
                    .with_help("write `amount = 1;`"),
                _ => continue,
            };
            self.findings.push(diagnostic);
        }
        if let Some(span) = choice.display_cost.filter(|_| choice.costs.is_empty() && !choice.faulty) {
            let (engine, help) = ("GZDoom adds \"for 0\" to its text", "add a `cost`, or remove the key");
            self.report(&IDLE_KEY, span, "this choice has `displaycost` but no `cost`", engine, help);
        }
        if let Some(no) = choice.no.as_ref().filter(|_| choice.costs.is_empty() && !choice.faulty) {
            // Authors copy the key into every choice, and nothing goes wrong for it.
            let diagnostic = self.at(&IDLE_KEY, no.span, "this choice has a `nomessage` but no `cost`");
            let diagnostic =
                diagnostic.with_engine("GZDoom never shows it").with_help("add a `cost`, or remove the key");
            self.findings.push(diagnostic.with_severity(Severity::Note));
        }
    }

    /// Reports each class once, at its first use.
    pub(super) fn classes(&mut self) {
        let uses = self.class_uses();
        // With no declarations at hand, a name is in doubt only if it stands once beside one that is in use.
        let usual = uses.iter().filter(|(key, it)| it.count > 1 || self.setting.classes.knows(**key));
        let usual: Vec<_> = usual.map(|(_, it)| it.first.value.as_str()).collect();
        for (&key, class) in &uses {
            if !self.setting.classes.knows(key) {
                self.unknown_class(class, &usual);
            } else if let Some(item) =
                class.as_item.filter(|_| self.setting.classes.nature(key) == Nature::NoItem)
            {
                let message = format!("`{}` is no inventory class", brief(&item.value));
                let engine = "GZDoom cannot give it, and passes every test of it";
                self.report(
                    &codes::TYPE_MISMATCH,
                    item.span,
                    message,
                    engine,
                    "let the class inherit from `Inventory`",
                );
            }
        }
    }

    fn class_uses(&self) -> IndexMap<Symbol, Uses> {
        let mut uses = IndexMap::new();
        let mut note = |class: Class, is_item: bool| {
            let uses = uses.entry(class.key()).or_insert(Uses { first: class, as_item: None, count: 0 });
            uses.as_item = uses.as_item.or(is_item.then_some(class));
            uses.count += 1;
        };
        for conversation in &self.lump.conversations {
            let drops = conversation.pages.iter().filter_map(|page| page.drop);
            conversation.actor.into_iter().chain(drops).for_each(|class| note(class, false));
            for page in &conversation.pages {
                let of_choices =
                    page.choices.iter().flat_map(|it| [&it.costs, &it.requires, &it.excludes]).flatten();
                let tested = page.tests.iter().chain(of_choices).filter_map(|test| test.item);
                tested
                    .chain(page.choices.iter().filter_map(|it| it.give))
                    .for_each(|class| note(class, true));
            }
        }
        // A conversation ID says nothing of its class.
        uses.retain(|key, _| key.parse::<u32>().is_err());
        uses
    }

    fn unknown_class(&mut self, class: &Uses, usual: &[&'static str]) {
        let (name, classes) = (class.first.value.as_str(), &self.setting.classes);
        let near = match classes.mod_declares_any() {
            true => self.findings.suggest(name, classes.names()),
            false if class.count == 1 => self.findings.suggest(name, usual.iter().copied()),
            false => return,
        };
        let message = format!("the inputs declare no class `{}`", brief(name));
        let diagnostic = self.at(&codes::UNKNOWN_NAME, class.first.span, message).with_suggestion(near);
        if near.is_some_and(|near| is_slip(name, near)) {
            let engine =
                "GZDoom warns of an unknown class and takes none: such a cost is free, and a test passes";
            self.findings.push(diagnostic.with_engine(engine));
        } else if classes.mod_declares_any() {
            let engine = "GZDoom takes it from the base game, or else warns and passes every test of it";
            self.findings.push(diagnostic.with_severity(Severity::Note).with_engine(engine));
        }
    }
}

/// One letter apart, but not as `KeyA` is from `KeyB`, or a short word from another.
fn is_slip(name: &str, near: &str) -> bool {
    let (lower, other) = (name.to_ascii_lowercase(), near.to_ascii_lowercase());
    let shared = lower.bytes().zip(other.bytes()).take_while(|(a, b)| a == b).count();
    let is_variant = shared + 1 == lower.len() && lower.len() == other.len();
    let is_swap = strsim::levenshtein(&lower, &other) == 2;
    strsim::osa_distance(&lower, &other) == 1
        && !are_in_series(name, near)
        && !is_variant
        && (is_swap || name.len() > 4)
}
