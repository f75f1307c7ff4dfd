//! Grids and series of 32-bit floats that are [whole numbers over a divisor](crate::scale).
//!
//! Each float becomes its numerator, which is predicted from its neighbours: `W` and `WW` before it, and `N`,
//! `NW`, `NWW` and `NE` in the row above. The errors are written in a [Rice code](crate::rice).
//!
//! The side data is two varints (1 if the floats are big-endian, and the floats in a row), and then bits for
//! each *frame* of 128 floats; the last may have fewer. A frame starts with 2 bits for its [`Form`]. Unless it
//! is kept as it is, there follow a bit that is 1 if the divisor changes, the new divisor less 1 in 20 bits if
//! so, the index of a predictor in 3 bits, and the errors, wrapped to 26 bits. The divisor starts as 1.
//!
//! A frame with tags has one byte in the stream for each float:
//!
//! | tag | meaning |
//! |---|---|
//! | 0 to 253 | the float of the numerator, with 0, −1, 1, −2, … added to its bits |
//! | 254 | the last literal again (at first 0), which suits the fill value that marks missing data |
//! | 255 | a literal: the float follows in 4 bytes, highest first |
//!
//! Floats that were scaled and then offset have rounding errors that depend only on their numerators. So the last tag
//! below 254 in a frame with tags is remembered for each numerator modulo 2¹⁵, starting at 0.
//!
//! A literal has no error, and takes the numerator before it for the sake of later predictions. So does a float
//! in a frame that is kept. Numerators before the region count as 0. Bytes after the last float end the stream.

use crate::divisors::{Divisors, Witnesses};
use crate::periods::probe_count;
use crate::rice::{ERROR_BITS, Rice, check_end};
use crate::scale::{DIVISOR_BITS, Scale};
use alloc::vec::Vec;
use core::fmt;
use presskit_core::bits::{LsbReader, LsbWriter};
use presskit_core::{Result, check_range, cpu};
use presskit_filter_kit::buffers::{
    Buffers, check_used, take_byte, take_bytes, take_parameter, unzigzag, zigzag,
};
use presskit_filter_kit::chunk::{GLANCE, most, u8x16, within};
use presskit_filter_kit::measure::probes;
use presskit_filter_kit::{Chunk, Filter, Span, Verdict};

const FRAME: usize = 128;
const MIN_ROW: usize = 8;
const MAX_ROW: usize = 4608;
/// How far back a prediction may look.
const REACH: usize = MAX_ROW + 2;

const SAME_LITERAL: u8 = 254;
const LITERAL: u8 = 255;
/// A larger tag suggests that the divisor is wrong.
const USUAL_TAG: u8 = 32;
/// Tags are remembered by the low bits of their numerators, in a table of this size.
const REMEMBERED: usize = 1 << 15;

/// Each predictor is `W` plus these weights, in eighths, of `W − WW`, `N − NW`, `NW − NWW`, `N − W` and `NE − N`.
const PREDICTORS: [[i32; 5]; 8] = [
    [0, 0, 0, 0, 0],
    [4, 0, 0, 0, 0],
    [8, 0, 0, 0, 0],
    [0, 2, 0, 4, 1],
    [0, 6, 0, 1, 1],
    [4, 4, -2, 1, 1],
    [5, 7, -5, 0, 1],
    [7, 6, -6, 0, 0],
];

/// How a frame is coded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Form {
    /// The frame is in the stream as it is.
    Kept,
    /// Every float is exactly that of its numerator.
    Exact,
    /// Every float has a tag.
    Tagged,
    /// The same, with each tag below 254 less the one that is remembered for its numerator, modulo 254.
    Remembered,
}

/// Codes 32-bit floats with few decimals as whole numbers, predicted from their neighbours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Floats {
    big_endian: bool,
    row: usize,
}

/// The numerators of the frame at hand, after at least [`REACH`] earlier ones.
#[derive(Debug)]
struct History {
    numerators: [i32; 2 * REACH],
    /// Where the next frame starts.
    end: usize,
}

impl History {
    fn new() -> Self {
        Self { numerators: [0; _], end: REACH }
    }

    /// Returns the last `row + 2` numerators and room for a frame of `len` more.
    #[inline(always)]
    fn advance(&mut self, row: usize, len: usize) -> &mut [i32] {
        if self.end + len > self.numerators.len() {
            self.numerators.copy_within(self.end - row - 2..self.end, 0);
            self.end = row + 2;
        }
        self.end += len;
        &mut self.numerators[self.end - len - row - 2..self.end]
    }
}

