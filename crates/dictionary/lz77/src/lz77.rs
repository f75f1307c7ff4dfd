//! LZ77, after Ziv and Lempel (1977): a series of triples, each a match followed by one literal.
//!
//! Each triple adds one symbol to each of three streams: the literal; the length; and the top eight bits
//! of the distance less one, or 0 if the length is 0. The distance's other bits go to the raw data,
//! lowest bit first. Under `plain` every triple thus has the same width.

use crate::streams::{check_all_read, next, parts};
use crate::window::{SLACK, Window};
use crate::{FinderOptions, Match, MatchFinder};
use alloc::{vec, vec::Vec};
use presskit_core::bits::{LsbReader, LsbWriter};
use presskit_core::setting::Number;
use presskit_core::{
    Event, Memory, Observer, Result, Stream, Streams, Symbols, Transform, check_bytes, note,
};
use presskit_matcher::parts::with_default;

/// The options of [`Lz77`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lz77Options(FinderOptions);

impl Default for Lz77Options {
    fn default() -> Self {
        Self(FinderOptions::default().min_match(2).enough(256))
            .window(Self::WINDOW.default_value())
            .max_match(Self::MAX_MATCH.default_value())
            .depth(Self::DEPTH.default_value())
    }
}

impl Lz77Options {
    /// The range and default of [`window`](Self::window).
    pub const WINDOW: Number<usize> = FinderOptions::WINDOW;
    /// The range and default of [`max_match`](Self::max_match).
    pub const MAX_MATCH: Number<usize> = with_default(FinderOptions::MAX_MATCH, 31);
    /// The range and default of [`depth`](Self::depth).
    pub const DEPTH: Number<usize> = FinderOptions::DEPTH;

    /// The greatest distance of a match, in bytes. See [`WINDOW`](Self::WINDOW).
    #[must_use]
    pub fn window(self, window: usize) -> Self {
        Self(self.0.window(window))
    }

    /// The longest match. See [`MAX_MATCH`](Self::MAX_MATCH).
    #[must_use]
    pub fn max_match(self, max_match: usize) -> Self {
        Self(self.0.max_match(max_match))
    }

    /// The search depth: the most candidates that one search visits. See [`DEPTH`](Self::DEPTH).
    #[must_use]
    pub fn depth(self, depth: usize) -> Self {
        Self(self.0.depth(depth))
    }
}

/// One step of [`Lz77`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Lz77Token {
    /// How far back the match starts, or 0 if there is none.
    pub distance: u32,
    /// The length of the match, which may be 0.
    pub len: u32,
    /// The byte after the match.
    pub literal: u8,
}

/// The `lz77` parser: the longest match in a sliding window, then one literal, and so on.
///
/// ```
/// use presskit_lz77::Lz77;
///
/// let triples = Lz77::default().tokens(b"aacaacab").map(|t| (t.distance, t.len, t.literal)).collect::<Vec<_>>();
/// assert_eq!(triples, [(0, 0, b'a'), (1, 1, b'c'), (3, 4, b'b')]);
/// ```
#[derive(Clone, Debug)]
pub struct Lz77 {
    finder: MatchFinder,
}

impl Default for Lz77 {
    fn default() -> Self {
        Self::new(Lz77Options::default()).expect("the defaults are in range")
    }
}

impl Lz77 {
    /// Checks the options.
    pub fn new(options: Lz77Options) -> Result<Self> {
        Ok(Self { finder: MatchFinder::new(options.0)? })
    }

    /// The parse of `input`.
    pub fn tokens(&mut self, input: &[u8]) -> impl Iterator<Item = Lz77Token> {
        self.finder.reset(input.len());
        // The last byte is always a literal.
        let matchable = &input[..input.len().saturating_sub(1)];
        // The finder looks for matches of two bytes or more. For matches of one byte, this table
        // holds the newest position of each byte value.
        let mut newest = [None; 256];
        let mut at = 0;
        core::iter::from_fn(move || {
            let mut longest = Match::default();
            if let Some(earlier) = matchable.get(at).and_then(|&byte| newest[usize::from(byte)])
                && at - earlier <= self.finder.options.window
            {
                longest = Match { distance: (at - earlier) as u32, len: 1 };
            }
            self.finder.matches(matchable, at, |found| longest = found);
            let literal = *input.get(at + longest.len as usize)?;
            for &byte in &input[at..=at + longest.len as usize] {
                newest[usize::from(byte)] = Some(at);
                at += 1;
            }
            Some(Lz77Token { distance: longest.distance, len: longest.len, literal })
        })
    }

    /// The bits of a distance that are sent raw.
    fn low_bits(&self) -> u32 {
        self.finder.options.window.next_power_of_two().ilog2() - 8
    }

    fn encode<O: Observer + ?Sized>(
        &mut self,
        input: &[u8],
        output: &mut Streams,
        observer: &mut O,
    ) -> Result<()> {
        let ([literals, lens, distances], raw) = parts(output)?;
        let (mut bits, low_bits) = (LsbWriter::new(raw), self.low_bits());
        for Lz77Token { distance, len, literal } in self.tokens(input) {
            let gap = distance.saturating_sub(1);
            literals.push(literal.into());
            lens.push(len as usize);
            distances.push((gap >> low_bits) as usize);
            bits.write((gap & ((1 << low_bits) - 1)).into(), low_bits);
            match len {
                0 => note!(observer, "no match, then `{}`", literal.escape_ascii()),
                _ => note!(
                    observer,
                    "copy {len} from {distance} back, then `{}`",
                    literal.escape_ascii()
                ),
            }
            if len > 0 {
                observer.event(Event::Match { distance, len });
            }
            (0..3).for_each(|stream| observer.emit(stream, 1));
            observer.spend(low_bits.into());
            observer.step(len as usize + 1);
        }
        bits.finish();
        Ok(())
    }
}

impl Transform for Lz77 {
    fn alphabets(&self, alphabet: usize) -> Result<Vec<usize>> {
        check_bytes("lz77", alphabet)?;
        let FinderOptions { window, max_match, .. } = self.finder.options;
        Ok(vec![alphabet, max_match + 1, window.div_ceil(1 << self.low_bits())])
    }

    fn forward(&mut self, input: Symbols<'_>, output: &mut Streams) -> Result<()> {
        self.encode(input.bytes(), output, &mut ())
    }

    fn inverse(&mut self, input: &Streams, len: usize, output: &mut Stream) -> Result<()> {
        let [literals, mut lens, mut distances] =
            [0, 1, 2].map(|n| input.streams[n].symbols().iter());
        let (mut bits, low_bits) = (LsbReader::new(&input.raw), self.low_bits());
        Window::fill(output.bytes_mut(), len, |window| {
            for literal in literals {
                let len = next(&mut lens, "the lengths")?;
                let high = next(&mut distances, "the distances")?;
                let gap = high << low_bits | bits.read(low_bits) as usize;
                if len > 0 {
                    window.copy(gap + 1, len)?;
                }
                window.extend(&[literal as u8])?;
            }
            check_all_read(&bits, &input.raw, lens.chain(distances).next().is_some())
        })
    }

    fn memory(&self, len: usize) -> Memory {
        Memory { compress: self.finder.memory(len), decompress: SLACK as u64 }
    }

    fn explain(
        &mut self,
        input: Symbols<'_>,
        output: &mut Streams,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        self.encode(input.bytes(), output, observer)
    }
}
