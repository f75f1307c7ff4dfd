//! Text in UTF-16, rewritten in the bytes of UTF-8.
//!
//! Half of the bytes of such text say next to nothing, and they halve the reach of every context. Each 16-bit unit
//! becomes one, two or three bytes as in UTF-8. A surrogate is written like any other unit, as in CESU-8, so text
//! that is not valid comes back too. An odd last byte ends the stream. The side data is 1 if the text is big-endian,
//! or 0.

use alloc::vec::Vec;
use core::fmt;
use presskit_core::Result;
use presskit_filter_kit::buffers::{check_used, take_byte, take_bytes, take_parameter};
use presskit_filter_kit::chunk::{GLANCE, is, within};
use presskit_filter_kit::measure::probes;
use presskit_filter_kit::{Buffers, Chunk, Filter, Span, Verdict};

/// Rewrites UTF-16 text in the bytes of UTF-8.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Utf16 {
    /// Whether the high byte of a unit comes first.
    pub big_endian: bool,
}

impl Utf16 {
    #[inline(always)]
    fn value(self, bytes: [u8; 2]) -> u16 {
        if self.big_endian { u16::from_be_bytes(bytes) } else { u16::from_le_bytes(bytes) }
    }
}

impl Filter for Utf16 {
    /// In the scripts that get shorter, every other byte is below 8, and there are spaces among the rest.
    fn glance(chunk: &Chunk<'_>) -> Verdict {
        let both = |counts: [usize; 4]| [counts[0] + counts[2], counts[1] + counts[3]];
        let small = both(chunk.count_by_place(0, |it, _| within(it, 0, 7)));
        let high = usize::from(small[1] > small[0]);
        let spaces =
            || both(chunk.count_by_place(0, |it, _| is(it, b' ') | is(it, b'\n')))[1 - high];
        let is_text = small[high] >= GLANCE * 3 / 8
            && small[1 - high] < GLANCE / 8
            && spaces() >= GLANCE / 256;
        is_text.then_some(high as u32).into()
    }

    fn fit(span: Span<'_>) -> Vec<(Self, usize)> {
        // In the wrong byte order, a unit would take its high byte from the character beside it.
        let strays = |&(form, lead): &(Self, usize)| {
            let units = span.bytes.get(lead..).unwrap_or_default().as_chunks().0;
            let values = probes(0..units.len(), 1024).map(|at| form.value(units[at]));
            values.filter(|&value| value > 0xff && value as u8 == b' ').count()
        };
        let high = span.clue as usize % 2;
        let mut forms = [(Self { big_endian: false }, 1 - high), (Self { big_endian: true }, high)];
        forms.sort_by_key(|&(_, lead)| lead);
        forms.into_iter().min_by_key(strays).into_iter().collect()
    }

    fn encode(&self, input: &[u8], _: usize, output: &mut Buffers) {
        output.put_parameters(&[self.big_endian.into()]);
        let (units, rest) = input.as_chunks();
        for &unit in units {
            let value = self.value(unit);
            let tail = |shift: u32| 0x80 | (value >> shift) as u8 & 0x3f;
            match value {
                ..0x80 => output.stream.push(value as u8),
                0x80..0x800 => output.stream.extend([0xc0 | (value >> 6) as u8, tail(0)]),
                _ => output.stream.extend([0xe0 | (value >> 12) as u8, tail(6), tail(0)]),
            }
        }
        output.stream.extend_from_slice(rest);
    }

    fn decode(mut stream: &[u8], mut side: &[u8], output: &mut [u8]) -> Result<()> {
        let big_endian = take_parameter(&mut side, 0, 1)? == 1;
        let (units, rest) = output.as_chunks_mut();
        for unit in units {
            let first = u16::from(take_byte(&mut stream)?);
            let mut tail = || take_byte(&mut stream).map(|byte| u16::from(byte & 0x3f));
            let value = match first {
                ..0x80 => first,
                0x80..0xe0 => (first & 0x1f) << 6 | tail()?,
                _ => first << 12 | tail()? << 6 | tail()?,
            };
            *unit = if big_endian { value.to_be_bytes() } else { value.to_le_bytes() };
        }
        rest.copy_from_slice(take_bytes(&mut stream, rest.len())?);
        check_used(&[stream, side])
    }

    fn unit(&self) -> usize {
        2
    }
}

impl fmt::Display for Utf16 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("UTF-16 as UTF-8")
    }
}
