//! When to give up a full dictionary.
//!
//! A fresh dictionary can be expected to do as well as this one has done over its whole life, filling
//! included. So this one is worth keeping just as long as it beats its own average. One bad stretch
//! proves little: the bits spent above the average are summed, good stretches pay the sum back down to
//! zero, and the dictionary goes when the sum passes a bound.
//!
//! A dictionary that was filled from noise sets an average that nothing is worse than. So one that
//! hardly compresses also goes, once it has had a long trial.

/// Stretches to a dictionary's worth of codes.
const STRETCHES: usize = 64;
/// The least codes in a stretch, which matters to tiny dictionaries.
const SHORTEST_STRETCH: usize = 32;
/// Bits per byte at which a dictionary hardly compresses.
const POOR: u64 = 7;
/// The stretches before a poor dictionary goes.
const TRIAL: usize = 3 * STRETCHES;

/// Follows the cost of the codes since the dictionary was last empty.
#[derive(Clone, Copy, Debug)]
pub struct Watch {
    /// The dictionary's size in phrases.
    size: usize,
    life: Cost,
    stretch: Cost,
    /// Codes left in this stretch.
    due: usize,
    stretches: usize,
    excess: u64,
}

#[derive(Clone, Copy, Debug, Default)]
struct Cost {
    bits: u64,
    bytes: u64,
}

impl Cost {
    #[inline]
    fn add(&mut self, bits: u64, bytes: u64) {
        self.bits += bits;
        self.bytes += bytes;
    }
}

impl Watch {
    /// Starts on an empty dictionary that will hold `size` phrases.
    pub fn new(size: usize) -> Self {
        let (life, stretch) = Default::default();
        Self { size, life, stretch, due: stretch_len(size), stretches: 0, excess: 0 }
    }

    /// Counts codes that were sent while the dictionary still had room.
    #[inline]
    pub fn filling(&mut self, bits: u64, bytes: u64) {
        self.life.add(bits, bytes);
    }

    /// The most codes that [`is_stale_after`](Self::is_stale_after) may be given at once.
    pub fn due(&self) -> usize {
        self.due
    }

    /// Counts codes from the full dictionary, and says whether to clear it.
    #[inline]
    pub fn is_stale_after(&mut self, codes: usize, bits: u64, bytes: u64) -> bool {
        self.stretch.add(bits, bytes);
        self.due -= codes;
        self.due == 0 && self.judge()
    }

    fn judge(&mut self) -> bool {
        let Cost { bits, bytes } = core::mem::take(&mut self.stretch);
        let average = u128::from(bytes) * u128::from(self.life.bits) / u128::from(self.life.bytes);
        self.excess = (self.excess + bits).saturating_sub(average as u64);
        self.life.add(bits, bytes);
        self.due = stretch_len(self.size);
        self.stretches = TRIAL.min(self.stretches + 1);
        self.excess > patience(self.size) || (self.stretches == TRIAL && bits >= POOR * bytes)
    }
}

fn stretch_len(size: usize) -> usize {
    (size / STRETCHES).max(SHORTEST_STRETCH)
}

/// The excess, in bits, at which a dictionary goes. It keeps step with the chance variation of a stretch.
fn patience(size: usize) -> u64 {
    16 * size.isqrt() as u64
}
