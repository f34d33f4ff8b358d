//! Reads a DLG V1.0 file.

use std::fmt::Display;

use super::syntax::{Dlg, Jump, NONE, State, Transition};
use crate::diagnostic::{Diagnostic, Location, codes};
use crate::input::Reader;
use crate::ir::Symbol;
use crate::limits::{DLG_SHARING_BYTES, DLG_SHARING_FACTOR};

const SHORT_HEADER: usize = 0x30;
const STATE: usize = 16;
const TRANSITION: usize = 32;

pub(super) fn read(file: Symbol, bytes: &[u8]) -> Result<Dlg, Diagnostic> {
    let reader = Reader::new(file, bytes);
    let header = reader.slice(0, SHORT_HEADER, "the header")?;
    if !header.starts_with(b"DLG V1.0") {
        let found = header[..8].escape_ascii();
        return Err(reader.corrupt(0, format!("the signature is `{found}`, where `DLG V1.0` is expected")));
    }
    let (states_at, states) = table::<STATE>(reader, 0x0c, 0x08, "state")?;
    let (transitions_at, transitions) = table::<TRANSITION>(reader, 0x14, 0x10, "transition")?;
    let flags = (states_at > SHORT_HEADER).then(|| reader.u32(SHORT_HEADER, "the flags").ok()).flatten();
    let mut budget = Budget::of(file, bytes.len());
    let mut state_triggers = Scripts::read(reader, 0x18, "state trigger", &mut budget)?;
    let mut triggers = Scripts::read(reader, 0x20, "transition trigger", &mut budget)?;
    let mut actions = Scripts::read(reader, 0x28, "action", &mut budget)?;

    let mut dlg = Dlg {
        flags,
        states: Vec::with_capacity(states.len()),
        transitions: Vec::with_capacity(transitions.len()),
    };
    let mut budget = Budget::of(file, bytes.len());
    let mut last_resref = ([0; 8], Symbol::default());
    for (index, record) in transitions.iter().enumerate() {
        let [flags, text, journal, trigger, action] = [0, 4, 8, 12, 16].map(|at| Reader::word(record, at));
        let has = |flag| flags & flag != 0;
        let counted = |flag, value| if has(flag) { value } else { NONE };
        let (at, owner) = (transitions_at + index * TRANSITION, format_args!("transition {index}"));
        let transition = Transition {
            flags,
            text: has(Transition::HAS_TEXT).then_some(text),
            journal: has(Transition::HAS_JOURNAL).then_some(journal).filter(|&strref| strref != NONE),
            trigger: triggers.text(counted(Transition::HAS_TRIGGER, trigger), at + 12, owner)?,
            lacks_trigger: has(Transition::HAS_TRIGGER) && trigger == NONE,
            actions: actions.text(counted(Transition::HAS_ACTIONS, action), at + 16, owner)?,
            jump: (!has(Transition::ENDS_TALK)).then(|| {
                let field = std::array::from_fn(|byte| record[20 + byte]);
                if field != last_resref.0 {
                    last_resref = (field, resref(&field));
                }
                Jump { dialog: last_resref.1, state: Reader::word(record, 28) }
            }),
            state: None,
        };
        budget.spend(weight_of(&transition))?;
        dlg.transitions.push(transition);
    }

    let mut budget = Budget::of(file, bytes.len());
    for (index, record) in states.iter().enumerate() {
        let [text, first, count, weight] = [0, 4, 8, 12].map(|at| Reader::word(record, at));
        let at = states_at + index * STATE;
        // Writers leave any first index beside a count of 0.
        let first = if count == 0 { 0 } else { first as usize };
        let range = first..first.saturating_add(count as usize);
        let Some(own) = dlg.transitions.get_mut(range.clone()) else {
            let total = transitions.len();
            let message = format!(
                "state {index} has {count} transitions from number {first} on, but the file has {total}"
            );
            return Err(reader.corrupt(at + 4, message));
        };
        for transition in own {
            budget.spend(weight_of(transition))?;
            transition.state.get_or_insert(index);
        }
        let trigger = state_triggers.text(weight, at + 12, format_args!("state {index}"))?;
        budget.spend(trigger.map_or(0, |text| text.len()))?;
        dlg.states.push(State { text, transitions: range, trigger, weight });
    }
    Ok(dlg)
}

