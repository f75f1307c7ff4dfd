//! Predictive coding of sampled signals: sound, images, and tables of slowly changing numbers.
//!
//! This is differential pulse-code modulation (DPCM) with fixed predictors, as in lossless JPEG. Each number is
//! predicted from earlier ones of its channel, which are named by the compass: `W` and `WW` before it, and in
//! an image `N`, `NW` and `NE` in the row above. The prediction is `W` plus a weighted sum of *differences*
//! between those, each wrapped to the size of a number, so signed and unsigned numbers work alike. A neighbour
//! that would lie before the start counts as 0.
//!
//! The errors are zigzag-coded (0, −1, 1, −2, … become 0, 1, 2, 3, …) and written as byte planes: all their
//! lowest bytes, then all their next bytes. Bytes before the first number and after the last stay where they are.
//!
//! The channels of an image or of sound tend to rise and fall together. So they may be *linked*: before all else,
//! each number but the first of its frame then has the number before it subtracted.
//!
//! The side data is the six [parameters](Samples::parameters), and 1 if the channels are linked or 0.

use crate::periods::{MAX_WIDTH, Periods, probe_count};
use alloc::vec::Vec;
use core::fmt;
use presskit_core::{Error, Result, cpu};
use presskit_filter_kit::buffers::{Buffers, copy_back, take_parameter, unzigzag, zigzag};
use presskit_filter_kit::chunk::{GLANCE, within};
use presskit_filter_kit::measure::log2;
use presskit_filter_kit::measure::probes;
use presskit_filter_kit::{Chunk, Filter, Span, Verdict};

/// Each predictor's name, and its weights in quarters for `N − W`, `N − NW`, `NE − N` and `W − WW`.
const PREDICTORS: [(&str, [i32; 4]); 7] = [
    ("W", [0, 0, 0, 0]),
    ("W + (W - WW)/2", [0, 0, 0, 2]),
    ("2W - WW", [0, 0, 0, 4]),
    ("(W + N)/2", [2, 0, 0, 0]),
    ("(W + N)/2 + (NE - NW)/4", [2, 1, 1, 0]),
    ("(3W + 2N - 2NW + NE)/4", [1, 2, 1, 0]),
    ("W + N - NW", [0, 4, 0, 0]),
];
/// The first this many predictors need no row above.
const ROWLESS: usize = 3;

/// Reads data as numbers, and replaces each by the error of a prediction from its neighbours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Samples {
    /// The bytes in a number: 1, 2 or 4.
    size: usize,
    big_endian: bool,
    /// The bytes before the first number, fewer than `size`.
    lead: usize,
    /// How many numbers back `W` lies, which is the number of channels.
    step: usize,
    /// How many numbers back `N` lies: more than `step`, or 0 if there are no rows.
    row: usize,
    /// An index into [`PREDICTORS`].
    predictor: usize,
    is_linked: bool,
}

/// Calls a method that is generic over the size and byte order of a number.
macro_rules! for_format {
    ($samples:ident.$method:ident($($argument:expr),*)) => {
        match ($samples.size, $samples.big_endian) {
            (1, _) => $samples.$method::<1, false>($($argument),*),
            (2, false) => $samples.$method::<2, false>($($argument),*),
            (2, true) => $samples.$method::<2, true>($($argument),*),
            (_, false) => $samples.$method::<4, false>($($argument),*),
            (_, true) => $samples.$method::<4, true>($($argument),*),
        }
    };
}

impl Samples {
    /// The bytes in a number, 1 if it is big-endian, the bytes before the first, the numbers in a frame and in a
    /// row, and the index of the predictor.
    pub fn parameters(&self) -> [usize; 6] {
        [self.size, self.big_endian.into(), self.lead, self.step, self.row, self.predictor]
    }

    /// Takes the [parameters](Self::parameters), as varints, off the front of `input`.
    pub fn read(input: &mut &[u8]) -> Result<Self> {
        let mut number = |least: usize, most: usize| take_parameter(input, least, most);
        let size = number(1, 4)?;
        let (big_endian, lead) = (number(0, 1)? == 1, number(0, size - 1)?);
        let (step, row) = (number(1, MAX_WIDTH)?, number(0, MAX_WIDTH)?);
        let predictor = number(0, if row == 0 { ROWLESS } else { PREDICTORS.len() } - 1)?;
        if size == 3 || (1..=step).contains(&row) {
            return Err(Error::corrupt("a filter's samples have an impossible shape"));
        }
        Ok(Self { size, big_endian, lead, step, row, predictor, is_linked: false })
    }

