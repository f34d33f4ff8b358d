//! The traps of Würstelstand scripts.

crate::diagnostic::codes::codes! {
    /// An indented line of a Würstelstand script is a comment, though it looks like more.
    ///
    /// A line continues speech only if spaces indent it to the very column where the speech's text starts.
    /// Align it so, move a command to the start of its line, or begin a comment with `//`.
    pub(super) IGNORED_INDENT = "ignored-indent", Warning;

    /// Two labels of a Würstelstand script have one name.
    ///
    /// Every jump goes to the first. Labels ignore case. Rename one of them.
    pub(super) DUPLICATE_LABEL = "duplicate-label", Warning;

    /// A `Wenn` guards no command.
    ///
    /// A false `Wenn` skips exactly one line, even a comment, an empty line or a label, so the command after
    /// that runs either way. Put the command right after the `Wenn`.
    pub(super) IDLE_WENN = "idle-wenn", Warning;

    /// Two `Wenn` lines in a row are not an "and".
    ///
    /// If the first is false it skips the second, and the line after both runs. Join the conditions with `&`.
    pub(super) DOUBLE_WENN = "double-wenn", Warning;

    /// A `Rechne` assigns nothing.
    ///
    /// Its value is thrown away. Assignment is written `[100]:1`; `=` only compares.
    pub(super) NO_ASSIGNMENT = "no-assignment", Warning;

    /// A write to a system register that the game does not read back.
    ///
    /// The value lasts only until the run ends. Keep it in a private register, 100 to 199, or in a shared
    /// one, 200 to 255.
    pub(super) LOST_WRITE = "lost-write", Warning;

    /// A run can pass the last line of a Würstelstand script.
    ///
    /// It then ends as if it had met `Ende`. Add one, or the jump that is missing.
    pub(super) MISSING_ENDE = "missing-ende", Warning;

    /// An option is written in the other dialect of the Würstelstand language.
    ///
    /// The old dialect has `Neu name,§text` and the new one `Alt name,text`. Both work here, but only the old
    /// dialect wipes list 0 after its menu. Choose the script's own with `--dialect`.
    pub(super) FOREIGN_DIALECT = "foreign-dialect", Warning;

    /// `<=`, `>=` or `<>` in a Würstelstand script.
    ///
    /// They work here, but the language is documented with `=`, `<` and `>` alone, so the game may not have them.
    pub(super) UNPORTABLE_OPERATOR = "unportable-operator", Warning;
}
