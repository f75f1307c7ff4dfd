//! Optimal parsing with repeated offsets: a forward search for the cheapest path.
//!
//! With repeated offsets, the price of a match depends on the matches before it, so the backward
//! search of a [`Lattice`](crate::Lattice) does not apply. This search runs forwards, as LZMA's
//! does. An *arrival* is a way to reach a position, with its cost and the repeated offsets that it
//! leaves. From each arrival, every length of every match offers an arrival further on.
//!
//! Keeping every arrival would be exact and far too slow. Each position keeps only the cheapest
//! match that ends there, and the `arrivals` module keeps a few paths alive across literals.

use super::arrivals::{ARRIVALS, Arrival, Arrivals, Problem};
use super::fields::{MAX_MATCH, MIN_MATCH, REPEATS, Repeats, Sequence, low_bits, split_distance};
use super::groups::{GROUPS, group};
use super::log2::PRICE_BITS;
use super::model::{Model, SEQUENCE_PENALTY};
use alloc::vec::Vec;
use core::hint::select_unpredictable;
use core::ops::Range;
use core::sync::atomic::{Ordering, compiler_fence};
use presskit_matcher::parts::{array, match_len_wide};

/// The longest nice length that a [`Step`] can hold.
pub(super) const MAX_NICE_LEN: usize = (1 << LEN_BITS) - 1;

/// Of two long matches, one with a new distance must be this much longer to be taken.
const REPEAT_ADVANTAGE: u32 = 4;

const DISTANCE_BITS: u32 = 26;
const LEN_BITS: u32 = 9;
const SOURCE_SHIFT: u32 = DISTANCE_BITS + LEN_BITS;
const COST_SHIFT: u32 = SOURCE_SHIFT + 2;

/// A match that reaches a position, packed so that the cheapest is the least. From the top it has
/// the cost of the path, the number of the arrival that it starts from, its length, and its distance
/// minus 1.
type Step = u64;
/// No match reaches the position.
const UNREACHED: Step = u64::MAX;

/// The number of the arrival that a step starts from, its length and its distance.
fn unpack(step: Step) -> (usize, usize, u32) {
    let source = (step >> SOURCE_SHIFT) as usize % 4;
    let len = (step >> DISTANCE_BITS) as usize % (1 << LEN_BITS);
    (source, len, step as u32 % (1 << DISTANCE_BITS) + 1)
}

/// What the price of the next sequence depends on.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct State {
    pub(super) repeats: Repeats,
    /// The offset symbol of the last match.
    pub(super) symbol: usize,
    /// The literals since the last match.
    pub(super) run: u32,
}

/// The buffers of the search.
#[derive(Clone, Debug, Default)]
pub(super) struct Search {
    /// For each position, the cheapest match that ends there.
    steps: Vec<Step>,
    /// For each position that a match reaches, the repeated offsets after it.
    repeats: Vec<Repeats>,
    /// For each position and each arrival there, the literals since its last match.
    runs: Vec<[u32; ARRIVALS]>,
    /// For each group of offset symbols and each length, that length and its price as a [`Step`].
    lengths: Vec<Step>,
    nice_len: usize,
}

impl Search {
    pub(super) fn memory(piece: usize) -> u64 {
        2 * (40 * (piece + 1) + size_of::<Step>() * GROUPS * (piece.min(MAX_NICE_LEN) + 1)) as u64
    }

    /// Prepares for pieces of up to `len` bytes under the prices of `model`.
    pub(super) fn prepare(&mut self, model: &Model, len: usize, nice_len: usize) {
        self.nice_len = nice_len.min(len + 1);
        self.repeats.resize(self.repeats.len().max(len + 1), Repeats::default());
        self.runs.resize(self.repeats.len(), [0; ARRIVALS]);
        self.steps.clear();
        self.steps.resize(len + 1, UNREACHED);
        self.lengths.clear();
        for prices in &model.prices[..GROUPS] {
            self.lengths.extend((0..self.nice_len).map(|len| {
                let price = prices.length(len.max(MIN_MATCH)) + SEQUENCE_PENALTY;
                u64::from(price) << COST_SHIFT | (len as u64) << DISTANCE_BITS
            }));
        }
    }

