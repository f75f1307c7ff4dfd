//! Canonical prefix codes, in which the code lengths alone determine the codes.
//!
//! Shorter codes come before longer ones, and codes of one length follow the order of their symbols.
//! Deflate and bzip2 both number their codes this way.

use alloc::format;
use presskit_core::{Error, Result, check_range};

/// The longest code that this crate builds or reads, in bits.
pub const MAX_CODE_LEN: u32 = 24;

/// One number for each code length.
pub(crate) type PerLength = [u32; MAX_CODE_LEN as usize + 1];

/// How a set of code lengths fills the space of bit strings, by Kraft's inequality.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Completeness {
    /// Some bit strings start with no code. This includes a code with one symbol or none.
    Incomplete,
    /// Every bit string starts with exactly one code.
    Complete,
    /// There are too many short codes, so no prefix code has these lengths.
    Oversubscribed,
}

impl Completeness {
    /// Classifies `lengths`, in which 0 marks an unused symbol. It fails if a length is above
    /// [`MAX_CODE_LEN`], or if there are more than 65536.
    pub fn of(lengths: &[u8]) -> Result<Self> {
        Ok(Self::of_length_counts(&length_counts(lengths)?))
    }

    fn of_length_counts(length_counts: &PerLength) -> Self {
        let space = |len: u32| u64::from(length_counts[len as usize]) << (MAX_CODE_LEN - len);
        match (1..=MAX_CODE_LEN).map(space).sum::<u64>().cmp(&(1 << MAX_CODE_LEN)) {
            core::cmp::Ordering::Less => Self::Incomplete,
            core::cmp::Ordering::Equal => Self::Complete,
            core::cmp::Ordering::Greater => Self::Oversubscribed,
        }
    }
}

/// How many symbols have each length.
fn length_counts(lengths: &[u8]) -> Result<PerLength> {
    check_range("the number of symbols", lengths.len(), 0..=presskit_core::MAX_ALPHABET)?;
    let mut length_counts = PerLength::default();
    for &len in lengths.iter().filter(|&&len| len > 0) {
        let too_long = || Error::corrupt(format!("a code of {len} bits is too long"));
        *length_counts.get_mut(usize::from(len)).ok_or_else(too_long)? += 1;
    }
    Ok(length_counts)
}

/// The consecutive range of codes that each length has.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct CodeRanges {
    /// The number of codes of each length.
    pub(crate) count: PerLength,
    /// The first code of each length.
    pub(crate) first: PerLength,
}

impl CodeRanges {
    /// Fails if no prefix code has these lengths.
    pub(crate) fn of(lengths: &[u8]) -> Result<(Self, Completeness)> {
        let count = length_counts(lengths)?;
        let completeness = Completeness::of_length_counts(&count);
        if completeness == Completeness::Oversubscribed {
            return Err(Error::corrupt("the code lengths are over-subscribed"));
        }
        let mut first = PerLength::default();
        for len in 1..first.len() {
            first[len] = (first[len - 1] + count[len - 1]) << 1;
        }
        Ok((Self { count, first }, completeness))
    }
}

/// Sets each symbol's canonical code, ready for an [`MsbWriter`](presskit_core::bits::MsbWriter).
///
/// A symbol of length 0 gets 0. It fails if the lengths are over-subscribed or too long, or if `codes`
/// is shorter than `lengths`.
///
/// ```
/// let mut codes = [0; 4];
/// presskit_prefix::msb_codes(&[2, 1, 3, 3], &mut codes)?;
/// assert_eq!(codes, [0b10, 0b0, 0b110, 0b111]);
/// # Ok::<(), presskit_prefix::Error>(())
/// ```
pub fn msb_codes(lengths: &[u8], codes: &mut [u32]) -> Result<()> {
    assign(lengths, codes, |code, _| code)
}

/// Like [`msb_codes`], with each code reversed, ready for an [`LsbWriter`](presskit_core::bits::LsbWriter).
pub fn lsb_codes(lengths: &[u8], codes: &mut [u32]) -> Result<()> {
    assign(lengths, codes, reversed)
}

fn assign(lengths: &[u8], codes: &mut [u32], in_bit_order: impl Fn(u32, u32) -> u32) -> Result<()> {
    check_range("the number of lengths", lengths.len(), 0..=codes.len())?;
    let mut next = CodeRanges::of(lengths)?.0.first;
    for (code, &len) in codes.iter_mut().zip(lengths) {
        *code = 0;
        if len > 0 {
            *code = in_bit_order(next[usize::from(len)], len.into());
            next[usize::from(len)] += 1;
        }
    }
    Ok(())
}

/// The low `len > 0` bits of `code`, backwards.
#[inline(always)]
pub(crate) fn reversed(code: u32, len: u32) -> u32 {
    code.reverse_bits() >> (32 - len)
}
