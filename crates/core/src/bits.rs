//! Bit readers and writers that move a 64-bit word at a time, in either bit order.
//!
//! Each has a simple method ([`BitWriter::write`], [`BitReader::read`]) and a split form for hot loops,
//! which handles several fields, 56 bits in all, for each flush or refill.

use crate::{Error, Result};
use alloc::vec::Vec;

/// Fills each byte from its lowest bit, and sends a field's lowest bit first: deflate, GIF, `.Z`.
pub type LsbWriter<'a> = BitWriter<'a, false>;
/// Fills each byte from its highest bit, and sends a field's highest bit first: bzip2, TIFF.
pub type MsbWriter<'a> = BitWriter<'a, true>;
/// Reads what [`LsbWriter`] wrote.
pub type LsbReader<'a> = BitReader<'a, false>;
/// Reads what [`MsbWriter`] wrote.
pub type MsbReader<'a> = BitReader<'a, true>;

/// The bits that fit between two flushes or refills.
pub const BURST: u32 = 56;

/// The bits of an unfinished byte, kept while a [`BitWriter`] is suspended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Pending {
    word: u64,
    count: u32,
}

impl Pending {
    /// The number of bits, below 8.
    pub fn count(&self) -> u32 {
        self.count
    }
}

/// Appends bits to a vector. It must be ended with [`finish`](Self::finish) or [`suspend`](Self::suspend).
#[derive(Debug)]
#[must_use]
pub struct BitWriter<'a, const MSB: bool> {
    output: &'a mut Vec<u8>,
    /// The low `count` bits are waiting. In LSB order the rest are zero; in MSB order they are stale.
    word: u64,
    count: u32,
}

impl<'a, const MSB: bool> BitWriter<'a, MSB> {
    /// Starts at the end of `output`.
    #[inline]
    pub fn new(output: &'a mut Vec<u8>) -> Self {
        Self::resume(output, Pending::default())
    }

    /// Goes on where [`suspend`](Self::suspend) left off.
    #[inline]
    pub fn resume(output: &'a mut Vec<u8>, pending: Pending) -> Self {
        Self { output, word: pending.word, count: pending.count }
    }

    /// Writes `value < 1 << count`, where `count <= BURST`.
    #[inline(always)]
    pub fn write(&mut self, value: u64, count: u32) {
        self.put(value, count);
        self.flush();
    }

    /// Adds `value < 1 << count` to the word. At most [`BURST`] bits may be put between flushes.
    #[inline(always)]
    pub fn put(&mut self, value: u64, count: u32) {
        debug_assert!(self.count + count < 64 && value >> count == 0);
        self.word = if MSB { self.word << count | value } else { self.word | value << self.count };
        self.count += count;
    }

    /// Moves the word's whole bytes to the output.
    #[inline(always)]
    pub fn flush(&mut self) {
        // Storing all eight bytes and taking some back needs no branch on the count.
        let len = self.output.len();
        let (bytes, whole) = self.take_bytes();
        self.output.extend_from_slice(&bytes);
        self.output.truncate(len + whole);
    }

    /// Empties the word of its whole bytes. Returns all eight, and how many of them count.
    #[inline(always)]
    fn take_bytes(&mut self) -> ([u8; 8], usize) {
        let whole = (self.count >> 3 & 7) as usize;
        let bytes = if MSB {
            self.word.rotate_right(self.count).to_be_bytes()
        } else {
            self.word.to_le_bytes()
        };
        if !MSB {
            self.word >>= self.count & 56;
        }
        self.count &= 7;
        (bytes, whole)
    }

    /// [`write`](Self::write)s each `(value, count)`. It is faster than a loop, as its state stays in registers.
    #[inline(always)]
    pub fn write_all(&mut self, fields: impl IntoIterator<Item = (u64, u32)>) {
        const BATCH: usize = 1 << 10;
        self.flush();
        let mut own = BitWriter::<MSB> { output: self.output, word: self.word, count: self.count };
        let (mut batch, mut len) = ([0; BATCH + 8], 0);
        for (value, count) in fields {
            own.put(value, count);
            let (bytes, whole) = own.take_bytes();
            batch[len..len + 8].copy_from_slice(&bytes);
            len += whole;
            if len >= BATCH {
                own.output.extend_from_slice(&batch[..len]);
                len = 0;
            }
        }
        own.output.extend_from_slice(&batch[..len]);
        (self.word, self.count) = (own.word, own.count);
    }

