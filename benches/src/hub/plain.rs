//! The hub as a table that a plain Rust loop walks.

use super::{Contender, Hub, THRESHOLD, VARIABLES, Walk};

/// The yardstick: no bytecode, no pauses and no checks.
pub struct Plain {
    nodes: Vec<Node>,
    /// The last is always 0, and stands for no guard.
    variables: [i32; VARIABLES + 1],
    at: usize,
    walk: Walk,
}

struct Node {
    line: Box<str>,
    choices: [Choice; 4],
}

struct Choice {
    text: Box<str>,
    guard: u8,
    variable: u8,
    value: i16,
    target: u32,
}

impl Plain {
    /// Starts at the first node.
    pub fn new(hub: &Hub) -> Plain {
        let nodes = hub.nodes.iter().map(|node| Node {
            line: node.line.as_str().into(),
            choices: node.choices.each_ref().map(|choice| Choice {
                text: choice.text.as_str().into(),
                guard: choice.guard.unwrap_or(VARIABLES) as u8,
                variable: choice.variable as u8,
                value: choice.value as i16,
                target: choice.target as u32,
            }),
        });
        Plain { nodes: nodes.collect(), variables: [0; VARIABLES + 1], at: 0, walk: Walk::START }
    }
}

impl Contender for Plain {
    fn play(&mut self, turns: u64) -> u32 {
        for _ in 0..turns {
            let node = &self.nodes[self.at];
            let (mut menu, mut count) = ([&node.choices[0]; 4], 0);
            for choice in &node.choices {
                menu[count] = choice;
                count += usize::from(self.variables[usize::from(choice.guard)] < THRESHOLD);
            }
            let length =
                node.line.len() + menu[..count].iter().map(|choice| choice.text.len()).sum::<usize>();
            let choice = menu[self.walk.turn(length, count)];
            self.variables[usize::from(choice.variable)] = choice.value.into();
            self.at = choice.target as usize;
        }
        self.walk.checksum
    }
}
