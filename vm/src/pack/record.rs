//! Values of a fixed size, read in place from little-endian bytes.

use crate::Type;
use crate::bytecode::{
    Addr, Arg, CellId, CellKind, DialogId, Effect, FamilyId, FunctionId, FunctionKind, ImportId, NodeId,
    NodeKind, Reg, StrId, TextId,
};

pub(crate) trait Record: Copy {
    const SIZE: usize;

    /// Takes exactly `SIZE` bytes. Any bytes give some value, but only valid ones a meaningful one.
    fn read(bytes: &[u8]) -> Self;

    fn write(self, out: &mut Vec<u8>);

    /// Whether each tag is known and each id lies inside its table.
    #[inline(always)]
    fn is_valid(_bytes: &[u8], _counts: &Counts) -> bool {
        true
    }
}

/// The lengths of the tables that records point into.
pub(crate) struct Counts {
    pub code: usize,
    pub cells: usize,
    pub dialogs: usize,
    pub families: usize,
    pub functions: usize,
    pub imports: usize,
    pub nodes: usize,
    pub strings: usize,
    pub texts: usize,
    pub wordings: usize,
}

/// The characters of a text, which equal texts share.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WordingId(pub u32);

macro_rules! records {
    ($($(#[$doc:meta])* $name:ident { $($(#[$field_doc:meta])* $field:ident: $kind:ty,)* })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub(crate) struct $name {
            $($(#[$field_doc])* pub $field: $kind,)*
        }

        impl Record for $name {
            const SIZE: usize = 0 $(+ <$kind>::SIZE)*;

            #[inline(always)]
            fn read(mut bytes: &[u8]) -> Self {
                $name { $($field: Record::read(take(&mut bytes, <$kind>::SIZE)),)* }
            }

            fn write(self, out: &mut Vec<u8>) {
                $(Record::write(self.$field, out);)*
            }

            #[inline(always)]
            fn is_valid(mut bytes: &[u8], counts: &Counts) -> bool {
                true $(& <$kind>::is_valid(take(&mut bytes, <$kind>::SIZE), counts))*
            }
        }
    )*};
}

// The fields mean what those of the same name in `bytecode::Image` do.
records! {
    MetaRecord {
        language: StrId,
    }
    SectionRecord {
        id: u32,
        offset: u32,
        length: u32,
    }
    FunctionRecord {
        start: Addr,
        length: u32,
        name: StrId,
        dialog: Option<DialogId>,
        node: Option<NodeId>,
        params: u16,
        /// How many of the function's types are results. They follow those of the registers.
        results: u16,
        kind: FunctionKind,
    }
    SiteRecord {
        import: ImportId,
        actor: Arg,
    }
    ImportRecord {
        name: StrId,
        result: Option<Type>,
        effect: Effect,
        modelled: bool,
        sealed: bool,
        reward: bool,
    }
    FamilyRecord {
        name: StrId,
        low: i32,
        high: i32,
        ty: Type,
        kind: CellKind,
        exact_case: bool,
        asset: bool,
    }
    CellRecord {
        name: StrId,
        family: FamilyId,
        owner: StrId,
        node: Option<NodeId>,
    }
    DialogRecord {
        name: StrId,
        file: StrId,
        format: StrId,
        speaker: StrId,
        start: FunctionId,
        abort: Option<FunctionId>,
        first_node: u32,
        end_node: u32,
        first_text: u32,
        end_text: u32,
        lines: u32,
        choices: u32,
    }
    NodeRecord {
        dialog: DialogId,
        name: StrId,
        speaker: TextId,
        text: TextId,
        then: FunctionId,
        variants: u16,
    }
    FieldRecord {
        name: StrId,
        value: StrId,
    }
    TextRecord {
        name: StrId,
        source: WordingId,
    }
    TranslationRecord {
        language: StrId,
        text: WordingId,
        feminine: bool,
    }
}

#[inline(always)]
fn take<'a>(bytes: &mut &'a [u8], size: usize) -> &'a [u8] {
    let (first, rest) = bytes.split_at(size);
    *bytes = rest;
    first
}