    /// Finds the number format and the predictor with the smallest errors on `data`, given the bytes in a
    /// frame (one sample of every channel) and in a row (or 0).
    pub fn find(data: &[u8], frame: usize, row: usize, probe_count: usize) -> Self {
        let (frame, row) = (frame.clamp(1, MAX_WIDTH), row.min(MAX_WIDTH));
        let bytes = Self {
            size: 1,
            big_endian: false,
            lead: 0,
            step: frame,
            row: 0,
            predictor: 0,
            is_linked: false,
        };
        let sizes = [2, 4].into_iter().filter(|&size| frame.is_multiple_of(size));
        let wider = sizes.flat_map(|size| {
            let step = frame / size;
            (0..2 * size).map(move |i| Self {
                size,
                big_endian: i >= size,
                lead: i % size,
                step,
                ..bytes
            })
        });
        let cost = |samples: &Self| for_format!(samples.error_bits(data, probe_count));
        let format = [bytes].into_iter().chain(wider).min_by_key(cost).unwrap_or(bytes);

        let has_rows = row > frame && row.is_multiple_of(format.size);
        let predictors = (0..if has_rows { PREDICTORS.len() } else { ROWLESS }).map(|predictor| {
            let row = if predictor < ROWLESS { 0 } else { row / format.size };
            Self { row, predictor, ..format }
        });
        predictors.min_by_key(cost).unwrap_or(format)
    }

    /// Estimates the cost of the errors at the probes, per byte so that sizes of number can be compared.
    fn error_bits<const N: usize, const BIG: bool>(
        &self,
        data: &[u8],
        probe_count: usize,
    ) -> usize {
        let numbers = self.numbers::<N>(data);
        let places =
            probes(0..numbers.len().saturating_sub(2), probe_count).flat_map(|at| at..at + 3);
        let bits = places.map(|at| {
            let error = self.error::<N, BIG>(numbers, at) & u32::MAX >> (32 - 8 * N);
            // An error costs its significant bits, and about one more to say how many those are.
            log2(error.saturating_mul(2) | 1) as usize
        });
        bits.sum::<usize>() / N
    }

    /// Overwrites the numbers in `output`, a copy of `input`, with the planes of their errors.
    pub fn forward(&self, input: &[u8], output: &mut [u8]) {
        cpu::dispatch(
            #[inline(always)]
            || for_format!(self.write_errors(input, output)),
        );
    }

    /// Overwrites the planes in `output`, a copy of `input`, with the numbers.
    pub fn inverse(&self, input: &[u8], output: &mut [u8]) {
        for_format!(self.restore(input, output));
    }

    #[inline(always)]
    fn write_errors<const N: usize, const BIG: bool>(&self, input: &[u8], output: &mut [u8]) {
        let numbers = self.numbers::<N>(input);
        let (count, start) = (numbers.len(), self.reach().min(numbers.len()));
        let planes = &mut output[self.lead.min(input.len())..];
        for at in 0..start {
            let error = self.error::<N, BIG>(numbers, at).to_le_bytes();
            (0..N).for_each(|plane| planes[plane * count + at] = error[plane]);
        }
        if start == count {
            return;
        }
        // With every neighbour in a slice of the same length, this loop has no checks and is vectorised.
        let len = count - start;
        let [w, ww, n, nw, ne] = self.distances();
        let back = |distance: usize| &numbers[start - distance..][..len];
        let (here, w, ww, n, nw, ne) = (back(0), back(w), back(ww), back(n), back(nw), back(ne));
        let weights = PREDICTORS[self.predictor].1;
        for plane in 0..N {
            let plane_bytes = &mut planes[plane * count + start..][..len];
            for i in 0..len {
                let value = value::<N, BIG>;
                let around = [value(w[i]), value(ww[i]), value(n[i]), value(nw[i]), value(ne[i])];
                let error =
                    zigzag(signed::<N>(value(here[i]).wrapping_sub(predict::<N>(weights, around))));
                plane_bytes[i] = (error >> (8 * plane)) as u8;
            }
        }
    }

