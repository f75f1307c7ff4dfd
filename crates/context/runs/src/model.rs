//! The `runs` stage and its options.

use crate::{light::Light, message::Messages, mixed::Mixed, ranks::Ranks};
use alloc::vec::Vec;
use core::fmt;
use presskit_core::{IntervalDecoder, IntervalEncoder, Memory, Model, Predict, Result};

/// How much work goes into each run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Grade {
    /// A move-to-front rank and a length, with one table for each. The fastest.
    Ranks,
    /// The symbol itself and a length, each from a sum of tables.
    #[default]
    Light,
    /// The symbol itself and a length, bit by bit, with learnt weights. The smallest.
    Mixed,
}

/// The options of [`Runs`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RunsOptions {
    grade: Grade,
}

impl RunsOptions {
    /// Which of the three models to use. The default is [`Grade::Light`].
    #[must_use]
    pub fn grade(self, grade: Grade) -> Self {
        Self { grade }
    }
}

/// A model of block-sorted bytes, which codes each run once, as a symbol and a length.
pub struct Runs(Graded);

#[derive(Clone)]
enum Graded {
    Ranks(Messages<Ranks>),
    Light(Messages<Light>),
    Mixed(Messages<Mixed>),
}

/// Evaluates an expression with the model inside [`Graded`], compiled once for each grade.
macro_rules! with_grade {
    ($graded:expr, |$model:ident| $body:expr) => {
        match $graded {
            Graded::Ranks($model) => $body,
            Graded::Light($model) => $body,
            Graded::Mixed($model) => $body,
        }
    };
}

impl Runs {
    /// The model with `options`, all of which are valid.
    pub fn new(options: RunsOptions) -> Result<Self> {
        Ok(Self::of(options.grade))
    }

    fn of(grade: Grade) -> Self {
        Self(match grade {
            Grade::Ranks => Graded::Ranks(Messages::new()),
            Grade::Light => Graded::Light(Messages::new()),
            Grade::Mixed => Graded::Mixed(Messages::new()),
        })
    }
}

impl Default for Runs {
    fn default() -> Self {
        Self::of(Grade::default())
    }
}

impl Clone for Runs {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }

    fn clone_from(&mut self, source: &Self) {
        match (&mut self.0, &source.0) {
            (Graded::Ranks(model), Graded::Ranks(source)) => model.clone_from(source),
            (Graded::Light(model), Graded::Light(source)) => model.clone_from(source),
            (Graded::Mixed(model), Graded::Mixed(source)) => model.clone_from(source),
            _ => *self = source.clone(),
        }
    }
}

impl fmt::Debug for Runs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let grade = match self.0 {
            Graded::Ranks(_) => Grade::Ranks,
            Graded::Light(_) => Grade::Light,
            Graded::Mixed(_) => Grade::Mixed,
        };
        f.debug_struct("Runs").field("grade", &grade).finish_non_exhaustive()
    }
}

impl Model for Runs {
    fn encode<E: IntervalEncoder>(&mut self, input: &[u8], encoder: &mut E) -> Result<()> {
        with_grade!(&mut self.0, |model| model.encode(input, encoder))
    }

    fn decode<D: IntervalDecoder>(
        &mut self,
        decoder: &mut D,
        len: usize,
        output: &mut Vec<u8>,
    ) -> Result<()> {
        with_grade!(&mut self.0, |model| model.decode(decoder, len, output))
    }

    fn reset(&mut self) {
        with_grade!(&mut self.0, |model| model.reset());
    }

    fn memory(&self, len: usize) -> Memory {
        with_grade!(&self.0, |model| model.memory(len))
    }
}

impl Predict for Runs {
    fn distribution(&mut self) -> [f64; 256] {
        with_grade!(&mut self.0, |model| model.distribution())
    }
}
