//! The operators. Those that globals are set up with fold here, so that such globals count as constants.

use super::function::{ACTOR, Slot, Writer};
use super::survey::is_zero;
use super::{Result, refuse};
use crate::ir::{Arith, Builtin, Cmp, FloatArith, Type, Value};
use crate::nwscript::code::{Binary, Unary};

/// Longer strings are left for run time, so that folding cannot double one without end.
const LONGEST_FOLDED_STRING: usize = 1024;

impl Writer<'_, '_> {
    pub(super) fn unary(&mut self, operator: Unary) -> Result<()> {
        let operand = self.pop();
        let result = match operator {
            Unary::Negate if operand.ty == Type::Float => {
                Slot::new(Type::Float, self.float_arith(FloatArith::Mul, operand.value, (-1.0).into()))
            }
            Unary::Negate => Slot::new(Type::Int, self.arith(Arith::Sub, 0.into(), self.int(operand)?)),
            Unary::Complement => {
                Slot::new(Type::Int, self.arith(Arith::Xor, self.int(operand)?, (-1).into()))
            }
            Unary::Not => Slot::new(Type::Bool, self.compare(Cmp::Eq, self.int(operand)?, 0.into())),
        };
        self.frame.cells.push(result);
        Ok(())
    }

    pub(super) fn binary(&mut self, operator: Binary, sizes: [u32; 2]) -> Result<()> {
        let rhs = self.pop_many(sizes[1] as usize);
        let lhs = self.pop_many(sizes[0] as usize);
        let result = match (operator, &lhs[..], &rhs[..]) {
            (Binary::Compare(cmp @ (Cmp::Eq | Cmp::Ne)), ..) if lhs.len() == rhs.len() => {
                let equal = self.equal(&lhs, &rhs)?;
                Slot::new(
                    Type::Bool,
                    if cmp == Cmp::Eq { equal } else { self.compare(Cmp::Eq, equal, 0.into()) },
                )
            }
            (Binary::Compare(cmp), &[lhs], &[rhs]) => {
                let (lhs, rhs) = self.numbers(lhs, rhs)?;
                Slot::new(Type::Bool, self.compare(cmp, lhs, rhs))
            }
            (Binary::Both | Binary::Either, &[lhs], &[rhs]) => {
                self.int(lhs).and(self.int(rhs))?;
                Slot::new(Type::Bool, self.connect(operator == Binary::Either, lhs, rhs))
            }
            (Binary::ShiftMagnitude, &[lhs], &[rhs]) => {
                Slot::new(Type::Int, self.shift_magnitude(self.int(lhs)?, self.int(rhs)?))
            }
            (Binary::Arith(op), ..) => {
                // A float works on each axis of a vector.
                for axis in 0..lhs.len().max(rhs.len()) {
                    let result = self.calculate(op, lhs[axis % lhs.len()], rhs[axis % rhs.len()])?;
                    self.frame.cells.push(result);
                }
                return Ok(());
            }
            _ => return refuse(self.at, "an operator does not take vectors"),
        };
        self.frame.cells.push(result);
        Ok(())
    }

    fn calculate(&mut self, op: Arith, lhs: Slot, rhs: Slot) -> Result<Slot> {
        if op == Arith::Add && [lhs.ty, rhs.ty].contains(&Type::String) {
            let operands = [self.expect(lhs, Type::String)?, self.expect(rhs, Type::String)?];
            return Ok(Slot::new(Type::String, self.concat(operands)));
        }
        let floats = [lhs.ty, rhs.ty].contains(&Type::Float);
        let (lhs, mut rhs) = self.numbers(lhs, rhs)?;
        if matches!(op, Arith::Div | Arith::Rem) {
            rhs = self.divisor(rhs, if floats { Type::Float } else { Type::Int });
        }
        let op = match op {
            _ if !floats => return Ok(Slot::new(Type::Int, self.arith(op, lhs, rhs))),
            Arith::Add => FloatArith::Add,
            Arith::Sub => FloatArith::Sub,
            Arith::Mul => FloatArith::Mul,
            Arith::Div => FloatArith::Div,
            _ => return refuse(self.at, format!("`{}` does not take floats", op.name())),
        };
        Ok(Slot::new(Type::Float, self.float_arith(op, lhs, rhs)))
    }

    /// Stops the script on a zero, as the engine does.
    fn divisor(&mut self, divisor: Value, ty: Type) -> Value {
        if matches!(divisor, Value::Reg(_)) || is_zero(divisor) {
            let (zero, fine) = (self.compare(Cmp::Eq, divisor, Value::default_of(ty)), self.code.label());
            self.code.branch(Cmp::Eq, zero, 0, fine);
            self.call_model("ScriptError", &["division by zero".into()]);
            self.stop();
            self.code.bind(fine);
        }
        divisor
    }

