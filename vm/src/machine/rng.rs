//! The dice: SplitMix64, whose whole state is one number.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rng(pub u64);

impl Rng {
    pub(crate) const INCREMENT: u64 = 0x9e37_79b9_7f4a_7c15;
    /// Each round shifts right and multiplies.
    pub(crate) const ROUNDS: [(u32, u64); 2] = [(30, 0xbf58_476d_1ce4_e5b9), (27, 0x94d0_49bb_1331_11eb)];
    pub(crate) const LAST_SHIFT: u32 = 31;

    /// Draws between two bounds, both included, in either order.
    #[inline(always)]
    pub(crate) fn roll(&mut self, a: i32, b: i32) -> i32 {
        self.0 = self.0.wrapping_add(Rng::INCREMENT);
        let mixed =
            Rng::ROUNDS.iter().fold(self.0, |x, &(shift, factor)| (x ^ (x >> shift)).wrapping_mul(factor));
        let random = mixed ^ (mixed >> Rng::LAST_SHIFT);
        let span = u128::from(a.abs_diff(b)) + 1;
        a.min(b).wrapping_add(((u128::from(random) * span) >> 64) as i32)
    }
}