    /// Each number depends on the one before it, so this loop cannot be vectorised. To keep it short, it is
    /// compiled once for each predictor, with the weights as constants.
    fn restore<const N: usize, const BIG: bool>(&self, input: &[u8], output: &mut [u8]) {
        let loops: [_; PREDICTORS.len()] = [
            Self::restore_by::<N, BIG, 0>,
            Self::restore_by::<N, BIG, 1>,
            Self::restore_by::<N, BIG, 2>,
            Self::restore_by::<N, BIG, 3>,
            Self::restore_by::<N, BIG, 4>,
            Self::restore_by::<N, BIG, 5>,
            Self::restore_by::<N, BIG, 6>,
        ];
        loops[self.predictor](self, input, output);
    }

    fn restore_by<const N: usize, const BIG: bool, const PREDICTOR: usize>(
        &self,
        input: &[u8],
        output: &mut [u8],
    ) {
        let lead = self.lead.min(input.len());
        let numbers = output[lead..].as_chunks_mut::<N>().0;
        let count = numbers.len();
        let planes: [&[u8]; N] = core::array::from_fn(|i| &input[lead + i * count..][..count]);
        let error = |at: usize| {
            unzigzag((0..N).fold(0, |sum, i| sum | u32::from(planes[i][at]) << (8 * i)))
        };
        let weights = PREDICTORS[PREDICTOR].1;
        let start = self.reach().min(count);
        for at in 0..start {
            let guess = predict::<N>(weights, self.around::<N, BIG>(numbers, at));
            numbers[at] = bytes::<N, BIG>(guess.wrapping_add(error(at)));
        }
        let [w, ww, n, nw, ne] = self.distances();
        if self.step == 2 && PREDICTOR < ROWLESS && start < count {
            // With two channels and no rows, the four latest numbers are kept in registers, the latest last.
            let mut latest: [i32; 4] =
                core::array::from_fn(|i| value::<N, BIG>(numbers[start - 4 + i]));
            for (at, number) in numbers.iter_mut().enumerate().skip(start) {
                let [far_west, other_far, west, other] = latest;
                let here = predict::<N>(weights, [west, far_west, 0, 0, 0]).wrapping_add(error(at));
                (latest, *number) = ([other_far, west, other, here], bytes::<N, BIG>(here));
            }
            return;
        }
        if self.step > 1 {
            for at in start..count {
                let back = |distance: usize| value::<N, BIG>(numbers[at - distance]);
                let guess = predict::<N>(weights, [back(w), back(ww), back(n), back(nw), back(ne)]);
                numbers[at] = bytes::<N, BIG>(guess.wrapping_add(error(at)));
            }
            return;
        }
        // With one channel each number waits for the last, so the neighbours are kept in registers.
        let [mut west, mut far_west, _, mut north_west, _] = self.around::<N, BIG>(numbers, start);
        for at in start..count {
            let back = |distance: usize| value::<N, BIG>(numbers[at - distance]);
            let north = back(n);
            let guess = predict::<N>(weights, [west, far_west, north, north_west, back(ne)]);
            (west, far_west, north_west) = (guess.wrapping_add(error(at)), west, north);
            numbers[at] = bytes::<N, BIG>(west);
        }
    }

    /// Adds to each number but the first of its frame `sign` times the one before it, as that was unlinked.
    fn link<const N: usize, const BIG: bool>(&self, data: &mut [u8], sign: i32) {
        let lead = self.lead.min(data.len());
        for frame in data[lead..].as_chunks_mut::<N>().0.chunks_mut(self.step) {
            let mut before = 0i32;
            for number in frame {
                let old = value::<N, BIG>(*number);
                let new = old.wrapping_add(before.wrapping_mul(sign));
                (*number, before) = (bytes::<N, BIG>(new), if sign < 0 { old } else { new });
            }
        }
    }

    fn numbers<'a, const N: usize>(&self, data: &'a [u8]) -> &'a [[u8; N]] {
        data[self.lead.min(data.len())..].as_chunks().0
    }

    /// How far back `W`, `WW`, `N`, `NW` and `NE` lie. With no rows the last three have no weight.
    fn distances(&self) -> [usize; 5] {
        let Self { step, row, .. } = *self;
        let row = if row == 0 { 2 * step } else { row };
        [step, 2 * step, row, row + step, row - step]
    }

    /// The index of the first number whose neighbours all lie within the data.
    fn reach(&self) -> usize {
        self.distances().into_iter().fold(0, usize::max)
    }

    #[inline(always)]
    fn around<const N: usize, const BIG: bool>(&self, numbers: &[[u8; N]], at: usize) -> [i32; 5] {
        self.distances().map(|back| at.checked_sub(back).map_or(0, |i| value::<N, BIG>(numbers[i])))
    }

    #[inline(always)]
    fn error<const N: usize, const BIG: bool>(&self, numbers: &[[u8; N]], at: usize) -> u32 {
        let guess = predict::<N>(PREDICTORS[self.predictor].1, self.around::<N, BIG>(numbers, at));
        zigzag(signed::<N>(value::<N, BIG>(numbers[at]).wrapping_sub(guess)))
    }
}

