//! Measures every speed target, and prints them as one table. docs/performance.md gives the method.
//!
//! An argument picks the parts whose names contain it: `hub`, `sums`, `corpus`, `branches`, `threads` or `scale`.

mod branches;
mod command;
mod corpus;
mod hub;
mod report;
mod scale;
mod stopwatch;
mod sums;

use report::Table;

type Part = fn(&mut Table);

const PARTS: [(&str, Part); 6] = [
    ("hub", hub::measure),
    ("sums", sums::measure),
    ("corpus", corpus::measure),
    ("branches", branches::measure),
    ("threads", scale::threads),
    ("scale", scale::size),
];

fn main() {
    let words: Vec<_> = std::env::args().skip(1).collect();
    if words.first().is_some_and(|word| word == command::AS_PARENT) {
        return command::be_parent(&words[1..]);
    }
    let wanted: Vec<_> = words.into_iter().filter(|word| !word.starts_with('-')).collect();
    let mut table = Table::default();
    for (name, measure) in PARTS {
        if wanted.is_empty() || wanted.iter().any(|word| name.contains(word)) {
            measure(&mut table);
        }
    }
    println!("\n{table}");
}
