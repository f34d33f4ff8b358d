//! The hub in Yarn, played by Yarn Spinner.

use yarnspinner::prelude::{Dialogue, DialogueEvent, YarnCompiler, YarnFile};
use yarnspinner::runtime::{MemoryVariableStorage, StringTableTextProvider};

use super::{Contender, Hub, THRESHOLD, VARIABLES, Walk};

fn source(hub: &Hub) -> String {
    let mut source = "title: start\n---\n".to_owned();
    source.extend((0..VARIABLES).map(|variable| format!("<<declare $v{variable} = 0>>\n")));
    source += "<<jump n0>>\n===\n";
    for (index, node) in hub.nodes.iter().enumerate() {
        source += &format!("title: n{index}\n---\n{}\n", node.line);
        for choice in &node.choices {
            let guard =
                choice.guard.map_or(String::new(), |guard| format!(" <<if $v{guard} < {THRESHOLD}>>"));
            source += &format!("-> {}{guard}\n", choice.text);
            source += &format!("    <<set $v{} to {}>>\n", choice.variable, choice.value);
            source += &format!("    <<jump n{}>>\n", choice.target);
        }
        source += "===\n";
    }
    source
}

/// A dialogue that Yarn Spinner plays.
pub struct Yarn {
    dialogue: Dialogue,
    walk: Walk,
}

impl Yarn {
    /// Compiles the hub and starts it.
    pub fn new(hub: &Hub) -> Yarn {
        let file = YarnFile { file_name: "hub.yarn".to_owned(), source: source(hub) };
        let compilation = YarnCompiler::new().add_file(file).compile().expect("the hub is valid Yarn");
        let mut texts = StringTableTextProvider::new();
        texts.extend_base_language(compilation.string_table.into_iter().map(|(id, info)| (id, info.text)));
        let mut dialogue = Dialogue::new(Box::new(MemoryVariableStorage::new()), Box::new(texts));
        dialogue.add_program(compilation.program.expect("a full compilation gives a program"));
        dialogue.set_node("start").expect("the hub has a start");
        Yarn { dialogue, walk: Walk::START }
    }
}

impl Contender for Yarn {
    fn play(&mut self, turns: u64) -> u32 {
        let (mut left, mut length) = (turns, 0);
        while left > 0 {
            for event in self.dialogue.continue_().expect("the dialogue runs") {
                match event {
                    DialogueEvent::Line(line) => length = line.text.len(),
                    DialogueEvent::Options(mut options) => {
                        options.retain(|option| option.is_available);
                        length += options.iter().map(|option| option.line.text.len()).sum::<usize>();
                        let pick = options[self.walk.turn(length, options.len())].id;
                        self.dialogue.set_selected_option(pick).expect("the pick is on the menu");
                        left -= 1;
                    }
                    _ => {}
                }
            }
        }
        self.walk.checksum
    }
}
