//! The BCJ filter for POWER and PowerPC code, in either byte order.
//!
//! The data is read as instructions of 32 bits. A `bl` (call) has its 26-bit distance replaced by the target.
//! Every instruction is then written with its highest byte first. The side data is 1 if the code is big-endian or
//! 0, and the origin.

use crate::words::rewrite;
use alloc::vec::Vec;
use core::fmt;
use presskit_core::{MAX_BLOCK, Result};
use presskit_filter_kit::buffers::{copy_back, take_parameter};
use presskit_filter_kit::chunk::{GLANCE, is, matches, most, u8x16};
use presskit_filter_kit::{Buffers, Chunk, Filter, Span, Verdict};

const CALL: u32 = 0x4800_0001;
const DISTANCE: u32 = 0x03ff_fffc;

/// Makes the targets of calls in POWER code absolute.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Power {
    /// Whether the highest byte of an instruction comes first.
    pub big_endian: bool,
}

#[inline(always)]
fn moved(word: u32, by: u32) -> u32 {
    if word & !DISTANCE == CALL { CALL | word.wrapping_add(by) & DISTANCE } else { word }
}

impl Power {
    /// Turns a word that was read as big-endian into the instruction, or back.
    #[inline(always)]
    fn ordered(self, word: u32) -> u32 {
        if self.big_endian { word } else { word.swap_bytes() }
    }
}

impl Filter for Power {
    /// The high bytes of `addi` and of arithmetic make up much of the code, and those of branches some.
    fn glance(chunk: &Chunk<'_>) -> Verdict {
        let count = |test: fn(u8x16) -> u8x16| chunk.count_by_place(0, |it, _| test(it));
        let (place, common) = most(count(|it| matches(it, 0xfc, 0x38) | matches(it, 0xfc, 0x7c)));
        let is_code = common >= GLANCE / 16
            && count(|it| matches(it, 0xf4, 0x40) | is(it, 0x4e))[place as usize] >= GLANCE / 64;
        (is_code && !chunk.is_text()).then_some(place).into()
    }

    fn fit(span: Span<'_>) -> Vec<(Self, usize)> {
        let calls = |&(form, lead): &(Self, usize)| {
            let words =
                span.bytes.get(lead..).unwrap_or_default().as_chunks().0.iter().take(1 << 14);
            words
                .filter(|&&word| form.ordered(u32::from_be_bytes(word)) & !DISTANCE == CALL)
                .count()
        };
        let high = span.clue as usize;
        let forms =
            [(Self { big_endian: true }, high), (Self { big_endian: false }, (high + 1) % 4)];
        forms.into_iter().max_by_key(calls).into_iter().collect()
    }

    fn encode(&self, input: &[u8], origin: usize, output: &mut Buffers) {
        output.put_parameters(&[self.big_endian.into(), origin & !3]);
        rewrite(output.copy(input), origin & !3, |bytes, at| {
            moved(self.ordered(u32::from_be_bytes(bytes)), at).to_be_bytes()
        });
    }

    fn decode(stream: &[u8], mut side: &[u8], output: &mut [u8]) -> Result<()> {
        let form = Self { big_endian: take_parameter(&mut side, 0, 1)? == 1 };
        let origin = take_parameter(&mut side, 0, MAX_BLOCK)?;
        copy_back(stream, side, output)?;
        rewrite(output, origin, |bytes, at| {
            form.ordered(moved(u32::from_be_bytes(bytes), at.wrapping_neg())).to_be_bytes()
        });
        Ok(())
    }

    fn unit(&self) -> usize {
        4
    }

    fn uses_origin(&self) -> bool {
        true
    }
}

impl fmt::Display for Power {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("absolute targets for POWER calls")
    }
}
