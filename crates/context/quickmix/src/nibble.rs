//! Logistic mixing of a whole nibble at once.
//!
//! A nibble is four binary decisions, down a tree of fifteen nodes. A context keeps a counter for every node, in the
//! lanes of one vector. All fifteen nodes are mixed together, though only four are used, because that takes no more
//! instructions than one would. The loops here are over sixteen lanes of 16 bits, so that each becomes one vector
//! instruction.

use core::array::from_fn;
use presskit_core::BitCoder;

/// The number of contexts that are mixed.
pub(crate) const INPUTS: usize = 5;

/// A number for each node. The root is lane 1, and the children of lane `n` are `2n` and `2n + 1`. Lane 0 is free.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(32))]
pub(crate) struct Nodes(pub(crate) [i16; 16]);

/// The weights of each input at each node.
pub(crate) type Weights = [Nodes; INPUTS];

/// A counter is its probability less a half, out of 2¹⁵, with its rate of learning in the lowest four bits.
const RATE: i16 = 15;
/// Counters that have seen nothing.
pub(crate) const FRESH: Nodes = Nodes([RATE; 16]);
/// The counter for a probability of 1.
const CERTAIN: i16 = (1 << 14) - 16;
/// A counter moves by its rate over 32, plus this over 65536, of the way to the outcome.
const LEAST_RATE: i16 = 1700;
/// The first weight of an input, which is shared between two sets.
pub(crate) const FIRST_WEIGHTS: Weights = [Nodes([1100; 16]); INPUTS];
/// A logit is out of 128, and lies within ± this.
const MAX_LOGIT: i16 = 1023;

/// The logistic function of each logit from `−MAX_LOGIT − 1` on, out of 65536.
static SQUASH: [u16; 2048] = {
    // e^(−1/128), out of 2³².
    const STEP: u64 = 4_261_543_595;
    let (mut table, mut odds, mut logit) = ([32; 2048], 1 << 32, 0);
    while logit <= MAX_LOGIT as usize {
        let p = ((1 << 48) / ((1 << 32) + odds)) as u16;
        (table[1024 + logit], table[1024 - logit]) = (p, p.wrapping_neg());
        (odds, logit) = ((odds * STEP) >> 32, logit + 1);
    }
    table
};

/// For each nibble, a mask of the nodes on its path, and the counters that would be sure of it.
static PATHS: [[Nodes; 2]; 16] = {
    let (mut paths, mut at) = ([[Nodes([0; 16]); 2]; 16], 0);
    while at < 64 {
        let (nibble, depth) = (at / 4, at % 4);
        let node = (16 + nibble) >> (4 - depth);
        paths[nibble][0].0[node] = -1;
        paths[nibble][1].0[node] = if nibble >> (3 - depth) & 1 == 1 { CERTAIN } else { -CERTAIN };
        at += 1;
    }
    paths
};

#[inline(always)]
fn lanes(lane: impl Fn(usize) -> i16) -> Nodes {
    let mut nodes = Nodes([0; 16]);
    for (index, value) in nodes.0.iter_mut().enumerate() {
        *value = lane(index);
    }
    nodes
}

/// The product over 65536, rounded down.
#[inline(always)]
fn high(a: i16, b: i16) -> i16 {
    ((i32::from(a) * i32::from(b)) >> 16) as i16
}

/// Three straight lines with the shape of the logit of a counter's probability, which is steepest at its ends.
#[inline(always)]
fn stretch(counter: i16) -> i16 {
    const KNEE: i16 = 12_800;
    let beyond = counter.wrapping_sub(counter.clamp(-KNEE, KNEE));
    high(counter, 24_000).wrapping_add(beyond << 1)
}

/// What was predicted for a nibble, and how it turned out.
#[derive(Debug)]
pub(crate) struct Outcome {
    pub(crate) nibble: usize,
    inputs: [Nodes; INPUTS],
    /// The error of each of the four decisions, out of 2¹⁴.
    errors: [i16; 4],
}

/// Codes `nibble` with the `counters`, mixed by the sum of two sets of `weights`.
#[inline(always)]
pub(crate) fn code(
    coder: &mut impl BitCoder,
    nibble: usize,
    counters: &[Nodes; INPUTS],
    weights: [&Weights; 2],
) -> Outcome {
    let (mut inputs, mut logits) = ([Nodes::default(); INPUTS], Nodes::default());
    for (index, input) in inputs.iter_mut().enumerate() {
        *input = lanes(|at| stretch(counters[index].0[at]));
        let weight = |at: usize| weights[0][index].0[at].saturating_add(weights[1][index].0[at]);
        logits = lanes(|at| logits.0[at].saturating_add(high(input.0[at], weight(at))));
    }
    let places = lanes(|at| logits.0[at].clamp(-MAX_LOGIT, MAX_LOGIT).wrapping_add(1024));
    let (mut node, mut errors) = (1, [0; 4]);
    for (depth, error) in errors.iter_mut().enumerate() {
        let p = SQUASH[places.0[node % 16] as usize % 2048];
        let bit = coder.code(nibble >> (3 - depth) & 1 == 1, p.into());
        *error = (((i32::from(bit) << 16) - i32::from(p)) >> 2) as i16;
        node = 2 * node + usize::from(bit);
    }
    Outcome { nibble: node % 16, inputs, errors }
}

impl Outcome {
    /// Moves both sets of weights down the gradient of the cost, by a step that is halved `slowness` times.
    #[inline(always)]
    pub(crate) fn train(&self, mut weights: [&mut Weights; 2], slowness: u32) {
        const DEPTHS: [usize; 16] = [0, 0, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3, 3, 3];
        let errors = Nodes(from_fn(|at| self.errors[DEPTHS[at]]));
        let errors = lanes(|at| errors.0[at] >> (slowness % 4) & PATHS[self.nibble % 16][0].0[at]);
        for (index, input) in self.inputs.iter().enumerate() {
            let steps = lanes(|at| high(errors.0[at], input.0[at]).wrapping_add(1) >> 1);
            for set in &mut weights {
                set[index] = lanes(|at| set[index].0[at].saturating_add(steps.0[at]));
            }
        }
    }

    /// The `counters` after they have seen the nibble. Their rates fall by a quarter: to 0 if they
    /// stand for something steady, and otherwise to 2.
    #[inline(always)]
    pub(crate) fn counted(&self, counters: &Nodes, is_steady: bool) -> Nodes {
        let [path, target] = &PATHS[self.nibble % 16];
        lanes(|at| {
            let (counter, rate) = (counters.0[at], counters.0[at] & RATE);
            let step =
                high(target.0[at].wrapping_sub(counter), (rate << 11).wrapping_add(LEAST_RATE));
            let change = (step.wrapping_add(8) & !RATE)
                .wrapping_sub(rate.wrapping_add(if is_steady { 3 } else { 1 }) >> 2);
            counter.wrapping_add(change & path.0[at])
        })
    }
}
