//! Several rANS states that take turns on one stream of words.
//!
//! Each step waits for the last step of its own state only, so the processor overlaps the others. Symbol
//! `i` belongs to state `i mod n`, where `n` is 1 for a block of under 4096 symbols and 4 otherwise. A block
//! is the `n` [states](crate::state), then the words in the order that the decoder needs them.

use crate::state::{self, LOWEST, Slots, WHAT, WORD_BITS};
use core::hint::select_unpredictable;
use presskit_core::{Error, Result, Symbol, cpu};

const MAX_LANES: usize = 4;
const MIN_INTERLEAVED_LEN: usize = 4096;

/// A symbol's slots, prepared so that dividing by their number is a multiplication.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Divisor {
    ceiling: u64,
    /// ⌈2^(63 + `shift`) / size⌉, which gives exact quotients of numbers below 2⁶³.
    reciprocal: u64,
    shift: u32,
    start: u32,
    /// The slots of all other symbols.
    others: u64,
}

impl Divisor {
    pub(crate) fn new(slots: Slots, precision: u32) -> Self {
        if slots.size == 0 {
            return Self::default();
        }
        let shift = slots.size.next_power_of_two().ilog2();
        Self {
            ceiling: slots.ceiling(precision),
            reciprocal: (1u128 << (63 + shift)).div_ceil(slots.size.into()) as u64,
            shift,
            start: slots.start,
            others: (1 << precision) - u64::from(slots.size),
        }
    }

    /// `(state / size << precision) + state % size + start`.
    #[inline(always)]
    fn push(&self, state: u64) -> u64 {
        let product = u128::from(2 * state) * u128::from(self.reciprocal);
        state + u64::from(self.start) + ((product >> 64) as u64 >> self.shift) * self.others
    }
}

/// A length that the compiler knows spares bytes their bounds check.
#[inline(always)]
fn by_symbol<S, T>(entries: &[T]) -> &[T] {
    if size_of::<S>() == 1 { &entries[..256] } else { entries }
}

/// Writes the code of `symbols` at the end of `scratch`, and returns it. There are at least 256 `divisors`.
pub(crate) fn encode<'a, S: Symbol>(
    symbols: &[S],
    divisors: &[Divisor],
    scratch: &'a mut [u8],
) -> &'a [u8] {
    let start = cpu::dispatch(
        #[inline(always)]
        || match symbols.len() {
            ..MIN_INTERLEAVED_LEN => encode_lanes::<S, 1>(symbols, divisors, scratch),
            _ => encode_lanes::<S, MAX_LANES>(symbols, divisors, scratch),
        },
    );
    &scratch[start..]
}

#[inline(always)]
fn encode_lanes<S: Symbol, const N: usize>(
    symbols: &[S],
    divisors: &[Divisor],
    scratch: &mut [u8],
) -> usize {
    let (divisors, mut states) = (by_symbol::<S, _>(divisors), [LOWEST; N]);
    let lead = scratch.len() % 4;
    let words = scratch[lead..].as_chunks_mut().0;
    let mut free = words.len() - 1;
    let mut step = |state: &mut u64, symbol: &S| {
        let divisor = &divisors[symbol.index()];
        // The word is always written, and kept only if it was due.
        let sheds = *state >= divisor.ceiling;
        words[free] = (*state as u32).to_le_bytes();
        free -= usize::from(sheds);
        *state = divisor.push(select_unpredictable(sheds, *state >> WORD_BITS, *state));
    };
    let (rounds, rest) = symbols.as_chunks::<N>();
    for lane in (0..N).rev() {
        rest.get(lane).inspect(|symbol| step(&mut states[lane], symbol));
    }
    for round in rounds.iter().rev() {
        for lane in (0..N).rev() {
            step(&mut states[lane], &round[lane]);
        }
    }
    let mut start = lead + 4 * (free + 1);
    for state in states.into_iter().rev() {
        let (bytes, len) = state::to_bytes(state);
        start -= len;
        scratch[start..][..len].copy_from_slice(&bytes[..len]);
    }
    start
}

/// Takes a block's code off the front of `input`, and fills `output`. There are at least 256 `slots`.
pub(crate) fn decode<S: Symbol>(
    owners: &[u16],
    slots: &[Slots],
    input: &mut &[u8],
    output: &mut [S],
) -> Result<()> {
    cpu::dispatch(
        #[inline(always)]
        || match output.len() {
            ..MIN_INTERLEAVED_LEN => decode_lanes::<S, 1>(owners, slots, input, output),
            _ => decode_lanes::<S, MAX_LANES>(owners, slots, input, output),
        },
    )
}

#[inline(always)]
fn decode_lanes<S: Symbol, const N: usize>(
    owners: &[u16],
    slots: &[Slots],
    input: &mut &[u8],
    output: &mut [S],
) -> Result<()> {
    let mut states = [0; N];
    for state in &mut states {
        *state = state::read(input)?;
    }
    let (precision, slots) = (owners.len().ilog2(), by_symbol::<S, _>(slots));
    let (words, mut next) = (input.as_chunks::<4>().0, 0);
    let mut step = |state: &mut u64, symbol: &mut S| {
        *symbol = S::from_index(owners[*state as usize & (owners.len() - 1)].into());
        let popped = slots[symbol.index()].pop(*state, precision);
        let word = words.get(next).map_or_else(past_the_end, |&word| u32::from_le_bytes(word));
        let refills = popped < LOWEST;
        next += usize::from(refills);
        *state = select_unpredictable(refills, popped << WORD_BITS | u64::from(word), popped);
    };
    let (rounds, rest) = output.as_chunks_mut::<N>();
    for round in rounds {
        for lane in 0..N {
            step(&mut states[lane], &mut round[lane]);
        }
    }
    // A loop of fixed length is unrolled, which lets the states live in registers.
    for (lane, state) in states.iter_mut().enumerate() {
        rest.get_mut(lane).into_iter().for_each(|symbol| step(state, symbol));
    }
    *input = input.get(4 * next..).ok_or_else(|| Error::truncated(WHAT))?;
    state::check_end(states == [LOWEST; N])
}

#[inline(always)]
fn past_the_end() -> u32 {
    core::hint::cold_path();
    0
}
