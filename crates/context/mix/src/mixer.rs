//! The mixer: a weighted sum of logits, with weights learnt by gradient descent on the coding cost.
//!
//! Several small contexts each select a set of weights, and the sets are *added*. One sum and one error
//! then serve them all, and a context that is seen for the first time merely adds nothing. The arithmetic
//! is in vectors of eight 16-bit integers, which give the same result on every processor.

use alloc::vec::Vec;
use wide::i16x8;

/// The logits that are mixed.
pub(crate) const LANES: usize = 16;
/// The contexts that select weights. Each has 256 values.
pub(crate) const SELECTORS: usize = 6;

/// Inputs are logits shifted up by this, which makes the steps of learning finer.
const INPUT_SHIFT: u32 = 3;
/// A weight of 1 is 2 to this power.
const WEIGHT_BITS: u32 = 14;
/// The weight that each lane starts with. Together they trust agreement more than any one lane.
const FIRST_WEIGHT: i16 = 2200;
/// The clipped inputs stop at this logit, a probability of 92%.
const CLIP: i16 = 625 << INPUT_SHIFT;

/// The rate of learning has a part that stays, to follow changes in the data, and one that falls with age.
const LASTING_RATE: i32 = 340;
const EARLY_RATE: i32 = 800;
/// The age in half-bytes at which the early rate has halved.
const HALF_LIFE: i32 = 60_000;

/// Inputs, or weights for them: one for each logit, then one for each logit clipped. The two together
/// let a lane's leaning and its certainty be weighed apart.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(crate) struct Vector([i16x8; 4]);

impl Vector {
    #[inline(always)]
    pub(crate) fn inputs(logits: [i16; LANES]) -> Self {
        let halves = logits.as_chunks().0;
        let (low, high) =
            (i16x8::new(halves[0]) << INPUT_SHIFT, i16x8::new(halves[1]) << INPUT_SHIFT);
        let clip = |half: i16x8| half.min(i16x8::splat(CLIP)).max(i16x8::splat(-CLIP));
        Self([low, high, clip(low), clip(high)])
    }

    /// The logits that these inputs were made from.
    pub(crate) fn logits(&self) -> impl Iterator<Item = i16> {
        self.0[..2].iter().flat_map(|half| half.to_array()).map(|input| input >> INPUT_SHIFT)
    }

    #[inline(always)]
    fn add(&mut self, other: &Self) {
        for (sum, &term) in self.0.iter_mut().zip(&other.0) {
            *sum = sum.saturating_add(term);
        }
    }

    #[inline(always)]
    fn dot(&self, other: &Self) -> i32 {
        let part = |i: usize| self.0[i].dot(other.0[i]);
        ((part(0) + part(1)) + (part(2) + part(3))).reduce_add()
    }
}

#[derive(Debug, Default)]
pub(crate) struct Mixer {
    sets: Vec<[Vector; 256]>,
    age: i32,
    rate: i32,
}

clone_in_place!(Mixer { sets, age, rate });

impl Mixer {
    pub(crate) const BYTES: usize = SELECTORS * size_of::<[Vector; 256]>();

    pub(crate) fn start(&mut self) {
        let (whole, clipped) = (i16x8::splat(FIRST_WEIGHT), i16x8::ZERO);
        (self.age, self.rate) = (0, LASTING_RATE + EARLY_RATE);
        self.sets.clear();
        self.sets.resize(SELECTORS, [Vector::default(); 256]);
        self.sets[0].fill(Vector([whole, whole, clipped, clipped]));
    }

    /// The mixed logit.
    #[inline(always)]
    pub(crate) fn mix(&self, selected: &[u8; SELECTORS], inputs: &Vector) -> i32 {
        let mut weights = Vector::default();
        for (sets, &choice) in self.sets[..SELECTORS].iter().zip(selected) {
            weights.add(&sets[usize::from(choice)]);
        }
        weights.dot(inputs) >> (WEIGHT_BITS + INPUT_SHIFT)
    }

    /// Moves each selected weight in proportion to its input and to `error`, which is out of 65536.
    #[inline(always)]
    pub(crate) fn learn(&mut self, selected: &[u8; SELECTORS], inputs: &Vector, error: i32) {
        let step = i16x8::splat(((error * self.rate) >> 16) as i16);
        let mut changes = *inputs;
        for change in &mut changes.0 {
            *change = (i16x8::mul_keep_high(*change, step) + i16x8::ONE) >> 1;
        }
        for (sets, &choice) in self.sets[..SELECTORS].iter_mut().zip(selected) {
            sets[usize::from(choice)].add(&changes);
        }
    }

    /// Counts half a byte, and lowers the rate now and then.
    #[inline(always)]
    pub(crate) fn grow_older(&mut self) {
        if self.age % 256 == 0 {
            self.rate = LASTING_RATE + EARLY_RATE * HALF_LIFE / (HALF_LIFE + self.age);
        }
        self.age = (self.age + 1).min(EARLY_RATE * HALF_LIFE + 1);
    }
}
