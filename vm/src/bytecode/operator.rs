//! The operators inside instructions. The VM, the optimiser and the simulator share their meaning.

/// Declares an enum that is stored as a byte, with the word that listings show for each variant.
macro_rules! byte_enum {
    ($(#[$doc:meta])* $name:ident { $($(#[$variant_doc:meta])* $variant:ident = $byte:literal $word:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[repr(u8)]
        pub enum $name {
            $($(#[$variant_doc])* $variant = $byte,)*
        }

        impl $name {
            #[doc(hidden)]
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            #[inline(always)]
            #[doc(hidden)]
            pub fn from_byte(byte: u8) -> Option<Self> {
                match byte {
                    $($byte => Some(Self::$variant),)*
                    _ => None,
                }
            }

            /// The word that listings show for it.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $word,)*
                }
            }
        }
    };
}
pub(crate) use byte_enum;

byte_enum! {
    /// A comparison. Its bits say which outcomes satisfy it: 1 less, 2 equal, 4 greater.
    Cmp {
        Lt = 1 "<",
        Eq = 2 "==",
        Le = 3 "<=",
        Gt = 4 ">",
        Ne = 5 "!=",
        Ge = 6 ">=",
    }
}

impl Cmp {
    /// Works without a branch, since dialog conditions are hard to predict.
    #[inline(always)]
    pub fn holds(self, lhs: i32, rhs: i32) -> bool {
        let outcome = u8::from(lhs >= rhs) + u8::from(lhs > rhs);
        (self as u8 >> outcome) & 1 == 1
    }

    #[inline]
    pub fn holds_for_floats(self, lhs: f32, rhs: f32) -> bool {
        lhs.partial_cmp(&rhs).map_or(self == Cmp::Ne, |order| self.holds(order as i32, 0))
    }

    /// The comparison of integers that holds exactly when this one does not.
    pub fn negated(self) -> Cmp {
        match self {
            Cmp::Lt => Cmp::Ge,
            Cmp::Eq => Cmp::Ne,
            Cmp::Le => Cmp::Gt,
            Cmp::Gt => Cmp::Le,
            Cmp::Ne => Cmp::Eq,
            Cmp::Ge => Cmp::Lt,
        }
    }

    /// The same comparison with its operands exchanged.
    pub fn swapped(self) -> Cmp {
        match self {
            Cmp::Lt => Cmp::Gt,
            Cmp::Le => Cmp::Ge,
            Cmp::Gt => Cmp::Lt,
            Cmp::Ge => Cmp::Le,
            Cmp::Eq | Cmp::Ne => self,
        }
    }
}

byte_enum! {
    /// An operator on wrapping 32-bit integers. Shift counts are taken modulo 32.
    Arith {
        Add = 0 "+",
        Sub = 1 "-",
        Mul = 2 "*",
        /// Rounds toward zero.
        Div = 3 "/",
        /// Takes the dividend's sign.
        Rem = 4 "%",
        And = 5 "&",
        Or = 6 "|",
        Xor = 7 "^",
        Shl = 8 "<<",
        /// Copies the sign bit.
        Shr = 9 ">>",
        Min = 10 "min",
        Max = 11 "max",
    }
}

impl Arith {
    /// Gives `None` for a zero divisor.
    #[inline(always)]
    pub fn apply(self, lhs: i32, rhs: i32) -> Option<i32> {
        Some(match self {
            Arith::Div | Arith::Rem if rhs == 0 => return None,
            Arith::Add => lhs.wrapping_add(rhs),
            Arith::Sub => lhs.wrapping_sub(rhs),
            Arith::Mul => lhs.wrapping_mul(rhs),
            Arith::Div => lhs.wrapping_div(rhs),
            Arith::Rem => lhs.wrapping_rem(rhs),
            Arith::And => lhs & rhs,
            Arith::Or => lhs | rhs,
            Arith::Xor => lhs ^ rhs,
            Arith::Shl => lhs.wrapping_shl(rhs as u32),
            Arith::Shr => lhs.wrapping_shr(rhs as u32),
            Arith::Min => lhs.min(rhs),
            Arith::Max => lhs.max(rhs),
        })
    }
}

byte_enum! {
    /// An operator on floats.
    FloatArith {
        Add = 0 "+",
        Sub = 1 "-",
        Mul = 2 "*",
        Div = 3 "/",
    }
}

impl FloatArith {
    /// Gives `None` for a zero divisor.
    #[inline]
    pub fn apply(self, lhs: f32, rhs: f32) -> Option<f32> {
        Some(same_on_any_machine(match self {
            FloatArith::Div if rhs == 0.0 => return None,
            FloatArith::Add => lhs + rhs,
            FloatArith::Sub => lhs - rhs,
            FloatArith::Mul => lhs * rhs,
            FloatArith::Div => lhs / rhs,
        }))
    }
}

/// Processors differ in the bits that they give a NaN.
#[inline]
pub(crate) fn same_on_any_machine(value: f32) -> f32 {
    if value.is_nan() { f32::from_bits(0x7fc0_0000) } else { value }
}

byte_enum! {
    /// How a talk ends.
    Ending {
        /// The dialog ends it.
        Normal = 0 "normal",
        /// Nothing is valid here, and the engine shows an error.
        DeadEnd = 1 "dead-end",
        /// No start was valid, so nothing was said.
        NoTalk = 2 "no-talk",
        /// The talk goes on in a dialog or node that is not in the pack.
        Missing = 3 "missing",
    }
}
