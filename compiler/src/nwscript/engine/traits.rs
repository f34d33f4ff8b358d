//! Sorts the routines that have no model by their names.

use dlgc_stdlib::nwscript::TRAITS;

/// The lists of `traits.txt`, which says what each means.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Trait {
    Opaque,
    Reward,
    Volatile,
    Personal,
    Query,
    Maker,
    Quiet,
}

pub(super) fn of(routine: &str) -> Option<Trait> {
    let mut list = None;
    for word in TRAITS.text.lines().filter(|line| !line.starts_with("//")).flat_map(str::split_whitespace) {
        list = Some(match word {
            "opaque:" => Trait::Opaque,
            "reward:" => Trait::Reward,
            "volatile:" => Trait::Volatile,
            "personal:" => Trait::Personal,
            "query:" => Trait::Query,
            "maker:" => Trait::Maker,
            "quiet:" => Trait::Quiet,
            pattern if fits(pattern, routine) => return list,
            _ => continue,
        });
    }
    None
}

fn fits(pattern: &str, name: &str) -> bool {
    let part = pattern.trim_matches('*');
    match (pattern.starts_with('*'), pattern.ends_with('*')) {
        (false, false) => name == part,
        (false, true) => name.starts_with(part),
        (true, false) => name.ends_with(part),
        (true, true) => name.contains(part),
    }
}
