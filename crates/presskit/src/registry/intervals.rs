//! Joining a model to the interval coder that follows it.

use presskit_core::{Model, StreamCoder};

/// The interval coder that follows a model in a pipeline.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Intervals {
    /// `arith`.
    #[cfg(feature = "arith")]
    Arith(presskit_arith::Arith),
    /// `range`.
    #[cfg(feature = "arith")]
    Range(presskit_arith::Range),
    /// `rans`.
    #[cfg(feature = "ans")]
    Rans(presskit_ans::Rans),
}

/// Evaluates `$body` with `$pair` bound to `$model` joined to the coder in `$intervals`.
macro_rules! with_pair {
    ($intervals:expr, $model:expr, |$pair:ident| $body:expr) => {
        match $intervals {
            #[cfg(feature = "arith")]
            Intervals::Range(coder) => {
                let $pair = presskit_core::Modelled::new($model, coder);
                $body
            }
            #[cfg(feature = "arith")]
            Intervals::Arith(coder) => {
                let $pair = presskit_core::Modelled::indirect($model, coder);
                $body
            }
            #[cfg(feature = "ans")]
            Intervals::Rans(coder) => {
                let $pair = presskit_core::Modelled::indirect($model, coder);
                $body
            }
        }
    };
}

impl Intervals {
    /// Joins `model` to this coder. `range`, the fastest, is compiled into the model's loops. The others share
    /// one more copy of the model, which calls them indirectly.
    #[cfg_attr(not(any(feature = "arith", feature = "ans")), expect(unused_variables))]
    pub fn pair(self, model: impl Model + 'static) -> Box<dyn StreamCoder> {
        with_pair!(self, model, |pair| Box::new(pair))
    }

    /// Like [`pair`](Self::pair), for a model that starts afresh after at most `segment` bytes.
    #[cfg(feature = "runs")]
    pub(super) fn pair_in_segments(
        self,
        model: impl Model + Clone + 'static,
        segment: usize,
    ) -> Box<dyn StreamCoder> {
        with_pair!(self, model, |pair| Box::new(presskit_core::Segmented::new(pair, segment)))
    }
}