macro_rules! numbers {
    ($($number:ty),*) => {$(
        impl Record for $number {
            const SIZE: usize = size_of::<$number>();

            #[inline(always)]
            fn read(bytes: &[u8]) -> Self {
                Self::from_le_bytes(bytes.try_into().expect("the caller passes SIZE bytes"))
            }

            #[inline]
            fn write(self, out: &mut Vec<u8>) {
                out.extend_from_slice(&self.to_le_bytes());
            }
        }
    )*};
}

numbers!(u8, u16, u32, i32);

/// Stores a type as a number: how it is written, how it is read, and which numbers are valid.
macro_rules! stored_as {
    ($kind:ty as $number:ty, |$value:ident| $to:expr, |$bits:ident| $from:expr, |$counts:pat_param| $valid:expr) => {
        impl Record for $kind {
            const SIZE: usize = <$number>::SIZE;

            #[inline(always)]
            fn read(bytes: &[u8]) -> Self {
                let $bits = <$number>::read(bytes);
                $from
            }

            #[inline]
            fn write(self, out: &mut Vec<u8>) {
                let $value = self;
                <$number>::write($to, out);
            }

            #[inline(always)]
            fn is_valid(bytes: &[u8], $counts: &Counts) -> bool {
                let $bits = <$number>::read(bytes);
                $valid
            }
        }
    };
}

macro_rules! ids {
    ($($id:ident: $table:ident),*) => {$(
        stored_as!($id as u32, |id| id.0, |bits| $id(bits), |counts| (bits as usize) < counts.$table);
    )*};
}

macro_rules! optional_ids {
    ($($id:ident: $table:ident),*) => {$(
        stored_as!(
            Option<$id> as u32,
            |id| id.map_or(0, |id| id.0.saturating_add(1)),
            |bits| bits.checked_sub(1).map($id),
            |counts| bits as usize <= counts.$table
        );
    )*};
}

macro_rules! enums {
    ($($name:ident),*) => {$(
        stored_as!(
            $name as u8,
            |variant| variant as u8,
            |byte| $name::from_byte(byte).unwrap_or(const { $name::ALL[0] }),
            |_| $name::from_byte(byte).is_some()
        );
    )*};
}

ids!(Addr: code, CellId: cells, DialogId: dialogs, FamilyId: families, FunctionId: functions);
ids!(ImportId: imports, NodeId: nodes, StrId: strings, TextId: texts, WordingId: wordings);
optional_ids!(DialogId: dialogs, FunctionId: functions, NodeId: nodes);
enums!(CellKind, Effect, FunctionKind, NodeKind, Type);
stored_as!(bool as u8, |truth| truth.into(), |byte| byte != 0, |_| byte <= 1);
stored_as!(
    Option<Type> as u8,
    |ty| ty.map_or(0, |ty| ty as u8 + 1),
    |byte| Type::from_byte(byte.wrapping_sub(1)),
    |_| usize::from(byte) <= Type::ALL.len()
);

impl Record for Arg {
    const SIZE: usize = 5;

    #[inline(always)]
    fn read(bytes: &[u8]) -> Self {
        let bits = u32::read(&bytes[1..]);
        match bytes[0] {
            0 => Arg::Reg(Reg(bits as u16)),
            1 => Arg::Imm(bits as i32),
            2 => Arg::Str(StrId(bits)),
            3 => Arg::Text(TextId(bits)),
            _ => Arg::Node(NodeId(bits)),
        }
    }

    fn write(self, out: &mut Vec<u8>) {
        let (tag, bits) = match self {
            Arg::Reg(reg) => (0, reg.0.into()),
            Arg::Imm(value) => (1, value as u32),
            Arg::Str(id) => (2, id.0),
            Arg::Text(id) => (3, id.0),
            Arg::Node(id) => (4, id.0),
        };
        out.push(tag);
        u32::write(bits, out);
    }

    #[inline(always)]
    fn is_valid(bytes: &[u8], counts: &Counts) -> bool {
        let ends = [1 << 16, usize::MAX, counts.strings, counts.texts, counts.nodes];
        bytes[0] == 1
            || ends.get(usize::from(bytes[0])).is_some_and(|&end| (u32::read(&bytes[1..]) as usize) < end)
    }
}
