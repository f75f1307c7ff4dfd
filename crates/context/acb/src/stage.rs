//! The `acb` stage: Buyanovsky's associative coding as a parser, whose streams any coder can take.
//!
//! Stream 0 has a symbol for each token: 0 for a literal, and otherwise 1 + 2 × the class of δ (of −1 − δ
//! if it is negative) + its sign bit. Stream 1 has the class of each phrase's λ, and stream 2 has the
//! literals. The raw data has each phrase's extra bits, lowest first: δ's, then λ's.

use crate::code::{
    LAMBDA_SYMBOLS, LAMBDAS, LITERAL, MAX_LEN, join_delta, split_delta, step_symbols,
};
use crate::dictionary::Dictionary;
use crate::funnel::Neighbour;
use crate::parser::Parser;
use crate::{AcbOptions, Token, explain};
use alloc::{format, vec, vec::Vec};
use presskit_core::bits::{LsbReader, LsbWriter};
use presskit_core::{
    Error, Limits, MAX_BLOCK, Memory, Observer, Result, Stream, Streams, Symbols, Transform,
    check_bytes, cpu,
};

const STEPS: usize = 0;
const LENGTHS: usize = 1;
const LITERALS: usize = 2;

/// The `acb` parser: Buyanovsky's associative coder.
#[doc(alias = "associative coding")]
#[derive(Clone, Debug, Default)]
pub struct Acb {
    options: AcbOptions,
    dictionary: Dictionary,
    candidates: Vec<Neighbour>,
}

impl Acb {
    /// Checks the options.
    pub fn new(options: AcbOptions) -> Result<Self> {
        Ok(Self { options: options.checked()?, ..Self::default() })
    }

