//! Counts the instructions of the corpus, and the pairs of them, to show which are worth fusing.

use std::collections::BTreeMap;

use dlgc_compiler::{Inputs, Options, compile};
use dlgc_vm::bytecode::Op;

fn main() {
    if std::env::var_os("DLGC_CORPUS").is_none() {
        return eprintln!("DLGC_CORPUS must name the corpus folder");
    }
    for family in ["infinity", "aurora", "usdf"] {
        let compilation = compile(&Inputs::new().path(dlgc_fixtures::corpus(family)), &Options::default());
        let code = &compilation.image().code;
        println!("{family}: {} instructions", code.len());
        print_commonest(code.iter().map(|op| op.name().to_owned()), code.len());
        let pairs = code.windows(2).filter(|pair| pair[0].falls_through());
        print_commonest(
            pairs.map(|pair| pair.iter().map(Op::name).collect::<Vec<_>>().join(" ")),
            code.len(),
        );
    }
}

fn print_commonest(names: impl Iterator<Item = String>, total: usize) {
    let mut counts = BTreeMap::new();
    for name in names {
        *counts.entry(name).or_insert(0_usize) += 1;
    }
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    for (name, count) in counts.iter().take(12) {
        println!("  {:5.1}%  {name}", 100.0 * *count as f64 / total as f64);
    }
    println!();
}
