//! Works out which game a set of dialogs was written for.

use rustc_hash::FxHashSet;

use super::{CallKind, Edition, IdsFiles, built_in};
use crate::Game;

/// What the dialogs of one folder or install show.
#[derive(Default)]
pub(in crate::infinity) struct Evidence {
    /// Each call's name and number of arguments.
    pub calls: FxHashSet<(CallKind, &'static str, usize)>,
    /// A file has the header with no flags.
    pub short_header: bool,
    /// A transition has a flag that only the Enhanced Editions set, or the talk table lies where they keep it.
    pub enhanced: bool,
    /// Script text names the scope `KAPUTZ`.
    pub kaputz: bool,
}

/// The edition of `known`, or of any game, that leaves the least unexplained.
pub(in crate::infinity) fn guess(known: Option<Game>, evidence: &Evidence, own: &IdsFiles) -> Edition {
    let mut misfits = [0; Edition::ALL.len()];
    let mut count = |is_misfit: &dyn Fn(Edition) -> bool| {
        Edition::ALL
            .into_iter()
            .for_each(|edition| misfits[edition as usize] += usize::from(is_misfit(edition)));
    };
    let has = |edition, kind, name: &str, arity| {
        let mut found = built_in::signatures_named(kind, name).iter();
        found.any(|(editions, it)| editions.has(edition) && it.params.len() == arity)
    };
    for &(kind, name, arity) in &evidence.calls {
        count(&|edition| !has(edition, kind, name, arity));
    }
    for kind in [CallKind::Trigger, CallKind::Action] {
        let Some(table) = own.calls(kind) else { continue };
        for entry in &table.entries {
            count(&|edition| !has(edition, kind, &entry.name, entry.params.len()));
        }
        // A table of a few lines is no game's, and would speak for the game with the fewest calls.
        if table.entries.len() > 100 {
            for (editions, _) in
                built_in::signatures(kind).iter().filter(|(_, it)| table.get(&it.name).is_none())
            {
                count(&|edition| editions.has(edition));
            }
        }
    }
    count(&|edition| evidence.enhanced && edition.is_classic());
    count(&|edition| evidence.kaputz && !matches!(edition, Edition::Pst | Edition::PstEe));

    let candidates =
        Edition::ALL.into_iter().filter(|edition| known.is_none_or(|game| edition.game() == game));
    let old = |edition: Edition| evidence.short_header && edition.is_classic();
    candidates
        .min_by_key(|&edition| {
            (misfits[edition as usize], !(old(edition) && edition == Edition::Bg1), !old(edition))
        })
        .unwrap_or(Edition::Bg2)
}
