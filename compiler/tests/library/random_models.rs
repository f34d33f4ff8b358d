//! Generated models mean the same after inlining, folding and register allocation as they do to a tree walk.

use std::fmt;

use fastrand::Rng;

use crate::player;

const CELLS: usize = 4;
/// The first two are parameters.
const LOCALS: usize = 4;
const HELPERS: usize = 4;
const OPERATORS: [&str; 11] = ["+", "-", "*", "&", "^", "<", "==", ">=", "!=", "&&", "||"];

enum Expr {
    Number(i32),
    Local(usize),
    /// The index is taken modulo `CELLS`, so it may or may not fold.
    Cell(Box<Expr>),
    Binary(&'static str, Box<[Expr; 2]>),
    Choose(Box<[Expr; 3]>),
    Call(usize, Box<[Expr; 2]>),
}

enum Statement {
    Assign(usize, Expr),
    Store(usize, Expr),
    If(Expr, Block, Block),
    /// Counts up to a number in a variable of its own, which has the name of its depth.
    Repeat(usize, u8, Block),
    Return(Expr),
}

struct Block(Vec<Statement>);

struct Generator {
    rng: Rng,
    /// A helper calls only those before it.
    callable: usize,
}

impl Generator {
    fn expr(&mut self, depth: usize) -> Expr {
        match self.rng.u8(..if depth == 0 { 2 } else { 8 }) {
            0 => Expr::Number(self.rng.i32(0..4)),
            1 => Expr::Local(self.rng.usize(..LOCALS)),
            2 => Expr::Cell(Box::new(self.expr(0))),
            3 => Expr::Choose(self.exprs(depth)),
            4 | 5 if self.callable > 0 => Expr::Call(self.rng.usize(..self.callable), self.exprs(depth)),
            _ => Expr::Binary(OPERATORS[self.rng.usize(..OPERATORS.len())], self.exprs(depth)),
        }
    }

    fn exprs<const N: usize>(&mut self, depth: usize) -> Box<[Expr; N]> {
        Box::new(std::array::from_fn(|_| self.expr(depth - 1)))
    }

    fn block(&mut self, depth: usize) -> Block {
        let statement = |this: &mut Self| match this.rng.u8(..if depth == 0 { 6 } else { 10 }) {
            0..3 => Statement::Assign(this.rng.usize(..LOCALS), this.expr(2)),
            3..5 => Statement::Store(this.rng.usize(..CELLS), this.expr(2)),
            5 => Statement::Return(this.expr(1)),
            6..8 => Statement::If(this.expr(2), this.block(depth - 1), this.block(depth - 1)),
            _ => Statement::Repeat(depth, this.rng.u8(..3), this.block(depth - 1)),
        };
        Block((0..self.rng.usize(..4)).map(|_| statement(self)).collect())
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Expr::Number(number) => write!(f, "{number}"),
            Expr::Local(local) => write!(f, "v{local}"),
            Expr::Cell(index) => write!(f, "c({index} & {})", CELLS - 1),
            Expr::Binary(operator, sides) => write!(f, "({} {operator} {})", sides[0], sides[1]),
            Expr::Choose(parts) => write!(f, "(if {} then {} else {})", parts[0], parts[1], parts[2]),
            Expr::Call(helper, args) => write!(f, "f{helper}({}, {})", args[0], args[1]),
        }
    }
}

impl fmt::Display for Block {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|statement| match statement {
            Statement::Assign(local, value) => writeln!(f, "v{local} = {value}"),
            Statement::Store(cell, value) => writeln!(f, "c({cell}) = {value}"),
            Statement::If(test, yes, no) => writeln!(f, "if {test} {{\n{yes}}} else {{\n{no}}}"),
            Statement::Repeat(n, times, body) => {
                writeln!(f, "let i{n} = 0 while i{n} < {times} {{\ni{n} += 1\n{body}}}")
            }
            Statement::Return(value) => writeln!(f, "return {value}"),
        })
    }
}

struct Walk<'a> {
    helpers: &'a [Block],
    cells: [i32; CELLS],
}

