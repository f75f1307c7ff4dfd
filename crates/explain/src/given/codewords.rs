//! Decoding bare codewords, in the prefix code that a static coder builds for the priming text.

use super::{Trial, Work, fails_after};
use crate::options::Options;
use crate::stages::Stages;
use presskit::{Error, Result};
use presskit_core::{ChainObserver, Observer, Stream, StreamCoder, note};

/// Whether the bits that were given are such codewords.
pub(super) fn apply(stages: &Stages, options: &Options) -> bool {
    let is_static = matches!(stages.parts[0].name(), "huffman" | "shannon-fano");
    is_static && !options.prime.is_empty()
}

impl Work<'_> {
    pub(super) fn decode_codewords(
        &mut self,
        coder: &mut dyn StreamCoder,
        bits: &[bool],
    ) -> Result<Stream> {
        let (sample, mut trial) = (self.stages.symbols_of(&self.options.prime)?, Trial::default());
        coder.explain(sample.symbols(), &mut Vec::new(), &mut trial)?;
        let code = trial.codewords;
        let shares: f64 = code.keys().map(|&(len, _)| 0.5f64.powi(len as i32)).sum();
        if shares != 1.0 {
            return Err(Error::parameter(
                "the priming text must have two or more symbols, and be short enough for one code",
            ));
        }

        let (mut symbols, mut words, mut word) = (Stream::new(sample.alphabet()), vec![], (0, 0));
        for &bit in bits {
            word = (word.0 + 1, word.1 << 1 | u32::from(bit));
            if let Some(&symbol) = code.get(&word) {
                symbols.push(symbol);
                words.push((std::mem::take(&mut word), symbol));
            }
        }
        let spell = |(len, bits): (u32, u32)| format!("{bits:00$b}", len as usize);
        if word.0 > 0 {
            let cause = format!("the bits end inside a codeword that starts with {}", spell(word));
            return Err(fails_after(words.len(), cause));
        }

        let recorder = &mut self.recorder;
        recorder.begin(0, None, symbols.symbols());
        note!(recorder, "the code for the counts of the priming text:");
        for (&word, &symbol) in &code {
            note!(recorder, "{} is {}", recorder.name_symbol(symbol), spell(word));
        }
        recorder.step(0);
        for (word, symbol) in words {
            note!(recorder, "{} is {}", spell(word), recorder.name_symbol(symbol));
            recorder.spend(word.0.into());
            recorder.step(1);
        }
        recorder.end(&[], bits.len().div_ceil(8));
        Ok(symbols)
    }
}
