//! Decoding the tokens that the textbooks write for LZ77, LZSS and LZ78.

use super::syntax::{Field, Token};
use super::{Work, fails_after};
use crate::options::Options;
use crate::stages::source_of;
use presskit::{Error, Result};
use presskit_core::{ChainObserver, Event, Observer, Stream, note};

impl Work<'_> {
    /// A literal of `stage`, whose input has `alphabet` symbols.
    fn literal(&self, stage: usize, alphabet: usize, field: &Field) -> Result<usize> {
        match (self.stages.takes_text(stage), &field.bytes[..]) {
            (true, &[byte]) => self.stages.symbol_of(byte),
            (true, _) => Err(Error::parameter(format!("{field} is not one symbol"))),
            (false, _) => {
                presskit_core::check_range("a literal", field.number()?, 0..=alphabet - 1)
            }
        }
    }

    /// Puts the pairs of LZ78 into its `streams`, of which the first takes codes and the last literals.
    pub(super) fn split_pairs(
        &self,
        stage: usize,
        tokens: &[Token],
        streams: &mut [Stream],
    ) -> Result<()> {
        let [codes, .., literals] = streams else { return Ok(()) };
        for (done, token) in tokens.iter().enumerate() {
            let mut take = || {
                let (code, literal) = match &token[..] {
                    [code, literal] => (code, Some(literal)),
                    [code] if done + 1 == tokens.len() => (code, None),
                    _ => {
                        return Err(Error::parameter(
                            "a token is a code and a symbol, as in (0,a)",
                        ));
                    }
                };
                let missing = || Error::parameter(format!("code {code} is not in the dictionary"));
                codes.push(
                    Some(code.number()?)
                        .filter(|&code| code < codes.alphabet())
                        .ok_or_else(missing)?,
                );
                if let Some(literal) = literal {
                    literals.push(self.literal(stage, literals.alphabet(), literal)?);
                }
                Ok(())
            };
            take().map_err(|error| fails_after(done, error))?;
        }
        Ok(())
    }

    /// Carries out the tokens of `stage`, which is `lz77` or `lzss`. They need not be those that it would choose.
    pub(super) fn copy_matches(
        &mut self,
        stage: usize,
        alphabet: usize,
        tokens: &[Token],
    ) -> Result<Stream> {
        let is_lz77 = self.stages.parts[stage].name() == "lz77";
        let (mut text, mut steps) = (Stream::new(alphabet), Vec::new());
        for token in tokens {
            let mut take = || {
                let (distance, len, literal) = match (&token[..], is_lz77) {
                    ([distance, len, literal], true) => {
                        (distance.number()?, len.number()?, Some(literal))
                    }
                    ([distance, len], false) => (distance.number()?, len.number()?, None),
                    ([literal], false) => (0, 0, Some(literal)),
                    (_, true) => {
                        return Err(Error::parameter("a token is (distance,length,symbol)"));
                    }
                    (_, false) => {
                        return Err(Error::parameter("a token is a symbol, or (distance,length)"));
                    }
                };
                let bytes = text.bytes_mut();
                let before = bytes.len();
                if (len > 0 || literal.is_none()) && !(1..=before).contains(&distance) {
                    return Err(Error::parameter(format!(
                        "a match starts {distance} back, but the text so far has the length {before}"
                    )));
                }
                let least = usize::from(literal.is_none());
                presskit_core::check_range(
                    "a length",
                    len,
                    least..=Options::MOST_SHOWN.saturating_sub(before),
                )?;
                (before..before + len).for_each(|at| bytes.push(bytes[at - distance]));
                let literal =
                    literal.map(|field| self.literal(stage, alphabet, field)).transpose()?;
                literal.inspect(|&symbol| text.push(symbol));
                Ok((distance as u32, len as u32, literal))
            };
            steps.push(take().map_err(|error| fails_after(steps.len(), error))?);
        }

        let recorder = &mut self.recorder;
        recorder.begin(stage, source_of(stage), text.symbols());
        for (distance, len, literal) in steps {
            if len > 0 {
                note!(recorder, "copy {len} from {distance} back");
                recorder.event(Event::Match { distance, len });
            }
            if let Some(symbol) = literal {
                note!(recorder, "literal {}", recorder.name_symbol(symbol));
            }
            recorder.step(len as usize + usize::from(literal.is_some()));
        }
        recorder.end(&[], 0);
        Ok(text)
    }
}
