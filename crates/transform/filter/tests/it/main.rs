//! The filters against worked examples and plain forms, and the choice between them.

mod choice;
mod data;
mod filters;
mod recipes;
mod regions;

use presskit_core::conformance::{check_chain, samples};
use presskit_core::{Chain, Plain, Streams};
use presskit_dev::heap;
use presskit_filter::{Filter, FilterOptions, Next, Transform};

#[global_allocator]
static ALLOCATOR: heap::Counting = heap::Counting;

fn chain(options: FilterOptions) -> Chain {
    Chain::builder().transform(Filter::new(options).unwrap()).coder(Plain).unwrap()
}

#[test]
fn every_kind_conforms() {
    for &kind in FilterOptions::KIND.values {
        for width in [0, 4, 16384] {
            check_chain(|| chain(FilterOptions::default().kind(kind).width(width)));
        }
    }
    for next in [Next::Lz, Next::Model, Next::Mix] {
        check_chain(|| chain(FilterOptions::default().next(next)));
    }
}

#[test]
fn bad_options_and_wide_input_are_refused() {
    let error = Filter::new(FilterOptions::default().width(16385)).unwrap_err();
    assert_eq!(error.to_string(), "width must be from 0 to 16384, not 16385");
    assert!(Filter::default().alphabets(257).unwrap_err().to_string().contains("takes bytes"));
}

#[test]
fn declining_costs_no_raw_bytes() {
    let (text, mut output) = (samples::text(50_000, 1), Streams::new(&[256]));
    Filter::default().forward(text[..].into(), &mut output).unwrap();
    assert!(output.raw.is_empty() && output.streams[0].symbols().bytes() == text);
}

#[test]
fn memory_is_bounded_and_reused() {
    for input in [data::table(1000), data::table(100_000), data::image(4000, 300)] {
        let mut filter = Filter::default();
        let fresh = heap::measure(|| filter.choose(&input)).1;
        assert!(fresh.peak as u64 <= filter.memory(input.len()).compress);
        assert_eq!(heap::measure(|| filter.choose(&input)).1.allocations, 0);
    }
}
