//! The mixer: a weighted sum of logits, with weights learnt by gradient descent on the coding cost.
//!
//! Several small contexts each select a set of weights, and the sets are *added*. One sum and one error
//! then serve them all, and a context that is seen for the first time merely adds nothing. The arithmetic
//! is in vectors of 16-bit integers, which give the same result on every processor. Sums and steps are
//! plain loops, which the compiler makes as wide as the processor allows.

use alloc::vec::Vec;
use wide::i16x8;

/// The most logits that can be mixed.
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
pub(crate) struct Vector([i16; 2 * LANES]);

impl Vector {
    #[inline(always)]
    pub(crate) fn inputs(logits: [i16; LANES]) -> Self {
        let halves = logits.as_chunks().0;
        let (low, high) =
            (i16x8::new(halves[0]) << INPUT_SHIFT, i16x8::new(halves[1]) << INPUT_SHIFT);
        let clip = |half: i16x8| half.min(i16x8::splat(CLIP)).max(i16x8::splat(-CLIP));
        let mut inputs = Self::default();
        let parts = [low, high, clip(low), clip(high)].map(i16x8::to_array);
        inputs.0.copy_from_slice(parts.as_flattened());
        inputs
    }

    /// The logits that these inputs were made from.
    pub(crate) fn logits(&self) -> impl Iterator<Item = i16> {
        self.0[..LANES].iter().map(|input| input >> INPUT_SHIFT)
    }

    #[inline(always)]
    fn plus(mut self, other: Self) -> Self {
        for lane in 0..self.0.len() {
            self.0[lane] = self.0[lane].saturating_add(other.0[lane]);
        }
        self
    }

    #[inline(always)]
    fn dot(&self, other: &Self) -> i32 {
        let (ours, theirs) = (self.0.as_chunks().0, other.0.as_chunks().0);
        let part = |i: usize| i16x8::new(ours[i]).dot(i16x8::new(theirs[i]));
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
        (self.age, self.rate) = (0, LASTING_RATE + EARLY_RATE);
        self.sets.clear();
        self.sets.resize(SELECTORS, [Vector::default(); 256]);
        self.sets[0].iter_mut().for_each(|set| set.0[..LANES].fill(FIRST_WEIGHT));
    }

    /// The mixed logit.
    #[inline(always)]
    pub(crate) fn mix(&self, selected: &[u8; SELECTORS], inputs: &Vector) -> i32 {
        let mut weights = Vector::default();
        for (sets, &choice) in self.sets[..SELECTORS].iter().zip(selected) {
            weights = weights.plus(sets[usize::from(choice)]);
        }
        weights.dot(inputs) >> (WEIGHT_BITS + INPUT_SHIFT)
    }

    /// Moves each selected weight in proportion to its input and to `error`, which is out of 65536.
    #[inline(always)]
    pub(crate) fn learn(&mut self, selected: &[u8; SELECTORS], inputs: &Vector, error: i32) {
        let step = ((error * self.rate) >> 16) as i16;
        let mut changes = *inputs;
        for change in &mut changes.0 {
            *change = (((i32::from(*change) * i32::from(step)) >> 16) as i16 + 1) >> 1;
        }
        for (sets, &choice) in self.sets[..SELECTORS].iter_mut().zip(selected) {
            let weights = &mut sets[usize::from(choice)];
            *weights = weights.plus(changes);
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
