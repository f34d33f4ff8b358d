//! What a mod has beside its dialogs: LANGUAGE, DECORATE and ZScript lumps.

use indexmap::IndexSet;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::classes::{self, Classes, Declared};
use super::language::{self, Strings, Table};
use super::shelves::Shelves;
use super::syntax::Lump;
use crate::context::Context;
use crate::diagnostic::Diagnostic;
use crate::input::{CodePage, ResourceId, Role, read_text};

/// Each shelf is read once, for all the lumps that it serves.
pub(super) struct Support<'a> {
    context: &'a Context<'a>,
    shelves: &'a Shelves<'a>,
    contents: FxHashMap<&'a str, (Table, Declared)>,
}

/// What one lump can draw on.
pub(super) struct Setting<'a> {
    pub strings: Strings<'a>,
    pub classes: Classes<'a>,
    support: &'a Support<'a>,
    lump: ResourceId,
}

impl<'a> Support<'a> {
    pub(super) fn read(
        context: &'a Context<'a>,
        shelves: &'a Shelves<'a>,
        lumps: &[Lump],
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Support<'a> {
        let in_use: IndexSet<_> = lumps.iter().flat_map(|lump| shelves.around(lump.resource)).collect();
        let named = |names: &[&str]| {
            let on_shelf = |shelf| names.iter().flat_map(move |name| shelves.on(shelf, name));
            let lumps: IndexSet<_> =
                in_use.iter().flat_map(|&shelf| on_shelf(shelf)).map(|it| it.id).collect();
            Vec::from_iter(lumps)
        };
        let entries = read_each(context, named(&["language"]), diagnostics, |id, found| {
            language::read(context.catalog.get(id), context.options, found)
        });
        let declarations = read_each(context, named(&classes::LUMPS), diagnostics, |id, found| {
            classes::read(shelves, id, context.options, found)
        });
        let fill = |shelf: &'a str| {
            let mut table = Table::default();
            for lump in shelves.on(shelf, "language") {
                table.add(&entries[&lump.id], lump.archive);
            }
            let scripts = classes::LUMPS.iter().flat_map(|name| shelves.on(shelf, name));
            (shelf, (table, Declared::new(scripts.flat_map(|lump| &declarations[&lump.id]))))
        };
        Support { context, shelves, contents: in_use.iter().copied().map(fill).collect() }
    }

    pub(super) fn setting(&self, lump: ResourceId) -> Setting<'_> {
        let shelves: IndexSet<_> = self.shelves.around(lump).collect();
        let contents = || shelves.iter().map(|shelf| &self.contents[shelf]);
        Setting {
            strings: Strings::new(contents().map(|it| &it.0), self.context.options.language.as_deref()),
            classes: Classes::new(contents().map(|it| &it.1)),
            support: self,
            lump,
        }
    }
}

impl Setting<'_> {
    /// The text of the lump `LOG<n>`.
    pub(super) fn log_lump(&self, name: &str) -> Option<String> {
        let resource = self.support.shelves.find(self.lump, name)?;
        let file =
            read_text(resource, CodePage::WESTERN, self.support.context.options, &mut Vec::new()).ok()?;
        Some(file.source.text.trim_end().to_owned())
    }
}

/// Faults are reported only for the inputs, and not for what lies around them.
fn read_each<T: Send>(
    context: &Context<'_>,
    lumps: Vec<ResourceId>,
    diagnostics: &mut Vec<Diagnostic>,
    read: impl Fn(ResourceId, &mut Vec<Diagnostic>) -> T + Sync,
) -> FxHashMap<ResourceId, T> {
    let read_one = |id| {
        let mut found = Vec::new();
        let contents = read(id, &mut found);
        found
            .retain(|it| context.catalog.get(id).role == Role::Input || it.code.name == "uncertain-encoding");
        ((id, contents), found)
    };
    let (contents, found): (Vec<_>, Vec<_>) = lumps.into_par_iter().map(read_one).unzip();
    diagnostics.extend(found.into_iter().flatten());
    contents.into_iter().collect()
}
