//! Filtering a block region by region, and the form in which the regions are stored.
//!
//! The regions are chosen as the presets choose them, but among the filters that this form can name, and with an
//! estimate for the only branch. The stream is the output of the regions in order, and is never longer than the block.
//!
//! If one [`Recipe`] covers the block, the raw data is that recipe alone. Otherwise it is the byte 7 and then an
//! entry for each region. An entry starts with the region's length and its type. All numbers are varints.
//!
//! | type | region | the entry goes on with | in the stream |
//! |---|---|---|---|
//! | 0 | unchanged | | the bytes |
//! | 1 | stored, so that later stages spend no time on it | the bytes | |
//! | 2 | a repeat of earlier bytes of the block, which it may overlap | the distance back | |
//! | 3 | a recipe | its size and the recipe | the filtered bytes |
//! | 4 | x86 code | the lengths of its stream and of its side data, and the side data | its stream |
//! | 5 | integer fields | the same | the same |
//! | 6 | sound | the same | the same |
//! | 7 | floats | the same | the same |
//! | 8 | SQLite pages | the same | the same |
//! | 9 | sorted lines | the same | the same |
//! | 10 | fixed-width lines | the same | the same |
//! | 11 | wrapped paragraphs | the same | the same |
//! | 12 | indented lines | the same | the same |
//! | 13 | UTF-8 characters | the same | the same |

use super::choose::for_records;
use super::estimate::Estimator;
use super::recipe::Method;
use crate::{FILTERS, Next, Recipe};
use alloc::vec::Vec;
use core::fmt;
use core::ops::RangeInclusive;
use presskit_bcj::{Arm64, X86};
use presskit_core::{Observer, Result, Streams, Threads, cpu, note};
use presskit_delta::Samples;
use presskit_filter_kit::buffers::{
    check_used, copy_back, put_number, repeat_within, take_bytes, take_parameter, take_sized,
};
use presskit_filter_kit::measure::BIT;
use presskit_filter_kit::{Buffers, Chunk, Entry, Filter, Span, Verdict};
use presskit_switch::{Plan, Scales};

/// The first byte of a list of regions. No recipe starts with it.
pub(super) const LIST: u8 = 7;

const UNCHANGED: usize = 0;
const STORED: usize = 1;
const REPEAT: usize = 2;
const RECIPE: u8 = 3;
/// The other types are the ids of their filters.
const OTHERS: RangeInclusive<u8> = 4..=13;

/// A recipe as a filter, whose side data is the recipe. The clue of AArch64 code is 1, and that of x86 code is 2 or 3.
#[derive(Debug)]
struct InPlace(Method);

impl Filter for InPlace {
    fn glance(chunk: &Chunk<'_>) -> Verdict {
        match (Arm64::glance(chunk), X86::glance(chunk)) {
            (Verdict::Likely(_), _) => Verdict::Likely(1),
            (_, Verdict::Likely(is_64_bit)) => Verdict::Likely(2 + is_64_bit),
            _ => Samples::glance(chunk),
        }
    }

    fn fit(span: Span<'_>) -> Vec<(Self, usize)> {
        let methods = match span.clue {
            1 => [Method::Arm64(Arm64::find_origin(span.bytes))].into(),
            2.. => [Method::X86(X86::for_code(span.bytes).0)].into(),
            _ => for_records(span.bytes),
        };
        methods.into_iter().map(|method| (Self(method), 0)).collect()
    }

    fn encode(&self, input: &[u8], origin: usize, output: &mut Buffers) {
        let recipe = Recipe(match self.0 {
            Method::Arm64(phase) => Method::Arm64(phase + origin),
            method => method,
        });
        recipe.write(&mut output.side);
        recipe.forward_into(input, &mut output.stream);
    }

    fn decode(stream: &[u8], side: &[u8], output: &mut [u8]) -> Result<()> {
        let mut restored = Vec::new();
        Recipe::read(side)?.inverse_into(stream, &mut restored);
        copy_back(&restored, &[], output)
    }

    fn unit(&self) -> usize {
        match self.0 {
            Method::Delta(width) | Method::Columns(width) => width,
            Method::Samples(samples) => samples.row(),
            _ => 1,
        }
    }

    fn uses_origin(&self) -> bool {
        matches!(self.0, Method::Arm64(_))
    }

    fn piece_len(&self, input: &[u8]) -> usize {
        input.len()
    }
}

impl fmt::Display for InPlace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Recipe(self.0).fmt(f)
    }
}

/// An estimate of the next stage, as the only branch.
struct Guess(Estimator, Next);

