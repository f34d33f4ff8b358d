//! What can be wrong with the files themselves, whatever they hold.

crate::diagnostic::codes::codes! {
    /// A path that was named does not exist.
    ///
    /// Check its spelling. A relative path starts at the current folder.
    pub(super) MISSING_INPUT = "missing-input", Error;

    /// A file or folder cannot be read.
    ///
    /// The message gives the system's reason. Pipes and devices are never read: save their bytes to a file.
    /// It is only a warning for something in a folder whose name does not promise a dialog.
    pub(super) UNREADABLE = "unreadable", Error;

    /// A file is neither a dialog nor an archive that can hold one.
    ///
    /// Files are told by their content, and the message says what this one seems to be. It is an error for a
    /// file that was named outright, and a warning for one in a folder that is named like a dialog. Other
    /// files in folders are passed over. A talk table, IDS file, script or LANGUAGE lump may be named beside
    /// the dialogs that use it.
    pub(super) NOT_A_DIALOG = "not-a-dialog", Error;

    /// The inputs hold no dialog.
    ///
    /// Name a dialog file, an archive, a mod's folder, or the folder of a game that holds its `chitin.key`.
    /// WeiDU's `.d` sources are not read: install the mod, and name the game or its `override` folder.
    pub(super) NO_DIALOGS = "no-dialogs", Warning;

    /// A KEY file lists dialogs, IDS files or scripts in a BIF archive that is not there.
    ///
    /// They cannot be checked, and the game no longer counts as whole, so a name that is absent is only a
    /// note. Classic games may keep archives on their discs: copy the `CD` folders into the game's folder.
    pub(super) MISSING_ARCHIVE = "missing-archive", Warning;

    /// The encoding of a file's text is in doubt.
    ///
    /// The file does not state it, and its bytes fit several code pages or none, or it mixes UTF-8 with other
    /// bytes. The message says what was assumed. Look at the text, and name the right encoding with
    /// `--encoding` if it is garbled.
    pub(super) UNCERTAIN_ENCODING = "uncertain-encoding", Warning;

    /// The label that was given for the encoding is not known.
    ///
    /// Give a code page's number (`1251`, `cp850`) or a label of the WHATWG Encoding Standard (`utf-8`, `gbk`).
    pub(super) UNKNOWN_ENCODING = "unknown-encoding", Error;
}
