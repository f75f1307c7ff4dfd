//! The adaptive order-0 model of the textbooks, which a coder uses when its alphabet is agreed.
//!
//! Every symbol starts with count 1, and gains 1 each time that it occurs. The intervals lie in the order of the
//! alphabet. When a count passes `decay`, all are halved, rounding up.

use alloc::{format, vec::Vec};
use presskit_core::{IntervalDecoder, IntervalEncoder, Observer, Result, Stream, note};

pub(crate) struct Counts {
    counts: [u32; 256],
    alphabet: usize,
    decay: u32,
}

impl Counts {
    pub(crate) fn new(alphabet: usize, decay: u32) -> Self {
        Self { counts: [1; 256], alphabet, decay }
    }

    /// The sum of the counts before `symbol`.
    fn before(&self, symbol: usize) -> u32 {
        self.counts[..symbol].iter().sum()
    }

    fn update(&mut self, symbol: usize) {
        self.counts[symbol] += 1;
        if self.counts[symbol] > self.decay {
            self.counts = self.counts.map(|count| count.div_ceil(2));
        }
    }

    fn describe(&self, observer: &mut dyn Observer) {
        let name = |symbol| format!("{} {}", observer.name_symbol(symbol), self.counts[symbol]);
        let counts: Vec<_> = (0..self.alphabet).map(name).collect();
        note!(observer, "the counts are {}", counts.join(", "));
    }

    /// Counts `symbols`, and shows the counts.
    pub(crate) fn explain_table(mut self, symbols: &[u8], observer: &mut dyn Observer) {
        symbols.iter().for_each(|&symbol| self.update(symbol.into()));
        self.describe(observer);
    }

    #[inline(never)]
    pub(crate) fn encode(
        mut self,
        symbols: &[u8],
        mut encoder: impl IntervalEncoder,
    ) -> Result<()> {
        for symbol in symbols.iter().map(|&symbol| usize::from(symbol)) {
            if encoder.wants_notes() {
                self.describe(&mut encoder);
            }
            encoder.encode(self.before(symbol), self.counts[symbol], self.before(self.alphabet));
            encoder.step(1);
            self.update(symbol);
        }
        encoder.finish()
    }

    #[inline(never)]
    pub(crate) fn decode(
        mut self,
        mut decoder: impl IntervalDecoder,
        len: usize,
        output: &mut Stream,
    ) -> Result<()> {
        for _ in 0..len {
            let total = self.before(self.alphabet);
            let (target, mut symbol, mut low) = (decoder.target(total), 0, 0);
            while low + self.counts[symbol] <= target {
                (symbol, low) = (symbol + 1, low + self.counts[symbol]);
            }
            decoder.consume(low, self.counts[symbol], total);
            decoder.check()?;
            output.push(symbol);
            self.update(symbol);
        }
        decoder.finish()
    }
}
