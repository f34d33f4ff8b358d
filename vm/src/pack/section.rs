//! The three shapes of a section: a table of records, rows of records, and strings.

use std::marker::PhantomData;
use std::ops::Range;

use super::record::{Counts, Record};
use crate::bytecode::Word;

pub(super) trait Shape<'a>: Sized {
    fn parse(bytes: &'a [u8]) -> Option<Self>;

    /// The position of the first record with an unknown tag or a stray id.
    fn first_invalid(&self, _counts: &Counts) -> Option<usize> {
        None
    }
}

impl<'a> Shape<'a> for &'a [Word] {
    fn parse(bytes: &'a [u8]) -> Option<Self> {
        let (words, rest) = bytes.as_chunks();
        rest.is_empty().then_some(words)
    }
}

/// Records, one after another.
#[derive(Clone, Copy)]
pub(crate) struct Table<'a, R> {
    bytes: &'a [u8],
    record: PhantomData<R>,
}

impl<'a, R: Record> Table<'a, R> {
    #[inline(always)]
    fn new(bytes: &'a [u8]) -> Self {
        Table { bytes, record: PhantomData }
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.bytes.len() / R::SIZE
    }

    #[cfg(feature = "jit")]
    pub(crate) fn as_ptr(&self) -> *const u8 {
        self.bytes.as_ptr()
    }

    /// For an index that the verifier has checked.
    #[inline(always)]
    pub(crate) fn at(&self, index: u32) -> R {
        let start = index as usize * R::SIZE;
        R::read(&self.bytes[start..start + R::SIZE])
    }

    #[inline(always)]
    pub(crate) fn get(&self, index: u32) -> Option<R> {
        let start = (index as usize).checked_mul(R::SIZE)?;
        self.bytes.get(start..start.checked_add(R::SIZE)?).map(R::read)
    }

    #[inline(always)]
    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = R> + Clone + use<'a, R> {
        self.bytes.chunks_exact(R::SIZE).map(R::read)
    }

    #[inline(always)]
    pub(crate) fn split_at(&self, count: usize) -> Option<(Self, Self)> {
        let (first, rest) = self.bytes.split_at_checked(count * R::SIZE)?;
        Some((Table::new(first), Table::new(rest)))
    }
}

impl<'a, R: Record> Shape<'a> for Table<'a, R> {
    fn parse(bytes: &'a [u8]) -> Option<Self> {
        bytes.len().is_multiple_of(R::SIZE).then(|| Table::new(bytes))
    }

    fn first_invalid(&self, counts: &Counts) -> Option<usize> {
        self.bytes.chunks_exact(R::SIZE).position(|bytes| !R::is_valid(bytes, counts))
    }
}

/// Where each row starts, and where the last one ends. They never fall, so no two rows overlap.
#[derive(Clone, Copy)]
struct Bounds<'a>(&'a [[u8; 4]]);

impl<'a> Bounds<'a> {
    /// Also gives the bytes of the items, each of `size` bytes.
    #[inline(never)]
    fn parse(bytes: &'a [u8], size: usize) -> Option<(Self, &'a [u8])> {
        let (count, rest) = bytes.split_first_chunk()?;
        let length = (u32::from_le_bytes(*count) as usize).checked_add(1)?.checked_mul(4)?;
        let (bounds, items) = rest.split_at_checked(length)?;
        let bounds = bounds.as_chunks().0;
        let pairs = bounds.iter().zip(&bounds[1..]);
        let rising =
            pairs.fold(true, |rising, (a, b)| rising & (u32::from_le_bytes(*a) <= u32::from_le_bytes(*b)));
        let end = (u32::from_le_bytes(*bounds.last()?) as usize).checked_mul(size)?;
        (rising && end == items.len()).then_some((Bounds(bounds), items))
    }

    #[inline(always)]
    fn len(&self) -> usize {
        self.0.len() - 1
    }

    #[inline(always)]
    fn get(&self, row: u32) -> Option<Range<usize>> {
        let [start, end] = self.0.get(row as usize..)?.first_chunk()?;
        Some(u32::from_le_bytes(*start) as usize..u32::from_le_bytes(*end) as usize)
    }
}

/// Lists of records: a count, the bounds of the rows, and the records.
#[derive(Clone, Copy)]
pub(crate) struct Rows<'a, R> {
    bounds: Bounds<'a>,
    pub items: Table<'a, R>,
}

impl<'a, R: Record> Rows<'a, R> {
    pub(crate) fn len(&self) -> usize {
        self.bounds.len()
    }

    /// For an index that the verifier has checked.
    #[inline(always)]
    pub(crate) fn at(&self, row: u32) -> Table<'a, R> {
        self.get(row).expect("the verifier checks each index of a row")
    }

    #[inline(always)]
    pub(crate) fn get(&self, row: u32) -> Option<Table<'a, R>> {
        let range = self.bounds.get(row)?;
        self.items.bytes.get(range.start * R::SIZE..range.end * R::SIZE).map(Table::new)
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = Table<'a, R>> {
        (0..self.len() as u32).map(|row| self.at(row))
    }
}

impl<'a, R: Record> Shape<'a> for Rows<'a, R> {
    fn parse(bytes: &'a [u8]) -> Option<Self> {
        let (bounds, items) = Bounds::parse(bytes, R::SIZE)?;
        Some(Rows { bounds, items: Table::new(items) })
    }

    fn first_invalid(&self, counts: &Counts) -> Option<usize> {
        self.items.first_invalid(counts)
    }
}

/// Rows of UTF-8.
#[derive(Clone, Copy)]
pub(crate) struct Strings<'a> {
    bounds: Bounds<'a>,
    text: &'a str,
}

impl<'a> Strings<'a> {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.bounds.len()
    }

    pub(crate) fn bytes(&self) -> usize {
        self.text.len()
    }

    /// Gives the empty string for a row that is absent or that splits a character.
    #[inline(always)]
    pub(crate) fn at(&self, row: u32) -> &'a str {
        let Some(range) = self.bounds.get(row) else { return "" };
        self.text.get(range).unwrap_or_default()
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = &'a str> {
        (0..self.len() as u32).map(|row| self.at(row))
    }
}

impl<'a> Shape<'a> for Strings<'a> {
    fn parse(bytes: &'a [u8]) -> Option<Self> {
        let (bounds, text) = Bounds::parse(bytes, 1)?;
        Some(Strings { bounds, text: str::from_utf8(text).ok()? })
    }
}