    /// The parse of `input`.
    ///
    /// # Panics
    /// If `input` is longer than 1 GiB.
    pub fn tokens<'a>(&'a mut self, input: &'a [u8]) -> impl Iterator<Item = Token> {
        let mut parser = self.parser(input);
        core::iter::from_fn(move || parser.step().map(|(token, ..)| token))
    }

    /// The text that `tokens` stand for: the inverse of [`tokens`](Self::tokens), with the same `memory`.
    ///
    /// It fails, and says at which token, if they are no parse: if a phrase has no such neighbour, or its `implied`
    /// is not what the dictionary gives.
    pub fn restore(&mut self, tokens: &[Token], limits: Limits) -> Result<Vec<u8>> {
        let total: u64 = tokens.iter().map(|token| u64::from(token.covers())).sum();
        limits.check_output(total)?;
        if total > MAX_BLOCK as u64 {
            return Err(Error::corrupt("the tokens stand for more than 1 GiB"));
        }
        let (total, mut text) = (total as usize, Vec::new());
        let memory = self.memory(total).decompress;
        limits.check_memory(memory)?;
        text.try_reserve_exact(total)?;
        Memory::probe(memory)?;
        self.dictionary.reset(self.options.memory, total);
        for (number, &token) in (1usize..).zip(tokens) {
            self.replay(token, &mut text)
                .map_err(|error| error.within(format_args!("token {number}")))?;
        }
        Ok(text)
    }

    fn replay(&mut self, token: Token, text: &mut Vec<u8>) -> Result<()> {
        match token {
            Token::Literal(byte) => self.push_literal(text, byte),
            Token::Phrase { delta, len, implied } => {
                let (position, known) = self.source(text, delta)?;
                if implied as usize != known || !(known + 1..=MAX_LEN).contains(&(len as usize)) {
                    return Err(Error::corrupt(format!(
                        "nearer neighbours imply {known} bytes, so a phrase has {} to {MAX_LEN}, \
                         not {len} with {implied} implied",
                        known + 1
                    )));
                }
                copy(text, position, text.len() + len as usize);
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn push_literal(&mut self, text: &mut Vec<u8>, byte: u8) {
        self.dictionary.update(text, text.len());
        text.push(byte);
    }

    /// The position of the neighbour at `delta` from the anchor, and how many bytes of a phrase from it are implied.
    #[inline(always)]
    fn source(&mut self, text: &[u8], delta: i32) -> Result<(usize, usize)> {
        let funnel = self.dictionary.funnel(text, text.len());
        let position = funnel.position(delta).ok_or_else(|| {
            Error::corrupt(format!("the dictionary has no neighbour at {delta:+} from the anchor"))
        })?;
        Ok((position, funnel.implied(text, delta, position)))
    }

    fn parser<'a>(&'a mut self, input: &'a [u8]) -> Parser<'a> {
        assert!(input.len() <= MAX_BLOCK, "acb parses at most 1 GiB at once");
        self.dictionary.reset(self.options.memory, input.len());
        Parser::new(input, self.options.neighbours, &mut self.dictionary, &mut self.candidates)
    }

    #[inline(always)]
    fn encode<O: Observer + ?Sized>(
        &mut self,
        input: &[u8],
        output: &mut Streams,
        observer: &mut O,
    ) {
        let (mut parser, mut bits) = (self.parser(input), LsbWriter::new(&mut output.raw));
        while let Some(step @ (token, ..)) = parser.step() {
            if observer.wants_notes() {
                explain::describe(observer, input, &step);
            }
            let (symbols, raw_bits) = match token {
                Token::Literal(byte) => ([(STEPS, LITERAL), (LITERALS, byte.into())], 0),
                Token::Phrase { delta, len, implied } => {
                    let (delta, lambda) =
                        (split_delta(delta), LAMBDAS.split((len - implied - 1) as usize));
                    bits.put(delta.extra, delta.width);
                    bits.write(lambda.extra, lambda.width);
                    ([(STEPS, delta.symbol), (LENGTHS, lambda.symbol)], delta.width + lambda.width)
                }
            };
            for (stream, symbol) in symbols {
                output.streams[stream].push(symbol);
                observer.emit(stream, 1);
            }
            observer.spend(raw_bits.into());
            observer.step(token.covers() as usize);
        }
        bits.finish();
    }

    #[inline(always)]
    fn decode(&mut self, input: &Streams, total: usize, text: &mut Vec<u8>) -> Result<()> {
        let [steps, mut lambdas, mut literals] =
            [STEPS, LENGTHS, LITERALS].map(|stream| input.streams[stream].symbols().bytes().iter());
        let mut bits = LsbReader::new(&input.raw);
        self.dictionary.reset(self.options.memory, total);
        text.reserve_exact(total);
        for step in steps.map(|&step| usize::from(step)) {
            if text.len() == total {
                return Err(Error::corrupt("a token follows the end of the block"));
            }
            if step == LITERAL {
                let byte = *literals.next().ok_or_else(|| Error::truncated("the literals"))?;
                self.push_literal(text, byte);
                continue;
            }
            let delta = join_delta(step, |width| bits.read(width));
            let class = *lambdas.next().ok_or_else(|| Error::truncated("the lengths"))?;
            let lambda = LAMBDAS.join(class.into(), |width| bits.read(width));
            let (position, implied) = self.source(text, delta)?;
            let end = text.len() + implied + 1 + lambda;
            if end > total {
                return Err(Error::corrupt("a phrase runs past the end of the block"));
            }
            copy(text, position, end);
        }
        bits.check("the extra bits")?;
        let raw_left = input.raw.len() as u64 - bits.position().div_ceil(8);
        if text.len() < total || lambdas.len() + literals.len() > 0 || raw_left > 0 {
            return Err(Error::corrupt("the tokens and the block do not end together"));
        }
        Ok(())
    }
}

/// Extends `text` to `end` with the phrase at `position`. One that overlaps itself is copied in pieces that double.
#[inline(always)]
fn copy(text: &mut Vec<u8>, position: usize, end: usize) {
    while text.len() < end {
        text.extend_from_within(position..text.len().min(position + end - text.len()));
    }
}

impl Transform for Acb {
    fn alphabets(&self, alphabet: usize) -> Result<Vec<usize>> {
        check_bytes("acb", alphabet)?;
        Ok(vec![step_symbols(self.options.neighbours), LAMBDA_SYMBOLS, alphabet])
    }

    fn forward(&mut self, input: Symbols<'_>, output: &mut Streams) -> Result<()> {
        cpu::dispatch(
            #[inline(always)]
            || self.encode(input.bytes(), output, &mut ()),
        );
        Ok(())
    }

    fn inverse(&mut self, input: &Streams, len: usize, output: &mut Stream) -> Result<()> {
        cpu::dispatch(
            #[inline(always)]
            || self.decode(input, len, output.bytes_mut()),
        )
    }

    fn memory(&self, len: usize) -> Memory {
        // At most every neighbour on both sides is a candidate, in a vector that grows by doubling.
        let candidates = 4 * self.options.neighbours.min(len) * size_of::<Neighbour>();
        Memory::both(Dictionary::memory(self.options.memory, len))
            + Memory { compress: candidates as u64, decompress: 0 }
    }

    fn explain(
        &mut self,
        input: Symbols<'_>,
        output: &mut Streams,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        self.encode(input.bytes(), output, observer);
        Ok(())
    }
}