    /// Appends the cheapest sequences that it finds for `piece`, and returns where they end. That is
    /// past the piece if a long match runs on. `state` moves from the start to that end.
    #[inline(always)]
    pub(super) fn parse(
        &mut self,
        problem: Problem<'_>,
        piece: Range<usize>,
        state: &mut State,
        sequences: &mut Vec<Sequence>,
    ) -> usize {
        let mut at = piece.start;
        while at < piece.end {
            let first = sequences.len();
            let (stop, last, long) = self.search(problem, at..piece.end, piece.start, state);
            let run = self.trace_back(at - piece.start, stop - piece.start, last, sequences);
            sequences[first..].reverse();
            sequences.extend(long.map(|long| Sequence { run, ..long }));
            for sequence in &sequences[first..] {
                state.symbol = state.repeats.encode(sequence.distance).class;
            }
            state.run = if long.is_some() { 0 } else { run };
            at = stop + long.map_or(0, |long| long.len as usize);
        }
        at
    }

    /// Searches `range` until its end, or until it meets a match of the nice length. Returns where it
    /// stopped, the number of the best arrival there, and that match. Buffers are indexed from `origin`.
    #[inline(always)]
    fn search(
        &mut self,
        problem: Problem<'_>,
        range: Range<usize>,
        origin: usize,
        state: &State,
    ) -> (usize, usize, Option<Sequence>) {
        let State { repeats, symbol, run } = *state;
        let mut arrivals =
            Arrivals::new(Arrival { cost: 0, rank: 0, run, group: group(symbol) as u32, repeats });
        self.repeats[range.start - origin] = repeats;

        for at in range.clone() {
            self.runs[at - origin] = arrivals.runs();
            let next_cost = (self.steps[at + 1 - origin] >> COST_SHIFT) as u32;
            // If the next position is reached as cheaply as this one, its matches will do as well.
            if next_cost > arrivals.all()[0].cost + (1 << (PRICE_BITS - 2))
                && let Some((source, long)) =
                    self.offer_matches(problem, at, at - origin, range.end - at, arrivals.all())
            {
                return (at, source, Some(long));
            }
            arrivals.add_literal(problem, at);
            if let Some(arrival) =
                self.arrival_by_match(problem.model, at + 1 - origin, range.start - origin)
            {
                arrivals.insert(arrival);
            }
            arrivals.prune();
        }
        self.runs[range.end - origin] = arrivals.runs();
        (range.end, 0, None)
    }

    /// The arrival that the cheapest match to `index` makes, if there is such a match.
    #[inline(always)]
    fn arrival_by_match(&mut self, model: &Model, index: usize, start: usize) -> Option<Arrival> {
        let step = self.steps[index];
        if step == UNREACHED {
            return None;
        }
        let (source, len, distance) = unpack(step);
        let run = self.runs[index - len][source] as usize;
        let mut repeats = self.repeats[(index - len).saturating_sub(run).max(start)];
        let group = group(repeats.encode(distance).class) as u32;
        self.repeats[index] = repeats;
        let cost = (step >> COST_SHIFT) as u32;
        Some(Arrival { cost, rank: cost + model.prices[GROUPS].run(0), run: 0, group, repeats })
    }