/// A resource's name in lower case.
pub(super) fn resref(field: &[u8]) -> Symbol {
    decode(Reader::until_nul(field)).trim().to_lowercase().as_str().into()
}

/// Script text is ASCII but for a stray letter in a name or comment, which need only stay distinct.
pub(super) fn decode(bytes: &[u8]) -> std::borrow::Cow<'_, str> {
    str::from_utf8(bytes)
        .map_or_else(|_| encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0, Into::into)
}

fn table<'a, const SIZE: usize>(
    reader: Reader<'a>,
    offset_field: usize,
    count_field: usize,
    kind: &str,
) -> Result<(usize, &'a [[u8; SIZE]]), Diagnostic> {
    let offset = reader.size(offset_field, "the header")?;
    let count = reader.size(count_field, "the header")?;
    if count > 0 && offset < SHORT_HEADER {
        return Err(reader
            .corrupt(offset_field, format!("the {kind} table is at offset {offset}, inside the header")));
    }
    Ok((offset, reader.records(offset, count, format_args!("the {kind} table, with a count of {count},"))?))
}

fn weight_of(transition: &Transition) -> usize {
    TRANSITION
        + [transition.trigger, transition.actions].into_iter().flatten().map(|text| text.len()).sum::<usize>()
}

/// One of the three tables of script text.
struct Scripts<'a> {
    reader: Reader<'a>,
    kind: &'static str,
    /// Each is interned when it is first used, since stale entries are common.
    entries: Vec<(&'a [u8], Option<Symbol>)>,
}

impl<'a> Scripts<'a> {
    fn read(
        reader: Reader<'a>,
        field: usize,
        kind: &'static str,
        budget: &mut Budget,
    ) -> Result<Scripts<'a>, Diagnostic> {
        let records = table::<8>(reader, field, field + 4, kind)?.1;
        let entries = records.iter().enumerate().map(|(index, record)| {
            let [offset, length] = [0, 4].map(|at| Reader::word(record, at) as usize);
            let offset = if length == 0 { 0 } else { offset };
            let text = reader.slice(offset, length, format_args!("the text of {kind} {index}"))?;
            budget.spend(length)?;
            Ok((text, None))
        });
        Ok(Scripts { reader, kind, entries: entries.collect::<Result<_, Diagnostic>>()? })
    }

    /// The text that the index at offset `at` names, unless it is empty.
    fn text(&mut self, index: u32, at: usize, owner: impl Display) -> Result<Option<Symbol>, Diagnostic> {
        let (kind, total) = (self.kind, self.entries.len());
        match self.entries.get_mut(index as usize) {
            Some((bytes, text)) => {
                let text = *text.get_or_insert_with(|| decode(Reader::until_nul(bytes)).as_ref().into());
                Ok((!text.is_empty()).then_some(text))
            }
            None if index == NONE => Ok(None),
            None => Err(self
                .reader
                .corrupt(at, format!("{owner} names {kind} {index}, but the file has {total}"))),
        }
    }
}

/// Keeps parts that are used many times over from multiplying the work.
struct Budget {
    file: Symbol,
    left: u64,
}

impl Budget {
    fn of(file: Symbol, bytes: usize) -> Budget {
        Budget { file, left: DLG_SHARING_BYTES + DLG_SHARING_FACTOR * bytes as u64 }
    }

    fn spend(&mut self, bytes: usize) -> Result<(), Diagnostic> {
        self.left = self.left.checked_sub(bytes as u64).ok_or_else(|| {
            let message = format!(
                "shared transitions or texts make the dialog over {DLG_SHARING_FACTOR} times its size"
            );
            Diagnostic::new(&codes::LIMIT, Location::file(self.file), message)
        })?;
        Ok(())
    }
}
