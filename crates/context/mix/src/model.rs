//! The model: how each byte becomes binary decisions.
//!
//! A message is its bytes in order, with no header. Each byte is sent in the first of these ways that applies:
//!
//! 1. Deep inside a match, one decision says whether the byte is the expected one. If it is, that is all.
//! 2. In data that will not compress (see [`noise`](crate::noise)), the byte is sent as eight raw bits.
//! 3. Otherwise its bits are coded from the highest down, each with the network's probability.

use crate::cells::{Counter, MAX_COUNT};
use crate::contexts::Contexts;
use crate::network::{Network, Nibble};
use crate::noise::Noise;
use crate::options::{MEMORY_RANGE, Plan};
use crate::past::Past;
use crate::prefix::Prefix;
use crate::{MixOptions, notes};
use alloc::vec::Vec;
use presskit_core::{
    BitCoder, Decoding, Encoding, IntervalDecoder, IntervalEncoder, Memory, Model, Observer,
    Predict, Result, check_range, cpu, note,
};

/// The decoder is asked whether its input still makes sense after this many bytes.
const CHECK_INTERVAL: usize = 2048;
/// A match this long is trusted without the network.
const LONG_MATCH: usize = 400;
/// Long matches are told apart by the logarithm of their length, up to this many classes.
const LONG_CLASSES: usize = 16;

/// The context-mixing model.
#[derive(Debug)]
pub struct Mix {
    options: MixOptions,
    /// The length of all messages since the last reset. While it is 0, the other fields are stale.
    total: u64,
    past: Past,
    network: Network,
    noise: Noise,
    /// How often a long match goes on.
    long_matches: [Counter; LONG_CLASSES],
}

impl Default for Mix {
    fn default() -> Self {
        Self {
            options: MixOptions::default(),
            total: 0,
            past: Past::default(),
            network: Network::default(),
            noise: Noise::default(),
            long_matches: [Counter::EVEN; LONG_CLASSES],
        }
    }
}

clone_in_place!(Mix { options, total, past, network, noise, long_matches });

impl Mix {
    /// Checks the options. Nothing is allocated until the first message.
    pub fn new(options: MixOptions) -> Result<Self> {
        check_range("memory", options.memory, MEMORY_RANGE)?;
        Ok(Self { options, ..Self::default() })
    }

    /// Makes the tables ready for `len` more bytes.
    fn prepare(&mut self, len: usize) {
        if self.total == 0 {
            self.past.start();
            self.network.start();
            (self.noise, self.long_matches) = (Noise::default(), [Counter::EVEN; LONG_CLASSES]);
        }
        self.total = self.total.saturating_add(len as u64);
        let plan = Plan::new(self.options, self.total);
        self.past.grow(&plan);
        self.network.grow(&plan);
    }

    /// Learns from the last byte of a message.
    fn finish(&mut self, nibbles: &mut [Nibble; 2]) {
        nibbles.iter_mut().for_each(|nibble| self.network.learn(nibble));
    }

    /// The byte that a long match expects, and the class of its length.
    #[inline(always)]
    fn long_match(&self) -> Option<(u8, usize)> {
        let found = self.past.current_match();
        let class = (found.len / LONG_MATCH).checked_ilog2()? as usize;
        Some((found.expected, class.min(LONG_CLASSES - 1)))
    }

    #[inline(always)]
    fn code_byte<C: BitCoder>(&mut self, coder: &mut C, nibbles: &mut [Nibble; 2], byte: u8) -> u8 {
        let long_match = self.long_match();
        if let Some((expected, class)) = long_match {
            note!(coder, "a long match expects '{}'", [expected].escape_ascii());
            let counter = &mut self.long_matches[class];
            let right = coder.code(byte == expected, counter.p().max(1).into());
            counter.learn(right, MAX_COUNT);
            if right {
                self.past.push(expected, false);
                return expected;
            }
        }
        if self.noise.is_resting() {
            note!(coder, "the data has stopped compressing, so the byte is sent as it is");
            let byte = coder.code_raw(byte.into(), 8) as u8;
            self.noise.count_raw(byte == self.past.guess());
            self.past.push(byte, false);
            return byte;
        }
        let contexts = Contexts::new(&self.past, long_match.is_some());
        let byte = self.code_bits(coder, &contexts, nibbles, byte);
        self.past.push(byte, true);
        byte
    }

