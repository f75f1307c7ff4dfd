//! Showing how far a run has come: a bar on a terminal, and a line now and then in a log.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

pub(super) struct Progress(ProgressBar);

/// The lines that a whole run leaves in a log.
const LOG_LINES: u64 = 20;

impl Progress {
    pub(super) fn new(steps: usize) -> Self {
        let style = ProgressStyle::with_template("{bar:30} {pos}/{len} {elapsed} {wide_msg}");
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
        Self(ProgressBar::new(steps as u64).with_style(style).with_finish(ProgressFinish::AndClear))
    }

    pub(super) fn start(&self, name: &str) {
        let (done, steps) = (self.0.position(), self.0.length().unwrap_or(0));
        if self.0.is_hidden() && done % steps.div_ceil(LOG_LINES).max(1) == 0 {
            eprintln!("[{}/{steps}] {}", done + 1, name.escape_debug());
        }
        self.0.set_message(name.escape_debug().to_string());
        self.0.inc(1);
    }
}
