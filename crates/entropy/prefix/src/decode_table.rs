//! Decoding a canonical code by table.
//!
//! The next few bits of input index a *root table*, which gives the symbol and its code length. A
//! code that is longer than the index is rare, since its symbol is, and is found by comparing the
//! input with the first code of each length. There are no subtables, so a table is quick to build
//! and its size does not depend on the longest code.

use crate::Completeness;
use crate::canonical::{CodeRanges, PerLength, reversed};
use crate::lengths::refill;
use alloc::vec::Vec;
use presskit_core::{Result, bits::BitReader, check_range};

/// Reads codes that an [`LsbWriter`](presskit_core::bits::LsbWriter) wrote, as deflate has them.
pub type LsbTable = DecodeTable<false>;
/// Reads codes that an [`MsbWriter`](presskit_core::bits::MsbWriter) wrote, as bzip2 has them.
pub type MsbTable = DecodeTable<true>;

/// The decoder of a canonical code. It keeps its buffers, so rebuilding it allocates nothing.
///
/// ```
/// use presskit_prefix::{Completeness, MsbTable, bits::MsbReader};
///
/// let mut table = MsbTable::default();
/// assert_eq!(table.build(&[2, 1, 3, 3], 10)?, Completeness::Complete);
/// let mut bits = MsbReader::new(&[0b110_0_10_00]);
/// bits.refill();
/// assert_eq!([(); 3].map(|()| table.decode(&mut bits)), [Some(2), Some(1), Some(0)]);
/// # Ok::<(), presskit_prefix::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct DecodeTable<const MSB: bool> {
    root: Vec<u32>,
    root_bits: u32,
    longest: u32,
    ranges: CodeRanges,
    /// The symbols in the order of their codes, and where those of each length start.
    sorted: Vec<u16>,
    start: PerLength,
}

impl<const MSB: bool> DecodeTable<MSB> {
    /// Prepares for the code with these `lengths`, in which 0 marks an unused symbol.
    ///
    /// Codes of up to `root_bits` (1 to 16; about 10 suits most) take one look-up. An incomplete code is
    /// accepted and reported. Lengths that are over-subscribed or pass [`MAX_CODE_LEN`](crate::MAX_CODE_LEN) are an error,
    /// which leaves the table as it was.
    pub fn build(&mut self, lengths: &[u8], root_bits: u32) -> Result<Completeness> {
        check_range("the bits of a decoding table", root_bits, 1..=16)?;
        let (ranges, completeness) = CodeRanges::of(lengths)?;
        self.ranges = ranges;
        self.longest = ranges.count.iter().rposition(|&count| count > 0).unwrap_or(0) as u32;
        self.root_bits = root_bits;
        self.sort(lengths);
        self.fill_root();
        Ok(completeness)
    }

    /// A bound on the buffers, in bytes.
    #[doc(hidden)]
    #[inline]
    pub fn memory(symbols: usize, root_bits: u32) -> u64 {
        2 * (2 * symbols as u64 + (4 << root_bits))
    }

    /// `symbol << 8 | length` for each value of the next `root_bits`, or 0 if no code so short matches.
    #[doc(hidden)]
    #[inline]
    pub fn root(&self) -> &[u32] {
        &self.root
    }

    fn sort(&mut self, lengths: &[u8]) {
        let mut used = 0;
        for (start, count) in self.start.iter_mut().zip(self.ranges.count) {
            *start = used;
            used += count;
        }
        refill(&mut self.sorted, used as usize, 0);
        let mut next = self.start;
        for (symbol, &len) in lengths.iter().enumerate().filter(|(_, len)| **len > 0) {
            self.sorted[next[usize::from(len)] as usize] = symbol as u16;
            next[usize::from(len)] += 1;
        }
    }

    fn fill_root(&mut self) {
        let Self { root, ranges, sorted, .. } = self;
        refill(root, if MSB { 0 } else { 1 }, 0);
        for len in 1..=self.root_bits {
            if !MSB {
                // The table grows by one index bit for each length. A shorter code ignores that
                // bit, so its entry is the same in both halves.
                root.extend_from_within(..);
            }
            let symbols = &sorted[self.start[len as usize] as usize..];
            let symbols = &symbols[..ranges.count[len as usize] as usize];
            for (&symbol, code) in symbols.iter().zip(ranges.first[len as usize]..) {
                let entry = u32::from(symbol) << 8 | len;
                if MSB {
                    root.resize(root.len() + (1 << (self.root_bits - len)), entry);
                } else {
                    root[reversed(code, len) as usize] = entry;
                }
            }
        }
        root.resize(1 << self.root_bits, 0);
    }

    /// The length of the longest code.
    #[inline]
    pub fn longest(&self) -> u32 {
        self.longest
    }

    /// Reads one symbol. At least [`longest`](Self::longest) bits must be ready: see [`BitReader::refill`].
    ///
    /// It gives `None`, and reads nothing, if the code is incomplete and the bits match none of it.
    #[inline(always)]
    pub fn decode(&self, bits: &mut BitReader<'_, MSB>) -> Option<u16> {
        let entry = self.entry(bits.peek(self.root_bits) as usize, || bits.peek(32) as u32)?;
        bits.skip(entry & 0xff);
        Some((entry >> 8) as u16)
    }

    /// The symbol whose code starts `window`, and its length, for a caller that holds the bits itself.
    ///
    /// The window's first bit is its highest in an [`MsbTable`], and its lowest in an [`LsbTable`].
    #[inline(always)]
    pub fn lookup(&self, window: u32) -> Option<(u16, u32)> {
        let index = match MSB {
            true => (u64::from(window) >> (32 - self.root_bits)) as u32,
            false => window & ((1 << self.root_bits) - 1),
        };
        self.entry(index as usize, || window).map(|entry| ((entry >> 8) as u16, entry & 0xff))
    }

    #[inline(always)]
    fn entry(&self, index: usize, window: impl FnOnce() -> u32) -> Option<u32> {
        match *self.root.get(index)? {
            0 => self.long_entry(window()),
            entry => Some(entry),
        }
    }

    #[cold]
    fn long_entry(&self, window: u32) -> Option<u32> {
        let window = if MSB { window } else { window.reverse_bits() };
        (self.root_bits + 1..=self.longest).find_map(|len| {
            let rank = (window >> (32 - len)).wrapping_sub(self.ranges.first[len as usize]);
            (rank < self.ranges.count[len as usize]).then(|| {
                u32::from(self.sorted[(self.start[len as usize] + rank) as usize]) << 8 | len
            })
        })
    }
}
