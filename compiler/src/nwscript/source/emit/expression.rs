//! Expressions, each of which leaves its value on the stack.

use super::names::Place;
use super::{Emitter, Result};
use crate::diagnostic::codes;
use crate::ir::{Arith, Cmp, Type, Value};
use crate::nwscript::code::{Binary, Op, Span, Unary};
use crate::nwscript::engine::Kind;
use crate::nwscript::source::syntax::{Expr, Form, Name, Operator};

impl<'a> Emitter<'a> {
    /// An expression that must have this type.
    pub(super) fn value(&mut self, expr: &'a Expr, expected: Kind) -> Result<()> {
        let found = self.expression(expr)?;
        self.expect(expr, found, expected)
    }

    /// An expression whose value is not needed.
    pub(super) fn effect(&mut self, expr: &'a Expr) -> Result<()> {
        let depth = self.depth;
        self.expression(expr)?;
        self.drop_to(depth);
        Ok(())
    }

    /// Jumps if the condition's truth is `wanted`.
    pub(super) fn branch(&mut self, condition: &'a Expr, wanted: bool, target: usize) -> Result<()> {
        self.value(condition, Kind::Int)?;
        self.push(Op::JumpIf(wanted, target), 1, 0);
        Ok(())
    }

    fn expect(&self, expr: &Expr, found: Kind, expected: Kind) -> Result<()> {
        if found == expected {
            return Ok(());
        }
        let fault =
            self.fault(&codes::TYPE_MISMATCH, &expr.span, format!("expected `{expected}`, found `{found}`"));
        Err(match conversion(found, expected) {
            Some(routine) => fault.with_help(format!("pass it through `{routine}`")),
            None => fault,
        })
    }

    fn expression(&mut self, expr: &'a Expr) -> Result<Kind> {
        self.nested(&expr.span, |emitter| match &expr.form {
            _ if let Some(place) = emitter.place(expr)? => Ok(emitter.read(place)),
            Form::Literal(value) => Ok(emitter.literal(*value)),
            Form::Vector(axes) => emitter.vector(axes),
            Form::Name(name) => emitter.constant(*name, &expr.span),
            Form::Call(name, args) => emitter.call(name, args),
            Form::Members(whole, path) => emitter.part_of(whole, path),
            Form::Unary(operator, operand) => emitter.unary(*operator, operand),
            Form::Step { target, by, gives_old_value } => emitter.step(target, *by, *gives_old_value),
            Form::Chain(first, rest) => {
                let first = emitter.expression(first)?;
                rest.iter().try_fold(first, |lhs, (operator, rhs)| emitter.binary(lhs, operator, rhs))
            }
            Form::Choose(parts) => emitter.choose(parts),
            Form::Assign(operator, sides) => emitter.assign(operator.as_ref(), sides),
        })
    }

    /// The variable or member that an expression names, if any.
    fn place(&self, expr: &Expr) -> Result<Option<Place>> {
        Ok(match &expr.form {
            Form::Name(name) => self.variable(*name),
            Form::Members(whole, path) if let Some(whole) = self.place(whole)? => {
                let (offset, kind) = self.member(whole.kind, path)?;
                Some(Place { start: whole.start + offset, kind, ..whole })
            }
            _ => None,
        })
    }

    fn target(&mut self, expr: &'a Expr) -> Result<Place> {
        if let Some(place) = self.place(expr)? {
            return Ok(place);
        }
        // An unknown name is the likelier cause.
        self.expression(expr)?;
        Err(self.fault(&codes::TYPE_MISMATCH, &expr.span, "only a variable can be changed"))
    }

    fn read(&mut self, place: Place) -> Kind {
        let span = self.span_of(place);
        self.push(Op::Read(span), 0, span.cells);
        place.kind
    }

    fn literal(&mut self, value: Value) -> Kind {
        let ty = value.ty(&[]);
        self.push(Op::Push(ty, value), 0, 1);
        match ty {
            Type::Float => Kind::Float,
            Type::String => Kind::String,
            _ => Kind::Int,
        }
    }

    fn vector(&mut self, axes: &'a [Expr]) -> Result<Kind> {
        if let Some(surplus) = axes.get(3) {
            return Err(self.fault(&codes::TYPE_MISMATCH, &surplus.span, "a vector has only three axes"));
        }
        axes.iter().try_for_each(|axis| self.value(axis, Kind::Float))?;
        (axes.len()..3).for_each(|_| self.push(Op::push_default(Type::Float), 0, 1));
        Ok(Kind::Vector)
    }

