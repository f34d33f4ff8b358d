//! The three banks of registers, and the expressions over them.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::syntax::{Expr, ExprKind, Operator, REGISTERS, Script};
use crate::ir::{Arith, Builder, Cell, Cmp, Family, Label, Place, Symbol, Value};
use crate::library::Library;

pub(super) const SYSTEM: Range<i32> = 0..100;
const PRIVATE: Range<i32> = 100..200;
/// The income or expense that a run causes, which the game sets to 0 before each.
const NEW_INCOME: i32 = 17;

pub(super) fn is_read_back(register: i32) -> bool {
    matches!(register, 2 | 9 | 11..=13 | NEW_INCOME | 23 | 31 | 80..=99)
}

pub(super) struct Registers {
    world: Arc<Family>,
    private: Arc<Family>,
    working: Arc<Family>,
    owner: Symbol,
    /// The system registers that the script may write. A run works on copies, so that a fault leaves them alone.
    written: BTreeSet<i32>,
    /// All of them, for computed indices.
    table: OnceLock<Arc<[Cell]>>,
}

impl Registers {
    pub(super) fn new(script: &Script, owner: Symbol, library: &Library) -> Registers {
        let (mut written, mut writes_any) = (BTreeSet::new(), false);
        for expr in script.lines.iter().filter_map(|line| line.kind.expr()) {
            expr.walk(&mut |part| match part.assigned().map(Expr::constant) {
                Some(Some(register)) if SYSTEM.contains(&register) => drop(written.insert(register)),
                Some(None) => writes_any = true,
                _ => {}
            });
        }
        if writes_any {
            written.extend(SYSTEM);
        }
        let family = |name| library.family(name).expect("the library declares the banks").clone();
        let (world, private, working) = (family("reg"), family("private_reg"), family("working"));
        Registers { world, private, working, owner, written, table: OnceLock::new() }
    }

    /// What the game does before a run.
    pub(super) fn fill(&self, code: &mut Builder) {
        for &register in self.written.iter().filter(|&&register| register != NEW_INCOME) {
            let value = code.load(self.world.place(&[register.into()]));
            code.store(Place::Cell(self.cell(register)), value);
        }
    }

    /// What the game does after a run that ends well.
    pub(super) fn read_back(&self, code: &mut Builder) {
        for &register in self.written.iter().filter(|&&register| is_read_back(register)) {
            let value = code.load(Place::Cell(self.cell(register)));
            code.store(self.world.place(&[register.into()]), value);
        }
    }

    pub(super) fn skip_unless(&self, code: &mut Builder, test: &Expr, skip: Label) {
        let value = self.evaluate(code, test);
        code.branch(Cmp::Eq, value, 0, skip);
    }

    pub(super) fn evaluate(&self, code: &mut Builder, expr: &Expr) -> Value {
        match &expr.kind {
            ExprKind::Number(number) => (*number).into(),
            ExprKind::Group(inner) => self.evaluate(code, inner),
            ExprKind::Register(index) => {
                let place = self.place(code, index);
                code.load(place)
            }
            ExprKind::Negate(operand) => {
                let operand = self.evaluate(code, operand);
                code.arith(Arith::Sub, 0, operand)
            }
            ExprKind::Binary(_, sides) if let Some(index) = expr.assigned() => {
                let (place, value) = (self.place(code, index), self.evaluate(code, &sides[1]));
                code.store(place, value);
                value
            }
            ExprKind::Binary(operator, sides) => {
                let (lhs, rhs) = (self.evaluate(code, &sides[0]), self.evaluate(code, &sides[1]));
                match *operator {
                    Operator::Roll => code.roll(lhs, rhs),
                    Operator::Arith(op) => code.arith(op, lhs, rhs),
                    Operator::Compare(cmp) => code.compare(cmp, lhs, rhs),
                    logical => {
                        let (lhs, rhs) = (code.compare(Cmp::Ne, lhs, 0), code.compare(Cmp::Ne, rhs, 0));
                        code.arith(if logical == Operator::And { Arith::And } else { Arith::Or }, lhs, rhs)
                    }
                }
            }
        }
    }

    fn place(&self, code: &mut Builder, index: &Expr) -> Place {
        match index.constant() {
            Some(register) if REGISTERS.contains(&register) => Place::Cell(self.cell(register)),
            _ => {
                let table =
                    self.table.get_or_init(|| REGISTERS.map(|register| self.cell(register)).collect());
                Place::Indexed(table.clone(), self.evaluate(code, index))
            }
        }
    }

    fn cell(&self, register: i32) -> Cell {
        let cell = if PRIVATE.contains(&register) {
            self.private.cell(&[self.owner.into(), register.into()], |_| None)
        } else if self.written.contains(&register) || register == NEW_INCOME {
            self.working.cell(&[register.into()], |_| None)
        } else {
            self.world.cell(&[register.into()], |_| None)
        };
        cell.expect("the keys are constant")
    }
}
