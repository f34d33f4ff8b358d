//! Sets of 32-bit words, as sorted ranges.

use dlgc_vm::bytecode::Cmp;
use smallvec::{SmallVec, smallvec};

/// Ranges with both ends included, in rising order, with a gap between each two.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Values(SmallVec<[(i32, i32); 2]>);

const MIN: i64 = i32::MIN as i64;
const MAX: i64 = i32::MAX as i64;

impl Values {
    pub(crate) fn all() -> Values {
        Values::between(MIN, MAX)
    }

    pub(crate) fn one(value: i32) -> Values {
        Values(smallvec![(value, value)])
    }

    /// The words from `low` to `high`, which may lie beyond what a word holds.
    pub(crate) fn between(low: impl Into<i64>, high: impl Into<i64>) -> Values {
        Values::from_ranges([(low.into(), high.into())])
    }

    /// The values `x` for which `x cmp rhs` holds.
    pub(crate) fn compared(cmp: Cmp, rhs: i32) -> Values {
        let rhs = i64::from(rhs);
        let outcomes = [(-1, (MIN, rhs - 1)), (0, (rhs, rhs)), (1, (rhs + 1, MAX))];
        Values::from_ranges(
            outcomes.into_iter().filter(|&(order, _)| cmp.holds(order, 0)).map(|(_, range)| range),
        )
    }

    /// Takes ranges in any order, and drops what a word cannot hold.
    pub(crate) fn from_ranges(ranges: impl IntoIterator<Item = (i64, i64)>) -> Values {
        let clamped = ranges.into_iter().map(|(low, high)| (low.max(MIN), high.min(MAX)));
        let mut ranges: SmallVec<[(i32, i32); 2]> =
            clamped.filter(|(low, high)| low <= high).map(|(low, high)| (low as i32, high as i32)).collect();
        ranges.sort_unstable();
        ranges.dedup_by(|next, kept| {
            let touches = i64::from(next.0) <= i64::from(kept.1) + 1;
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        Values(ranges)
    }

    pub(crate) fn ranges(&self) -> impl ExactSizeIterator<Item = (i64, i64)> + Clone {
        self.0.iter().map(|&(low, high)| (low.into(), high.into()))
    }

    pub(crate) fn iter(&self) -> impl DoubleEndedIterator<Item = i32> {
        self.0.iter().flat_map(|&(low, high)| low..=high)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn len(&self) -> u64 {
        self.ranges().map(|(low, high)| (high - low + 1) as u64).sum()
    }

    pub(crate) fn single(&self) -> Option<i32> {
        match self.0[..] {
            [(low, high)] if low == high => Some(low),
            _ => None,
        }
    }

    /// The least and the greatest.
    pub(crate) fn bounds(&self) -> Option<(i64, i64)> {
        Some((self.0.first()?.0.into(), self.0.last()?.1.into()))
    }

    pub(crate) fn contains(&self, value: i32) -> bool {
        self.onward(value).first().is_some_and(|&(low, _)| low <= value)
    }

    /// The ranges that do not end before the value.
    fn onward(&self, value: i32) -> &[(i32, i32)] {
        &self.0[self.0.partition_point(|&(_, high)| high < value)..]
    }

    /// The member closest to `target`, the greater one of two.
    pub(crate) fn nearest(&self, target: i32) -> Option<i32> {
        self.0
            .iter()
            .rev()
            .map(|&(low, high)| target.clamp(low, high))
            .min_by_key(|value| value.abs_diff(target))
    }

    pub(crate) fn meets(&self, other: &Values) -> bool {
        self.overlaps(other).next().is_some()
    }

    pub(crate) fn includes(&self, other: &Values) -> bool {
        let covers = |&(low, high): &(i32, i32)| {
            self.onward(low).first().is_some_and(|it| it.0 <= low && high <= it.1)
        };
        other.0.iter().all(covers)
    }

    pub(crate) fn intersection(&self, other: &Values) -> Values {
        // Overlaps come in rising order, and the gaps of both sets stay between them.
        Values(self.overlaps(other).collect())
    }

    fn overlaps<'v>(&'v self, other: &'v Values) -> impl Iterator<Item = (i32, i32)> + 'v {
        let (few, many) = if self.0.len() <= other.0.len() { (self, other) } else { (other, self) };
        few.0.iter().flat_map(|&(low, high)| {
            let within = many.onward(low).iter().take_while(move |range| range.0 <= high);
            within.map(move |range| (low.max(range.0), high.min(range.1)))
        })
    }

    pub(crate) fn union(&self, other: &Values) -> Values {
        Values::from_ranges(self.ranges().chain(other.ranges()))
    }

    pub(crate) fn complement(&self) -> Values {
        let lows = [MIN].into_iter().chain(self.ranges().map(|(_, high)| high + 1));
        let highs = self.ranges().map(|(low, _)| low - 1).chain([MAX]);
        Values::from_ranges(lows.zip(highs))
    }

    /// The words that these ranges of wider numbers wrap to.
    pub(crate) fn wrapping(ranges: impl IntoIterator<Item = (i64, i64)>) -> Values {
        const WORDS: i64 = 1 << 32;
        Values::from_ranges(ranges.into_iter().flat_map(|(low, high)| {
            let start = i64::from(low as i32);
            let end = start + high.saturating_sub(low).min(WORDS);
            [(start, end), (start - WORDS, end - WORDS)]
        }))
    }
}

impl FromIterator<i32> for Values {
    fn from_iter<I: IntoIterator<Item = i32>>(words: I) -> Values {
        Values::from_ranges(words.into_iter().map(|word| (word.into(), word.into())))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_comparison_and_its_negation_are_complements() {
        for &cmp in Cmp::ALL {
            for rhs in [i32::MIN, -1, 0, 7, i32::MAX] {
                let values = Values::compared(cmp, rhs);
                assert_eq!(values.complement(), Values::compared(cmp.negated(), rhs));
                for value in [i32::MIN, -1, 0, 6, 7, 8, i32::MAX] {
                    assert_eq!(values.contains(value), cmp.holds(value, rhs));
                }
            }
        }
    }

    #[test]
    fn a_range_past_the_greatest_word_wraps_to_the_least() {
        assert_eq!(Values::wrapping([(MAX, MAX + 2)]), Values::from_ranges([(MAX, MAX), (MIN, MIN + 1)]));
        assert_eq!(Values::wrapping([(5, 5 + (1 << 40))]), Values::all());
    }
}
