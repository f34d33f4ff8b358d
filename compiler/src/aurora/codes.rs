//! The kinds of finding that only Aurora dialogs have.

crate::diagnostic::codes::codes! {
    /// A JSON file that only a lenient reader takes.
    ///
    /// It has a comma after the last item of a list or object, or is saved as UTF-16. dlgc reads it, but other
    /// tools may refuse it. Remove the comma, or save the file as UTF-8.
    pub(super) NONSTANDARD_JSON = "nonstandard-json", Warning;

    /// A GFF struct has two values for one label, or a script two parameters with one key.
    ///
    /// Only one of them counts: the first field in a binary file, and the last key in JSON. Remove the other.
    pub(super) REPEATED_FIELD = "repeated-field", Warning;

    /// A journal has two quests with one tag, or a quest has two entries with one id.
    ///
    /// Dialogs and scripts find them by tag and id, so one of the two is never shown. Give each its own.
    pub(super) REPEATED_QUEST = "repeated-quest", Warning;

    /// A line updates a quest, or an entry of a quest, that the journal does not have.
    ///
    /// The player gets no text in their journal. Mend `Quest` or `QuestEntry`, or add to the `.jrl` file. It is
    /// only a note where no journal is among the inputs, or where an NWN2 campaign's journal may have the quest.
    pub(super) UNKNOWN_QUEST = "unknown-quest", Warning;

    /// Lines have no text in the language being compiled, or only a feminine one, so another is shown.
    ///
    /// The language is that of `--lang`, else that of the talk table, else English. A game that is set to it may
    /// leave these lines blank.
    pub(super) LANGUAGE_FALLBACK = "language-fallback", Note;

    /// A KotOR entry has both empty replies and replies with text.
    ///
    /// The engine takes an empty reply by itself and shows a menu for the others. When both kinds pass, it shows
    /// CONVERSATION ERROR. It is only a note where both have conditions, which may exclude each other; `dlgc sim`
    /// then tells whether they do.
    pub(super) MIXED_EMPTY_REPLIES = "mixed-empty-replies", Warning;

    /// The conditions of an NWN2 link mix And with Or.
    ///
    /// The list has no brackets, and how the engine groups it is not documented. dlgc reads it from the top, so
    /// `a And b Or c` is `(a And b) Or c`, though authors often mean `a And (b Or c)`. Write `b Or c And a`, or
    /// use one link for each alternative.
    pub(super) MIXED_AND_OR = "mixed-and-or", Note;

    /// A bark has a journal update, or a reply with a text or a condition.
    ///
    /// A first entry that leads nowhere is spoken overhead with no window, and only scripts run. In KotOR that
    /// includes an entry whose one reply leads nowhere. Give it somewhere to lead, or set `ConversationType` to 2.
    pub(super) IGNORED_BY_BARK = "ignored-by-bark", Warning;

    /// A script has a name that no resource can have.
    ///
    /// Names have at most 16 characters (32 in NWN2), and no folder or extension. The engine finds no such script,
    /// so an action does nothing and a condition fails.
    pub(super) BAD_RESREF = "bad-resref", Warning;

    /// A dialog keeps scripts or parameters in the fields of another game.
    ///
    /// Its own game does not read those fields, and it is compiled without them. Either `--game` is wrong, or the
    /// dialog was made with an editor set to the other game.
    pub(super) FOREIGN_FIELD = "foreign-field", Warning;
}
