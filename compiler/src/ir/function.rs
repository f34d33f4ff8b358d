//! Functions and their instructions. The VM's instruction set documents the meaning that they share.

use std::sync::Arc;

use smallvec::SmallVec;

use super::{
    Arith, Builtin, Cell, Cmp, Definition, DialogKey, Ending, Family, FloatArith, FunctionId, FunctionKind,
    NodeId, Origin, Symbol, TextId, Type,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Reg(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Label(pub u32);

/// A register or a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Value {
    Reg(Reg),
    /// An int or a bool. As 0, also no text or no node.
    Int(i32),
    /// The bits of a float.
    Float(u32),
    /// A string, or the name of an object.
    Str(Symbol),
    Text(TextId),
    Node(NodeId),
}

pub(crate) type Values = SmallVec<[Value; 3]>;

impl Value {
    /// Its type, given those of the registers. A bool constant counts as an int, and an object as a string.
    pub(crate) fn ty(self, registers: &[Type]) -> Type {
        match self {
            Value::Reg(reg) => registers[reg.0 as usize],
            Value::Int(_) => Type::Int,
            Value::Float(_) => Type::Float,
            Value::Str(_) => Type::String,
            Value::Text(_) => Type::Text,
            Value::Node(_) => Type::Node,
        }
    }

    /// The word that the VM holds for it, if that is known before linking.
    pub(crate) fn word(self) -> Option<i32> {
        match self {
            Value::Int(number) => Some(number),
            Value::Float(bits) => Some(bits as i32),
            Value::Str(string) if string.is_empty() => Some(0),
            Value::Text(TextId(0)) => Some(0),
            _ => None,
        }
    }

    pub(crate) fn default_of(ty: Type) -> Value {
        match ty {
            Type::Float => Value::Float(0),
            Type::String | Type::Object => "".into(),
            _ => Value::Int(0),
        }
    }
}

macro_rules! value_from {
    ($($source:ty: $name:ident => $value:expr;)*) => {$(
        impl From<$source> for Value {
            fn from($name: $source) -> Value {
                $value
            }
        }
    )*};
}

value_from! {
    Reg: reg => Value::Reg(reg);
    i32: number => Value::Int(number);
    bool: truth => Value::Int(truth.into());
    f32: number => Value::Float(number.to_bits());
    Symbol: string => Value::Str(string);
    &str: string => Value::Str(string.into());
    TextId: text => Value::Text(text);
    NodeId: node => Value::Node(node);
}

/// Where a load or store goes.
#[derive(Clone, Debug)]
pub(crate) enum Place {
    Cell(Cell),
    /// Becomes a plain cell when the keys turn out to be constant. A node key must be constant.
    Keyed(Arc<Family>, Box<[Value]>),
    /// One of a row of cells of one type. An index outside the row is a fault.
    Indexed(Arc<[Cell]>, Value),
}

impl Place {
    pub(crate) fn ty(&self) -> Type {
        match self {
            Place::Cell(Cell { family, .. }) | Place::Keyed(family, _) => family.ty,
            Place::Indexed(cells, _) => cells.first().map_or(Type::Int, |cell| cell.family.ty),
        }
    }
}

/// Routines that dialogs share: a script, or the models of a library. They name no node or text.
#[derive(Debug)]
pub(crate) struct Module {
    /// Stays the same from build to build.
    pub name: Symbol,
    pub functions: Vec<Function>,
}

#[derive(Clone, Debug)]
pub(crate) enum Callee {
    /// In the same dialog or module.
    Local(FunctionId),
    /// In another dialog, whose front end numbers such functions so that others can work the id out.
    Foreign(DialogKey, FunctionId),
    Shared(Arc<Module>, FunctionId),
}

impl From<FunctionId> for Callee {
    fn from(id: FunctionId) -> Callee {
        Callee::Local(id)
    }
}

/// A use of one of the game's conditions or actions, with arguments of exactly its parameters' types.
#[derive(Clone, Debug)]
pub(crate) struct Invocation {
    pub definition: Arc<Definition>,
    /// The object that runs it: `self` in its model.
    pub actor: Value,
    pub args: Values,
}

#[derive(Clone, Debug)]
pub(crate) enum Inst {
    Label(Label),
    /// Says where the instructions after it come from.
    Origin(Origin),

    Move {
        dst: Reg,
        src: Value,
    },
    Arith {
        op: Arith,
        dst: Reg,
        lhs: Value,
        rhs: Value,
    },
    FloatArith {
        op: FloatArith,
        dst: Reg,
        lhs: Value,
        rhs: Value,
    },
    /// Compares two values of any one type.
    Compare {
        cmp: Cmp,
        dst: Reg,
        lhs: Value,
        rhs: Value,
    },
    Builtin {
        builtin: Builtin,
        dst: Reg,
        args: Box<[Value]>,
    },
    Roll {
        dst: Reg,
        low: Value,
        high: Value,
    },
    Load {
        dst: Reg,
        place: Place,
    },
    Store {
        place: Place,
        src: Value,
    },

    Jump(Label),
    /// Jumps if the comparison holds. Floats go through `Compare` first.
    Branch {
        cmp: Cmp,
        lhs: Value,
        rhs: Value,
        target: Label,
    },
    Call {
        callee: Callee,
        args: Box<[Value]>,
        results: Box<[Reg]>,
    },
    Return(Box<[Value]>),
    Defer {
        tag: Symbol,
        callee: Callee,
        args: Box<[Value]>,
    },
    Cancel(Symbol),
    RunDeferred,
    Fault(Symbol),

    /// Has the host answer if it binds the definition, and otherwise runs the model or reports an event.
    Invoke {
        call: Box<Invocation>,
        dst: Option<Reg>,
    },
    /// Invokes, and branches on whether the result is non-zero.
    Test {
        call: Box<Invocation>,
        if_true: Label,
        if_false: Label,
    },
    /// What the optimiser makes of the two above.
    Host(Box<Invocation>),
    Hook {
        call: Box<Invocation>,
        dst: Option<Reg>,
        skip: Label,
    },
    HookBranch {
        call: Box<Invocation>,
        if_true: Label,
        if_false: Label,
    },

    Say(NodeId),
    Offer(NodeId),
    Menu,
    Mark(NodeId),
    Goto(Callee),
    End(Ending),
    Enlist(u8, NodeId),
    Delist(u8, NodeId),
    Arrange(u8),
}

#[derive(Clone, Debug)]
pub(crate) struct Function {
    pub kind: FunctionKind,
    /// Its role, such as `take`. With `node` it must be unique in its dialog and free of source indices,
    /// since saves find a function by these two.
    pub name: Symbol,
    pub node: Option<NodeId>,
    /// Each starts at its type's default, but for the parameters, which come first.
    pub registers: Vec<Type>,
    pub params: usize,
    pub results: Vec<Type>,
    pub labels: u32,
    /// Never runs past its end.
    pub body: Vec<Inst>,
}
