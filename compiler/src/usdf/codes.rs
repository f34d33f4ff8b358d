//! The findings that only Strife conversations have.

crate::diagnostic::codes::codes! {
    /// A key or block that the lump's namespace does not have.
    ///
    /// `id`, `class`, `goodbye`, `userstring`, `specialname`, `require` and `exclude` need `ZDoom` or
    /// `GZDoom`, and `pagename` needs `GZDoom`. Elsewhere the engine ignores the key, and such a block derails
    /// its parser. Change the namespace; `Strife` takes items by number and the other two by class name.
    pub(super) WRONG_NAMESPACE = "wrong-namespace", Warning;

    /// One block of a USDF lump sets a key twice.
    ///
    /// The engine takes the last value without a message, so two `giveitem` keys give one item. Remove one.
    /// It is only a note if both values are the same.
    pub(super) REPEATED_KEY = "repeated-key", Warning;

    /// Two conversations have one id or actor, or two pages of a conversation have one name.
    ///
    /// The later conversation takes over, and the earlier one is never used. Of two page names the first
    /// wins. A lump that overrides a conversation which it includes is not reported.
    pub(super) REPEATED_ID = "repeated-id", Warning;

    /// A USDF choice has no text.
    ///
    /// The engine leaves it out of the menu, so its actions never run. Give it a `text`, or remove it.
    pub(super) EMPTY_CHOICE = "empty-choice", Warning;

    /// A conversation has no pages.
    ///
    /// Its actor gets the first page of whichever conversation is loaded next. Add a page, or remove it.
    pub(super) EMPTY_CONVERSATION = "empty-conversation", Warning;

    /// A conversation has neither an actor nor an id.
    ///
    /// No thing can have it. With `id = 0` the engine also stops reading the lump. Add `actor` or `id`.
    pub(super) UNBOUND_CONVERSATION = "unbound-conversation", Warning;

    /// A USDF key does nothing without another one.
    ///
    /// A `link` needs an `ifitem` and the other way round, `nomessage` and `displaycost` need a `cost`, and
    /// arguments need a `special`. Add what is missing, or remove the key.
    pub(super) IDLE_KEY = "idle-key", Warning;

    /// An item test does not do what it seems to.
    ///
    /// With no item, or with `amount = 0`, it always passes: a cost is free, and an `exclude` hides its
    /// choice for ever. Two costs of one item are tested apart but both taken. A negative amount needs one
    /// item and takes more. A cost with no amount needs and takes one, which is only a note.
    pub(super) ODD_ITEM_TEST = "odd-item-test", Warning;

    /// A USDF value that the engine reads otherwise than most people would.
    ///
    /// A leading zero makes a number octal, and one that is too large wraps at 32 bits. A negative `nextpage`
    /// reverses `closedialog`. A `yesmessage` of `"_"` is blank only in binary lumps.
    pub(super) MISLEADING_VALUE = "misleading-value", Warning;

    /// A `/*` comment in a USDF lump is never closed.
    ///
    /// The engine drops the rest of the lump without a message. Add the `*/`.
    pub(super) OPEN_COMMENT = "open-comment", Warning;

    /// The engine will not load a dialog lump, or not all of it.
    ///
    /// It cannot read UTF-16 or no-break spaces, and a `//` comment does not end at a lone CR. A LANGUAGE table
    /// must begin with `default,` or `identifier,`. An include is never relative to its lump. `DIALOGxy` must
    /// be text and `SCRIPTxy` binary, and the first hides the second. In MAPINFO, `dialogue` clears the
    /// `adddialogues` before it, and a map's own `DIALOGUE` lump hides both.
    pub(super) IGNORED_LUMP = "ignored-lump", Warning;

    /// A binary Strife lump runs differently in GZDoom and in the original game.
    ///
    /// dlgc follows GZDoom. The original always takes a link that tests no item, ends the menu at the first
    /// choice whose give ID is 0, and fails a cost that has an amount but no item.
    pub(super) PORT_DIFFERENCE = "port-difference", Note;
}
