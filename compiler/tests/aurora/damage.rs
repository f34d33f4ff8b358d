//! Files that are damaged, or built to cost more than their size.

use dlgc_compiler::{Inputs, Options, compile};
use dlgc_fixtures::aurora::{Dlg, Gff, Link, LocString, Node, Struct, Tlk, journal};
use dlgc_vm::Pack;
use proptest::prelude::*;

use crate::{findings, inputs, saying};

fn word(bytes: &[u8], at: usize) -> usize {
    u32::from_le_bytes(bytes[at..at + 4].try_into().unwrap()) as usize
}

/// A chain of structs, each with a list of the next one and of `spare` empty ones.
fn chain(depth: usize, spare: usize) -> Vec<u8> {
    let wrap = |inner, _| Struct::new().with("L", [vec![inner], vec![Struct::new(); spare]].concat());
    Gff::new("DLG ", (0..depth).fold(Struct::new(), wrap)).bytes()
}

/// Rewrites each list of a binary GFF in place.
fn edit_lists(mut bytes: Vec<u8>, edit: impl Fn(&mut [[u8; 4]])) -> Vec<u8> {
    let mut at = word(&bytes, 48);
    while at < bytes.len() {
        let end = at + 4 + 4 * word(&bytes, at);
        edit(bytes[at + 4..end].as_chunks_mut().0);
        at = end;
    }
    bytes
}

pub(crate) fn cyclic() -> Vec<u8> {
    edit_lists(chain(2, 0), |items| items.fill([0; 4]))
}

/// Each level names the next one ten times.
pub(crate) fn exponential() -> Vec<u8> {
    edit_lists(chain(20, 9), |items| items.fill(items[0]))
}

fn verdict(name: &str, bytes: impl AsRef<[u8]>) -> String {
    findings(&Inputs::new().file(name, bytes))
}

#[test]
fn cycles_and_runaway_sharing_and_nesting_are_refused() {
    assert_eq!(verdict("guard.dlg", cyclic()), "error:corrupt");
    assert_eq!(verdict("guard.dlg", exponential()), "error:limit");
    assert_eq!(verdict("guard.dlg", chain(100, 0)), "error:limit");
    assert_eq!(verdict("guard.dlg.json", "[".repeat(100_000)), "error:limit");
    assert_eq!(verdict("guard.dlg.xml", format!("<gff3>{}", "<struct>".repeat(100_000))), "error:limit");
}

#[test]
fn a_struct_may_be_shared() {
    let dlg = saying(Node::new("a").link(0).link(1)).reply(Node::new("r")).reply(Node::new("s"));
    let shared = edit_lists(dlg.bytes(), |items| items.fill(items.first().copied().unwrap_or_default()));
    let mut player = dlgc_fixtures::play::Player::new(&Inputs::new().file("guard.dlg", shared));
    assert_eq!(player.texts("guard", &[]), "a | {r,r}");
}

#[test]
fn many_lines_cannot_each_copy_one_huge_string() {
    let dlg = (0..200).fold(Dlg::nwn(), |dlg, _| dlg.entry(Node::new(LocString::strref(0))));
    let table = Tlk::new(0).text(0, "x".repeat(1 << 20)).bytes();
    assert_eq!(findings(&inputs(&dlg).file("dialog.tlk", table)), "error:limit@E0");
}

#[test]
fn a_file_cut_anywhere_is_an_error_and_spares_the_others() {
    let bytes = saying(Node::new("a").link(0)).reply(Node::new("r")).bytes();
    for length in 8..bytes.len() {
        let inputs = Inputs::new().file("cut.dlg", &bytes[..length]).file("whole.dlg", &bytes);
        let compilation = compile(&inputs, &Options::default());
        assert!(compilation.has_errors(), "{length}");
        assert_eq!(compilation.image().dialogs.len(), 1);
    }
}

#[test]
fn a_damaged_table_or_journal_is_an_error_but_the_dialog_still_compiles() {
    let (table, quests) = (Tlk::new(0).text(0, "words").bytes(), journal(&[("gate", &[1])]).bytes());
    for (name, bytes) in [("dialog.tlk", table), ("module.jrl", quests)] {
        let inputs = inputs(&saying(Node::new("a"))).file(name, &bytes[..bytes.len() - 1]);
        assert_eq!(findings(&inputs), "error:corrupt");
        assert_eq!(compile(&inputs, &Options::default()).image().dialogs.len(), 1);
    }
}

fn module() -> Vec<(&'static str, Vec<u8>)> {
    let dlg = |dlg: Dlg| {
        let entry =
            Node::new(LocString::strref(1)).quest("gate", 1).run("a").link(Link::to(0).when("b").or("c"));
        dlg.start(0).entry(entry.link(1)).reply(Node::new("Bye, <Sir/Madam>.").link(0)).reply(Node::new(""))
    };
    vec![
        ("a.dlg", dlg(Dlg::kotor2()).bytes()),
        ("b.dlg.json", dlg(Dlg::nwn2()).json().into()),
        ("c.dlg.xml", dlg(Dlg::nwn()).gff().xml().into()),
        ("dialog.tlk", Tlk::new(0).text(1, "Grüß dich").sound(1, "vs", 1.0).bytes()),
        ("module.jrl", journal(&[("gate", &[1, 2])]).bytes()),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 300,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn whatever_bytes_change_the_pack_verifies(
        victim in 0..5usize,
        edits in prop::collection::vec((any::<prop::sample::Index>(), prop_oneof![0..4u8, any::<u8>()]), 1..4),
    ) {
        let mut files = module();
        for (place, byte) in edits {
            *place.get_mut(&mut files[victim].1) = byte;
        }
        let inputs = files.iter().fold(Inputs::new(), |inputs, (name, bytes)| inputs.file(*name, bytes));
        let compilation = compile(&inputs, &Options::default());
        prop_assert!(compilation.diagnostics().iter().all(|it| it.to_string().contains(it.code.name)));
        prop_assert!(compilation.image().dialogs.len() >= 2);
        prop_assert!(Pack::load(compilation.image().to_bytes()).is_ok());
    }
}
