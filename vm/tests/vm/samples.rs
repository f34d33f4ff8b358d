//! Packs that several tests share.

use dlgc_vm::Type::{Bool, Int};
use dlgc_vm::bytecode::*;

use crate::assembler::*;

/// A ferryman who takes five coins. `tests/golden/v1.dpk` was written from it, and the doctests play that.
pub(crate) fn ferry() -> Image {
    let mut asm = Assembler::new();
    let (name, file) = (asm.str("ferry"), asm.str("river/ferry.dlg"));
    asm.image.language = asm.str("en");
    let (gold, trips) = (asm.cell("gold", Int), asm.cell("trips", Int));
    let has_gold = asm.site("HasGold", &[(Int, Arg::Imm(5))], Some(Bool));
    let take_gold = asm.site("TakeGold", &[(Int, Arg::Imm(5))], None);
    let bank = Arg::Str(asm.str("far bank"));
    let travel = asm.site("Travel", &[(dlgc_vm::Type::String, bank)], None);
    asm.image.imports[..2].iter_mut().for_each(|import| import.modelled = true);

    let (replies, paying) = (asm.declare(), asm.declare());
    let hello = asm.node(NodeKind::Line, "S0", "Five coins to cross, <CHARNAME>.", replies);
    let pay = asm.node(NodeKind::Choice, "T0", "Here you are.", paying);
    let swim = asm.node(NodeKind::Choice, "T1", "I will swim.", STOP);
    let there = asm.node(NodeKind::Line, "S1", "Mind the step.", STOP);
    let (speaker, voice) = (asm.text("Hale"), (asm.str("voice"), asm.str("hale_01")));
    asm.image.nodes[hello.index()].fields.push(voice);
    for line in [hello, there] {
        asm.image.nodes[line.index()].speaker = speaker;
    }
    asm.translate(asm.image.nodes[hello.index()].text, "de", false, "Fünf Münzen, mein Herr.");
    asm.translate(asm.image.nodes[hello.index()].text, "de", true, "Fünf Münzen, meine Dame.");

    asm.define(START, &[], &[Op::Say { line: hello }]);
    let offers = [
        Op::HookBranch { site: has_gold, if_true: Addr(2), if_false: Addr(3) },
        Op::BranchCell { cmp: Cmp::Lt, cell: gold, rhs: 5, target: Addr(3) },
        Op::Offer { choice: pay },
        Op::Offer { choice: swim },
        Op::Menu,
        Op::End { ending: Ending::DeadEnd },
    ];
    asm.define(replies, &[], &offers);
    let payment = [
        Op::Hook { site: take_gold, dst: R0, skip: Addr(2) },
        Op::AddCell { cell: gold, value: -5 },
        Op::AddCell { cell: trips, value: 1 },
        Op::Host { site: travel },
        Op::Say { line: there },
    ];
    asm.define(paying, &[], &payment);
    asm.image.functions[replies.index()].node = Some(hello);
    asm.image.functions[paying.index()].node = Some(pay);

    let condition = asm.str("HasGold(5)");
    let mut image = asm.finish();
    let texts = 1..image.texts.len() as u32;
    let dialog =
        Dialog { name, file, abort: Some(STOP), texts, lines: 2, choices: 2, ..image.dialogs[0].clone() };
    image.dialogs[0] = dialog;
    let origin = |line, source| Origin { file, line, source };
    image.debug = Some(DebugInfo {
        nodes: (1..=4).map(|line| origin(line, StrId(0))).collect(),
        code: vec![(image.functions[replies.index()].start, origin(2, condition))],
        edges: vec![Edge { dialog: DialogId(0), from: Some(hello), to: pay, condition, disabled: false }],
    });
    image
}
