//! Decoding a coder's bits.
//!
//! A book ends an arithmetic code in its own way, or breaks it off. Every continuation of the bits lies between
//! all zeros and all ones, so the symbols on which those two agree are settled. If that is not the whole text, the
//! bits may still be just what our encoder sends for one, with or without the 1 that it ends on.

use super::{Trial, Work, fails_after};
use crate::stages::source_of;
use presskit::{Error, ErrorKind, Result};
use presskit_core::{ChainObserver, Stream, StreamCoder};

/// More bytes than a decoder reads ahead.
const AHEAD: usize = 16;

/// `bits` as bytes, highest first, followed by `fill` up to a whole byte and for `more` bytes.
pub(super) fn pack(bits: &[bool], fill: bool, more: usize) -> Vec<u8> {
    let bit = |at: usize| u8::from(bits.get(at).copied().unwrap_or(fill));
    let byte = |number: usize| (8 * number..8 * number + 8).fold(0, |byte, at| byte << 1 | bit(at));
    (0..bits.len().div_ceil(8) + more).map(byte).collect()
}

fn without_last_zeros(code: &[u8]) -> &[u8] {
    &code[..code.iter().rposition(|&byte| byte > 0).map_or(0, |last| last + 1)]
}

/// A code, and as much as a decoder made of it.
struct Attempt {
    code: Vec<u8>,
    symbols: Stream,
    outcome: Result<()>,
}

impl Attempt {
    fn new(coder: &mut dyn StreamCoder, code: Vec<u8>, len: usize, alphabet: usize) -> Self {
        let mut symbols = Stream::new(alphabet);
        let outcome = coder.decode(&code, len, &mut symbols);
        Self { code, symbols, outcome }
    }

    /// The size of the encoder's code for these symbols, if it is this code but for zeros at the end.
    fn exact_size(&self, coder: &mut dyn StreamCoder, len: usize) -> Option<usize> {
        let mut code = Vec::new();
        let is_exact = self.symbols.symbols().len() == len
            && coder.encode(self.symbols.symbols(), &mut code).is_ok()
            && without_last_zeros(&code) == without_last_zeros(&self.code);
        is_exact.then_some(code.len())
    }
}

impl Work<'_> {
    /// Has `coder` decode `bits` to symbols from `alphabet`.
    pub(super) fn decode_bits(
        &mut self,
        coder: &mut dyn StreamCoder,
        alphabet: usize,
        bits: &[bool],
    ) -> Result<Stream> {
        let (stage, len) = (self.stages.transforms().len(), self.length()?);
        let name = self.stages.parts.last().map_or("", |coder| coder.name());
        let Attempt { code, symbols, .. } = if matches!(name, "arith" | "range") {
            self.open_ended(coder, alphabet, bits)?
        } else {
            let attempt = Attempt::new(coder, pack(bits, false, 0), len, alphabet);
            match (&attempt.outcome, attempt.symbols.symbols().len()) {
                (Ok(()), _) => attempt,
                (Err(error), done) if done < len && name == "huffman-adaptive" => {
                    return Err(error.clone().within(format_args!("at step {}", done + 1)));
                }
                (Err(error), _) => return Err(error.clone().within(name)),
            }
        };
        self.recorder.begin(stage, source_of(stage), symbols.symbols());
        // An open-ended code does not end as the encoder's would, and that is the only fault left to find.
        _ = coder.explain_decode(&code, len, &mut Stream::new(alphabet), &mut self.recorder);
        self.recorder.end(&[], bits.len().div_ceil(8));
        Ok(symbols)
    }

    fn open_ended(
        &mut self,
        coder: &mut dyn StreamCoder,
        alphabet: usize,
        bits: &[bool],
    ) -> Result<Attempt> {
        let (stage, len) = (self.stages.transforms().len(), self.length()?);
        let ended = [bits, &[true]].concat();
        let [zeros, ones, half] = [(bits, false), (bits, true), (&ended, false)]
            .map(|(bits, fill)| Attempt::new(coder, pack(bits, fill, AHEAD), len, alphabet));
        let pairs = zeros.symbols.symbols().iter().zip(ones.symbols.symbols().iter());
        let settled = pairs.take_while(|(a, b)| a == b).count();

        let is_whole =
            zeros.exact_size(coder, len).is_some_and(|size| size <= bits.len().div_ceil(8));
        let is_cut = half.exact_size(coder, len).is_some();
        let differ = half.symbols != zeros.symbols;
        // Bits can be both the whole code of one text and the start of another's. Our own output is whole bytes.
        let takes_cut = is_cut && differ && !(is_whole && bits.len().is_multiple_of(8));
        let fill = if takes_cut { "1000…, as the encoder ends" } else { "zeros" };
        self.remarks.push(format!("past the last bit the decoder reads {fill}"));
        if is_cut && settled < len && (takes_cut || !is_whole) {
            self.remarks.push(format!(
                "the bits settle {settled} of the {len} symbols; the rest follow if they are just the bits so far"
            ));
        }
        if is_whole && is_cut && differ {
            let (other, what) =
                if takes_cut { (&zeros, "a whole code") } else { (&half, "cut off") };
            let other = self.stages.spell(stage, other.symbols.symbols().iter());
            self.remarks.push(format!("if the bits are {what} instead, they stand for {other}"));
        }
        if is_whole || is_cut {
            return Ok(if takes_cut { half } else { zeros });
        }

        let mut trial = Trial::default();
        let outcome =
            coder.explain_decode(&zeros.code, len, &mut Stream::new(alphabet), &mut trial);
        let outside = zeros.symbols.symbols().iter().position(|symbol| symbol >= alphabet);
        let is_refused = outcome.is_err_and(|error| error.kind() == ErrorKind::Parameter);
        match (trial.astray.or(outside), zeros.outcome.clone()) {
            (Some(done), _) if done <= settled => {
                Err(fails_after(done, "the bits lead to no symbol of the alphabet"))
            }
            (_, Err(error)) if settled < len && zeros.symbols == ones.symbols => {
                Err(error.within(format_args!("at step {}", settled + 1)))
            }
            _ if settled < len => {
                let known = self.stages.spell(stage, zeros.symbols.symbols().iter().take(settled));
                let after = if settled > 0 { format!(" after {known}") } else { String::new() };
                Err(fails_after(settled, format_args!("the bits run out{after}")))
            }
            _ if is_refused => Err(Error::corrupt("the bits lead to no symbol of the alphabet")),
            _ => Ok(zeros),
        }
    }
}