#[inline(always)]
fn predict<const N: usize>(weights: [i32; 4], [w, ww, n, nw, ne]: [i32; 5]) -> i32 {
    let term = |i: usize, a: i32, b: i32| signed::<N>(a.wrapping_sub(b)).wrapping_mul(weights[i]);
    let above = term(1, n, nw).wrapping_add(term(2, ne, n)).wrapping_add(2);
    w.wrapping_add(above.wrapping_add(term(3, w, ww)).wrapping_add(term(0, n, w)) >> 2)
}

/// The low `N` bytes as a signed number.
#[inline(always)]
fn signed<const N: usize>(number: i32) -> i32 {
    number << (32 - 8 * N) >> (32 - 8 * N)
}

#[inline(always)]
fn value<const N: usize, const BIG: bool>(bytes: [u8; N]) -> i32 {
    let mut word = [0; 4];
    word[..N].copy_from_slice(&bytes);
    if BIG { i32::from_be_bytes(word) >> (32 - 8 * N) } else { i32::from_le_bytes(word) }
}

#[inline(always)]
fn bytes<const N: usize, const BIG: bool>(value: i32) -> [u8; N] {
    let word = if BIG { (value << (32 - 8 * N)).to_be_bytes() } else { value.to_le_bytes() };
    word[..N].try_into().unwrap_or([0; N])
}

impl Filter for Samples {
    /// Bytes that are closer to those three before them than to nearer or further ones are the pixels of an image.
    fn glance(chunk: &Chunk<'_>) -> Verdict {
        let close = |distance: usize| chunk.count_pairs(distance, |a, b| within(a - b, 0xf8, 8));
        match close(3) {
            _ if chunk.is_text() => Verdict::No,
            pixels if pixels >= GLANCE / 2 && pixels > close(2).max(close(4)) + GLANCE / 16 => {
                Verdict::Likely(0)
            }
            _ => Verdict::Maybe,
        }
    }

    fn fit(span: Span<'_>) -> Vec<(Self, usize)> {
        let periods = Periods::of(span.bytes);
        let Some(record) = periods.record() else { return Vec::new() };
        let find = |frame| Self::find(span.bytes, frame, record, probe_count(span.bytes));
        let plain = find(periods.frame());
        // Two channels that are nearly the same look like one.
        let linked =
            Self { is_linked: true, ..if plain.step == 1 { find(2 * plain.size) } else { plain } };
        let forms = [Some(plain), Some(linked).filter(|form| (2..=4).contains(&form.step))];
        forms.into_iter().flatten().map(|form| (Self { lead: 0, ..form }, form.lead)).collect()
    }

    fn encode(&self, input: &[u8], _: usize, output: &mut Buffers) {
        output.put_parameters(&self.parameters());
        output.put_parameters(&[self.is_linked.into()]);
        if !self.is_linked {
            return self.forward(input, output.copy(input));
        }
        let mut linked = core::mem::take(&mut output.parts[0]);
        linked.extend_from_slice(input);
        for_format!(self.link(&mut linked, -1));
        self.forward(&linked, output.copy(input));
        linked.clear();
        output.parts[0] = linked;
    }

    fn decode(stream: &[u8], mut side: &[u8], output: &mut [u8]) -> Result<()> {
        let samples = Self::read(&mut side)?;
        let is_linked = take_parameter(&mut side, 0, 1)? == 1;
        copy_back(stream, side, output)?;
        samples.inverse(stream, output);
        if is_linked {
            for_format!(samples.link(output, 1));
        }
        Ok(())
    }

    fn unit(&self) -> usize {
        self.size * self.step
    }

    fn row(&self) -> usize {
        (self.size * self.row).next_multiple_of(self.unit()).max(self.unit())
    }
}

impl fmt::Display for Samples {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let order = if self.big_endian { " big-endian" } else { "" };
        let linked = if self.is_linked { " linked" } else { "" };
        write!(f, "{}-bit{order} samples, {}{linked} to a frame", 8 * self.size, self.step)?;
        if self.row > 0 {
            write!(f, " and {} to a row", self.row)?;
        }
        write!(f, ", predicted as {}", PREDICTORS[self.predictor].0)
    }
}
