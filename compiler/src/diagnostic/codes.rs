//! The kinds of finding that any family can have. A front end declares its own beside its code.

use super::Code;

/// Declares codes, and `CODES` as the list of them. A code's doc comment is its explanation.
macro_rules! codes {
    ($($(#[doc = $line:literal])+ $vis:vis $constant:ident = $name:literal, $severity:ident;)*) => {
        $(
            $(#[doc = $line])+
            $vis static $constant: $crate::diagnostic::Code = $crate::diagnostic::Code {
                name: $name,
                severity: $crate::diagnostic::Severity::$severity,
                explanation: concat!($($line, "\n"),+),
            };
        )*
        pub(crate) static CODES: &[&$crate::diagnostic::Code] = &[$(&$constant),*];
    };
}
pub(crate) use codes;

/// Every code, by name.
pub fn all() -> Vec<&'static Code> {
    let mut all = [
        CODES,
        crate::input::CODES,
        crate::infinity::CODES,
        crate::aurora::CODES,
        crate::nwscript::CODES,
        crate::translation::CODES,
        crate::usdf::CODES,
        crate::wuerstelstand::CODES,
    ]
    .concat();
    all.sort_by_key(|code| code.name);
    all
}

codes! {
    /// Text that does not follow its grammar.
    ///
    /// In a USDF lump or a Würstelstand script this is an error. In Infinity trigger and action text it is
    /// a warning, since the engines drop the call that they cannot read and run the rest. In an NWScript
    /// source it is a warning too, and the script is left to the host.
    pub SYNTAX = "syntax", Error;

    /// A binary file is damaged.
    ///
    /// A count, offset or signature does not fit the file. The message names the field and its byte offset.
    /// Restore the file, or export it again from its source.
    pub CORRUPT = "corrupt", Error;

    /// An input passes one of the limits on size, nesting or expansion.
    ///
    /// The limits lie well above any real game, so the file is most likely damaged.
    pub LIMIT = "limit", Error;

    /// A name that nothing defines.
    ///
    /// Engines rarely complain: a mistyped Infinity trigger counts as true, and a misspelt USDF item makes a
    /// cost free. A name that the base game may supply is only a note, unless the input is a whole install.
    pub UNKNOWN_NAME = "unknown-name", Warning;

    /// A value of the wrong type, or the wrong number of arguments.
    ///
    /// The dialog is compiled as its engine would run it, usually with a default in the value's place.
    pub TYPE_MISMATCH = "type-mismatch", Warning;

    /// A jump to a dialog, node, page or label that does not exist.
    ///
    /// Most engines end the talk there. A dialog that the base game may supply is only a note, unless the
    /// input is a whole install.
    pub DANGLING_TARGET = "dangling-target", Warning;

    /// The strref of a line is not in the talk table.
    ///
    /// The game shows a blank line or the wrong one. Where the table is merely absent from the inputs this is at
    /// most a note, and the line shows its strref; name the table with `--tlk`.
    pub MISSING_STRING = "missing-string", Warning;

    /// A line has something in angle brackets that is no stock token.
    ///
    /// The game does not fill it in, and Neverwinter Nights shows `<UNRECOGNIZED TOKEN>`. It is a warning where it
    /// is close to a stock token, and otherwise at most a note, since a hak or a script may define it. Nothing is
    /// reported for Neverwinter Nights if `stringtokens.2da` is an input.
    pub UNKNOWN_TOKEN = "unknown-token", Warning;

    /// A link is tried after one that always passes.
    ///
    /// The engine takes the first that passes, so the later ones are never tried. Aurora tries links from the top.
    /// Infinity tries start states by weight, and text-less transitions from the bottom. Authors do this on purpose
    /// to park or replace lines; otherwise, have the link without a condition tried last.
    pub SHADOWED_LINK = "shadowed-link", Note;

    /// Nothing in the inputs leads to this node.
    ///
    /// It may be left over, or a script or a dialog outside the inputs may jump to it.
    pub UNLINKED = "unlinked", Note;

    /// Links lead to this node, but no state of the world lets a player get there.
    ///
    /// Either an earlier start or sibling always wins, or the conditions on the way contradict each other.
    /// Only the first node of a dead region is reported. Reorder the links, or mend the condition.
    pub UNREACHABLE = "unreachable", Warning;

    /// A player can get to a line where no reply or link is valid.
    ///
    /// The engine shows an error and ends the talk. Add a reply without a condition, or make the conditions
    /// cover every case. It is only a note if it needs a value that no input writes.
    pub DEAD_END = "dead-end", Warning;

    /// A cycle that the player cannot leave, or one that spins without showing anything.
    ///
    /// The game hangs or traps the player. Add a way out, or change a cell that the cycle's conditions test.
    pub ENDLESS_LOOP = "endless-loop", Warning;

    /// A run can fail: a division by zero, an index out of range or the like.
    ///
    /// The talk stops there. Guard the operation with a condition.
    pub FAULT = "fault", Warning;

    /// Gold, items or experience can be had again and again at no cost.
    ///
    /// Set a flag in the same step that gives the reward, and test it on the way there. Where the player can
    /// break off a talk, a flag that is set one step later comes too late. It is only a note if it needs a
    /// value that no input writes, or if an action on the way, such as joining the party, may prevent it.
    pub REPEATABLE_REWARD = "repeatable-reward", Warning;

    /// A condition given to `sim --assert` does not hold.
    ///
    /// It is checked at every line, menu and end, and the steps show a run that breaks it. The host is trusted
    /// to keep it. Where the simulator meets a bound first, this is only a warning.
    pub ASSERTION = "assertion", Error;

    /// A save cannot resume at this line or choice, because a patch removed it or left it ambiguous.
    ///
    /// Loading keeps the cells, tells the game and ends the talk. A lost choice only leaves its menu. To keep
    /// a place, do not reword and move it in one patch, and build each patch with `--previous`.
    pub LOST_PLACE = "lost-place", Warning;

    /// A save cannot keep a cell, because a patch changed its type or removed the node that it refers to.
    ///
    /// Loading puts the cell back at its default, and tells the game. Give a cell of a new type a new name.
    pub RESET_CELL = "reset-cell", Warning;

    /// The command line or `dlgc.toml` asks for something that cannot be done.
    ///
    /// A flag, file, dialog, cell or choice is missing or misspelt. The command ends with status 2.
    pub USAGE = "usage", Error;

    /// An output file cannot be written.
    ///
    /// A file that was there before is left as it was. Check the folder's permissions and free space.
    pub UNWRITABLE = "unwritable", Error;
}
