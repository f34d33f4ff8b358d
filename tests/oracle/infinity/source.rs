//! Generated dialogs as DLG files, and as text for people.

use std::fmt::{self, Display};

use dlgc_compiler::Inputs;
use dlgc_fixtures::infinity::{self as writer, Dlg, reply, say, step};

use super::{Action, Area, DIALOGS, State, Test, Transition, Trigger, Variable};
use crate::model::Relation;

pub(super) fn files(area: &Area) -> Inputs {
    let dialogs = DIALOGS
        .iter()
        .zip(&area.dialogs)
        .map(|(name, states)| Dlg::from(states.iter().map(state)).named(name));
    dialogs.fold(Inputs::new(), |inputs, dlg| inputs.file(dlg.file_name(), dlg.bytes()))
}

fn state(state: &State) -> writer::State {
    let line = say("line").with(state.transitions.iter().map(transition));
    match &state.start {
        Some((weight, trigger)) => line.when(spell(trigger)).weight(*weight),
        None => line,
    }
}

fn transition(transition: &Transition) -> writer::Transition {
    let mut written = if transition.has_text { reply("reply") } else { step() };
    if !transition.trigger.is_empty() {
        written = written.when(spell(&transition.trigger));
    }
    if !transition.actions.is_empty() {
        written = written.does(spell_actions(&transition.actions));
    }
    if let Some((dialog, state)) = transition.next {
        written = written.goto_in(DIALOGS[dialog], state as u32);
    }
    written.flags(if transition.immediate { writer::Transition::IMMEDIATE } else { 0 })
}

fn spell(trigger: &Trigger) -> String {
    let suffix = |relation| match relation {
        Relation::Equal => "",
        Relation::Greater => "GT",
        Relation::Less => "LT",
    };
    let mut calls = Vec::new();
    for group in trigger {
        calls.extend((group.len() > 1).then(|| format!("OR({})", group.len())));
        for &(negated, test) in group {
            let call = match test {
                Test::Variable(variable, relation, value) => {
                    format!("Global{}({variable},{value})", suffix(relation))
                }
                Test::Talks(relation, value) => format!("NumTimesTalkedTo{}({value})", suffix(relation)),
                Test::GoldAbove(amount) => format!("PartyGoldGT({amount})"),
                Test::RandomNum { range, value } => format!("RandomNum({range},{value})"),
                Test::InParty => "InParty(\"Imoen\")".to_owned(),
                Test::Constant(truth) => if truth { "True()" } else { "False()" }.to_owned(),
            };
            calls.push(if negated { format!("!{call}") } else { call });
        }
    }
    calls.join(" ")
}

fn spell_actions(actions: &[Action]) -> String {
    let calls = actions.iter().map(|&action| match action {
        Action::Set(variable, value) => format!("SetGlobal({variable},{value})"),
        Action::Increment(variable) => format!("IncrementGlobal({variable},1)"),
        Action::Gold(amount @ 0..) => format!("GiveGoldForce({amount})"),
        Action::Gold(amount) => format!("TakePartyGold({})", -amount),
        Action::Wait => "Wait(1)".to_owned(),
    });
    calls.collect::<Vec<_>>().join(" ")
}

impl Display for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Variable::Global(cell) => write!(f, "\"{}\",\"GLOBAL\"", ["a", "b"][cell]),
            Variable::Local => write!(f, "\"l\",\"LOCALS\""),
        }
    }
}

impl Display for Area {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.edition)?;
        for (name, states) in DIALOGS.iter().zip(&self.dialogs) {
            let mut numbers = 0..;
            for (index, state) in states.iter().enumerate() {
                let start = state
                    .start
                    .as_ref()
                    .map(|(weight, trigger)| format!(" WEIGHT #{weight} ~{}~", spell(trigger)));
                writeln!(f, "{name}:S{index}{}", start.unwrap_or_default())?;
                for (it, number) in state.transitions.iter().zip(&mut numbers) {
                    let next = it
                        .next
                        .map_or("EXIT".to_owned(), |(dialog, state)| format!("{}:S{state}", DIALOGS[dialog]));
                    let (kind, when) =
                        (if it.has_text { "REPLY" } else { "THEN" }, if it.immediate { "NOW" } else { "DO" });
                    writeln!(
                        f,
                        "  T{number} ~{}~ {kind} {when} ~{}~ {next}",
                        spell(&it.trigger),
                        spell_actions(&it.actions)
                    )?;
                }
            }
        }
        Ok(())
    }
}
