//! The bytes of a save, as `docs/saves.md` specifies them. Nothing in it is a slot or an address.

use bincode::{Decode, Encode};

use crate::patch::Sketch;

const MAGIC: &[u8; 8] = b"\x89DSV\r\n\x1a\n";
const VERSION: u32 = 1;
/// More than the cells and strings that a session can hold.
const DECODE_LIMIT: usize = 512 << 20;

/// Why [`Session::load`](crate::Session::load) refused some bytes. It has changed nothing.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SaveError {
    /// The bytes are something else.
    #[error("this is not a dialog save")]
    NotASave,
    /// A later release wrote it.
    #[error("the save has format version {0}, and this release reads version {VERSION}: update the runtime")]
    TooNew(u32),
    /// It is cut short, changed, or holds more than a session can.
    #[error("the save is damaged or cut short")]
    Damaged,
}

#[derive(Debug, Encode, Decode)]
pub(super) struct Save {
    /// The dialogs that the rest refers to.
    pub dialogs: Vec<Sketch>,
    pub cells: Vec<Cell>,
    pub rng: u64,
    pub clock: u32,
    pub talk: Option<Talk>,
}

/// The position of a dialog in the save, and that of a node in the dialog.
pub(super) type NodeRef = (u32, u32);

#[derive(Debug, Encode, Decode)]
pub(super) struct Cell {
    pub name: String,
    /// The node among its keys, with that node's name.
    pub key: Option<(NodeRef, String)>,
    pub is_scratch: bool,
    pub value: Value,
}

#[derive(Debug, Encode, Decode)]
pub(super) enum Value {
    Int(i32),
    Bool(i32),
    Float(u32),
    String(String),
    Object(String),
    /// Its dialog, the node that it is named after, and the rest of its name.
    Text(Option<(u32, Option<u32>, String)>),
    Node(Option<NodeRef>),
}

#[derive(Debug, Encode, Decode)]
pub(super) struct Talk {
    pub dialog: u32,
    pub instance: String,
    pub node: Option<NodeRef>,
    pub aborted: bool,
    pub fuel: i64,
    pub place: Place,
    pub offers: Vec<NodeRef>,
    pub order: Option<u8>,
    pub orders: Vec<Vec<NodeRef>>,
    pub deferred: Vec<Deferred>,
}

#[derive(Debug, Encode, Decode)]
pub(super) enum Place {
    /// With the byte of its ending.
    Ended(u8),
    Line,
    Menu,
    /// Before the passage of the talk's node, or else of its start.
    Entering,
    /// Before the passage of its abort.
    Aborting,
    /// Inside code: the passage, and then each running routine.
    Running(Wait, Vec<Frame>),
}

#[derive(Clone, Copy, Debug, PartialEq, Encode, Decode)]
pub(super) enum Wait {
    Answered,
    Event,
    Pending,
}

#[derive(Debug, Encode, Decode)]
pub(super) struct Function {
    pub dialog: Option<u32>,
    pub node: Option<NodeRef>,
    pub name: String,
}

#[derive(Debug, Encode, Decode)]
pub(super) struct Frame {
    pub function: Function,
    /// How many instructions lie before the next one to run, and their digest.
    pub passed: u32,
    pub digest: u32,
    /// The digest of the actions so far, if it has just called one.
    pub milestone: Option<u32>,
    pub registers: Vec<Value>,
}

#[derive(Debug, Encode, Decode)]
pub(super) struct Deferred {
    pub tag: String,
    pub function: Function,
    pub args: Vec<Value>,
}

impl Save {
    pub(super) fn to_bytes(&self) -> Vec<u8> {
        // `encode_to_vec` would measure first, and so put every encoder in a game twice.
        let mut body = Vec::new();
        let written = bincode::encode_into_std_write(self, &mut body, bincode::config::standard());
        assert!(written.is_ok(), "a Vec takes any bytes");
        [MAGIC, &VERSION.to_le_bytes()[..], &crc32fast::hash(&body).to_le_bytes(), &body].concat()
    }

    pub(super) fn from_bytes(bytes: &[u8]) -> Result<Save, SaveError> {
        let rest = bytes.strip_prefix(MAGIC).ok_or(SaveError::NotASave)?;
        let (version, rest) = rest.split_first_chunk().ok_or(SaveError::Damaged)?;
        let (checksum, body) = rest.split_first_chunk().ok_or(SaveError::Damaged)?;
        match u32::from_le_bytes(*version) {
            VERSION if u32::from_le_bytes(*checksum) == crc32fast::hash(body) => {}
            version if version > VERSION => return Err(SaveError::TooNew(version)),
            _ => return Err(SaveError::Damaged),
        }
        let config = bincode::config::standard().with_limit::<DECODE_LIMIT>();
        let decoded = bincode::decode_from_slice::<Save, _>(body, config).ok();
        let whole =
            decoded.filter(|(save, len)| *len == body.len() && save.dialogs.iter().all(Sketch::is_sound));
        whole.map(|(save, _)| save).ok_or(SaveError::Damaged)
    }
}
