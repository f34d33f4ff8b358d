//! The hub: nodes that each say a line and offer four choices, three of them only if a variable is below 3.
//! A choice sets a variable and leads to another node.

mod infinity;
#[cfg(feature = "peers")]
mod ink;
#[cfg(feature = "peers")]
mod lua;
mod plain;
#[cfg(feature = "peers")]
mod yarn;

use fastrand::Rng;
pub use infinity::Dlgc;
#[cfg(feature = "peers")]
pub use ink::Ink;
#[cfg(feature = "peers")]
pub use lua::LuaJit;
pub use plain::Plain;
#[cfg(feature = "peers")]
pub use yarn::Yarn;

const VARIABLES: usize = 32;
const THRESHOLD: i32 = 3;
const WORDS: [&str; 8] = ["the", "ferry", "lantern", "is", "late", "again", "tonight", "friend"];

/// The workload, from which each contender's program is written.
#[derive(Clone)]
pub struct Hub {
    nodes: Vec<Node>,
}

#[derive(Clone)]
struct Node {
    line: String,
    choices: [Choice; 4],
}

#[derive(Clone)]
struct Choice {
    text: String,
    /// The variable that must be below the threshold.
    guard: Option<usize>,
    variable: usize,
    value: i32,
    target: usize,
}

impl Hub {
    /// The same hub for the same size. About half of the guards hold at any time.
    pub fn new(size: usize) -> Hub {
        let mut rng = Rng::with_seed(1);
        let nodes = (0..size).map(|node| Node {
            line: sentence(&mut rng, format!("Line {node}"), 10),
            choices: std::array::from_fn(|choice| Choice {
                text: sentence(&mut rng, format!("Choice {choice} of {node}"), 4),
                guard: (choice > 0).then(|| rng.usize(..VARIABLES)),
                variable: rng.usize(..VARIABLES),
                value: rng.i32(0..2 * THRESHOLD),
                target: rng.usize(..size),
            }),
        });
        Hub { nodes: nodes.collect() }
    }
}

/// Texts differ in length, so that the lengths tell one path from another.
fn sentence(rng: &mut Rng, start: String, most_words: usize) -> String {
    (0..rng.usize(1..=most_words)).fold(start, |text, _| text + " " + WORDS[rng.usize(..WORDS.len())])
}

/// Plays the hub. A turn gets the text of the line, gets the text of each choice on the menu, and picks one.
pub trait Contender {
    /// Plays on, and gives the checksum of all turns so far.
    fn play(&mut self, turns: u64) -> u32;
}

/// The dice and the checksum, in 32 bits so that Lua can do the same.
#[derive(Clone, Copy)]
struct Walk {
    dice: u32,
    checksum: u32,
}

impl Walk {
    const START: Walk = Walk { dice: 0x2545_f491, checksum: 0 };

    /// Notes the total length of a turn's texts, and picks one of so many choices.
    #[inline(always)]
    fn turn(&mut self, length: usize, choices: usize) -> usize {
        self.checksum = self.checksum.rotate_left(5) ^ length as u32;
        self.dice ^= self.dice << 13;
        self.dice ^= self.dice >> 17;
        self.dice ^= self.dice << 5;
        ((self.dice >> 16) as usize * choices) >> 16
    }
}

#[cfg(test)]
mod tests {
    use dlgc_vm::{Engine, Pack};

    use super::*;

    #[test]
    fn dlgc_takes_the_path_of_the_plain_loop() {
        let hub = Hub::new(50);
        let pack = Pack::load(crate::build(&hub.infinity())).unwrap();
        let checksum = Plain::new(&hub).play(2000);
        assert_eq!(Dlgc::new(&pack, Engine::Interpreter).play(2000), checksum);
        assert_ne!(Plain::new(&Hub::new(51)).play(2000), checksum);
    }
}