    fn part_of(&mut self, whole: &'a Expr, path: &[Name]) -> Result<Kind> {
        let whole = self.expression(whole)?;
        let (start, kind) = self.member(whole, path)?;
        let (of, cells) = (self.cells(whole), self.cells(kind));
        self.push(Op::Keep { of, start, cells }, of, cells);
        Ok(kind)
    }

    fn unary(&mut self, operator: Unary, operand: &'a Expr) -> Result<Kind> {
        let kind = self.expression(operand)?;
        if (operator, kind) != (Unary::Negate, Kind::Float) {
            self.expect(operand, kind, Kind::Int)?;
        }
        self.push(Op::Unary(operator), 1, 1);
        Ok(kind)
    }

    fn step(&mut self, target: &'a Expr, by: i32, gives_old_value: bool) -> Result<Kind> {
        let place = self.target(target)?;
        self.expect(target, place.kind, Kind::Int)?;
        if gives_old_value {
            self.read(place);
        }
        self.push(Op::Step(self.span_of(place), by), 0, 0);
        if !gives_old_value {
            self.read(place);
        }
        Ok(Kind::Int)
    }

    /// The left operand is on the stack already.
    fn binary(&mut self, lhs: Kind, Operator { binary, span }: &Operator, rhs: &'a Expr) -> Result<Kind> {
        let (start, operate, done) = (self.label(), self.label(), self.label());
        if lhs == Kind::Int && matches!(binary, Binary::Both | Binary::Either) {
            self.push(Op::Read(Span::TOP), 0, 1);
            self.push(Op::JumpIf(false, if *binary == Binary::Both { done } else { start }), 1, 0);
            if *binary == Binary::Either {
                // A second copy stands in for the right operand, so that the result is 1 and not just true.
                self.program.ops.extend([Op::Read(Span::TOP), Op::Jump(operate)]);
            }
        }
        self.bind(start);
        let rhs = self.expression(rhs)?;
        let Some(result) = result_of(*binary, lhs, rhs) else {
            let message = format!("`{}` does not take `{lhs}` and `{rhs}`", &self.source.text[span.clone()]);
            return Err(self.fault(&codes::TYPE_MISMATCH, span, message));
        };
        let sizes = [self.cells(lhs), self.cells(rhs)];
        self.bind(operate);
        self.push(Op::Binary(*binary, sizes), sizes[0] + sizes[1], self.cells(result));
        self.bind(done);
        Ok(result)
    }

    fn choose(&mut self, [condition, yes, no]: &'a [Expr; 3]) -> Result<Kind> {
        let (otherwise, done) = (self.label(), self.label());
        self.branch(condition, false, otherwise)?;
        let kind = self.expression(yes)?;
        self.push(Op::Jump(done), self.cells(kind), 0);
        self.bind(otherwise);
        self.value(no, kind)?;
        self.bind(done);
        Ok(kind)
    }

    fn assign(&mut self, operator: Option<&Operator>, [target, value]: &'a [Expr; 2]) -> Result<Kind> {
        let place = self.target(target)?;
        let found = match operator {
            Some(operator) => {
                self.read(place);
                self.binary(place.kind, operator, value)?
            }
            None => self.expression(value)?,
        };
        self.expect(value, found, place.kind)?;
        self.push(Op::Write(self.span_of(place)), 0, 0);
        Ok(place.kind)
    }
}

fn result_of(binary: Binary, lhs: Kind, rhs: Kind) -> Option<Kind> {
    use Arith::{Add, Div, Mul, Sub};
    use Kind::{Float, Int, String, Vector, Void};
    Some(match (binary, lhs, rhs) {
        (_, Int, Int) | (Binary::Compare(_), Float, Float) => Int,
        (Binary::Compare(Cmp::Eq | Cmp::Ne), ..) if lhs == rhs && lhs != Void => Int,
        (Binary::Arith(Add | Sub | Mul | Div), Int | Float, Int | Float) => Float,
        (Binary::Arith(Add), String, String) => String,
        (Binary::Arith(Add | Sub), Vector, Vector)
        | (Binary::Arith(Mul | Div), Vector, Float)
        | (Binary::Arith(Mul), Float, Vector) => Vector,
        _ => return None,
    })
}

fn conversion(from: Kind, to: Kind) -> Option<&'static str> {
    Some(match (from, to) {
        (Kind::Int, Kind::Float) => "IntToFloat",
        (Kind::Int, Kind::String) => "IntToString",
        (Kind::Float, Kind::Int) => "FloatToInt",
        (Kind::Float, Kind::String) => "FloatToString",
        (Kind::String, Kind::Int) => "StringToInt",
        (Kind::String, Kind::Float) => "StringToFloat",
        (Kind::Object, Kind::Int) => "GetIsObjectValid",
        _ => return None,
    })
}
