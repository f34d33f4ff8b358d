//! A Würstelstand script that is all arithmetic, and the same sums in Rust: a year's sales at the stand.

use std::hint::black_box;

use dlgc_compiler::Inputs;
use dlgc_vm::{Engine, Linker, Pack, Session, Step};

/// How often one run goes round its loop.
pub const ROUNDS: i32 = 100_000;

const SCRIPT: &str = "\
Rechne [100]:0
Rechne [101]:1
Rechne [102]:0
Rechne [103]:500
:customer
Rechne [101]:([101]*75+74)%65537
Rechne [104]:[101]%9+1
Rechne [105]:[104]*([100]%7+20)-[103]/100
Wenn [104]>7
Rechne [105]:[105]*9/10
Rechne [102]:([102]+[105]*3+[101]/16)%1000003
Rechne [103]:([103]*7+[104]*50)/8
Rechne [100]:[100]+1
Wenn [100]<[200]
Sprung customer
Rechne [201]:[102]+[103]
Ende
";

/// The script's sums, with the number of rounds hidden from the optimiser.
pub fn in_rust() -> i32 {
    let rounds = black_box(ROUNDS);
    let (mut dice, mut takings, mut demand) = (1_i32, 0, 500);
    for customer in 0..rounds {
        dice = (dice * 75 + 74) % 65537;
        let sausages = dice % 9 + 1;
        let mut price = sausages * (customer % 7 + 20) - demand / 100;
        if sausages > 7 {
            price = price * 9 / 10;
        }
        takings = (takings + price * 3 + dice / 16) % 1_000_003;
        demand = (demand * 7 + sausages * 50) / 8;
    }
    takings + demand
}

/// A session of the compiled script.
pub struct Script(Session);

impl Script {
    /// Compiles it.
    pub fn new(engine: Engine) -> Script {
        let pack =
            Pack::load(crate::build(&Inputs::new().file("SUMS.BAT", SCRIPT))).expect("the pack is valid");
        let mut session = Session::new(&Linker::new(&pack).engine(engine).link(), 0);
        session.set("reg.200", ROUNDS).expect("registers hold integers");
        Script(session)
    }

    /// Runs it once, and gives its result.
    pub fn run(&mut self) -> i32 {
        self.0.start("sums").expect("the pack holds the script");
        assert!(matches!(self.0.step(&mut ()), Ok(Step::End(_))));
        self.0.get("reg.201").and_then(|value| value.as_int()).expect("the script writes its result")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_script_gives_what_rust_does() {
        assert_eq!(Script::new(Engine::Interpreter).run(), in_rust());
        assert_eq!(Script::new(Engine::Jit).run(), in_rust());
    }
}