/// Predicts the numerator that follows `before`, which is the `row + 2` before it.
#[inline(always)]
fn predict(weights: &[i32; 5], before: &[i32]) -> i32 {
    let (&[nww, nw, n, ne, ..], &[.., ww, w]) = (before, before) else { return 0 };
    let pairs = [(w, ww), (n, nw), (nw, nww), (n, w), (ne, n)];
    let term = |i: usize| pairs[i].0.wrapping_sub(pairs[i].1).wrapping_mul(weights[i]);
    let above = term(1).wrapping_add(term(2)).wrapping_add(term(4)).wrapping_add(4);
    w.wrapping_add(above.wrapping_add(term(0)).wrapping_add(term(3)) >> 3)
}

#[inline(always)]
fn wrap(number: i32) -> i32 {
    number << (32 - ERROR_BITS) >> (32 - ERROR_BITS)
}

impl Floats {
    /// The filter for a grid with 2 to 4608 floats in a `row`.
    pub fn new(big_endian: bool, row: usize) -> Result<Self> {
        Ok(Self { big_endian, row: check_range("row", row, 2..=MAX_ROW)? })
    }

    /// Finds the byte order and the row of floats whose highest bytes are at `high` and every fourth byte on.
    /// Returns them with the bytes before the first float, unless no divisor is found.
    fn find(data: &[u8], high: usize, probe_count: usize) -> Option<(Self, usize)> {
        let divisors = |&(floats, lead): &(Self, usize)| {
            let frames = data.get(lead..).unwrap_or_default().as_chunks::<{ 4 * FRAME }>().0;
            let frames =
                probes(0..frames.len(), probe_count / 32).map(|at| floats.load(&frames[at]));
            frames
                .filter_map(|frame| Witnesses::of(&frame))
                .take(3)
                .filter_map(|all| all.search())
                .count()
        };
        let formats = [(false, (high + 1) % 4), (true, high)];
        let formats = formats.map(|(big_endian, lead)| (Self { big_endian, row: MIN_ROW }, lead));
        let counted = formats.into_iter().map(|format| (divisors(&format), format));
        let (_, (floats, lead)) =
            counted.filter(|&(count, _)| count > 0).max_by_key(|&(count, _)| count)?;
        Some((Self { row: floats.find_row(&data[lead..], probe_count / 4), ..floats }, lead))
    }

    /// The distance at which the step from one float to the next is most like itself.
    fn find_row(self, data: &[u8], probe_count: usize) -> usize {
        let floats = data.as_chunks().0;
        let longest = (floats.len() / 16).min(MAX_ROW);
        let step =
            |pair: &[[u8; 4]]| self.bits(pair[1]).wrapping_sub(self.bits(pair[0])).cast_signed();
        let mut sums = [0u32; MAX_ROW];
        for at in probes(longest + 1..floats.len(), probe_count) {
            let here = step(&floats[at - 1..]);
            let Some(size) = here.unsigned_abs().checked_ilog2() else { continue };
            for (sum, pair) in sums.iter_mut().zip(floats[at - longest - 1..at].windows(2)) {
                *sum += (here.wrapping_sub(step(pair)).unsigned_abs() >> size.saturating_sub(7))
                    .min(255);
            }
        }
        (MIN_ROW..=longest).min_by_key(|&row| sums[longest - row]).unwrap_or(MIN_ROW)
    }

    #[inline(always)]
    fn bits(self, bytes: [u8; 4]) -> u32 {
        if self.big_endian { u32::from_be_bytes(bytes) } else { u32::from_le_bytes(bytes) }
    }

    #[inline(always)]
    fn load(self, frame: &[u8]) -> [u32; FRAME] {
        let mut floats = [0; FRAME];
        floats.iter_mut().zip(frame.as_chunks().0).for_each(|(to, from)| *to = self.bits(*from));
        floats
    }

    fn write(self, input: &[u8], output: &mut Buffers) {
        output.put_parameters(&[self.big_endian.into(), self.row]);
        let (whole, rest) = input.split_at(input.len() / 4 * 4);
        cpu::dispatch(
            #[inline(always)]
            || self.encode_frames(whole, output),
        );
        output.stream.extend_from_slice(rest);
    }

