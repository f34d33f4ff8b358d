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
                let rest = &text[offset(text, count(start))..];
                string(rest[..offset(rest, count(length))].into())
            }
            (Builtin::Find, [Str(text), Str(needle), Int(start)]) => {
                Int(find(text, needle, count(start)).map_or(-1, |position| position as i32))
            }
            (Builtin::Upper, [Str(text)]) => string(text.to_ascii_uppercase()),
            (Builtin::Lower, [Str(text)]) => string(text.to_ascii_lowercase()),
            (Builtin::IntToString, [Int(number)]) => string(number.to_string()),
            (Builtin::StringToInt, [Str(text)]) => Int(leading_number(text, false) as i32),
            (Builtin::FloatToString, [Float(number), Int(width), Int(decimals)]) => {
                string(format!("{number:0$.1$}", count(width).min(64), count(decimals).min(32)))
            }
            (Builtin::StringToFloat, [Str(text)]) => float(leading_number(text, true) as f32),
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

/// Where the character at a position starts, or else the end.
#[inline(never)]
fn offset(text: &str, position: usize) -> usize {
    text.char_indices().nth(position).map_or(text.len(), |(offset, _)| offset)
}

fn find(text: &str, needle: &str, start: usize) -> Option<usize> {
    let rest = Some(&text[offset(text, start)..]).filter(|rest| !rest.is_empty())?;
    Some(start + rest[..rest.find(needle)?].chars().count())
}

/// Reads a double as C's `atof` does, with no exponent. The standard parser would add 20 KB to a game, to
/// round the sixteenth digit of a number that is then cut to seven.
fn leading_number(text: &str, point_allowed: bool) -> f64 {
    let text = text.trim_start();
    let (mut number, mut scale, mut has_point, mut has_digits) = (0.0, 1.0, false, false);
    for byte in text.strip_prefix(['+', '-']).unwrap_or(text).bytes() {
        match byte {
            b'.' if point_allowed && !has_point => has_point = true,
            b'0'..=b'9' if has_point && (number > 1e18 || scale > 1e100) => break,
            b'0'..=b'9' => {
                number = number * 10.0 + f64::from(byte - b'0');
                scale *= if has_point { 10.0 } else { 1.0 };
                has_digits = true;
            }
            _ => break,
        }
    }
    if has_digits && text.starts_with('-') { -number / scale } else { number / scale }
}

#[cfg(test)]
mod tests {
    use super::leading_number;

    #[test]
    fn a_leading_number_equals_that_of_the_standard_parser() {
        let long = ["9".repeat(400), format!("0.{}", "3".repeat(400)), format!("0.{}7", "0".repeat(400))];
        let edges =
            ["-0", "+.5", "7.", "2147483648", "-2147483649", "16777217", "0.000000000000000000000000000001"];
        let spread = (1..20_000u64)
            .map(|n| format!("{}.{}", n * n % 9973, n.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (n % 64)));
        for text in edges.map(String::from).into_iter().chain(long).chain(spread) {
            let expected: f64 = text.parse().unwrap();
            let found = leading_number(&format!(" {text}x1"), true);
            assert_eq!((found as f32).to_bits(), (expected as f32).to_bits(), "{text}");
            if !text.contains('.') {
                assert_eq!(leading_number(&format!("{text}.9"), false) as i32, expected as i32, "{text}");
            }
        }
        for text in ["", "-", ".", "-.", "+-1", "x1"] {
            assert_eq!(leading_number(text, true).to_bits(), 0, "{text}");
        }
    }
}
