//! Signed 16-bit sound in one or two channels, by linear prediction and Rice codes.
//!
//! This is the method of Tony Robinson's Shorten (1994) and of FLAC. The region is cut into *frames* with a
//! fixed number of samples in each channel; the last may have fewer. The side data is three varints (1 if the
//! samples are big-endian, the number of channels, and the samples in a frame), and then bits for each frame:
//!
//! - A 0 means that the frame is in the stream as it is. That is for digital silence, and for the headers and
//!   padding between the files of an archive.
//! - After a 1 comes each channel: for the second, a bit that is 1 if the first was subtracted from it; the
//!   [predictor](crate::lpc); and the error of each sample in the channel's own [Rice code](crate::rice).
//!
//! Predictions reach back into the frame before, and samples before the region count as 0. All differences wrap
//! in 16 bits. Bytes after the last whole sample of every channel end the stream.

use crate::lpc::{self, MAX_FRAME, MAX_ORDER, Predictor};
use crate::rice::{Rice, check_end};
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;
use presskit_core::bits::{LsbReader, LsbWriter};
use presskit_core::{Error, Result, check_range, cpu};
use presskit_filter_kit::buffers::{Buffers, check_used, take_bytes, take_parameter};
use presskit_filter_kit::chunk::{GLANCE, within};
use presskit_filter_kit::measure::probes;
use presskit_filter_kit::{Chunk, Filter, Span, Verdict};

/// The frames that are worth a trial: speech at a low rate changes within the longer, and music does not.
const FRAMES: [usize; 2] = [256, MAX_FRAME];

/// Codes 16-bit sound by linear prediction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sound {
    big_endian: bool,
    channels: usize,
    /// The samples of one channel in a frame.
    frame: usize,
}

/// One channel of a frame, after the samples that its first prediction needs.
type Window = [i32; MAX_ORDER + MAX_FRAME];

impl Sound {
    /// The filter for one or two channels, with a new predictor after every `frame` samples, from 16 to 1024.
    pub fn new(big_endian: bool, channels: usize, frame: usize) -> Result<Self> {
        let channels = check_range("the number of channels", channels, 1..=2)?;
        Ok(Self {
            big_endian,
            channels,
            frame: check_range("frame", frame, MAX_ORDER..=MAX_FRAME)?,
        })
    }

    /// Finds the format in which `data` is smoothest. Returns it with the bytes before the first sample.
    fn smoothest(data: &[u8]) -> (Self, usize) {
        let format = |bits: usize| {
            (Self { big_endian: bits & 2 != 0, channels: 1 + bits / 4, frame: FRAMES[0] }, bits & 1)
        };
        let roughness = |&(sound, lead): &(Self, usize)| {
            let samples = data.get(lead..).unwrap_or_default().as_chunks().0;
            let curvature = |at: usize| {
                let [a, b, c] =
                    [0, 1, 2].map(|back| sound.value(samples[at - back * sound.channels]));
                ((a - 2 * b + c).unsigned_abs() | 1).ilog2()
            };
            probes(4..samples.len(), 256).map(curvature).sum::<u32>()
        };
        (0..8).map(format).min_by_key(roughness).unwrap_or(format(0))
    }

    #[inline(always)]
    fn value(self, bytes: [u8; 2]) -> i32 {
        i32::from(if self.big_endian {
            i16::from_be_bytes(bytes)
        } else {
            i16::from_le_bytes(bytes)
        })
    }

    /// The frames of a region of `len` bytes, as ranges of times. A time has one sample of every channel.
    fn frames(self, len: usize) -> impl Iterator<Item = Range<usize>> {
        let count = len / self.unit();
        (0..count).step_by(self.frame).map(move |start| start..count.min(start + self.frame))
    }

