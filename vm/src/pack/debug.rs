//! The section of debug information: three lists in bincode, which only tools decode.

use bincode::{Decode, Encode};

use super::error::{LoadError, Problem};
use super::layout::Tables;
use crate::bytecode::{Addr, DebugInfo, DialogId, Edge, NodeId, Origin, StrId};

type StoredOrigin = (u32, u32, u32);
type StoredEdge = (u32, Option<u32>, u32, u32, bool);

/// Lists are decoded entry by entry, so a false count allocates nothing and this limit is per entry.
const DECODE_LIMIT: usize = 64;

pub(super) fn encode(debug: &DebugInfo, out: &mut Vec<u8>) {
    let origin = |origin: &Origin| -> StoredOrigin { (origin.file.0, origin.line, origin.source.0) };
    let edge = |edge: &Edge| -> StoredEdge {
        (edge.dialog.0, edge.from.map(|from| from.0), edge.to.0, edge.condition.0, edge.disabled)
    };
    encode_list(debug.nodes.iter().map(origin), out);
    encode_list(debug.code.iter().map(|(at, from)| (at.0, origin(from))), out);
    encode_list(debug.edges.iter().map(edge), out);
}

impl Tables<'_> {
    pub(super) fn debug_info(&self) -> Result<Option<DebugInfo>, LoadError> {
        self.debug.map(|bytes| self.decode_debug(bytes).ok_or(Problem::Section("debug").into())).transpose()
    }

    fn decode_debug(&self, mut bytes: &[u8]) -> Option<DebugInfo> {
        let counts = self.counts();
        let within = |index: u32, count: usize| ((index as usize) < count).then_some(index);
        let string = |index| within(index, counts.strings).map(StrId);
        let node = |index| within(index, counts.nodes).map(NodeId);
        let origin = |(file, line, source): StoredOrigin| {
            Some(Origin { file: string(file)?, line, source: string(source)? })
        };
        let debug = DebugInfo {
            nodes: decode_list(&mut bytes, origin)?,
            code: decode_list(&mut bytes, |(at, from)| {
                Some((Addr(within(at, counts.code + 1)?), origin(from)?))
            })?,
            edges: decode_list(&mut bytes, |(dialog, from, to, condition, disabled): StoredEdge| {
                Some(Edge {
                    dialog: DialogId(within(dialog, counts.dialogs)?),
                    from: from.map_or(Some(None), |from| node(from).map(Some))?,
                    to: node(to)?,
                    condition: string(condition)?,
                    disabled,
                })
            })?,
        };
        (debug.nodes.len() == counts.nodes && debug.code.is_sorted_by_key(|(at, _)| at)).then_some(debug)
    }
}

fn encode_list(entries: impl ExactSizeIterator<Item = impl Encode>, out: &mut Vec<u8>) {
    encode_one(entries.len() as u64, out);
    entries.for_each(|entry| encode_one(entry, out));
}

fn encode_one(value: impl Encode, out: &mut Vec<u8>) {
    bincode::encode_into_std_write(value, out, bincode::config::standard()).expect("a Vec takes any bytes");
}

fn decode_list<S: Decode<()>, T>(bytes: &mut &[u8], check: impl Fn(S) -> Option<T>) -> Option<Vec<T>> {
    (0..decode_one::<u64>(bytes)?).map(|_| check(decode_one(bytes)?)).collect()
}

fn decode_one<T: Decode<()>>(bytes: &mut &[u8]) -> Option<T> {
    let config = bincode::config::standard().with_limit::<DECODE_LIMIT>();
    let (value, length) = bincode::decode_from_slice(bytes, config).ok()?;
    *bytes = &bytes[length..];
    Some(value)
}