    #[inline(always)]
    fn encode_frames(self, input: &[u8], output: &mut Buffers) {
        let mut bits = LsbWriter::new(&mut output.side);
        let (mut history, mut code, mut divisors) =
            (History::new(), Rice::default(), Divisors::new());
        let (mut sent, mut literal, mut tags) = (1, 0, [0; FRAME]);
        let (back, mut remembered) = (self.row + 2, [0; REMEMBERED]);
        for (index, frame) in input.chunks(4 * FRAME).enumerate() {
            let (floats, tags) =
                (&self.load(frame)[..frame.len() / 4], &mut tags[..frame.len() / 4]);
            let window = history.advance(self.row, floats.len());
            let mut last = literal;
            let mut misses =
                tag(floats, divisors.current(), &mut last, &mut window[back - 1..], tags);
            if misses > FRAME / 8 && divisors.change(floats, index) {
                last = literal;
                misses = tag(floats, divisors.current(), &mut last, &mut window[back - 1..], tags);
            }
            if misses > floats.len() * 3 / 4 {
                bits.write(Form::Kept as u64, 2);
                output.stream.extend_from_slice(frame);
                let before = window[back - 1];
                window[back..].fill(before);
                continue;
            }
            literal = last;
            let form = if tags.iter().fold(0, |any, tag| any | tag) == 0 {
                Form::Exact
            } else {
                recall(tags, &window[back..], &mut remembered)
            };
            bits.write(form as u64, 2);
            let divisor = divisors.current().divisor;
            match core::mem::replace(&mut sent, divisor) == divisor {
                true => bits.write(0, 1),
                false => bits.write(u64::from(divisor - 1) << 1 | 1, 1 + DIVISOR_BITS),
            }
            let (predictor, errors) = best_errors(window, back, tags);
            bits.write(predictor as u64, 3);
            let coded = errors.iter().zip(&*tags).filter(|&(_, &tag)| tag < SAME_LITERAL);
            code.write(coded.map(|(&error, _)| error), &mut bits);
            for (&tag, float) in tags.iter().zip(floats).filter(|_| form != Form::Exact) {
                output.stream.push(tag);
                if tag == LITERAL {
                    output.stream.extend_from_slice(&float.to_be_bytes());
                }
            }
        }
        bits.finish();
    }

    fn read(mut stream: &[u8], mut side: &[u8], output: &mut [u8]) -> Result<()> {
        let big_endian = take_parameter(&mut side, 0, 1)? == 1;
        let floats = Self { big_endian, row: take_parameter(&mut side, 2, MAX_ROW)? };
        let (whole, rest) = output.as_chunks_mut();
        cpu::dispatch(
            #[inline(always)]
            || floats.decode_frames(&mut stream, side, whole),
        )?;
        rest.copy_from_slice(take_bytes(&mut stream, rest.len())?);
        check_used(&[stream])
    }

    #[inline(always)]
    fn decode_frames(self, stream: &mut &[u8], side: &[u8], output: &mut [[u8; 4]]) -> Result<()> {
        let mut bits = LsbReader::new(side);
        let (mut history, mut code) = (History::new(), Rice::default());
        let (mut scale, mut literal, back) = (Scale::new(1), 0, self.row + 2);
        let mut remembered = [0; REMEMBERED];
        for frame in output.chunks_mut(FRAME) {
            let window = history.advance(self.row, frame.len());
            let form =
                [Form::Kept, Form::Exact, Form::Tagged, Form::Remembered][bits.read(2) as usize];
            if form == Form::Kept {
                let bytes = take_bytes(stream, 4 * frame.len())?;
                frame.as_flattened_mut().copy_from_slice(bytes);
                let before = window[back - 1];
                window[back..].fill(before);
                continue;
            }
            if bits.read(1) == 1 {
                scale = Scale::new(bits.read(DIVISOR_BITS) as u32 + 1);
            }
            let weights = &PREDICTORS[bits.read(3) as usize];
            for (at, bytes) in frame.iter_mut().enumerate() {
                let mut tag = if form == Form::Exact { 0 } else { take_byte(stream)? };
                let float = if tag < SAME_LITERAL {
                    let guess = predict(weights, &window[at..at + back]);
                    window[at + back] = wrap(guess.wrapping_add(code.read(&mut bits)));
                    if form != Form::Exact {
                        let last = &mut remembered[window[at + back] as usize % REMEMBERED];
                        if form == Form::Remembered {
                            tag = ((u16::from(tag) + u16::from(*last)) % u16::from(SAME_LITERAL))
                                as u8;
                        }
                        *last = tag;
                    }
                    scale.float(window[at + back]).wrapping_add_signed(unzigzag(tag.into()))
                } else {
                    if tag == LITERAL {
                        literal = u32::from_be_bytes(
                            take_bytes(stream, 4)?.try_into().unwrap_or_default(),
                        );
                    }
                    window[at + back] = window[at + back - 1];
                    literal
                };
                *bytes = if self.big_endian { float.to_be_bytes() } else { float.to_le_bytes() };
            }
        }
        check_end(&bits, side.len())
    }
}