    /// Pads with zeros to a whole byte, and then writes `bytes` as they are.
    #[inline]
    pub fn write_bytes(&mut self, bytes: &[u8]) {
        self.align();
        self.output.extend_from_slice(bytes);
    }

    /// Pads with zeros to a whole byte.
    #[inline]
    pub fn align(&mut self) {
        self.flush();
        self.write(0, self.count.wrapping_neg() & 7);
    }

    /// The length of the output in bits, with what it held at the start.
    pub fn position(&self) -> u64 {
        self.output.len() as u64 * 8 + u64::from(self.count)
    }

    /// Writes the whole bytes and returns the bits left over.
    #[inline]
    pub fn suspend(mut self) -> Pending {
        self.flush();
        Pending { word: self.word & ((1 << self.count) - 1), count: self.count }
    }

    /// Pads with zeros to a whole byte and ends.
    #[inline]
    pub fn finish(mut self) {
        self.align();
    }
}

/// Reads bits from a slice. Past the end it reads zeros, and [`check`](Self::check) then fails.
#[derive(Clone, Copy, Debug)]
pub struct BitReader<'a, const MSB: bool> {
    input: &'a [u8],
    /// The first byte that is not wholly in `word`. It may lie past the end.
    next: usize,
    /// `count` unread bits, at the low end in LSB order and at the high end in MSB order.
    word: u64,
    count: u32,
}

impl<'a, const MSB: bool> BitReader<'a, MSB> {
    /// Starts at the first bit of `input`.
    #[inline]
    pub fn new(input: &'a [u8]) -> Self {
        Self { input, next: 0, word: 0, count: 0 }
    }

    /// Starts `position` bits into `input`.
    #[inline]
    pub fn at(input: &'a [u8], position: u64) -> Self {
        let mut reader = Self { next: (position / 8) as usize, ..Self::new(input) };
        reader.read((position % 8) as u32);
        reader
    }

    /// Reads a field of `count <= BURST` bits.
    #[inline(always)]
    pub fn read(&mut self, count: u32) -> u64 {
        self.refill();
        self.take(count)
    }

    /// Makes at least [`BURST`] bits ready for [`peek`](Self::peek), [`skip`](Self::skip) and [`take`](Self::take).
    #[inline(always)]
    pub fn refill(&mut self) {
        let bytes = match self.input.get(self.next..self.next.wrapping_add(8)) {
            Some(bytes) => bytes.try_into().unwrap_or_default(),
            None => padded_tail(self.input, self.next),
        };
        // Bits beyond the count are the input's own, so adding them again later changes nothing.
        self.word |= if MSB {
            u64::from_be_bytes(bytes) >> self.count
        } else {
            u64::from_le_bytes(bytes) << self.count
        };
        self.next += ((63 - self.count) >> 3) as usize;
        self.count |= BURST;
    }

    /// The next `count` ready bits, which stay unread.
    #[inline(always)]
    pub fn peek(&self, count: u32) -> u64 {
        if MSB { self.word >> 1 >> (63 - count) } else { self.word & ((1 << count) - 1) }
    }

    /// Passes `count` ready bits.
    #[inline(always)]
    pub fn skip(&mut self, count: u32) {
        self.word = if MSB { self.word << count } else { self.word >> count };
        self.count -= count;
    }

    /// Reads `count` ready bits.
    #[inline(always)]
    pub fn take(&mut self, count: u32) -> u64 {
        let value = self.peek(count);
        self.skip(count);
        value
    }

    /// Skips to the next whole byte.
    #[inline]
    pub fn align(&mut self) {
        self.skip(self.count & 7);
    }

    /// The number of bits before the next unread one.
    #[inline]
    pub fn position(&self) -> u64 {
        self.next as u64 * 8 - u64::from(self.count)
    }

    /// Whether bits past the end of the input have been read.
    #[inline]
    pub fn is_overrun(&self) -> bool {
        self.position() > self.input.len() as u64 * 8
    }

    /// Fails if bits past the end have been read. `what` names the data, as in [`Error::truncated`].
    #[inline]
    pub fn check(&self, what: &str) -> Result<()> {
        if self.is_overrun() { Err(Error::truncated(what)) } else { Ok(()) }
    }
}

#[cold]
fn padded_tail(input: &[u8], from: usize) -> [u8; 8] {
    let tail = input.get(from..).unwrap_or_default();
    core::array::from_fn(|i| tail.get(i).copied().unwrap_or(0))
}