    #[inline(always)]
    fn code_bits<C: BitCoder>(
        &mut self,
        coder: &mut C,
        contexts: &Contexts,
        nibbles: &mut [Nibble; 2],
        byte: u8,
    ) -> u8 {
        let mut prefix = Prefix::EMPTY;
        notes::byte(coder, contexts, byte);
        self.network.advance(contexts, nibbles);
        for nibble in nibbles {
            self.network.open(contexts, prefix, nibble);
            for _bit in 0..4 {
                if prefix.len == 3 {
                    self.network.prefetch_second_half(contexts, prefix);
                }
                let prediction = self.network.predict(contexts, nibble, prefix);
                notes::bit(coder, contexts, &prediction);
                let bit = coder.code(prefix.next_of(byte), prediction.p);
                nibble.record(prefix, prediction, bit);
                self.noise.count_bit(bit, prediction.p);
                prefix = prefix.then(bit);
            }
        }
        self.noise.count_byte();
        prefix.bits as u8
    }

    /// The probability of each byte under the network, found by walking the whole tree of its bits.
    fn network_distribution(&self, contexts: &Contexts) -> [f64; 256] {
        let (mut tree, mut nibble) = ([1.0; 512], Nibble::default());
        for bits in 1..256usize {
            let prefix = Prefix { bits, len: bits.ilog2() as usize };
            let half = Prefix { bits: bits >> (prefix.len % 4), len: prefix.len / 4 * 4 };
            self.network.open(contexts, half, &mut nibble);
            let p = f64::from(self.network.predict(contexts, &nibble, prefix).p) / 65536.0;
            (tree[2 * bits], tree[2 * bits + 1]) = (tree[bits] * (1.0 - p), tree[bits] * p);
        }
        core::array::from_fn(|byte| tree[256 + byte])
    }
}

impl Model for Mix {
    fn encode<E: IntervalEncoder>(&mut self, input: &[u8], encoder: &mut E) -> Result<()> {
        self.prepare(input.len());
        let (coder, nibbles) = (&mut Encoding(encoder), &mut Default::default());
        cpu::dispatch(
            #[inline(always)]
            || {
                for &byte in input {
                    self.code_byte(coder, nibbles, byte);
                    coder.step(1);
                }
            },
        );
        self.finish(nibbles);
        Ok(())
    }

    fn decode<D: IntervalDecoder>(
        &mut self,
        decoder: &mut D,
        len: usize,
        output: &mut Vec<u8>,
    ) -> Result<()> {
        self.prepare(len);
        output.reserve(len);
        let nibbles = &mut Default::default();
        cpu::dispatch(
            #[inline(always)]
            || {
                for done in 0..len {
                    if done % CHECK_INTERVAL == 0 {
                        decoder.check()?;
                    }
                    output.push(self.code_byte(&mut Decoding(&mut *decoder), nibbles, 0));
                }
                Ok(())
            },
        )
        .map(|()| self.finish(nibbles))
    }

    fn reset(&mut self) {
        self.total = 0;
    }

    fn memory(&self, len: usize) -> Memory {
        let plan = Plan::new(self.options, len as u64);
        Memory::both((Past::bytes_for(&plan) + Network::bytes_for(&plan)) as u64)
    }
}

impl Predict for Mix {
    fn distribution(&mut self) -> [f64; 256] {
        self.prepare(0);
        let long_match = self.long_match();
        let mut shares = match self.noise.is_resting() {
            true => [1.0 / 256.0; 256],
            false => self.network_distribution(&Contexts::new(&self.past, long_match.is_some())),
        };
        if let Some((expected, class)) = long_match {
            let p = f64::from(self.long_matches[class].p().max(1)) / 65536.0;
            shares[usize::from(expected)] = 0.0;
            let others: f64 = shares.iter().sum();
            shares.iter_mut().for_each(|share| *share *= (1.0 - p) / others);
            shares[usize::from(expected)] = p;
        }
        shares
    }
}