impl Walk<'_> {
    fn call(&mut self, helper: usize, first: i32, second: i32) -> i32 {
        let mut locals = [first, second, 0, 1];
        self.run(&self.helpers[helper], &mut locals).err().unwrap_or(locals[2])
    }

    /// A `return` leaves as the error.
    fn run(&mut self, block: &Block, locals: &mut [i32; LOCALS]) -> Result<(), i32> {
        for statement in &block.0 {
            match statement {
                Statement::Assign(local, value) => locals[*local] = self.value(value, locals),
                Statement::Store(cell, value) => self.cells[*cell] = self.value(value, locals),
                Statement::If(test, yes, no) => {
                    let taken = if self.value(test, locals) != 0 { yes } else { no };
                    self.run(taken, locals)?;
                }
                Statement::Repeat(_, times, body) => (0..*times).try_for_each(|_| self.run(body, locals))?,
                Statement::Return(value) => return Err(self.value(value, locals)),
            }
        }
        Ok(())
    }

    fn value(&mut self, expr: &Expr, locals: &[i32; LOCALS]) -> i32 {
        match expr {
            Expr::Number(number) => *number,
            Expr::Local(local) => locals[*local],
            Expr::Cell(index) => self.cells[self.value(index, locals) as usize % CELLS],
            Expr::Choose(parts) => {
                let taken = if self.value(&parts[0], locals) != 0 { 1 } else { 2 };
                self.value(&parts[taken], locals)
            }
            Expr::Call(helper, args) => {
                let [first, second] = args.each_ref().map(|arg| self.value(arg, locals));
                self.call(*helper, first, second)
            }
            Expr::Binary(operator, sides) => {
                let lhs = self.value(&sides[0], locals);
                let mut rhs = || self.value(&sides[1], locals);
                match *operator {
                    "+" => lhs.wrapping_add(rhs()),
                    "-" => lhs.wrapping_sub(rhs()),
                    "*" => lhs.wrapping_mul(rhs()),
                    "&" => lhs & rhs(),
                    "^" => lhs ^ rhs(),
                    "<" => (lhs < rhs()).into(),
                    "==" => (lhs == rhs()).into(),
                    ">=" => (lhs >= rhs()).into(),
                    "!=" => (lhs != rhs()).into(),
                    "&&" => (lhs != 0 && rhs() != 0).into(),
                    _ => (lhs != 0 || rhs() != 0).into(),
                }
            }
        }
    }
}

#[test]
fn optimised_models_do_what_their_trees_say() {
    for seed in 0..600 {
        let mut generator = Generator { rng: Rng::with_seed(seed), callable: 0 };
        let (mut helpers, mut library) = (Vec::new(), "cell c(n: int): int\ncell out: int\n".to_owned());
        for index in 0..HELPERS {
            generator.callable = index;
            let body = generator.block(2);
            library += &format!(
                "def f{index}(v0: int, v1: int) -> int {{\nlet v2 = 0 let v3 = 1\n{body}return v2\n}}\n"
            );
            helpers.push(body);
        }
        library += &format!("action Run(n: int) {{ out = f{}(n, c(0)) }}", HELPERS - 1);

        let mut player = player(&library, "True()", "Run(2)");
        let mut walk = Walk { helpers: &helpers, cells: std::array::from_fn(|_| generator.rng.i32(-1..4)) };
        for (index, value) in walk.cells.iter().enumerate() {
            player.set(&format!("c.{index}"), value);
        }
        let out = walk.call(HELPERS - 1, 2, walk.cells[0]);
        assert_eq!(player.nodes("talk", &[1]), "S0 {T0,T1} end", "seed {seed}\n{library}");
        let cell = |name: &str| player.session.get(name).and_then(|value| value.as_int()).unwrap();
        let cells = std::array::from_fn(|index| cell(&format!("c.{index}")));
        assert_eq!((cell("out"), cells), (out, walk.cells), "seed {seed}\n{library}\n{}", player.listing());
    }
}