    /// Loads a channel at `times` into `window`, after the [`MAX_ORDER`] samples before them.
    #[inline(always)]
    fn load(self, data: &[u8], times: Range<usize>, channel: usize, window: &mut Window) {
        let missing = MAX_ORDER.saturating_sub(times.start);
        window[..missing].fill(0);
        let bytes =
            &data[(times.start + missing - MAX_ORDER) * self.unit()..times.end * self.unit()];
        let samples = bytes.as_chunks().0;
        if self.channels == 1 {
            window[missing..]
                .iter_mut()
                .zip(samples)
                .for_each(|(to, from)| *to = self.value(*from));
        } else {
            let pairs = window[missing..].iter_mut().zip(samples.as_chunks::<2>().0);
            pairs.for_each(|(to, from)| *to = self.value(from[channel]));
        }
    }

    fn write(self, input: &[u8], output: &mut Buffers) {
        output.put_parameters(&[self.big_endian.into(), self.channels, self.frame]);
        cpu::dispatch(
            #[inline(always)]
            || self.encode_frames(input, output),
        );
        output.stream.extend_from_slice(&input[input.len() / self.unit() * self.unit()..]);
    }

    #[inline(always)]
    fn encode_frames(self, input: &[u8], output: &mut Buffers) {
        let mut bits = LsbWriter::new(&mut output.side);
        let (mut windows, mut errors) = ([[0; _]; 2], [0; MAX_FRAME]);
        let mut codes = [Rice::default(); 2];
        for times in self.frames(input.len()) {
            let bytes = &input[times.start * self.unit()..times.end * self.unit()];
            let zeros = bytes.as_chunks().0.iter().filter(|&&sample| sample == [0, 0]).count();
            let is_predicted = zeros * 3 < bytes.len() / 2 * self.channels;
            bits.write(is_predicted.into(), 1);
            if !is_predicted {
                output.stream.extend_from_slice(bytes);
                continue;
            }
            let (end, errors) = (MAX_ORDER + times.len(), &mut errors[..times.len()]);
            for (channel, code) in codes.iter_mut().enumerate().take(self.channels) {
                self.load(input, times.clone(), channel, &mut windows[channel]);
                if channel == 1 {
                    let [first, second] = &mut windows;
                    let is_subtracted = difference_is_smoother(&first[..end], &second[..end]);
                    bits.write(is_subtracted.into(), 1);
                    if is_subtracted {
                        add(&mut second[..end], first, -1);
                    }
                }
                let samples = &windows[channel][..end];
                let predictor = Predictor::fit(&samples[MAX_ORDER..]);
                predictor.write(&mut bits);
                lpc::errors(&predictor.weights(), samples, errors);
                code.write(errors.iter().copied(), &mut bits);
            }
        }
        bits.finish();
    }

    fn read(stream: &[u8], mut side: &[u8], output: &mut [u8]) -> Result<()> {
        let sound = Self {
            big_endian: take_parameter(&mut side, 0, 1)? == 1,
            channels: take_parameter(&mut side, 1, 2)?,
            frame: take_parameter(&mut side, MAX_ORDER, MAX_FRAME)?,
        };
        cpu::dispatch(
            #[inline(always)]
            || sound.decode_frames(stream, side, output),
        )
    }

    #[inline(always)]
    fn decode_frames(self, mut stream: &[u8], side: &[u8], output: &mut [u8]) -> Result<()> {
        let mut bits = LsbReader::new(side);
        let mut windows: [Window; 2] = [[0; _]; 2];
        let mut codes = [Rice::default(); 2];
        for times in self.frames(output.len()) {
            let bytes = times.start * self.unit()..times.end * self.unit();
            if bits.read(1) == 0 {
                output[bytes.clone()].copy_from_slice(take_bytes(&mut stream, bytes.len())?);
                continue;
            }
            let end = MAX_ORDER + times.len();
            for channel in 0..self.channels {
                self.load(output, times.start..times.start, channel, &mut windows[channel]);
                let is_subtracted = channel == 1 && bits.read(1) == 1;
                if is_subtracted {
                    let [first, second] = &mut windows;
                    add(&mut second[..MAX_ORDER], first, -1);
                }
                let predictor = Predictor::read(&mut bits)
                    .ok_or_else(|| Error::corrupt("a predictor of sound has too high an order"))?;
                let mut code = codes[channel];
                lpc::restore(&predictor.weights(), &mut windows[channel][..end], || {
                    code.read(&mut bits)
                });
                codes[channel] = code;
                if is_subtracted {
                    let [first, second] = &mut windows;
                    add(&mut second[..end], first, 1);
                }
                let targets = output[bytes.clone()].as_chunks_mut().0[channel..].iter_mut();
                for (target, &sample) in
                    targets.step_by(self.channels).zip(&windows[channel][MAX_ORDER..])
                {
                    let sample = sample as i16;
                    *target =
                        if self.big_endian { sample.to_be_bytes() } else { sample.to_le_bytes() };
                }
            }
        }
        let whole = output.len() / self.unit() * self.unit();
        let rest = &mut output[whole..];
        rest.copy_from_slice(take_bytes(&mut stream, rest.len())?);
        check_used(&[stream])?;
        check_end(&bits, side.len())
    }
}

