//! The parameters that a dialog gives a script.

use dlgc_vm::bytecode::Scalar;

use crate::ir::{Builtin, Param, Symbol, Type, Value};

pub(crate) enum Arguments<'a> {
    /// NWN: keys and values for `GetScriptParam`. Empty before the Enhanced Edition, and in KotOR 1.
    Named(&'a [(Symbol, Symbol)]),
    /// NWN2: constant arguments of the entry point.
    Positional(&'a [Value]),
    /// KotOR 2: for `GetScriptParameter` and `GetScriptStringParameter`.
    Numbered([i32; 5], Symbol),
}

/// How a script is called. It is compiled once for each.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Signature {
    pub convention: Convention,
    pub types: Vec<Type>,
    pub result: Option<Type>,
}

/// The kinds of [`Arguments`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Convention {
    Named,
    Positional,
    Numbered,
}

impl Signature {
    /// That of the scripts which this one runs. Only numbered parameters stay visible to them.
    pub(super) fn passed_on(&self) -> Signature {
        let types = if self.convention == Convention::Numbered { self.types.clone() } else { Vec::new() };
        Signature { convention: self.convention, types, result: None }
    }
}

impl Arguments<'_> {
    pub(super) fn signature(&self, result: Option<Type>) -> Signature {
        let convention = match self {
            Arguments::Named(_) => Convention::Named,
            Arguments::Positional(_) => Convention::Positional,
            Arguments::Numbered(..) => Convention::Numbered,
        };
        Signature { convention, types: self.values().into_iter().map(type_of).collect(), result }
    }

    /// The arguments of the script's host call.
    pub(super) fn values(&self) -> Vec<Value> {
        match *self {
            Arguments::Named(pairs) => {
                pairs.iter().flat_map(|&(key, value)| [key.into(), value.into()]).collect()
            }
            Arguments::Positional(values) => values.to_vec(),
            Arguments::Numbered(numbers, string) => {
                numbers.into_iter().map(Value::Int).chain([string.into()]).collect()
            }
        }
    }

    /// The arguments for a user's declaration of the script: by key, by position, or by type and number.
    pub(super) fn fitted_to(&self, params: &[Param]) -> Vec<Value> {
        let mut numbers_taken = 0;
        let fit = |(position, param): (usize, &Param)| {
            let given = match *self {
                Arguments::Named(pairs) => pairs
                    .iter()
                    .find(|(key, _)| key.eq_ignore_ascii_case(&param.name))
                    .map(|pair| pair.1.into()),
                Arguments::Positional(values) => values.get(position).copied(),
                Arguments::Numbered(_, string) if param.ty.shares_words_with(Type::String) => {
                    Some(string.into())
                }
                Arguments::Numbered(numbers, _) => {
                    numbers_taken += 1;
                    numbers.get(numbers_taken - 1).map(|&number| number.into())
                }
            };
            let converted = given.and_then(|value| convert(value, param.ty));
            converted.or(param.default).unwrap_or(Value::default_of(param.ty))
        };
        params.iter().enumerate().map(fit).collect()
    }
}

fn type_of(constant: Value) -> Type {
    match constant {
        Value::Float(_) => Type::Float,
        Value::Str(_) => Type::String,
        _ => Type::Int,
    }
}

fn convert(constant: Value, ty: Type) -> Option<Value> {
    let parse = |builtin: Builtin, text: Symbol| builtin.apply(&[Scalar::Str(text.as_str().into())]);
    match (constant, ty) {
        (Value::Int(number), Type::Bool) => Some((number != 0).into()),
        (Value::Int(number), Type::Float) => Some((number as f32).into()),
        (Value::Str(text), Type::Int | Type::Bool) => match parse(Builtin::StringToInt, text)? {
            Scalar::Int(number) => convert(number.into(), ty),
            _ => None,
        },
        (Value::Str(text), Type::Float) => match parse(Builtin::StringToFloat, text)? {
            Scalar::Float(number) => Some(number.into()),
            _ => None,
        },
        _ => type_of(constant).shares_words_with(ty).then_some(constant),
    }
}
