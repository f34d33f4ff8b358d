//! Lumps that the engine passes over for their names.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::{Diagnostic, Location, Severity};
use crate::input::{Catalog, Resource, ResourceId};
use crate::usdf::codes::IGNORED_LUMP;
use crate::usdf::findings::Findings;
use crate::usdf::recognise::is_script_name;
use crate::usdf::shelves::{depth_in, short_name};
use crate::usdf::syntax::Lump;

/// `listed` are those that MAPINFO names.
pub(in crate::usdf) fn lump_names(
    catalog: &Catalog,
    lumps: &[Lump],
    listed: &[ResourceId],
    findings: &mut [Findings],
) {
    let included =
        lumps.iter().flat_map(|lump| &lump.includes).filter_map(|it| Some(lumps[it.lump?].resource));
    let asked_for: FxHashSet<_> = included.chain(listed.iter().copied()).collect();
    let place = |lump: &Lump| (catalog.get(lump.resource).folder(), short_name(catalog.get(lump.resource)));
    let by_place: FxHashMap<_, _> = lumps.iter().map(|lump| (place(lump), lump)).collect();
    let is_at_root =
        |it: &Resource| it.archive.is_some_and(|archive| depth_in(catalog.get(archive), it) == 0);

    for (lump, findings) in lumps.iter().zip(findings) {
        if asked_for.contains(&lump.resource) || (lump.conversations.is_empty() && lump.includes.is_empty()) {
            continue;
        }
        let (resource, (folder, name)) = (catalog.get(lump.resource), place(lump));
        let is_text = lump.source.is_some();
        let ignored = |message: &str, engine: &str, help: &str| {
            // A loose file may be a source that gets its name or its form when the mod is packed.
            Diagnostic::new(&IGNORED_LUMP, Location::file(lump.file), message)
                .with_severity(if is_at_root(resource) { Severity::Warning } else { Severity::Note })
                .with_engine(engine)
                .with_help(help)
        };
        let refuses = "GZDoom does not load it for its map";
        if is_script_name(name) {
            let rival = format!("dialog{}", &name["script".len()..]);
            if is_text {
                findings.push(ignored(
                    "a SCRIPTxy lump must be binary",
                    refuses,
                    "name it DIALOGxy, or `include` it",
                ));
            } else if let Some(rival) = by_place.get(&(folder, rival.as_str())).filter(|_| name != "script00")
            {
                let diagnostic =
                    ignored("the DIALOGxy lump of its map hides this lump", refuses, "`include` it there");
                findings.push(diagnostic.with_related(Location::file(rival.file), "this one is loaded"));
            }
        } else if name == "dialogue" {
            let is_maps =
                resource.archive.is_some_and(|archive| depth_in(catalog.get(archive), resource) > 0);
            let is_listed = |index: usize| listed.contains(&lumps[index].resource);
            if is_maps
                && resource.name == name
                && !listed.is_empty()
                && !lump.includes.iter().filter_map(|it| it.lump).any(is_listed)
            {
                let message = "this map's own DIALOGUE hides the dialog lumps that MAPINFO names";
                findings.push(ignored(
                    message,
                    "GZDoom loads only this lump for the map",
                    "`include` those that it needs",
                ));
            }
        } else if !is_text && name.len() == 8 && name.starts_with("dialog") {
            findings.push(ignored("a DIALOGxy lump must be text", refuses, "name it SCRIPTxy"));
        }
    }
}
