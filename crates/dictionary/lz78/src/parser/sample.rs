//! Building the dictionary from a text that is not sent: to prime the parser, or to show the dictionary.

use super::Parser;
use crate::method::{Dictionary, Method};
use crate::phrase::{SINGLE_BYTES, quoted};
use alloc::vec::Vec;
use presskit_core::{Agreed, Observer, Result, check_symbols, note};

impl<M: Method> Parser<M> {
    pub(crate) fn agree(&mut self, agreed: Agreed<'_>) -> Result<()> {
        match agreed {
            Agreed::Alphabet(size @ 2..=SINGLE_BYTES) => {
                check_symbols(&self.sample, size)?;
                self.singles = size;
                self.method.set_singles(size);
            }
            Agreed::Sample(sample) => {
                check_symbols(sample, self.singles)?;
                self.sample = sample.to_vec();
            }
            _ => return Err(agreed.refusal()),
        }
        Ok(())
    }

    /// Lays out the sample in the empty `buffer`, with room for `len` more bytes that start with `text`. Parses
    /// the sample as both sides at once, and `text` too if `reads_text`. No phrase crosses the end of the sample.
    ///
    /// The parser is left with the encoder's method, and the decoder's is returned.
    #[cold]
    pub(super) fn read_sample(
        &mut self,
        buffer: &mut Vec<u8>,
        text: &[u8],
        len: usize,
        reads_text: bool,
    ) -> M {
        let seam = self.sample.len();
        self.begin(seam + len);
        self.begin_spans(buffer, seam + len);
        buffer[..seam].copy_from_slice(&self.sample);
        buffer[seam..][..text.len()].copy_from_slice(text);
        let (mut decoder, mut at) = (self.method.clone(), 0);
        for known in [seam, if reads_text { seam + len } else { seam }] {
            let text = &buffer[..known];
            while at < known {
                let found = self.method.longest(&self.encoder_store, text, at);
                at = known.min(found.end() + usize::from(M::SENDS_BYTES));
                if found.end() < known || !M::LOOKS_AHEAD {
                    let (store, observer) = (&mut self.encoder_store, &mut ());
                    self.method.learn(&mut Dictionary { store, text, known, observer }, found);
                    let (store, observer) = (&mut self.spans, &mut ());
                    decoder.learn(&mut Dictionary { store, text, known, observer }, found);
                }
            }
        }
        decoder
    }

    /// Lists the dictionary as it is after `text`.
    pub(crate) fn explain_tables(&mut self, text: &[u8], observer: &mut dyn Observer) {
        let mut buffer = Vec::new();
        self.read_sample(&mut buffer, text, text.len(), true);
        let mut unlisted = 0;
        if !M::SENDS_BYTES && self.singles == SINGLE_BYTES {
            note!(observer, "codes 0 to 255 are the single bytes");
            unlisted = SINGLE_BYTES;
        }
        for (code, phrase) in self.spans.phrases(&buffer).skip(unlisted) {
            note!(observer, "{code:>5}  {}", quoted(phrase, observer));
        }
    }
}
