//! Variables whose names differ by a likely slip of the hand.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::diagnostic::{Diagnostic, Location};
use crate::infinity::codes::SIMILAR_VARIABLE;
use crate::infinity::script::Variable;
use crate::infinity::syntax::Part;
use crate::infinity::talk::Talk;
use crate::ir::Symbol;

/// Shorter names differ by one letter on purpose.
const SHORTEST: usize = 8;
/// How many names are kept that become the same when a letter is left out.
const MOST_ALIKE: usize = 8;

/// A variable, and its first use.
struct Usage<'a> {
    talk: &'a Talk<'a>,
    part: Part,
    text: Symbol,
    variable: &'a Variable,
    read: bool,
    written: bool,
}

/// Pairs a variable that is tested but never written with one that is written but never tested.
pub(in crate::infinity) fn similar_variables(talks: &[Talk<'_>]) -> Vec<Diagnostic> {
    let mut usages = usages(talks);
    usages.retain(|it| it.read != it.written && it.variable.name.len() >= SHORTEST);
    let mut written = FxHashMap::<_, Vec<_>>::default();
    for usage in usages.iter().filter(|it| it.written) {
        for key in usage.keys() {
            let alike = written.entry(key).or_default();
            alike.extend((alike.len() < MOST_ALIKE).then_some(usage));
        }
    }
    let finding = |tested: &Usage<'_>| {
        let mut alike = tested.keys().filter_map(|key| written.get(&key)).flatten();
        let other = alike.find(|other| is_slip(&tested.variable.name, &other.variable.name))?;
        let message = format!(
            "`{}` is tested but never written, and `{}` the other way round",
            tested.spelt(),
            other.spelt()
        );
        Some(
            Diagnostic::new(&SIMILAR_VARIABLE, tested.locate(), message)
                .with_related(other.locate(), "written here")
                .with_engine("they are two variables, and the tested one stays 0 unless a script sets it")
                .with_help("if they are meant to be one, spell them alike"),
        )
    };
    usages.iter().filter(|it| it.read).filter_map(finding).collect()
}

fn usages<'a>(talks: &'a [Talk<'a>]) -> Vec<Usage<'a>> {
    let (mut usages, mut positions, mut seen) = (Vec::new(), FxHashMap::default(), FxHashSet::default());
    for talk in talks {
        let setting = std::ptr::from_ref(talk.setting);
        let mut note = |part, text, variable: &'a Variable| {
            let at = *positions.entry((setting, variable.scope, variable.name)).or_insert(usages.len());
            if at == usages.len() {
                usages.push(Usage { talk, part, text, variable, read: false, written: false });
            }
            usages[at].written |= variable.written;
            usages[at].read |= !variable.written;
        };
        for (part, text) in talk.dlg.triggers().filter(|(_, text)| seen.insert((setting, *text))) {
            let calls = talk.setting.triggers[&text].tests().map(|test| &test.call);
            calls.flat_map(|call| &call.variables).for_each(|variable| note(part, text, variable));
        }
        for (part, text) in talk.dlg.actions().filter(|(_, text)| seen.insert((setting, *text))) {
            let calls = talk.setting.actions[&text].actions.iter().map(|action| &action.call);
            calls.flat_map(|call| &call.variables).for_each(|variable| note(part, text, variable));
        }
    }
    usages
}

impl Usage<'_> {
    /// Two names that are one slip apart share a key: the name whole, or with one letter left out.
    fn keys(&self) -> impl Iterator<Item = u64> {
        let (name, setting) = (self.variable.name.as_bytes(), std::ptr::from_ref(self.talk.setting));
        (0..=name.len()).map(move |gap| {
            let rest: smallvec::SmallVec<[u8; 32]> =
                name[..gap].iter().chain(name.iter().skip(gap + 1)).copied().collect();
            FxBuildHasher.hash_one((setting, self.variable.scope, rest))
        })
    }

    fn spelt(&self) -> &str {
        self.text[self.variable.span.clone()].trim_matches('"')
    }

    fn locate(&self) -> Location {
        self.talk.showing(self.part, &self.text, self.variable.span.clone())
    }
}

/// Names in a series differ by a digit, or by their first or last letter.
fn is_slip(a: &str, b: &str) -> bool {
    let digits = |name: &'_ str| name.bytes().filter(u8::is_ascii_digit).collect::<Vec<_>>();
    let ends = |name: &str| (name.bytes().next(), name.bytes().next_back());
    let in_series = digits(a) != digits(b)
        || (a.len() == b.len() && ends(a) != ends(b) && strsim::levenshtein(a, b) == 1);
    !in_series && strsim::osa_distance(a, b) == 1
}
