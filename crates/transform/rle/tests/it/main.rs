//! Both run-length codes against their plain definitions.

mod bytes;
mod zeros;

use proptest::prelude::*;

/// Runs of a few values, with lengths around those at which a code changes.
fn runs() -> impl Strategy<Value = Vec<u8>> {
    let len = prop_oneof![4 => 1..7usize, 1 => 1..40usize, 1 => 250..265usize];
    prop::collection::vec((0..4u8, len), 0..40)
        .prop_map(|runs| runs.into_iter().flat_map(|(byte, len)| vec![byte; len]).collect())
}
