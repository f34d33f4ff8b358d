//! Binary, JSON and XML, as tools write them and as people leave them.

use dlgc_compiler::{Inputs, Options, compile};
use dlgc_fixtures::aurora::{Dlg, Field, Gff, Link, LocString, Node, Script, Struct};
use dlgc_fixtures::play::Player;

use crate::{findings, saying};

fn sample(dlg: Dlg) -> Dlg {
    let greeting = LocString::strref(9).with(0, "\"Grüß\" <FirstName> & \\ 🙂\nco").with(4, "Servus");
    dlg.start(Link::to(0).when(Script::new("has").arg(2).arg("key")))
        .start(1)
        .entry(Node::new(greeting).with("Delay", 2u32).quest("gate", 5).run("wave").link(0))
        .entry(Node::new("Halt!").speaker("cook").link(0))
        .reply(Node::new("Bye.").link(0))
        .on_end("bye")
}

/// All of a pack that does not depend on the file's name and lines.
fn essence(name: &str, bytes: impl AsRef<[u8]>) -> String {
    let compilation = compile(&Inputs::new().file(name, bytes), &crate::options(|it| it.strip = true));
    assert!(!compilation.has_errors(), "{name}: {:?}", compilation.diagnostics());
    assert_eq!(compilation.image().dialogs.len(), 1, "{name}");
    format!("{:?}", compilation.image()).replace(name, "")
}

#[test]
fn the_three_forms_compile_alike() {
    for dlg in [Dlg::nwn(), Dlg::nwn2(), Dlg::kotor(), Dlg::kotor2()].map(sample) {
        let binary = essence("guard.dlg", dlg.bytes());
        assert_eq!(essence("guard.dlg.json", dlg.json()), binary);
        assert_eq!(essence("guard.dlg.xml", dlg.gff().xml()), binary);
    }
}

#[test]
fn a_dialog_is_told_by_its_content() {
    let dlg = sample(Dlg::nwn());
    let binary = essence("guard.dlg", dlg.bytes());
    assert_eq!(essence("GUARD.DLG", dlg.bytes()), binary);
    assert_eq!(essence("guard.json", dlg.json()), binary);
    assert_eq!(essence("guard.xml", dlg.gff().xml()), binary);
}

#[test]
fn text_files_are_read_as_editors_save_them() {
    let dlg = sample(Dlg::nwn());
    let utf16 =
        |text: &str| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    for (name, text) in [("guard.dlg.json", dlg.json()), ("guard.dlg.xml", dlg.gff().xml())] {
        let clean = essence(name, &text);
        assert_eq!(essence(name, format!("\u{feff}{text}")), clean);
        assert_eq!(essence(name, utf16(&text)), clean);
        assert_eq!(essence(name, text.replace('\n', "\r\n")), clean);
        assert_eq!(essence(name, text.replace('\n', "\r").trim_end()), clean);
    }
}

#[test]
fn trailing_commas_are_taken_with_a_warning() {
    let json = saying(Node::new("a")).json();
    let sloppy = json.replacen("\"value\": 0\n", "\"value\": 0,\n", 1);
    assert_eq!(essence("guard.dlg.json", &sloppy), essence("guard.dlg.json", json));
    assert_eq!(findings(&Inputs::new().file("guard.dlg.json", sloppy)), "warning:nonstandard-json");
}

#[test]
fn a_json_strref_may_stand_beside_its_value_and_the_inner_one_wins() {
    for (text, expected) in
        [(r#""id": 7, "value": {}"#, "#7 | end"), (r#""id": 7, "value": {"id": 8}"#, "#8 | end")]
    {
        let json = format!(
            r#"{{"__data_type": "DLG ", "__struct_id": -1,
                "StartingList": {{"type": "list", "value": [{{"Index": {{"type": "dword", "value": 0}}}}]}},
                "EntryList": {{"type": "list", "value": [{{"Text": {{"type": "cexolocstring", {text}}}}}]}}}}"#
        );
        assert_eq!(Player::new(&Inputs::new().file("guard.dlg.json", json)).texts("guard", &[]), expected);
    }
}

#[test]
fn fields_may_be_absent_repeated_or_of_any_integer_width() {
    let entry = Struct::new().with("Text", LocString::from("a")).with("SoundExists", true);
    let entry = entry.repeating("SoundExists", Field::Dword(1));
    let root = Struct::new()
        .with("StartingList", vec![Struct::new().with("Index", Field::Word(1))])
        .with("EntryList", vec![Struct::new(), entry]);
    let inputs = Inputs::new().file("guard.dlg", Gff::new("DLG ", root).bytes());
    assert_eq!((&*Player::new(&inputs).texts("guard", &[]), &*findings(&inputs)), ("a | end", ""));
}

#[test]
fn a_node_of_a_text_form_knows_its_line() {
    let json = saying(Node::new("Halt!")).json();
    let compilation = compile(&Inputs::new().file("guard.dlg.json", &json), &Options::default());
    let line = compilation.image().debug.as_ref().unwrap().nodes[0].line as usize;
    assert!(json.lines().nth(line - 1).unwrap().contains("Halt!"));
}

#[test]
fn links_keep_their_order_and_conditions_for_the_simulator() {
    let either = Link::to(1).when(Script::new("a").arg(1)).or(Script::new("b").negated());
    let dlg = Dlg::nwn2().start(either).start(0).entry(Node::new("x")).entry(Node::new("y").speaker("cook"));
    let compilation = compile(&crate::inputs(&dlg), &Options::default());
    let image = compilation.image();
    let edges = image.debug.as_ref().unwrap().edges.iter();
    let edges: Vec<_> =
        edges.map(|it| (image.str(image.nodes[it.to.index()].name), image.str(it.condition))).collect();
    assert_eq!(edges, [("E1", "IsSpeakerNear(\"cook\") && (a(1) || !b)"), ("E0", "")]);
}
