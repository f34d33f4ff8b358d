//! The kinds of finding that only Infinity dialogs have.

crate::diagnostic::codes::codes! {
    /// An `OR(n)` is followed by fewer than n triggers, or by another `OR` before they are up.
    ///
    /// Groups do not nest. A group at the end of the text yields what it has so far, and a new `OR` restarts
    /// the count, so the triggers before it become alternatives to those after it. Correct the number.
    pub(super) SHORT_OR = "short-or", Warning;

    /// A variable's scope is not `GLOBAL`, `LOCALS`, `MYAREA` or the six letters of an area.
    ///
    /// The engine joins scope and name and cuts after six characters, so a scope of another length names
    /// another variable. The classic games also need the scope in capitals, and the first Baldur's Gate has no
    /// `MYAREA`.
    pub(super) BAD_SCOPE = "bad-scope", Warning;

    /// A variable's name has more than 32 characters, or a resource's more than 8.
    ///
    /// The engine keeps only that many, so names that differ further on are one name. Shorten it.
    pub(super) LONG_NAME = "long-name", Warning;

    /// An Infinity dialog tests an event, such as `AttackedBy`.
    ///
    /// The list of events is empty during a talk, so the trigger is false, even under `!`. Have a script
    /// record the event in a variable, and test that.
    pub(super) EVENT_TRIGGER = "event-trigger", Warning;

    /// A transition writes a variable, or takes an item or gold, that the next state's transitions test.
    ///
    /// All games but Planescape: Torment and Icewind Dale II test those triggers before the actions run, so
    /// they see the old value. Write the variable one state earlier, or put a state in between. The Enhanced
    /// Editions also have a transition flag, bit 9, that runs the actions first. It is only a note for gold, for a
    /// counter, and where the test changes only with an unusual old value.
    pub(super) STALE_READ = "stale-read", Warning;

    /// A reply and a text-less transition of one state can be valid at the same time.
    ///
    /// The engines disagree. Baldur's Gate, Icewind Dale and the Enhanced Editions take the text-less one and
    /// show no menu; Planescape: Torment and Icewind Dale II show both. Give them triggers that exclude each
    /// other. Interjections rely on this, so a text-less transition with a trigger is only a note where it wins.
    pub(super) MIXED_TRANSITIONS = "mixed-transitions", Warning;

    /// An Infinity state has no transitions.
    ///
    /// The player reads NO VALID REPLIES OR LINKS, and the talk ends. Add a transition that ends it. It is only
    /// a note where nothing in the inputs leads to the state.
    pub(super) NO_TRANSITIONS = "no-transitions", Warning;

    /// An action waits for the end of the talk, but its speaker can take the word again before that.
    ///
    /// Only the actions in INSTANT.IDS run during a talk. The others are queued, with all that follows them,
    /// and a jump back to a speaker empties its queue. Move the action to a transition that ends the talk. It is
    /// only a note unless the first action to wait writes a variable.
    pub(super) LOST_ACTION = "lost-action", Warning;

    /// The engines read this part of an Infinity dialog in different ways.
    ///
    /// Examples are a `/* */` comment, `A | B` between symbols, a hexadecimal number, a trigger index of -1
    /// and a jump with an empty dialog name. The message says how dlgc reads it. Write it in the plain form.
    pub(super) ENGINES_DIFFER = "engines-differ", Warning;

    /// Two Infinity variables have nearly the same name, and one is only written or only tested.
    ///
    /// The engine makes a new variable for any name, and one that was never set is 0. If the two are meant to
    /// be one, correct the spelling. A script outside the dialogs may be the missing writer or reader.
    pub(super) SIMILAR_VARIABLE = "similar-variable", Warning;
}
