//! Reading, hashing and comparing bytes a word at a time.

use presskit_core::simd::u8x16;

/// The `N` bytes at `at`, which must all exist.
#[inline(always)]
pub fn array<const N: usize>(data: &[u8], at: usize) -> [u8; N] {
    let mut bytes = [0; N];
    bytes.copy_from_slice(&data[at..at + N]);
    bytes
}

/// The eight bytes at `at` with the first one lowest, and zeros for any past the end.
#[inline(always)]
pub fn word(data: &[u8], at: usize) -> u64 {
    if at + 8 <= data.len() {
        return u64::from_le_bytes(array(data, at));
    }
    // This is written out in place, because a function call would make the calling loop spill its
    // registers.
    core::hint::cold_path();
    let tail = data.get(at..).unwrap_or_default();
    tail.iter().take(7).rfold(0, |word, &byte| word << 8 | u64::from(byte))
}

/// Multiplicative (Fibonacci) hashing of a *key*, which is the first few bytes of a word.
#[derive(Clone, Copy, Debug, Default)]
pub struct Hasher {
    /// The multiplier, shifted left so that the bytes after the key do not affect the product.
    factor: u64,
    shift: u32,
}

impl Hasher {
    /// For keys of 1 to 8 bytes and a table of `1 << bits` slots.
    #[inline(always)]
    pub const fn new(key: usize, bits: u32) -> Self {
        const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
        let unused = 64 - 8 * key as u32;
        Self { factor: (GOLDEN_RATIO >> unused | 1) << unused, shift: 64 - bits }
    }

    /// For keys of another length, and a table of the same size.
    #[inline(always)]
    pub const fn with_key(self, key: usize) -> Self {
        Self::new(key, 64 - self.shift)
    }

    /// The bytes in a key.
    pub fn key(self) -> usize {
        8 - self.factor.trailing_zeros() as usize / 8
    }

    /// The slots in the table.
    pub fn slots(self) -> usize {
        1 << (64 - self.shift)
    }

    /// The 32 bits of the hash below those of the slot. They tell apart keys that share a slot.
    #[inline(always)]
    pub fn check(self, word: u64) -> u32 {
        (word.wrapping_mul(self.factor) >> (self.shift - 32)) as u32
    }

    /// [`slot`](Self::slot) and [`check`](Self::check) together, with one variable shift.
    #[inline(always)]
    pub fn slot_and_check(self, word: u64) -> (usize, u32) {
        let both = word.wrapping_mul(self.factor) >> (self.shift - 32);
        ((both >> 32) as usize, both as u32)
    }

    /// The slot of the key that `word` starts with.
    #[inline(always)]
    pub fn slot(self, word: u64) -> usize {
        (word.wrapping_mul(self.factor) >> self.shift) as usize
    }
}

/// How many bytes agree from `earlier` and from `at`, up to `limit`, where `at + limit <= data.len()`.
#[inline(always)]
pub fn match_len(data: &[u8], earlier: usize, at: usize, limit: usize) -> usize {
    let mut len = 0;
    if at + 16 <= data.len() {
        len = match_len_of_16(array(data, earlier), array(data, at));
        if len < 16 {
            return len.min(limit);
        }
    }
    if len >= limit {
        limit
    } else {
        len + long_match_len(&data[earlier + len..], &data[at + len..], limit - len)
    }
}

/// Like [`match_len`], but compares 32 bytes before its first branch, which suits a loop over many
/// candidates.
#[inline(always)]
pub fn match_len_wide(data: &[u8], earlier: usize, at: usize, limit: usize) -> usize {
    if at + 32 <= data.len() {
        let [a, b] = [array::<32>(data, earlier), array(data, at)];
        let equal = |half: usize| equal_of_16(array(&a, half), array(&b, half)) << half;
        let len = (equal(0) | equal(16)).trailing_ones() as usize;
        if len < 32 {
            return len.min(limit);
        }
    }
    long_match_len(&data[earlier..], &data[at..], limit)
}

/// A mask with a bit set for each position at which the two arrays agree.
#[inline(always)]
fn equal_of_16(a: [u8; 16], b: [u8; 16]) -> u32 {
    u8x16::new(a).cmp_eq(u8x16::new(b)).move_mask()
}

#[inline(always)]
fn match_len_of_16(a: [u8; 16], b: [u8; 16]) -> usize {
    equal_of_16(a, b).trailing_ones() as usize
}

/// Kept out of line, so that the loops that call [`match_len`] stay small.
#[inline(never)]
fn long_match_len(a: &[u8], b: &[u8], limit: usize) -> usize {
    let mut len = 0;
    for (&a, &b) in a.as_chunks().0.iter().zip(b.as_chunks().0) {
        let common = match_len_of_16(a, b);
        if common < 16 || len + 16 >= limit {
            return limit.min(len + common);
        }
        len += 16;
    }
    len + a[len..limit].iter().zip(&b[len..]).take_while(|(a, b)| a == b).count()
}
