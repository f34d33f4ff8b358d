//! Pure functions on strings and floats.

use std::borrow::Cow;

use super::operator::{byte_enum, same_on_any_machine};
use crate::Type;

byte_enum! {
    /// A pure function. Positions in strings count characters from 0, and angles are in radians.
    Builtin {
        Concat = 0 "concat",
        Length = 1 "length",
        /// `(string, start, count)`, cut to fit the string.
        Substring = 2 "substring",
        /// `(string, needle, start)`, or -1.
        Find = 3 "find",
        Upper = 4 "upper",
        Lower = 5 "lower",
        IntToString = 6 "int_to_string",
        /// Reads the leading number, or gives 0.
        StringToInt = 7 "string_to_int",
        /// `(float, width, decimals)`.
        FloatToString = 8 "float_to_string",
        /// Reads the leading number, or gives 0.
        StringToFloat = 9 "string_to_float",
        IntToFloat = 10 "int_to_float",
        /// Rounds toward zero and saturates.
        FloatToInt = 11 "float_to_int",
        Sqrt = 12 "sqrt",
        Pow = 13 "pow",
        Log = 14 "log",
        Sin = 15 "sin",
        Cos = 16 "cos",
        Atan2 = 17 "atan2",
    }
}

/// An argument or the result of a [`Builtin`].
#[derive(Clone, Debug, PartialEq)]
pub enum Scalar<'a> {
    Int(i32),
    Float(f32),
    Str(Cow<'a, str>),
}

impl Builtin {
    /// The types of the parameters and of the result.
    pub fn signature(self) -> (&'static [Type], Type) {
        use Type::{Float, Int, String};
        match self {
            Builtin::Concat => (&[String, String], String),
            Builtin::Length | Builtin::StringToInt => (&[String], Int),
            Builtin::Substring => (&[String, Int, Int], String),
            Builtin::Find => (&[String, String, Int], Int),
            Builtin::Upper | Builtin::Lower => (&[String], String),
            Builtin::IntToString => (&[Int], String),
            Builtin::FloatToString => (&[Float, Int, Int], String),
            Builtin::StringToFloat => (&[String], Float),
            Builtin::IntToFloat => (&[Int], Float),
            Builtin::FloatToInt => (&[Float], Int),
            Builtin::Sqrt | Builtin::Log | Builtin::Sin | Builtin::Cos => (&[Float], Float),
            Builtin::Pow | Builtin::Atan2 => (&[Float, Float], Float),
        }
    }

    /// Gives `None` when the arguments do not fit the signature.
    pub fn apply(self, args: &[Scalar<'_>]) -> Option<Scalar<'static>> {
        use Scalar::{Float, Int, Str};
        let string = |text: String| Str(Cow::Owned(text));
        let float = |value: f32| Float(same_on_any_machine(value));
        let count = |number: &i32| (*number).max(0) as usize;
        Some(match (self, args) {
            (Builtin::Concat, [Str(left), Str(right)]) => string([&**left, &**right].concat()),
            (Builtin::Length, [Str(text)]) => Int(text.chars().count() as i32),
            (Builtin::Substring, [Str(text), Int(start), Int(length)]) => {
                string(text.chars().skip(count(start)).take(count(length)).collect())
            }
            (Builtin::Find, [Str(text), Str(needle), Int(start)]) => {
                Int(find(text, needle, count(start)).map_or(-1, |position| position as i32))
            }
            (Builtin::Upper, [Str(text)]) => string(text.to_ascii_uppercase()),
            (Builtin::Lower, [Str(text)]) => string(text.to_ascii_lowercase()),
            (Builtin::IntToString, [Int(number)]) => string(number.to_string()),
            (Builtin::StringToInt, [Str(text)]) => {
                Int(leading_number(text, false).parse::<f64>().map_or(0, |number| number as i32))
            }
            (Builtin::FloatToString, [Float(number), Int(width), Int(decimals)]) => {
                string(format!("{number:0$.1$}", count(width).min(64), count(decimals).min(32)))
            }
            (Builtin::StringToFloat, [Str(text)]) => float(leading_number(text, true).parse().unwrap_or(0.0)),
            (Builtin::IntToFloat, [Int(number)]) => Float(*number as f32),
            (Builtin::FloatToInt, [Float(number)]) => Int(*number as i32),
            (Builtin::Sqrt, [Float(number)]) => float(libm::sqrtf(*number)),
            (Builtin::Pow, [Float(base), Float(exponent)]) => float(libm::powf(*base, *exponent)),
            (Builtin::Log, [Float(number)]) => float(libm::logf(*number)),
            (Builtin::Sin, [Float(angle)]) => float(libm::sinf(*angle)),
            (Builtin::Cos, [Float(angle)]) => float(libm::cosf(*angle)),
            (Builtin::Atan2, [Float(y), Float(x)]) => float(libm::atan2f(*y, *x)),
            _ => return None,
        })
    }
}

fn find(text: &str, needle: &str, start: usize) -> Option<usize> {
    let (offset, _) = text.char_indices().nth(start)?;
    let found = text[offset..].find(needle)?;
    Some(start + text[offset..offset + found].chars().count())
}

fn leading_number(text: &str, mut point_allowed: bool) -> &str {
    let text = text.trim_start();
    let end = text.char_indices().find(|&(at, character)| match character {
        '+' | '-' => at > 0,
        '.' => !std::mem::take(&mut point_allowed),
        _ => !character.is_ascii_digit(),
    });
    &text[..end.map_or(text.len(), |(at, _)| at)]
}
