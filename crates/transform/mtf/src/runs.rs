//! Finding the runs of equal bytes.
//!
//! SIMD comparisons of 64 bytes with their successors give a bit mask of the places where runs end. Reading
//! the ends from that mask avoids the mispredicted branch that a byte-by-byte loop takes at each of them.

use presskit_core::simd::u8x16;

/// The bytes that one mask covers.
pub(crate) const SPAN: usize = 64;

/// A mask with bit `i` set where `a[i]` and `b[i]` differ.
#[inline(always)]
pub(crate) fn differences(a: &[u8; SPAN], b: &[u8; SPAN]) -> u64 {
    let (a, b) = (a.as_chunks().0, b.as_chunks().0);
    let equal = |at: usize| u8x16::new(a[at]).cmp_eq(u8x16::new(b[at])).move_mask() as u64;
    !(equal(0) | equal(1) << 16 | equal(2) << 32 | equal(3) << 48)
}

/// The runs of equal bytes in `input`, each as its byte and its length.
///
/// ```
/// let runs: Vec<_> = presskit_mtf::runs(b"aaabcc").collect();
/// assert_eq!(runs, [(b'a', 3), (b'b', 1), (b'c', 2)]);
/// ```
#[inline(always)]
pub fn runs(input: &[u8]) -> impl Iterator<Item = (u8, usize)> + Clone {
    Runs { input, start: 0, scanned: 0, ends: 0 }
}

#[derive(Clone)]
struct Runs<'a> {
    input: &'a [u8],
    start: usize,
    scanned: usize,
    /// A bit for each byte of the last span scanned that ends a run still to be yielded.
    ends: u64,
}

impl Iterator for Runs<'_> {
    type Item = (u8, usize);

    #[inline(always)]
    fn next(&mut self) -> Option<(u8, usize)> {
        while self.ends == 0 {
            let rest = self.input.get(self.scanned..)?;
            self.ends = match (rest.first_chunk(), rest.get(1..).and_then(<[u8]>::first_chunk)) {
                (Some(span), Some(shifted)) => differences(span, shifted),
                _ => last_ends(rest),
            };
            self.scanned += SPAN;
        }
        let last = self.scanned - SPAN + self.ends.trailing_zeros() as usize;
        self.ends &= self.ends - 1;
        let len = last + 1 - self.start;
        self.start = last + 1;
        Some((self.input[last], len))
    }
}

/// The mask of run ends for the last bytes of the input, which do not fill a span.
#[cold]
fn last_ends(rest: &[u8]) -> u64 {
    (0..rest.len()).fold(0, |ends, i| ends | u64::from(rest.get(i + 1) != Some(&rest[i])) << i)
}
