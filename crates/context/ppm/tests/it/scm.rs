//! What sets the streamlined model apart.

use crate::support::{notes, trained};
use presskit_core::conformance::samples;
use presskit_dev::heap;
use presskit_ppm::{Model, Scm};

/// A model that has seen each of `followers` after "abc", and stands there again.
fn after_abc(followers: &[u8]) -> Scm {
    let text: Vec<u8> = followers.iter().flat_map(|&byte| [b'a', b'b', b'c', byte]).collect();
    trained(Scm::default(), &[&text[..], b"abc"].concat())
}

#[test]
fn an_order_3_list_moves_its_latest_symbol_to_the_front() {
    assert!(notes(&mut after_abc(b"xyz"), b"x")[0].starts_with("order 3 lists \"zyx\""));
    assert!(notes(&mut after_abc(b"xyzy"), b"x")[0].starts_with("order 3 lists \"yzx\""));
    assert_eq!(notes(&mut after_abc(b"xyzy"), b"x")[1], "'x' has rank 2");
}

#[test]
fn a_symbol_that_order_3_has_forgotten_is_found_at_order_1() {
    let notes = notes(&mut after_abc(b"wwwwwxyz"), b"w");
    assert!(notes[0].starts_with("order 3 lists \"zyx\", and order 1 \"w"), "{notes:?}");
    assert_eq!(notes[1], "'w' has rank 3");
}

#[test]
fn a_symbol_in_neither_list_is_spelt_at_order_0() {
    assert_eq!(
        notes(&mut after_abc(b"xyz"), b"\xff")[1],
        "'\\xff' is in neither: escape to order 0"
    );
}

#[test]
fn the_default_stays_within_100_kb() {
    let input = samples::text(200_000, 1);
    let (bits, usage) = heap::measure(|| Scm::default().cost(&input).unwrap());
    assert!(usage.peak <= 100_000, "{usage:?}");
    assert!(bits < 4.0 * input.len() as f64);
}
