//! A length's class from a plain sum of learnt logits.

use super::tree::{Chances, Dither, Path, nudge};
use crate::lanes::{Lanes, Vector};
use crate::lengths::{History, class_of, code_within};
use presskit_core::BitCoder;

/// Lasting logits move by the error times this, over 65536.
const RATE: u16 = 112;
/// The same for recent logits, which also lose `FADE` over 65536 each time.
const RECENT_RATE: u16 = 400;
const FADE: u16 = 2_200;

/// Logits that keep what they learn, and logits that follow only the last few dozen runs.
#[derive(Clone, Copy, Debug, Default)]
struct Pair {
    lasting: Lanes,
    recent: Lanes,
}

impl Pair {
    #[inline(always)]
    fn logits<V: Vector>(&self) -> V {
        V::load(&self.lasting).add_signed(V::load(&self.recent))
    }

    #[inline(always)]
    fn learn<V: Vector>(&mut self, step: V, recent_step: V) {
        nudge(&mut self.lasting, step);
        let recent = V::load(&self.recent);
        self.recent =
            recent.sub(recent.scale_signed(V::splat(FADE))).add_signed(recent_step).store();
    }
}

const SEQUENCES: usize = 64;
const YOUNG_AGES: usize = 4;

#[derive(Clone, Debug)]
pub(super) struct Lens {
    overall: Pair,
    by_symbol: [Pair; 256],
    by_history: [Lanes; History::CONTEXTS],
    by_sequence: [[Lanes; YOUNG_AGES]; SEQUENCES],
    /// The last three classes, each cut to two bits.
    sequence: usize,
    history: History,
}

impl Default for Lens {
    fn default() -> Self {
        Self {
            overall: Pair::default(),
            by_symbol: [Pair::default(); _],
            by_history: [Lanes::ZERO; _],
            by_sequence: [[Lanes::ZERO; _]; _],
            sequence: 0,
            history: History::default(),
        }
    }
}

impl Lens {
    /// Codes the length of a run of `symbol`, learns it, and returns it.
    #[inline(always)]
    pub(super) fn code<V: Vector, C: BitCoder>(
        &mut self,
        coder: &mut C,
        symbol: u8,
        len: usize,
        dither: Dither,
    ) -> usize {
        let age = self.history.age(symbol).min(YOUNG_AGES - 1);
        let by_symbol = &mut self.by_symbol[usize::from(symbol)];
        let by_history = &mut self.by_history[self.history.context(symbol)];
        let by_sequence = &mut self.by_sequence[self.sequence % SEQUENCES][age];
        let logits = self.overall.logits::<V>().add_signed(by_symbol.logits());
        let chances =
            Chances::new(logits.add_signed(V::load(by_history).add_signed(V::load(by_sequence))));
        let class = chances.code_rung(coder, class_of(len));

        let errors = chances.errors(Path::to_rung(class));
        let (step, recent_step) = (dither.step(errors, RATE), dither.step(errors, RECENT_RATE));
        self.overall.learn(step, recent_step);
        by_symbol.learn(step, recent_step);
        nudge(by_history, step);
        nudge(by_sequence, step);
        self.sequence = (self.sequence * 4 + class.min(2) + usize::from(class > 5)) % SEQUENCES;
        self.history.record(symbol, class);
        code_within(coder, class, len)
    }
}
