//! What can be wrong with a translation.

crate::diagnostic::codes::codes! {
    /// A translation lacks some texts.
    ///
    /// They are shown in the language of the sources. An entry that is empty or marked fuzzy counts as
    /// missing. `dlgc text export` with the translation given as `--text` writes a file that has them all.
    pub(super) MISSING_TRANSLATION = "missing-translation", Warning;

    /// A translation was made from other words than the line has now, or its line is gone.
    ///
    /// It is left out, since it may say the wrong thing. Export the texts again and translate the new words.
    pub(super) STALE_TRANSLATION = "stale-translation", Warning;

    /// A translation does not have the same `<TOKENS>` as its source.
    ///
    /// It is used all the same. A token that is translated or misspelt is shown as it is written. One that
    /// only picks a word by gender, such as `<SIR/MADAM>`, may be left out on purpose.
    pub(super) TOKEN_MISMATCH = "token-mismatch", Warning;
}
