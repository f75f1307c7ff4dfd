//! What a text is made of: bytes at the top level, and names in the recursion.

/// A symbol of a text.
pub(crate) trait Symbol: Copy + Ord + Into<u32> {
    /// The symbol as a table index.
    #[inline(always)]
    fn index(self) -> usize {
        self.into() as usize
    }

    /// Adds the occurrences of each symbol to `counts`.
    fn count(text: &[Self], counts: &mut [u32]);

    /// Whether the `len` symbols at `a` equal those at `b`. Both lie within the text.
    fn same(text: &[Self], a: usize, b: usize, len: usize) -> bool;
}

impl Symbol for u8 {
    fn count(text: &[u8], counts: &mut [u32]) {
        // With several tables, a run of one byte does not wait on one counter.
        let mut tables = [[0u32; 256]; 4];
        let (groups, rest) = text.as_chunks::<4>();
        for group in groups {
            tables.iter_mut().zip(group).for_each(|(table, byte)| table[byte.index()] += 1);
        }
        rest.iter().for_each(|byte| counts[byte.index()] += 1);
        for table in &tables {
            counts.iter_mut().zip(table).for_each(|(count, part)| *count += part);
        }
    }

    #[inline(always)]
    fn same(text: &[u8], a: usize, b: usize, len: usize) -> bool {
        match (text[a..].first_chunk(), text[b..].first_chunk()) {
            (Some(&x), Some(&y)) if len <= 8 => {
                (u64::from_le_bytes(x) ^ u64::from_le_bytes(y)).trailing_zeros() as usize >= 8 * len
            }
            _ => text[a..a + len] == text[b..b + len],
        }
    }
}

impl Symbol for u32 {
    fn count(text: &[u32], counts: &mut [u32]) {
        text.iter().for_each(|symbol| counts[symbol.index()] += 1);
    }

    #[inline(always)]
    fn same(text: &[u32], a: usize, b: usize, len: usize) -> bool {
        match (text[a..].first_chunk::<8>(), text[b..].first_chunk::<8>()) {
            (Some(x), Some(y)) if len <= 8 => {
                let differs =
                    |i: usize| (x[i] ^ y[i]) & u32::from((i as u32) < len as u32).wrapping_neg();
                (0..8).fold(0, |any, i| any | differs(i)) == 0
            }
            _ => text[a..a + len] == text[b..b + len],
        }
    }
}