    /// Offers every match at `at`, up to `room` bytes long, to the positions that it reaches. If one
    /// has the nice length, it returns the longest instead, with the arrival that it starts from.
    #[inline(always)]
    fn offer_matches(
        &mut self,
        Problem { data, matches, model, .. }: Problem<'_>,
        at: usize,
        index: usize,
        room: usize,
        arrivals: &[Arrival],
    ) -> Option<(usize, Sequence)> {
        let limit = (data.len() - at).min(MAX_MATCH);
        if limit < MIN_MATCH {
            return None;
        }
        let start_cost = |arrival: &Arrival, symbol: usize| {
            let offset = model.prices[arrival.group as usize].next_offsets[symbol];
            arrival.cost + u32::from(offset) + model.prices[group(symbol)].run(arrival.run)
        };
        // The longest repeat so far. Another match need not try the lengths that it covers more cheaply.
        let (mut covered, mut covered_cost) = (MIN_MATCH - 1, 0);
        let mut long = (0, Sequence::default());
        let wanted: [u8; MIN_MATCH] = array(data, at);
        for (source, arrival) in arrivals.iter().enumerate() {
            // One bit for each repeat that matches, since a branch on each is hard to predict.
            let mut agreeing = 0u32;
            for (symbol, &distance) in arrival.repeats.0.iter().enumerate() {
                let bytes =
                    data.get(at.wrapping_sub(distance as usize)..).and_then(<[u8]>::first_chunk);
                agreeing |= u32::from(bytes == Some(&wanted)) << symbol;
            }
            while agreeing != 0 {
                let symbol = agreeing.trailing_zeros() as usize % REPEATS;
                agreeing &= agreeing - 1;
                let distance = arrival.repeats.0[symbol];
                let earlier = at - distance as usize;
                let (len, cost) =
                    (match_len_wide(data, earlier, at, limit), start_cost(arrival, symbol));
                if len >= self.nice_len {
                    if len as u32 > long.1.len {
                        long = (source, Sequence { run: 0, len: len as u32, distance });
                    }
                    continue;
                }
                let shortest = if cost >= covered_cost { covered + 1 } else { MIN_MATCH };
                self.offer(index, shortest..len.min(room) + 1, cost, source, symbol, distance);
                if len > covered || (len == covered && cost < covered_cost) {
                    (covered, covered_cost) = (len, cost);
                }
            }
        }
        let found = matches.at(at);
        if let Some(last) = found.last().filter(|last| last.len as usize >= self.nice_len) {
            let len = match_len_wide(data, at - last.distance as usize, at, limit) as u32;
            if len > long.1.len + REPEAT_ADVANTAGE {
                long = (0, Sequence { run: 0, len, distance: last.distance });
            }
        }
        if long.1.len > 0 {
            // The next search starts with none of this one's offers.
            self.steps[index + 1..=index + room.min(self.nice_len)].fill(UNREACHED);
            return Some(long);
        }
        let mut shortest = MIN_MATCH + 1;
        for found in found {
            let split = split_distance(found.distance);
            let (mut cost, mut source) = (u32::MAX, 0);
            for (nth, arrival) in arrivals.iter().enumerate() {
                let own = start_cost(arrival, split.class);
                (cost, source) = select_unpredictable(own < cost, (own, nth), (cost, source));
            }
            cost += u32::from(model.prices[group(split.class)].lows[low_bits(found.distance)]);
            cost += split.extra_bits << PRICE_BITS;
            if cost >= covered_cost {
                shortest = shortest.max(covered + 1);
            }
            let end = (found.len as usize).min(room) + 1;
            self.offer(index, shortest..end, cost, source, split.class, found.distance);
            shortest = shortest.max(end);
        }
        None
    }

    /// Offers a match from `index` at each of `lens`. `cost` includes all but its length.
    #[inline(always)]
    fn offer(
        &mut self,
        index: usize,
        lens: Range<usize>,
        cost: u32,
        source: usize,
        symbol: usize,
        distance: u32,
    ) {
        if lens.is_empty() {
            return;
        }
        let base = u64::from(cost) << COST_SHIFT
            | (source as u64) << SOURCE_SHIFT
            | u64::from(distance - 1);
        let lengths = &self.lengths[group(symbol) * self.nice_len..][lens.clone()];
        for (step, length) in self.steps[index..][lens].iter_mut().zip(lengths) {
            *step = (base + length).min(*step);
            // The fence generates no instruction. It keeps this short loop from being vectorised
            // with masked stores, which are slower.
            compiler_fence(Ordering::Release);
        }
    }

    /// Appends, from last to first, the sequences on the path from `start` to arrival number `last`
    /// at `stop`. Returns the number of literals that follow them.
    fn trace_back(
        &self,
        start: usize,
        stop: usize,
        last: usize,
        sequences: &mut Vec<Sequence>,
    ) -> u32 {
        let last_run = self.runs[stop][last];
        let mut index = stop.saturating_sub(last_run as usize);
        while index > start {
            let (source, len, distance) = unpack(self.steps[index]);
            let run = self.runs[index - len][source];
            sequences.push(Sequence { run, len: len as u32, distance });
            index = (index - len).saturating_sub(run as usize);
        }
        last_run
    }
}
