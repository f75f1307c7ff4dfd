//! An observer for tests of what a stage says about its steps.

use presskit_core::Observer;
use std::fmt;

/// Keeps the notes that it is given, in order.
#[derive(Debug, Default)]
pub struct Notes(pub Vec<String>);

impl Observer for Notes {
    fn wants_notes(&self) -> bool {
        true
    }

    fn note(&mut self, text: fmt::Arguments<'_>) {
        self.0.push(text.to_string());
    }
}
