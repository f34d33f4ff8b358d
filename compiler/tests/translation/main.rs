//! Texts going out and translations coming back, by the rules of `docs/translation.md`.

mod files;
mod findings;

use dlgc_compiler::internal::Export;
use dlgc_compiler::{Inputs, Options};
use dlgc_fixtures::play::Player;

fn script(lines: &str) -> Inputs {
    Inputs::new().file("HALE.BAT", lines.replace('⏎', "\n") + "\nEnde")
}

fn export_of(player: &Player, export: Export<'_>) -> String {
    let pack = player.session.pack();
    export.write(pack, &pack.image().unwrap()).0
}

const PO: Export<'_> = Export { csv: false, language: "de", feminine: false };
const CSV: Export<'_> = Export { csv: true, ..PO };

/// A PO file of the inputs in which these texts are translated.
fn translate(inputs: &Inputs, pairs: &[(&str, &str)]) -> String {
    pairs.iter().fold(export_of(&Player::new(inputs), PO), |po, (source, translation)| {
        let empty = format!("msgid \"{source}\"\nmsgstr \"\"");
        assert!(po.contains(&empty), "{po}");
        po.replacen(&empty, &format!("msgid \"{source}\"\nmsgstr \"{translation}\""), 1)
    })
}

/// Runs `work` with options that name a file of these bytes as the translation.
fn with_file<T>(name: &str, bytes: impl AsRef<[u8]>, work: impl FnOnce(&Options) -> T) -> T {
    let (folder, mut options) = (tempfile::tempdir().unwrap(), Options::default());
    options.translations = vec![folder.path().join(name)];
    std::fs::write(&options.translations[0], bytes).unwrap();
    work(&options)
}

/// A game in German.
fn german(inputs: &Inputs, file: impl AsRef<[u8]>) -> Player {
    let mut player = with_file("texts", file, |options| Player::with(inputs, options));
    player.session.set_language("de").unwrap();
    player
}
