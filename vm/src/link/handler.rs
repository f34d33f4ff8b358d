//! The closures that a game binds, and what they are given.

use std::fmt;

use crate::bytecode::ImportId;
use crate::world::Cells;
use crate::{Call, CellKey, Error, Import, Reply, Type, Value};

/// A call of a bound import, with the cells of the session that makes it.
pub struct HostCall<'a> {
    pub(crate) cells: Cells<'a>,
    pub(crate) import: ImportId,
    /// The actor, and then the arguments.
    pub(crate) words: &'a [i32],
}

impl HostCall<'_> {
    /// The import, the actor and the arguments.
    pub fn call(&self) -> Call<'_> {
        Call { view: self.cells.view(), import: self.import, words: self.words, pending: false }
    }

    /// As [`Session::get`](crate::Session::get).
    pub fn get(&self, cell: impl CellKey) -> Option<Value<'_>> {
        self.cells.get(cell)
    }

    /// As [`Session::set`](crate::Session::set).
    pub fn set<'v>(&mut self, cell: impl CellKey, value: impl Into<Value<'v>>) -> Result<(), Error> {
        self.cells.set(cell, value)
    }

    fn string(&self, index: usize) -> &str {
        let ty = self.cells.pack.tables().import_params.at(self.import.0).at(index as u32);
        self.cells.view().string(ty, self.words[index + 1])
    }
}

impl fmt::Debug for HostCall<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.call().fmt(f)
    }
}

/// A closure that [`Linker::bind`](crate::Linker::bind) takes: `Fn(&mut Game, A, B, ...) -> R`, with up to
/// twelve arguments.
///
/// | In the pack | Argument | Result |
/// |---|---|---|
/// | int, bool | `i32` or `bool` | `i32` or `bool` |
/// | float | `f32` | `f32` |
/// | string, object | `&str` or `String` | `String` or `&'static str` |
/// | text, node | `&str` or `String` | |
/// | no result | | `()` |
pub trait Handler<Game, Signature>: sealed::Handler<Game, Signature> {}

impl<Game, Signature, H: sealed::Handler<Game, Signature>> Handler<Game, Signature> for H {}

pub(super) fn fits(import: &Import<'_>, params: &[Type], result: Option<Type>) -> bool {
    let reads = |(given, taken): (Type, &Type)| {
        given.shares_words_with(*taken) || matches!((given, taken), (Type::Text | Type::Node, Type::String))
    };
    let answers = match (import.result(), result) {
        (Some(expected), Some(found)) => expected.shares_words_with(found),
        (expected, found) => expected == found,
    };
    answers && import.params().len() == params.len() && import.params().zip(params).all(reads)
}

mod sealed {
    use super::{HostCall, Reply, Type};

    pub trait Handler<Game, Signature>: Send + Sync + 'static {
        const PARAMS: &'static [Type];
        const RESULT: Option<Type>;

        fn call(&self, game: &mut Game, call: &HostCall<'_>) -> Reply<'static>;
    }

    pub trait Param {
        const TYPE: Type;
        /// The same type, borrowing from the call.
        type Of<'a>;

        fn read<'a>(call: &'a HostCall<'_>, index: usize) -> Self::Of<'a>;
    }

    pub trait Outcome: Into<Reply<'static>> {
        const TYPE: Option<Type>;
    }
}

macro_rules! params {
    ($($rust:ty, $borrowed:ty: $ty:ident = |$call:ident, $index:ident| $read:expr;)*) => {$(
        impl sealed::Param for $rust {
            const TYPE: Type = Type::$ty;
            type Of<'a> = $borrowed;

            #[inline]
            fn read<'a>($call: &'a HostCall<'_>, $index: usize) -> Self::Of<'a> {
                $read
            }
        }
    )*};
}

params! {
    i32, i32: Int = |call, index| call.words[index + 1];
    bool, bool: Bool = |call, index| call.words[index + 1] != 0;
    f32, f32: Float = |call, index| f32::from_bits(call.words[index + 1] as u32);
    &str, &'a str: String = |call, index| call.string(index);
    String, String: String = |call, index| call.string(index).to_owned();
}

macro_rules! outcomes {
    ($($rust:ty = $ty:expr;)*) => {$(
        impl sealed::Outcome for $rust {
            const TYPE: Option<Type> = $ty;
        }
    )*};
}

outcomes! {
    () = None;
    i32 = Some(Type::Int);
    bool = Some(Type::Bool);
    f32 = Some(Type::Float);
    String = Some(Type::String);
    &'static str = Some(Type::String);
}

/// The first `Fn` bound lets the compiler infer the parameters, and the second lets them borrow.
macro_rules! handlers {
    ($($param:ident $index:tt)*) => {
        impl<Game, Closure, R: sealed::Outcome, $($param: sealed::Param),*>
            sealed::Handler<Game, fn($($param),*) -> R> for Closure
        where
            Closure: Fn(&mut Game, $($param),*) -> R + Send + Sync + 'static,
            Closure: for<'a> Fn(&mut Game, $($param::Of<'a>),*) -> R,
        {
            const PARAMS: &'static [Type] = &[$($param::TYPE),*];
            const RESULT: Option<Type> = R::TYPE;

            fn call(&self, game: &mut Game, _call: &HostCall<'_>) -> Reply<'static> {
                fn apply<Game, R, $($param),*>(
                    closure: impl Fn(&mut Game, $($param),*) -> R,
                    game: &mut Game,
                    _args: ($($param,)*),
                ) -> R {
                    closure(game, $(_args.$index),*)
                }
                let args = ($($param::read(_call, $index),)*);
                apply::<Game, R, $($param::Of<'_>),*>(self, game, args).into()
            }
        }
    };
}

handlers!();
handlers!(A 0);
handlers!(A 0 B 1);
handlers!(A 0 B 1 C 2);
handlers!(A 0 B 1 C 2 D 3);
handlers!(A 0 B 1 C 2 D 3 E 4);
handlers!(A 0 B 1 C 2 D 3 E 4 F 5);
handlers!(A 0 B 1 C 2 D 3 E 4 F 5 G 6);
handlers!(A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7);
handlers!(A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8);
handlers!(A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9);
handlers!(A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9 K 10);
handlers!(A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9 K 10 L 11);
