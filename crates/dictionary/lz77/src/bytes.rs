//! Reading, hashing and comparing bytes a word at a time.

/// The `N` bytes at `at`, which must all exist.
#[inline(always)]
pub(crate) fn array<const N: usize>(data: &[u8], at: usize) -> [u8; N] {
    let mut bytes = [0; N];
    bytes.copy_from_slice(&data[at..at + N]);
    bytes
}

/// The eight bytes at `at` with the first one lowest, and zeros for any past the end.
#[inline(always)]
pub(crate) fn word(data: &[u8], at: usize) -> u64 {
    #[cold]
    fn padded(data: &[u8], at: usize) -> u64 {
        data.iter().skip(at).rev().fold(0, |word, &byte| word << 8 | u64::from(byte))
    }
    if at + 8 <= data.len() { u64::from_le_bytes(array(data, at)) } else { padded(data, at) }
}

/// Hashes the first few bytes of a word by one multiplication.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Hasher {
    /// Shifted up so that the bytes beyond the key fall off the product.
    factor: u64,
    shift: u32,
}

impl Hasher {
    /// For keys of 1 to 8 bytes and a table of `1 << bits` slots.
    #[inline(always)]
    pub(crate) const fn new(key: usize, bits: u32) -> Self {
        const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
        let unused = 64 - 8 * key as u32;
        Self { factor: (GOLDEN_RATIO >> unused | 1) << unused, shift: 64 - bits }
    }

    #[inline(always)]
    pub(crate) fn slot(self, word: u64) -> usize {
        (word.wrapping_mul(self.factor) >> self.shift) as usize
    }
}

/// How many bytes agree from `earlier` and from `at`, up to `limit`, where `at + limit <= data.len()`.
#[inline(always)]
pub(crate) fn common_len(data: &[u8], earlier: usize, at: usize, limit: usize) -> usize {
    let mut len = 0;
    while at + len + 8 <= data.len() {
        let [a, b] = [earlier, at].map(|from| u64::from_le_bytes(array(data, from + len)));
        if a != b {
            return limit.min(len + (a ^ b).trailing_zeros() as usize / 8);
        }
        len += 8;
        if len >= limit {
            return limit;
        }
    }
    while len < limit && data[earlier + len] == data[at + len] {
        len += 1;
    }
    len
}
