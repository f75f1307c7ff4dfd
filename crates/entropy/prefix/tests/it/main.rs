//! Code lengths, canonical codes and decoding tables.

use presskit_core::conformance;
use presskit_prefix::bits::{BitReader, BitWriter};
use presskit_prefix::{Completeness, DecodeTable, LengthBuilder, LsbTable, lsb_codes, msb_codes};
use proptest::prelude::*;
use std::collections::HashMap;

/// The least cost of the sorted `counts`, given `free` nodes on this level and `levels` to go, by trying all.
fn best_cost(
    counts: &[u32],
    free: usize,
    levels: u32,
    known: &mut HashMap<(usize, usize, u32), u64>,
) -> u64 {
    if counts.is_empty() {
        return 0;
    }
    if free == 0 || levels == 0 {
        return u64::MAX;
    }
    if let Some(&cost) = known.get(&(counts.len(), free, levels)) {
        return cost;
    }
    let below = (0..=free.min(counts.len()))
        .map(|leaves| {
            let rest = &counts[leaves..];
            best_cost(rest, (2 * (free - leaves)).min(rest.len()), levels - 1, known)
        })
        .min();
    let cost = below.unwrap().saturating_add(counts.iter().map(|&count| u64::from(count)).sum());
    known.insert((counts.len(), free, levels), cost);
    cost
}

fn skewed_counts(max_symbols: usize) -> impl Strategy<Value = Vec<u32>> {
    let count = (any::<u32>(), 0..36u32).prop_map(|(n, shift)| n.checked_shr(shift).unwrap_or(0));
    prop::collection::vec(count, 0..max_symbols)
}

fn reads_every_symbol<const MSB: bool>(lengths: &[u8], root_bits: u32) {
    let (mut codes, mut bytes) = (vec![0; lengths.len()], Vec::new());
    if MSB { msb_codes(lengths, &mut codes) } else { lsb_codes(lengths, &mut codes) }.unwrap();
    let used = || (0..lengths.len()).filter(|&symbol| lengths[symbol] > 0);
    let mut writer = BitWriter::<MSB>::new(&mut bytes);
    used().for_each(|symbol| writer.write(codes[symbol].into(), lengths[symbol].into()));
    writer.finish();
    let mut table = DecodeTable::<MSB>::default();
    table.build(lengths, root_bits).unwrap();
    let mut reader = BitReader::<MSB>::new(&bytes);
    for symbol in used() {
        reader.refill();
        let found = table.lookup(reader.peek(32) as u32);
        assert_eq!(found, Some((symbol as u16, lengths[symbol].into())));
        assert_eq!(table.decode(&mut reader), Some(symbol as u16));
    }
}

proptest! {
    #![proptest_config(conformance::config(300))]

    #[test]
    fn lengths_are_optimal_within_the_limit(counts in skewed_counts(17), max_len in 4..12u32) {
        let mut lengths = vec![9; counts.len()];
        let bits = LengthBuilder::default().build(&counts, max_len, &mut lengths).unwrap();
        let mut used: Vec<_> = counts.iter().copied().filter(|&count| count > 0).collect();
        used.sort_by(|a, b| b.cmp(a));
        prop_assert_eq!(bits, best_cost(&used, 2, max_len, &mut HashMap::new()));
        prop_assert_eq!(bits, counts.iter().zip(&lengths).map(|(&c, &l)| u64::from(c) * u64::from(l)).sum::<u64>());
        prop_assert!(counts.iter().zip(&lengths).all(|(&c, &l)| (c == 0) == (l == 0) && u32::from(l) <= max_len));
        prop_assert_eq!(Completeness::of(&lengths) == Ok(Completeness::Complete), used.len() > 1);
    }

    #[test]
    fn tables_read_what_codes_write(counts in skewed_counts(300), max_len in 9..=24u32, root_bits in 1..=12u32) {
        let mut lengths = vec![0; counts.len()];
        LengthBuilder::default().build(&counts, max_len, &mut lengths).unwrap();
        reads_every_symbol::<true>(&lengths, root_bits);
        reads_every_symbol::<false>(&lengths, root_bits);
    }
}

#[test]
fn codes_match_the_example_in_rfc_1951() {
    let (lengths, mut codes) = ([3, 3, 3, 3, 3, 2, 4, 4], [0; 8]);
    msb_codes(&lengths, &mut codes).unwrap();
    assert_eq!(codes, [0b010, 0b011, 0b100, 0b101, 0b110, 0b00, 0b1110, 0b1111]);
    lsb_codes(&lengths, &mut codes).unwrap();
    assert_eq!(codes, [0b010, 0b110, 0b001, 0b101, 0b011, 0b00, 0b0111, 0b1111]);
}

#[test]
fn bad_lengths_are_told_apart() {
    let mut table = LsbTable::default();
    assert_eq!(table.lookup(0), None);
    assert_eq!(Completeness::of(&[1, 1, 1]), Ok(Completeness::Oversubscribed));
    assert!(table.build(&[1, 1, 1], 8).unwrap_err().to_string().contains("over-subscribed"));
    assert!(table.build(&[1, 25], 8).unwrap_err().to_string().contains("25 bits"));
    assert_eq!(table.build(&[0, 0], 8), Ok(Completeness::Incomplete));
    assert_eq!(table.lookup(0), None);
    assert_eq!(table.build(&[0, 1, 20], 8), Ok(Completeness::Incomplete));
    assert_eq!([0, 1, 3].map(|bits| table.lookup(bits)), [Some((1, 1)), Some((2, 20)), None]);
}

#[test]
fn too_many_symbols_for_the_limit_are_an_error() {
    let error = LengthBuilder::default().build(&[1; 5], 2, &mut [0; 5]).unwrap_err();
    assert_eq!(error.to_string(), "5 symbols do not fit 2-bit codes");
}
