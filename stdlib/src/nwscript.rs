//! The routines that NWScript can call in each game.
//!
//! A `.routines` file has one line for each routine, in the order of their numbers: the number, the name,
//! the parameters' types with any `=default`, and `-> type`. In a `.constants` file, a line is a prefix
//! such as `ABILITY_*` and then `NAME=value` for the names that start with it. In both, `~` in a string
//! stands for a space.

use crate::File;
use crate::aurora::CELLS;

/// What one game offers to scripts.
#[derive(Clone, Copy, Debug)]
pub struct Engine {
    /// The signatures.
    pub routines: File,
    /// The constants that sources may name.
    pub constants: File,
    /// The models of some routines.
    pub models: &'static [File],
}

/// How the routines that have no model behave.
pub const TRAITS: File = data!("nwscript/traits.txt");

const PURE: File = data!("nwscript/pure.dlib");
const WORLD: File = data!("nwscript/world.dlib");
const NEVERWINTER: File = data!("nwscript/neverwinter.dlib");
static OLD_REPUBLIC: [File; 4] = [CELLS, PURE, WORLD, data!("nwscript/kotor.dlib")];

/// Neverwinter Nights and its Enhanced Edition.
pub static NWN: Engine = Engine {
    routines: data!("nwscript/nwn.routines"),
    constants: data!("nwscript/nwn.constants"),
    models: &[CELLS, PURE, WORLD, NEVERWINTER],
};

/// Neverwinter Nights 2.
pub static NWN2: Engine = Engine {
    routines: data!("nwscript/nwn2.routines"),
    constants: data!("nwscript/nwn2.constants"),
    models: &[CELLS, PURE, WORLD, NEVERWINTER, data!("nwscript/nwn2.dlib")],
};

/// Knights of the Old Republic.
pub static KOTOR: Engine = Engine {
    routines: data!("nwscript/kotor.routines"),
    constants: data!("nwscript/kotor.constants"),
    models: &OLD_REPUBLIC,
};

/// Knights of the Old Republic II.
pub static KOTOR2: Engine = Engine {
    routines: data!("nwscript/kotor2.routines"),
    constants: data!("nwscript/kotor2.constants"),
    models: &OLD_REPUBLIC,
};
