//! The hub in ink, played by bladeink.

use bladeink::story::Story;
use bladeink_compiler::{Compiler, CompilerOptions};

use super::{Contender, Hub, THRESHOLD, VARIABLES, Walk};

impl Hub {
    /// The source of the story.
    pub fn ink(&self) -> String {
        let mut source: String = (0..VARIABLES).map(|variable| format!("VAR v{variable} = 0\n")).collect();
        source += "-> n0\n";
        for (index, node) in self.nodes.iter().enumerate() {
            source += &format!("=== n{index} ===\n{}\n", node.line);
            for choice in &node.choices {
                let guard =
                    choice.guard.map_or(String::new(), |guard| format!("{{v{guard} < {THRESHOLD}}} "));
                source += &format!("+ {guard}[{}]\n", choice.text);
                source += &format!("  ~ v{} = {}\n  -> n{}\n", choice.variable, choice.value, choice.target);
            }
        }
        source
    }
}

/// A story that bladeink plays.
pub struct Ink {
    story: Story,
    walk: Walk,
}

impl Ink {
    /// Gives the story as JSON. It counts no visits, since the other contenders do not.
    pub fn compile(source: &str) -> String {
        let options = CompilerOptions { count_all_visits: false, ..CompilerOptions::default() };
        Compiler::with_options(options).compile(source).expect("the hub is valid ink")
    }

    /// Turns the JSON into bladeink's own binary form, which must live as long as the program.
    pub fn image(json: &str) -> &'static [u8] {
        bladeink::image::compile_json_to_image(json.as_bytes()).expect("the story is valid").leak()
    }

    /// Loads the JSON.
    pub fn load(json: &str) -> Ink {
        Ink { story: Story::new(json).expect("the story is valid"), walk: Walk::START }
    }

    /// Loads and verifies the binary form.
    pub fn load_image(image: &'static [u8]) -> Ink {
        Ink { story: Story::new_from_image_validated(image).expect("the image is valid"), walk: Walk::START }
    }
}

impl Contender for Ink {
    fn play(&mut self, turns: u64) -> u32 {
        for _ in 0..turns {
            let mut length = 0;
            while self.story.can_continue() {
                length += self.story.cont().expect("the story runs").trim_end().len();
            }
            let choices = self.story.get_current_choices();
            length += choices.iter().map(|choice| choice.text.len()).sum::<usize>();
            let pick = self.walk.turn(length, choices.len());
            self.story.choose_choice_index(pick).expect("the pick is on the menu");
        }
        self.walk.checksum
    }
}
