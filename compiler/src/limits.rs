//! Bounds on what an input may ask of the compiler. Each has a row in `docs/limits.md`.
//!
//! They lie well above any real game. Passing one is reported as `limit`, before the work is done.

const MIB: u64 = 1 << 20;

// Files and archives.

/// One file that is read whole, such as a dialog or a talk table, after unpacking.
pub(crate) const FILE_BYTES: u64 = 256 * MIB;
/// One text file.
pub(crate) const TEXT_BYTES: u64 = 64 * MIB;
/// The entries in the directory of one archive.
pub(crate) const ARCHIVE_ENTRIES: usize = 1 << 20;
/// Archives inside archives, the outermost included.
pub(crate) const ARCHIVE_DEPTH: usize = 4;
/// Folders inside folders, also in the path of an archive's member.
pub(crate) const FOLDER_DEPTH: usize = 64;
/// The bytes that one archive on disk may yield for each of its own, through compression and nesting.
pub(crate) const EXPANSION_FACTOR: u64 = 100;
/// What any archive may yield on top of that, however small it is.
pub(crate) const EXPANSION_BYTES: u64 = 32 * MIB;
/// How many times over the entries of an archive may claim its bytes. Some tools store equal files once.
pub(crate) const OVERLAP_FACTOR: u64 = 4;
/// What they may claim on top of that.
pub(crate) const OVERLAP_BYTES: u64 = MIB;
/// The files that are listed in one search around an input, for its scripts or includes.
pub(crate) const NEIGHBOUR_FILES: usize = 100_000;

// USDF.

/// The tokens of one dialog, LANGUAGE or MAPINFO lump.
pub(crate) const LUMP_TOKENS: usize = 1 << 23;
/// The conversations and pages of one lump, each of which takes kilobytes to compile.
pub(crate) const LUMP_PAGES: usize = 1 << 17;
/// Blocks inside blocks.
pub(crate) const LUMP_NESTING: usize = 64;
/// The findings of one code and severity that are reported for one lump.
pub(crate) const LUMP_FINDINGS: usize = 1000;
/// Includes inside includes.
pub(crate) const INCLUDE_DEPTH: usize = 64;
/// The bytes of other conversations' pages that a lump's jumps may lead to, for each of its own.
pub(crate) const BORROWED_FACTOR: usize = 16;
/// What any lump's jumps may lead to on top of that.
pub(crate) const BORROWED_BYTES: usize = 1 << 20;
/// The languages of one mod.
pub(crate) const LANGUAGES: usize = 128;
/// The bytes of text that a lump's labels may unfold to in all languages, for each of its own.
pub(crate) const LABEL_FACTOR: usize = 1 << 10;
/// What any lump's labels may unfold to on top of that.
pub(crate) const LABEL_BYTES: usize = 1 << 20;

// Würstelstand scripts.

/// The tokens of one expression.
pub(crate) const EXPRESSION_TOKENS: usize = 2000;
/// Its brackets, assignments and signs inside each other.
pub(crate) const EXPRESSION_NESTING: usize = 100;

// Libraries.

/// Brackets inside brackets, and declarations that rest on each other.
pub(crate) const MODEL_NESTING: usize = 32;
/// The operators, brackets and `if`s from one assignment or `return` to the next.
pub(crate) const MODEL_OPERATORS: usize = 256;

// Aurora.

/// GFF structs inside structs.
pub(crate) const GFF_DEPTH: usize = 32;
/// The bytes that a binary GFF may unfold to for each of its own, through shared structs and strings.
pub(crate) const GFF_SHARING_FACTOR: usize = 8;
/// What any binary GFF may unfold to on top of that.
pub(crate) const GFF_SHARING_BYTES: usize = 64 << 10;
/// Brackets inside brackets in JSON, or elements inside elements in XML.
pub(crate) const NOTATION_DEPTH: usize = 48;
/// The tokens of one JSON or XML file.
pub(crate) const NOTATION_TOKENS: usize = 1 << 23;
/// The syntax errors that are reported for one JSON or XML file, and also its warnings.
pub(crate) const NOTATION_FAULTS: usize = 100;
/// The text that a dialog may take from talk tables for each form of each line, on average.
pub(crate) const LINE_TEXT_BYTES: usize = 1 << 10;
/// What any dialog may take on top of that.
pub(crate) const DIALOG_TEXT_BYTES: usize = 256 << 10;
/// The inline strings of one line that become translations.
pub(crate) const LINE_FORMS: usize = 64;
/// The unknown quests of one dialog for which a likely spelling is sought.
pub(crate) const QUEST_SUGGESTIONS: usize = 20;
// Infinity dialogs.

/// The bytes that a DLG may stand for, for each of its own, where states share transitions or entries share text.
pub(crate) const DLG_SHARING_FACTOR: u64 = 16;
/// What any DLG may stand for on top of that, however small it is.
pub(crate) const DLG_SHARING_BYTES: u64 = MIB;
/// Parentheses inside parentheses in trigger and action text.
pub(crate) const CALL_DEPTH: usize = 32;

// NWScript.

/// The instructions of one script, whether read or made from its source.
pub(crate) const SCRIPT_INSTRUCTIONS: usize = 1 << 20;
/// Statements and expressions inside each other.
pub(crate) const SCRIPT_NESTING: usize = 100;
/// The source files of one script.
pub(crate) const SCRIPT_FILES: usize = 1024;
/// The tokens of one source file.
pub(crate) const SCRIPT_TOKENS: usize = 1 << 21;
/// The faults that are reported for one script.
pub(crate) const SCRIPT_FAULTS: usize = 20;
/// The cells on the stack in one subroutine, and in one struct.
pub(crate) const SCRIPT_STACK: usize = 1 << 14;
/// The changing variables that a subroutine takes from its caller or gives back: what one call can pass.
pub(crate) const SCRIPT_SHARED_CELLS: usize = 256;
/// The cells that are looked at or copied in lifting one script.
pub(crate) const SCRIPT_WORK: usize = 1 << 24;
/// Scripts that run each other with `ExecuteScript`. The engines stop at the same depth.
pub(crate) const SCRIPT_EXECUTE_DEPTH: usize = 8;