/// Adds `sign` times each of `others` to `samples`.
#[inline(always)]
fn add(samples: &mut [i32], others: &[i32], sign: i32) {
    for (sample, other) in samples.iter_mut().zip(others) {
        *sample = i32::from((*sample + sign * other) as i16);
    }
}

/// Whether the second channel changes less from sample to sample once the first is subtracted from it.
#[inline(always)]
fn difference_is_smoother(first: &[i32], second: &[i32]) -> bool {
    let steps = first.windows(2).zip(second.windows(2)).map(|(a, b)| (a[1] - a[0], b[1] - b[0]));
    steps.map(|(a, b)| (b - a).abs() - b.abs()).sum::<i32>() < 0
}

impl Filter for Sound {
    /// The high bytes of sound change slowly, are mostly far from full scale, and take both signs. Unlike a table of
    /// 32-bit numbers, it has low bytes that change in both halves of a word.
    fn glance(chunk: &Chunk<'_>) -> Verdict {
        const SAMPLES: usize = GLANCE / 2;
        if chunk.is_text() {
            return Verdict::No;
        }
        let slow =
            chunk.count_by_place(4, |a, b| within(a - b, 0xe0, 0x20) & within(a, 0xa0, 0x5f));
        let still = chunk.count_by_place(4, |a, b| within(a - b, 0xff, 1));
        let both = |counts: [usize; 4], parity: usize| counts[parity] + counts[parity + 2];
        let high = usize::from(both(slow, 1) + both(still, 1) > both(slow, 0) + both(still, 0));
        let equal = |distance: usize| chunk.count_equal(distance);
        let is_smooth = both(slow, high) >= SAMPLES * 3 / 4
            && both(still, 1 - high) < both(still, high)
            && still[1 - high].abs_diff(still[3 - high]) < SAMPLES / 8
            && equal(4) < GLANCE * 5 / 8
            && equal(8).max(equal(24)) < equal(4) + GLANCE / 16;
        // A low note keeps its sign for longer than a glance.
        let signs = || chunk.bytes()[high..].iter().step_by(62);
        let has_sign = |is_negative: bool| {
            signs().filter(|&&byte| (byte >= 0x80) == is_negative).count() * 12 > signs().len()
        };
        (is_smooth && has_sign(true) && has_sign(false)).then_some(high as u32).into()
    }

    fn fit(span: Span<'_>) -> Vec<(Self, usize)> {
        let (sound, lead) = Self::smoothest(span.bytes);
        FRAMES.map(|frame| (Self { frame, ..sound }, lead)).into()
    }

    fn encode(&self, input: &[u8], _: usize, output: &mut Buffers) {
        self.write(input, output);
    }

    fn decode(stream: &[u8], side: &[u8], output: &mut [u8]) -> Result<()> {
        Self::read(stream, side, output)
    }

    fn unit(&self) -> usize {
        2 * self.channels
    }
}

impl fmt::Display for Sound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let order = if self.big_endian { "big-endian " } else { "" };
        let channels = if self.channels == 1 { "mono" } else { "stereo" };
        write!(f, "linear prediction of {order}16-bit {channels} sound")
    }
}