    fn equal(&mut self, lhs: &[Slot], rhs: &[Slot]) -> Result<Value> {
        let mut all = Slot::new(Type::Bool, true);
        for (&lhs, &rhs) in lhs.iter().zip(rhs) {
            let ty = if lhs.value == Value::Int(0) { rhs.kind() } else { lhs.kind() };
            let (lhs, rhs) = match ty {
                Type::Int | Type::Float => self.numbers(lhs, rhs)?,
                _ => (self.expect(lhs, ty)?, self.expect(rhs, ty)?),
            };
            let same_object =
                (ty == Type::Object).then(|| self.call_model("SameObject", &[lhs, rhs])).flatten();
            let equal = same_object.unwrap_or_else(|| self.compare(Cmp::Eq, lhs, rhs));
            all = Slot::new(Type::Bool, self.connect(false, all, Slot::new(Type::Bool, equal)));
        }
        Ok(all.value)
    }

    /// `||` if an operand that is true decides it, and `&&` if one that is false does.
    fn connect(&mut self, deciding: bool, lhs: Slot, rhs: Slot) -> Value {
        match (lhs.truth, rhs.truth) {
            truths if truths.0 == Some(deciding) || truths.1 == Some(deciding) => deciding.into(),
            (Some(_), _) => self.truth(rhs),
            (_, Some(_)) => self.truth(lhs),
            _ => {
                let (lhs, rhs) = (self.truth(lhs), self.truth(rhs));
                let bits = self.code.arith(if deciding { Arith::Or } else { Arith::And }, lhs, rhs);
                self.code.compare(Cmp::Ne, bits, 0)
            }
        }
    }

    /// An int as 0 or 1.
    pub(super) fn truth(&mut self, slot: Slot) -> Value {
        match slot.truth {
            Some(truth) => truth.into(),
            None if slot.ty == Type::Bool => slot.value,
            None => self.code.compare(Cmp::Ne, slot.value, 0),
        }
    }

    fn shift_magnitude(&mut self, number: Value, by: Value) -> Value {
        // With `sign` as 0 or -1, `(n ^ sign) - sign` negates just the negative numbers.
        let sign = self.arith(Arith::Shr, number, 31.into());
        let flip = |writer: &mut Self, number| {
            let complement = writer.arith(Arith::Xor, number, sign);
            writer.arith(Arith::Sub, complement, sign)
        };
        let magnitude = flip(self, number);
        let shifted = self.arith(Arith::Shr, magnitude, by);
        flip(self, shifted)
    }

    fn int(&self, slot: Slot) -> Result<Value> {
        self.expect(slot, Type::Int).map(|_| slot.sharpened())
    }

    /// Two ints, or two floats if either is one.
    fn numbers(&mut self, lhs: Slot, rhs: Slot) -> Result<(Value, Value)> {
        let floats = [lhs.ty, rhs.ty].contains(&Type::Float);
        let mut number = |slot: Slot| match slot.value {
            value if slot.ty == Type::Float => Ok(value),
            _ if !floats => self.int(slot),
            Value::Int(number) => Ok((number as f32).into()),
            _ => self.int(slot).map(|value| self.code.builtin(Builtin::IntToFloat, &[value])),
        };
        Ok((number(lhs)?, number(rhs)?))
    }

    pub(super) fn arith(&mut self, op: Arith, lhs: Value, rhs: Value) -> Value {
        let folded =
            if let (Value::Int(lhs), Value::Int(rhs)) = (lhs, rhs) { op.apply(lhs, rhs) } else { None };
        folded.map_or_else(|| self.code.arith(op, lhs, rhs), Value::Int)
    }

    fn float_arith(&mut self, op: FloatArith, lhs: Value, rhs: Value) -> Value {
        let folded = match (lhs, rhs) {
            (Value::Float(lhs), Value::Float(rhs)) => op.apply(f32::from_bits(lhs), f32::from_bits(rhs)),
            _ => None,
        };
        folded.map_or_else(|| self.code.float_arith(op, lhs, rhs), Value::from)
    }

    fn compare(&mut self, cmp: Cmp, lhs: Value, rhs: Value) -> Value {
        match (lhs, rhs) {
            (Value::Int(lhs), Value::Int(rhs)) => cmp.holds(lhs, rhs).into(),
            _ => self.code.compare(cmp, lhs, rhs),
        }
    }

    fn concat(&mut self, operands: [Value; 2]) -> Value {
        match operands {
            [Value::Str(lhs), Value::Str(rhs)] if lhs.len() + rhs.len() <= LONGEST_FOLDED_STRING => {
                [lhs.as_str(), rhs.as_str()].concat().as_str().into()
            }
            _ => self.code.builtin(Builtin::Concat, &operands),
        }
    }

    /// Calls one of the built-in declarations that the language itself needs.
    fn call_model(&mut self, name: &str, args: &[Value]) -> Option<Value> {
        let definition =
            self.lifter.request.engine.models().definition(name).expect("`world.dlib` declares it");
        self.code.invoke(definition, ACTOR, args)
    }
}
