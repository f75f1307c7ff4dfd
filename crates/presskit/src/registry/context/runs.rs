//! The stages of `presskit-runs`.

use crate::Result;
use crate::registry::{Args, Intervals, Param, Stage};
use presskit_core::StreamCoder;
use presskit_runs::{Runs, RunsOptions};

/// A run model adapts so quickly that starting afresh costs little, so threads can share its work.
fn runs(args: &Args, coder: Intervals) -> Result<Box<dyn StreamCoder>> {
    let model = Runs::new(RunsOptions::default().grade(args.chosen(&RunsOptions::GRADE)))?;
    Ok(coder.pair_in_segments(model, args.number(&RunsOptions::SEGMENT)))
}

pub(crate) const STAGES: &[Stage] =
    &[Stage::model(90, "runs", "runs and ranks of sorted data", runs)
        .with(&[Param::of_choice(&RunsOptions::GRADE), Param::of_number(&RunsOptions::SEGMENT)])];