impl Scales for Guess {
    fn branches(&self) -> usize {
        1
    }

    fn weigh(&mut self, _: usize, sample: &[u8]) -> Result<usize> {
        let size = (self.0.cost(&mut sample.to_vec(), self.1) / (8 * BIT)) as usize;
        // A context model finds about 1% to gain even in compressed data, so nothing is stored before one.
        Ok(if matches!(self.1, Next::Model | Next::Mix) {
            size.min(sample.len().saturating_sub(1))
        } else {
            size + size / 50
        })
    }

    fn name(&self, _: usize) -> &dyn fmt::Display {
        &"an estimate of the next stage"
    }
}

/// A bound on the memory of [`encode`].
pub(super) fn memory(len: usize, threads: Threads) -> usize {
    Plan::memory(len, threads) + Estimator::MEMORY + len
}

pub(super) fn encode(
    input: &[u8],
    next: Next,
    threads: Threads,
    output: &mut Streams,
    observer: &mut dyn Observer,
) -> Result<()> {
    let is_offered = |it: &&Entry| OTHERS.contains(&it.id) && (it.is_quick || next != Next::Lz);
    let mut filters: Vec<_> = FILTERS.iter().filter(is_offered).copied().collect();
    filters.push(Entry::of::<InPlace>(RECIPE));
    let plan = Plan::new(input, &filters, &mut Guess(Estimator::default(), next), observer)?;
    let (stream, entries) = (output.streams[0].bytes_mut(), &mut output.raw);
    cpu::reserve(stream, input.len());
    cpu::reserve(entries, plan.share(None) + plan.share(None) / 64);
    plan.carry_out(threads, &mut |piece| {
        let (mark, len) = ((stream.len(), entries.len()), piece.range.len());
        let id = piece.filter.map(|(id, _)| id);
        let is_stored = id.is_none() && piece.branch.is_none();
        let numbers = match (piece.distance, id) {
            (Some(distance), _) => &[len, REPEAT, distance][..],
            (_, Some(RECIPE)) => &[len, RECIPE.into(), piece.side.len()],
            (_, Some(id)) => &[len, id.into(), piece.stream.len(), piece.side.len()],
            _ => &[len, if is_stored { STORED } else { UNCHANGED }],
        };
        if len < input.len() || is_stored || id.is_some_and(|id| id != RECIPE) {
            entries.extend((piece.range.start == 0).then_some(LIST));
            numbers.iter().for_each(|&number| put_number(number as u64, entries));
        }
        entries.extend_from_slice(piece.side);
        if is_stored { &mut *entries } else { &mut *stream }.extend_from_slice(piece.stream);

        note!(observer, "{piece}");
        observer.spend(8.0 * (entries.len() - mark.1) as f64);
        observer.step(0);
        // The region's bytes are shared evenly among its symbols, so that later costs can be traced back to them.
        let symbols = if observer.wants_notes() { stream.len() - mark.0 } else { 0 } as u64;
        for symbol in 0..symbols {
            observer.emit(0, 1);
            observer.step(
                ((symbol + 1) * len as u64 / symbols - symbol * len as u64 / symbols) as usize,
            );
        }
        observer.emit(0, stream.len() - mark.0 - symbols as usize);
        observer.step(if symbols == 0 { len } else { 0 });
    });
    Ok(())
}

/// Fills the empty `output` with the `len` bytes that the `entries` describe.
pub(super) fn decode(
    mut entries: &[u8],
    mut stream: &[u8],
    len: usize,
    output: &mut Vec<u8>,
) -> Result<()> {
    cpu::reserve(output, len);
    while output.len() < len {
        let start = output.len();
        let size = take_parameter(&mut entries, 1, len - start)?;
        match take_parameter(&mut entries, 0, usize::from(*OTHERS.end()))? {
            UNCHANGED => output.extend_from_slice(take_bytes(&mut stream, size)?),
            STORED => output.extend_from_slice(take_bytes(&mut entries, size)?),
            REPEAT => repeat_within(output, take_parameter(&mut entries, 1, start)?, size),
            id if id == RECIPE.into() => {
                let recipe = Recipe::read(take_sized(&mut entries)?)?;
                recipe.inverse_into(take_bytes(&mut stream, size)?, output);
            }
            id => {
                let code = take_bytes(&mut stream, take_parameter(&mut entries, 0, size)?)?;
                let side = take_sized(&mut entries)?;
                output.resize(start + size, 0);
                (Entry::find(FILTERS, id)?.decode)(code, side, &mut output[start..])?;
            }
        }
    }
    check_used(&[entries, stream])
}
