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
}
