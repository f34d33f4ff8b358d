//! Generated dialogs as DLG files with their scripts, and as text for people.

use std::collections::BTreeMap;
use std::fmt::{self, Display};

use dlgc_compiler::{Game as Edition, Inputs};
use dlgc_fixtures::aurora::{self as writer, Dlg, Script};

use super::{Action, Condition, DIALOGS, Dialog, JOURNAL, Line, Link, Module};
use crate::model::Relation;

const CELLS: [&str; 3] = ["a", "b", "quest"];

pub(super) fn files(module: &Module) -> Inputs {
    let mut files = Files { module, scripts: BTreeMap::new() };
    let dialogs = DIALOGS.iter().zip(&module.dialogs);
    let inputs = dialogs.fold(Inputs::new(), |inputs, (name, it)| {
        inputs.file(format!("{name}.dlg"), files.dialog(it).bytes())
    });
    files.scripts.iter().fold(inputs, |inputs, (name, source)| inputs.file(format!("{name}.nss"), source))
}

struct Files<'a> {
    module: &'a Module,
    scripts: BTreeMap<String, String>,
}

impl Files<'_> {
    fn dialog(&mut self, dialog: &Dialog) -> Dlg {
        let mut dlg = match self.module.edition {
            Edition::Nwn => Dlg::nwn(),
            Edition::Nwn2 => Dlg::nwn2(),
            Edition::Kotor => Dlg::kotor(),
            _ => Dlg::kotor2(),
        };
        dlg = dialog.starts.iter().fold(dlg, |dlg, link| dlg.start(self.link(link)));
        dlg = dialog.entries.iter().fold(dlg, |dlg, line| dlg.entry(self.line(line)));
        dlg = dialog.replies.iter().fold(dlg, |dlg, line| dlg.reply(self.line(line)));
        dlg = dialog.on_end.iter().fold(dlg, |dlg, &action| dlg.on_end(&self.action(action)));
        dialog.on_abort.iter().fold(dlg, |dlg, &action| dlg.on_abort(&self.action(action)))
    }

    fn line(&mut self, line: &Line) -> writer::Node {
        let mut node = writer::Node::new(if line.has_text { "words" } else { "" });
        node = line.quest.iter().fold(node, |node, &entry| node.quest("quest", entry as u32));
        node = line.actions.iter().fold(node, |node, &action| node.run(self.action(action).as_str()));
        node = line.links.iter().fold(node, |node, link| node.link(self.link(link)));
        if line.guest { node.speaker("guest") } else { node }
    }

    fn link(&mut self, link: &Link) -> writer::Link {
        link.conditions.iter().fold(writer::Link::to(link.to as u32), |written, &(negated, condition)| {
            let script = Script::new(&self.condition(condition));
            let script = if negated { script.negated() } else { script };
            if link.any { written.or(script) } else { written.when(script) }
        })
    }

    fn condition(&mut self, condition: Condition) -> String {
        let test = match condition {
            Condition::Cell(cell, relation, value) => {
                format!("{} {} {value}", self.get(cell), spell(relation).1)
            }
            Condition::Coin => "Random(2)".to_owned(),
            Condition::Absent => return condition.to_string(),
        };
        self.scripts.insert(condition.to_string(), format!("int StartingConditional() {{ return {test}; }}"));
        condition.to_string()
    }

    fn action(&mut self, action: Action) -> String {
        let set = |cell: usize, value: &dyn Display| match self.module.is_kotor() {
            true => format!("SetGlobalNumber(\"{}\", {value});", CELLS[cell]),
            false => format!("SetLocalInt(GetModule(), \"{}\", {value});", CELLS[cell]),
        };
        let body = match action {
            Action::Set(cell, value) => set(cell, &value),
            Action::Count => format!("int n = {}; if (n < 3) {}", self.get(0), set(0, &"n + 1")),
            Action::Absent => return action.to_string(),
        };
        self.scripts.insert(action.to_string(), format!("void main() {{ {body} }}"));
        action.to_string()
    }

    fn get(&self, cell: usize) -> String {
        match (cell, self.module.is_kotor()) {
            (JOURNAL, true) => "GetJournalEntry(\"quest\")".to_owned(),
            (JOURNAL, false) => "GetLocalInt(GetPCSpeaker(), \"NW_JOURNAL_ENTRYquest\")".to_owned(),
            (_, true) => format!("GetGlobalNumber(\"{}\")", CELLS[cell]),
            (_, false) => format!("GetLocalInt(GetModule(), \"{}\")", CELLS[cell]),
        }
    }
}

/// In a script's name, and in its source.
fn spell(relation: Relation) -> (&'static str, &'static str) {
    match relation {
        Relation::Equal => ("is", "=="),
        Relation::Greater => ("above", ">"),
        Relation::Less => ("below", "<"),
    }
}

/// The name of its script.
impl Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Condition::Cell(cell, relation, value) => {
                write!(f, "{}_{}_{value}", CELLS[cell], spell(relation).0)
            }
            Condition::Coin => f.write_str("coin"),
            Condition::Absent => f.write_str("absent_test"),
        }
    }
}

/// The name of its script.
impl Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Action::Set(cell, value) => write!(f, "set_{}_{value}", CELLS[cell]),
            Action::Count => f.write_str("count_a"),
            Action::Absent => f.write_str("absent_deed"),
        }
    }
}

impl Display for Module {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let links = |letter: char, links: &[Link]| {
            let link = |link: &Link| {
                let tests = link
                    .conditions
                    .iter()
                    .map(|(negated, it)| format!("{}{it}", if *negated { "!" } else { "" }));
                format!(
                    " -> {letter}{}({})",
                    link.to,
                    Vec::from_iter(tests).join(if link.any { " | " } else { " & " })
                )
            };
            links.iter().map(link).collect::<String>()
        };
        writeln!(f, "{}", self.edition)?;
        for (name, dialog) in DIALOGS.iter().zip(&self.dialogs) {
            let last = [dialog.on_end, dialog.on_abort]
                .map(|script| script.map_or("-".to_owned(), |it| it.to_string()));
            writeln!(f, "{name}{}; end {}, abort {}", links('E', &dialog.starts), last[0], last[1])?;
            for (letter, other, lines) in [('E', 'R', &dialog.entries), ('R', 'E', &dialog.replies)] {
                for (index, line) in lines.iter().enumerate() {
                    write!(
                        f,
                        "  {letter}{index}{}{}",
                        if line.has_text { "" } else { " empty" },
                        if line.guest { " guest" } else { "" }
                    )?;
                    line.quest.iter().try_for_each(|entry| write!(f, " quest_{entry}"))?;
                    line.actions.iter().try_for_each(|action| write!(f, " {action}"))?;
                    writeln!(f, "{}", links(other, &line.links))?;
                }
            }
        }
        Ok(())
    }
}
