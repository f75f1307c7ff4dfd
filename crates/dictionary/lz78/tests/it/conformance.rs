//! The checks that every stage goes through.

use crate::{packed, parsers};
use presskit_core::conformance::check_chain;

fn check_all(bits: Option<u32>) {
    for index in 0..parsers(bits).len() {
        check_chain(|| packed(parsers(bits).swap_remove(index).1));
    }
}

#[test]
fn with_default_options() {
    check_all(None);
}

#[test]
fn with_the_smallest_dictionaries() {
    check_all(Some(9));
}
