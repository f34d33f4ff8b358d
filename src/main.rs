//! The `dlgc` command.

fn main() {}
