//! The header of a pack, and which sections it has.

use super::cue::Cue;
use super::error::{LoadError, Problem};
use super::record::{
    CellRecord, Counts, DialogRecord, FamilyRecord, FieldRecord, FunctionRecord, ImportRecord, MetaRecord,
    NodeRecord, Record, SectionRecord, SiteRecord, TextRecord, TranslationRecord,
};
use super::section::{Rows, Shape, Strings, Table};
use crate::Type;
use crate::bytecode::{Addr, Arg, CellId, FunctionId, NodeKind, Op, StrId, Word};

/// The high byte and the line ends show up a transfer in text mode.
pub(super) const MAGIC: &[u8; 8] = b"\x89DPK\r\n\x1a\n";
pub(super) const VERSION: u32 = 1;
const VERSION_AT: usize = 8;
const CHECKSUM_AT: usize = 12;
/// The checksum covers everything from here on.
const COUNT_AT: usize = 16;
pub(super) const DIRECTORY_AT: usize = 20;
/// The ids of the optional sections.
pub(super) const DEBUG: u32 = 64;
pub(super) const IDENTITIES: u32 = 65;

macro_rules! sections {
    ($($(#[$doc:meta])* $id:literal $name:ident: $shape:ty,)*) => {
        /// The sections of a pack, borrowed from its bytes.
        pub(crate) struct Tables<'a> {
            $($(#[$doc])* pub $name: $shape,)*
            pub debug: Option<&'a [u8]>,
            pub identities: Option<Rows<'a, u32>>,
            /// For each node. The verifier fills them in.
            pub cues: Vec<Cue<'a>>,
        }

        /// The id of each section that every pack has.
        pub(super) struct SectionIds {
            $(pub $name: u32,)*
        }

        pub(super) const IDS: SectionIds = SectionIds { $($name: $id,)* };
        pub(super) const REQUIRED_SECTIONS: usize = [$($id),*].len();

        impl<'a> Tables<'a> {
            fn from_sections(directory: Table<'a, SectionRecord>, bytes: &'a [u8]) -> Result<Self, LoadError> {
                let find = |id| section(directory, bytes, id);
                Ok(Tables {
                    $($name: find($id).and_then(Shape::parse).ok_or(Problem::Section(stringify!($name)))?,)*
                    debug: find(DEBUG),
                    identities: find(IDENTITIES)
                        .map(|bytes| Shape::parse(bytes).ok_or(Problem::Section("identities")))
                        .transpose()?,
                    cues: Vec::new(),
                })
            }

            /// Checks every tag and every id outside the code.
            pub(super) fn check_records(&self) -> Result<(), LoadError> {
                let counts = self.counts();
                $(if let Some(index) = self.$name.first_invalid(&counts) {
                    return Err(LoadError::record(stringify!($name), index, "has an unknown tag or a stray index"));
                })*
                Ok(())
            }
        }
    };
}

sections! {
    1 meta: Table<'a, MetaRecord>,
    2 strings: Strings<'a>,
    3 code: &'a [Word],
    4 functions: Table<'a, FunctionRecord>,
    /// For each function, the types of its registers and then of its results.
    5 function_types: Rows<'a, Type>,
    6 lists: Rows<'a, Arg>,
    7 sites: Table<'a, SiteRecord>,
    8 site_args: Rows<'a, Arg>,
    9 imports: Table<'a, ImportRecord>,
    10 import_params: Rows<'a, Type>,
    11 families: Table<'a, FamilyRecord>,
    12 family_keys: Rows<'a, Type>,
    13 cells: Table<'a, CellRecord>,
    14 cell_tables: Rows<'a, CellId>,
    15 dialogs: Table<'a, DialogRecord>,
    16 dialog_fields: Rows<'a, FieldRecord>,
    17 nodes: Table<'a, NodeRecord>,
    /// Apart from the nodes, as are their entries, so that a turn touches few cache lines.
    18 node_kinds: Table<'a, NodeKind>,
    /// The address of each node's passage.
    19 node_entries: Table<'a, u32>,
    20 node_fields: Rows<'a, FieldRecord>,
    21 texts: Table<'a, TextRecord>,
    22 translations: Rows<'a, TranslationRecord>,
    23 wordings: Strings<'a>,
}

impl<'a> Tables<'a> {
    /// Checks the header and finds the sections. Those with an unknown id are left alone.
    pub(super) fn parse(bytes: &'a [u8]) -> Result<Self, LoadError> {
        if !bytes.starts_with(MAGIC) {
            return Err(Problem::NotAPack.into());
        }
        let number = |at: usize| bytes.get(at..at + 4).map(u32::read).ok_or(Problem::Checksum);
        let version = number(VERSION_AT)?;
        if version != VERSION {
            return Err(Problem::Version(version).into());
        }
        let count = number(COUNT_AT)? as usize;
        if number(CHECKSUM_AT)? != crc32fast::hash(&bytes[COUNT_AT..]) {
            return Err(Problem::Checksum.into());
        }
        let directory = bytes[DIRECTORY_AT..].get(..count.saturating_mul(SectionRecord::SIZE));
        let directory: Table<'_, SectionRecord> =
            directory.and_then(Shape::parse).ok_or(Problem::Section("directory"))?;
        Tables::from_sections(directory, bytes)
    }

    pub(super) fn counts(&self) -> Counts {
        Counts {
            code: self.code.len(),
            cells: self.cells.len(),
            dialogs: self.dialogs.len(),
            families: self.families.len(),
            functions: self.functions.len(),
            imports: self.imports.len(),
            nodes: self.nodes.len(),
            strings: self.strings.len(),
            texts: self.texts.len(),
            wordings: self.wordings.len(),
        }
    }

    #[inline(never)]
    pub(crate) fn str(&self, id: StrId) -> &'a str {
        self.strings.at(id.0)
    }

    /// The instructions of a function.
    #[inline(never)]
    pub(crate) fn ops(&self, function: FunctionId) -> impl Iterator<Item = Op> + use<'a> {
        let record = self.functions.at(function.0);
        self.code[record.start.index()..][..record.length as usize].iter().map(verified_op)
    }

    /// The function that holds an instruction.
    #[inline(never)]
    pub(crate) fn function_at(&self, at: Addr) -> FunctionId {
        let (mut low, mut high) = (0, self.functions.len() as u32);
        while high - low > 1 {
            let middle = low.midpoint(high);
            *(if self.functions.at(middle).start <= at { &mut low } else { &mut high }) = middle;
        }
        FunctionId(low)
    }

    #[inline(never)]
    pub(crate) fn family_of(&self, cell: CellId) -> FamilyRecord {
        self.families.at(self.cells.at(cell.0).family.0)
    }
}

#[inline(never)]
fn section<'a>(directory: Table<'a, SectionRecord>, bytes: &'a [u8], id: u32) -> Option<&'a [u8]> {
    let section = directory.iter().find(|section| section.id == id)?;
    bytes.get(section.offset as usize..)?.get(..section.length as usize)
}

/// Out of line, since the decoder is large and only the interpreter's inner loop needs its own copy.
#[inline(never)]
pub(crate) fn verified_op(word: &Word) -> Op {
    Op::decode(word).expect("the verifier decodes every instruction")
}

/// Makes the checksum of a pack fit its contents, so that a changed pack gets as far as the verifier.
pub fn repair_checksum(bytes: &mut [u8]) {
    if let Some(checksum) = bytes.get(COUNT_AT..).map(crc32fast::hash) {
        bytes[CHECKSUM_AT..COUNT_AT].copy_from_slice(&checksum.to_le_bytes());
    }
}
