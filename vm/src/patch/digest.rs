//! Hashes that are the same on any machine and in any release, since saves hold them.

/// The CRC-32 of numbers, each as four little-endian bytes, and strings, each after its length.
#[derive(Clone, Default)]
pub(crate) struct Digest(crc32fast::Hasher);

impl Digest {
    #[inline(never)]
    pub(crate) fn of_numbers(numbers: &[u32]) -> u32 {
        let mut digest = Digest::default();
        numbers.iter().for_each(|&number| _ = digest.number(number));
        digest.value()
    }

    #[inline(never)]
    pub(crate) fn of_string(string: &str) -> u32 {
        Digest::default().string(string).value()
    }

    #[inline(never)]
    pub(crate) fn number(&mut self, number: u32) -> &mut Digest {
        self.0.update(&number.to_le_bytes());
        self
    }

    /// Only the start of a very long string counts, since many nodes may share one.
    #[inline(never)]
    pub(crate) fn string(&mut self, string: &str) -> &mut Digest {
        self.number(string.len() as u32).0.update(&string.as_bytes()[..string.len().min(4096)]);
        self
    }

    #[inline(never)]
    pub(crate) fn value(&self) -> u32 {
        self.0.clone().finalize()
    }
}