/// Finds the tag and the numerator of each float. `numerators` starts with the one before them. Returns the
/// number of floats that fit the divisor badly.
#[inline(always)]
fn tag(
    floats: &[u32],
    scale: Scale,
    literal: &mut u32,
    numerators: &mut [i32],
    tags: &mut [u8],
) -> usize {
    let (mut before, mut misses) = (numerators[0], 0);
    for ((&float, numerator), tag) in floats.iter().zip(&mut numerators[1..]).zip(tags) {
        let (nearest, correction) = scale.split(float);
        if zigzag(correction) < SAME_LITERAL.into() {
            (*tag, before) = (zigzag(correction) as u8, nearest);
        } else {
            *tag = if core::mem::replace(literal, float) == float { SAME_LITERAL } else { LITERAL };
        }
        misses += usize::from(*tag > USUAL_TAG && *tag != SAME_LITERAL);
        *numerator = before;
    }
    misses
}

/// Remembers the `tags` of a frame, and replaces them by their differences from those remembered before if that
/// makes more of them 0. Returns the form that they are left in.
#[inline(always)]
fn recall(tags: &mut [u8], numerators: &[i32], remembered: &mut [u8; REMEMBERED]) -> Form {
    let mut differences = [0; FRAME];
    let differences = &mut differences[..tags.len()];
    differences.copy_from_slice(tags);
    for (tag, &numerator) in
        differences.iter_mut().zip(numerators).filter(|(tag, _)| **tag < SAME_LITERAL)
    {
        let last = core::mem::replace(&mut remembered[numerator as usize % REMEMBERED], *tag);
        *tag = if *tag >= last { *tag - last } else { SAME_LITERAL - last + *tag };
    }
    let zeros = |tags: &[u8]| tags.iter().filter(|&&tag| tag == 0).count();
    if zeros(differences) <= zeros(tags) {
        return Form::Tagged;
    }
    tags.copy_from_slice(differences);
    Form::Remembered
}

/// Returns the predictor with the smallest errors on a frame, and those errors.
#[inline(always)]
fn best_errors(window: &[i32], back: usize, tags: &[u8]) -> (usize, [i32; FRAME]) {
    let (mut best, mut least) = ((0, [0; FRAME]), u32::MAX);
    let len = tags.len();
    let column = |from: usize| &window[from..][..len];
    let [nww, nw, n, ne, ww, w, here] = [0, 1, 2, 3, back - 2, back - 1, back].map(column);
    for (index, weights) in PREDICTORS.iter().enumerate() {
        let (mut errors, mut size) = ([0; FRAME], 0u32);
        for (i, error) in errors[..len].iter_mut().enumerate() {
            let guess = predict(weights, &[nww[i], nw[i], n[i], ne[i], ww[i], w[i]]);
            *error = wrap(here[i].wrapping_sub(guess));
            size = size.wrapping_add(if tags[i] < SAME_LITERAL {
                error.unsigned_abs() / 2
            } else {
                0
            });
        }
        if size < least {
            (best, least) = ((index, errors), size);
        }
    }
    best
}

impl Filter for Floats {
    /// Nearly all floats that differ from the next have a size from 2⁻¹⁵ to 2²⁵, which shows in their high bytes.
    fn glance(chunk: &Chunk<'_>) -> Verdict {
        let sizes = chunk.count_by_place(0, |it, _| within(it & u8x16::splat(0x7f), 0x38, 0x4b));
        let (high, usual) = most(sizes);
        let still = chunk.count_by_place(4, u8x16::cmp_eq).into_iter().fold(GLANCE, usize::min);
        let is_floats = usual >= GLANCE / 32 && usual * 5 >= (GLANCE / 4 - still) * 4;
        (is_floats && !chunk.is_text()).then_some(high).into()
    }

    fn fit(span: Span<'_>) -> Vec<(Self, usize)> {
        Self::find(span.bytes, span.clue as usize % 4, probe_count(span.bytes))
            .into_iter()
            .collect()
    }

    fn encode(&self, input: &[u8], _: usize, output: &mut Buffers) {
        self.write(input, output);
    }

    fn decode(stream: &[u8], side: &[u8], output: &mut [u8]) -> Result<()> {
        Self::read(stream, side, output)
    }

    fn unit(&self) -> usize {
        4
    }

    fn row(&self) -> usize {
        4 * self.row
    }
}

impl fmt::Display for Floats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let order = if self.big_endian { "big-endian " } else { "" };
        write!(f, "{order}floats as whole numbers, {} to a row", self.row)
    }
}
