//! Keeping a fair choice of more samples than can be used.
//!
//! Each sample draws a lot from a seeded generator, and those with the lowest lots stay. Taking every nth
//! sample would be simpler, but where kinds of record come in turn it can miss a kind altogether.

use alloc::vec::Vec;
use presskit_core::Result;

/// What a sample takes besides its bytes: its [`Kept`], and a slice in each of two lists.
const OVERHEAD: u64 = 8 + 2 * 16;

#[derive(Clone, Debug)]
pub(super) struct Samples {
    /// The kept samples, one after another.
    bytes: Vec<u8>,
    kept: Vec<Kept>,
    /// Samples with a higher lot are dropped. It falls as more come.
    max_lot: u32,
    max_symbols: usize,
    max_memory: u64,
    seen: u64,
    was_short_of_memory: bool,
}

#[derive(Clone, Copy, Debug)]
struct Kept {
    lot: u32,
    len: u32,
}

impl Samples {
    /// Keeps up to `max_symbols`, counting an end symbol for each sample, in up to `max_memory` bytes.
    pub(super) fn new(max_symbols: usize, max_memory: u64) -> Self {
        let (bytes, kept, seen, was_short_of_memory) = Default::default();
        Self { bytes, kept, max_lot: u32::MAX, max_symbols, max_memory, seen, was_short_of_memory }
    }

    pub(super) fn add(&mut self, sample: &[u8]) -> Result<()> {
        let lot = lot(self.seen);
        self.seen += 1;
        if lot > self.max_lot {
            return Ok(());
        }
        self.bytes.try_reserve(sample.len())?;
        self.kept.try_reserve(1)?;
        self.bytes.extend_from_slice(sample);
        self.kept.push(Kept { lot, len: sample.len() as u32 });
        loop {
            let is_too_many = self.bytes.len() + self.kept.len() > self.max_symbols;
            if !is_too_many && self.memory() <= self.max_memory {
                return Ok(());
            }
            self.was_short_of_memory = !is_too_many;
            self.drop_some();
        }
    }

    /// Drops about one sample in sixteen.
    fn drop_some(&mut self) {
        self.max_lot -= self.max_lot.div_ceil(16);
        let (mut read, mut written) = (0, 0);
        self.kept.retain(|&Kept { lot, len }| {
            let range = read..read + len as usize;
            read = range.end;
            if lot < self.max_lot {
                self.bytes.copy_within(range, written);
                written += len as usize;
            }
            lot < self.max_lot
        });
        self.bytes.truncate(written);
    }

    fn memory(&self) -> u64 {
        self.bytes.len() as u64 + OVERHEAD * self.kept.len() as u64
    }

    /// Frees the room for further samples, and returns the memory that the kept ones will take in training.
    pub(super) fn settle(&mut self) -> u64 {
        self.bytes.shrink_to_fit();
        self.kept.shrink_to_fit();
        self.memory()
    }

    /// The kept samples, in the order in which they came.
    pub(super) fn list(&self) -> Result<Vec<&[u8]>> {
        let (mut list, mut rest) = (Vec::new(), &self.bytes[..]);
        list.try_reserve_exact(self.kept.len())?;
        list.extend(self.kept.iter().filter_map(|kept| rest.split_off(..kept.len as usize)));
        Ok(list)
    }

    pub(super) fn seen(&self) -> u64 {
        self.seen
    }

    pub(super) fn was_short_of_memory(&self) -> bool {
        self.was_short_of_memory
    }
}

/// Leaves about three quarters of `samples`, or of each sample if they are few. Each `round` draws new lots.
pub(super) fn thin(samples: &mut Vec<&[u8]>, round: u64) {
    const FEW: usize = 32;
    if samples.len() < FEW {
        return samples.iter_mut().for_each(|sample| *sample = &sample[..sample.len() * 3 / 4]);
    }
    let mut numbers = round << 48..;
    samples.retain(|_| numbers.next().is_some_and(|number| lot(number) > u32::MAX / 4));
}

/// Value number `number` of the generator SplitMix64 (Steele, Lea and Flood, 2014).
fn lot(number: u64) -> u32 {
    let mut value = (number + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    (value >> 32) as u32
}
