//! The findings that only scripts have.

crate::diagnostic::codes::codes! {
    /// A dialog names a script that is not among the inputs.
    ///
    /// The script stays one host call. Until the host binds it, a condition's answer is the cell
    /// `script.<name>`, and an action is an event after which the simulator assumes nothing. The base game
    /// supplies many scripts, so this is a warning only in a whole install, where the engine takes such a
    /// condition as false and skips such an action. Add the script's folder with `--include`, or describe
    /// the script with `--lib`.
    pub(super) ABSENT_SCRIPT = "absent-script", Note;

    /// A script is among the inputs, but cannot be compiled.
    ///
    /// It stays one host call, like a script that is absent. The message gives the reason: most often an
    /// include that the base game supplies, whose folder `--include` adds, or a compiled script of another
    /// game than the one that was guessed, which `--game` corrects.
    pub(super) UNCOMPILED_SCRIPT = "uncompiled-script", Note;
}
