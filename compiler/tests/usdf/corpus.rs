//! Real mods.

use std::fs;

use dlgc_compiler::diagnostic::Severity;
use dlgc_compiler::{Compilation, Inputs};
use dlgc_fixtures::corpus;

use crate::compiled;

fn whole() -> Compilation {
    compiled(&Inputs::new().path(corpus("usdf")))
}

#[test]
#[ignore = "needs DLGC_CORPUS"]
fn every_lump_has_the_expected_counts() {
    let (compilation, table) = (whole(), fs::read_to_string(corpus("usdf/expected.tsv")).unwrap());
    let image = compilation.image();
    let mut total = 0;
    for row in table.lines().skip(1).map(|row| Vec::from_iter(row.split('\t'))) {
        let is_file = |path: &str| path.split('#').next().unwrap().ends_with(row[0]);
        let dialogs: Vec<_> = image.dialogs.iter().filter(|dialog| is_file(image.str(dialog.file))).collect();
        let (pages, choices) = dialogs.iter().fold((0, 0), |sum, it| (sum.0 + it.lines, sum.1 + it.choices));
        // The one binary lump is a record of no speaker, and so of no conversation.
        let expected = if row[1] == "binary" { "0 0 0".to_owned() } else { row[2..5].join(" ") };
        assert_eq!(format!("{} {pages} {choices}", dialogs.len()), expected, "{}", row[0]);
        total += dialogs.len();

        let fails = compilation
            .diagnostics()
            .iter()
            .any(|it| it.severity == Severity::Error && is_file(&it.location.file));
        assert_eq!(fails, row[1] != "binary" && row[2..5] != row[6..9], "{}", row[0]);
    }
    assert_eq!(image.dialogs.len(), total);
}

#[test]
#[ignore = "needs DLGC_CORPUS"]
fn every_known_fault_is_reported_at_its_place() {
    let faults: &[(&str, &str, &[u32])] = &[
        ("brutal-voxel-doom/DIALOG01", "syntax", &[40]),
        ("v2/Dialog/silenthills_barmanworkersinn.txt", "syntax", &[80]),
        ("v2/Dialog/silenthills_townweaponsmith.txt", "dangling-target", &[118]),
        ("v2/Dialog/silenthills_townweaponsmith.txt", "unlinked", &[125]),
        ("data/journal.txt", "dangling-target", &[170]),
        ("data/MAP02_DIALOGUE.txt", "dangling-target", &[815]),
        ("data/map08_dialogue.txt", "empty-choice", &[1038]),
        ("data/map08_dialogue.txt", "dangling-target", &[1041]),
        ("silenthills_tekguildTransport1.txt", "unknown-name", &[30, 34, 43]),
        ("easatcliff_official.txt", "empty-conversation", &[2]),
        ("millport_mayor.txt", "empty-choice", &[197]),
        ("eastcliff_curtis.txt", "unlinked", &[389]),
        ("Dialog/journal.txt", "unlinked", &[1350, 1591, 1785]),
        ("millport_barmanCouncilClub.txt", "unlinked", &[150]),
        ("silenthills_judge.txt", "unlinked", &[135]),
        ("Lah-Mboh/DIALOGUE.txt", "unlinked", &[501]),
        ("DukeStrife/DIALOG00", "unlinked", &[481]),
        ("DukeStrife/DIALOG00", "unknown-name", &[2]),
        ("DukeStrife/DIALOG02", "type-mismatch", &[328]),
        ("autosave4.DIALOGUE", "type-mismatch", &[15, 28]),
        ("autosave4.DIALOGUE", "wrong-namespace", &[22, 35]),
        ("older/DIALOG02.txt", "repeated-id", &[248]),
        ("MEDITATE.wad.DIALOGUE", "unknown-name", &[13]),
        ("CHBZSD.wad.DIALOGUE", "odd-item-test", &[229]),
    ];
    let compilation = whole();
    let of = |file: &'static str, code: &'static str| {
        compilation
            .diagnostics()
            .iter()
            .filter(move |it| it.location.file.ends_with(file) && it.code.name == code)
    };
    for &(file, code, lines) in faults {
        let places: Vec<_> = of(file, code)
            .flat_map(|it| it.related.iter().chain([&*it.location]))
            .filter_map(|it| it.line)
            .collect();
        assert!(lines.iter().all(|line| places.contains(line)), "{file}: {code} at {places:?}");
    }
    let pages: Vec<_> =
        of("data/journal.txt", "unlinked").filter_map(|it| it.location.node.as_deref()).collect();
    assert_eq!(pages, ["P26", "P27", "P28", "P29", "P35"]);
    assert_eq!(of("MEDITATE.wad.DIALOGUE", "unknown-name").count(), 12);
    for file in ["data/MAP02_DIALOGUE.txt", "data/map08_dialogue.txt", "data/dialog_base.txt"] {
        assert_eq!(
            of(file, "unknown-name").filter(|it| it.message.contains("included lump")).count(),
            2,
            "{file}"
        );
    }
}
