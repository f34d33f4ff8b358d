//! The hub as an Infinity DLG, played through dlgc's public API.

use dlgc_compiler::Inputs;
use dlgc_fixtures::infinity::{Dlg, Transition, inputs, reply, say};
use dlgc_vm::{Engine, Linker, Pack, Session, Step};

use super::{Choice, Contender, Hub, THRESHOLD, Walk};

impl Hub {
    /// `HUB.dlg` and its talk table.
    pub fn infinity(&self) -> Inputs {
        let states = self.nodes.iter().enumerate().map(|(index, node)| {
            let state = say(node.line.as_str()).with(node.choices.iter().map(transition));
            if index == 0 { state.when("True()") } else { state }
        });
        inputs([Dlg::from(states).named("HUB")])
    }
}

fn transition(choice: &Choice) -> Transition {
    let transition = reply(choice.text.as_str())
        .does(format!(r#"SetGlobal("v{}","GLOBAL",{})"#, choice.variable, choice.value))
        .goto(choice.target as u32)
        // The peers have no one-state lag.
        .flags(Transition::IMMEDIATE);
    match choice.guard {
        Some(guard) => transition.when(format!(r#"GlobalLT("v{guard}","GLOBAL",{THRESHOLD})"#)),
        None => transition,
    }
}

/// A session of the hub's pack.
pub struct Dlgc {
    session: Session,
    walk: Walk,
}

impl Dlgc {
    /// Starts the talk.
    pub fn new(pack: &Pack, engine: Engine) -> Dlgc {
        let mut session = Session::new(&Linker::new(pack).engine(engine).link(), 0);
        session.start("hub").expect("the pack holds the hub");
        Dlgc { session, walk: Walk::START }
    }
}

impl Contender for Dlgc {
    fn play(&mut self, turns: u64) -> u32 {
        for _ in 0..turns {
            let Ok(Step::Line(line)) = self.session.step(&mut ()) else { panic!("expected a line") };
            let length = line.text().len();
            let Ok(Step::Menu(menu)) = self.session.step(&mut ()) else { panic!("expected a menu") };
            let length = length + menu.choices().map(|choice| choice.text().len()).sum::<usize>();
            let pick = self.walk.turn(length, menu.len());
            self.session.choose(pick).expect("the pick is on the menu");
        }
        self.walk.checksum
    }
}
