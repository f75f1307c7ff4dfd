//! The range coder against the ideal cost.

use presskit_arith::{RangeDecoder, RangeEncoder};
use presskit_core::{IntervalDecoder, IntervalEncoder, MAX_TOTAL, Meter, conformance};
use proptest::prelude::*;

proptest! {
    #![proptest_config(conformance::config(500))]

    #[test]
    fn decisions_come_back_at_their_ideal_cost(
        raw in prop::collection::vec((any::<u32>(), any::<u32>(), 1..=MAX_TOTAL, any::<bool>(), 1..65536u32), 0..200),
    ) {
        let steps: Vec<_> = raw.iter().map(|&(a, b, total, bit, p)| (a % total, 1 + b % (total - a % total), total, bit, p)).collect();
        let (mut code, mut meter) = (Vec::new(), Meter::default());
        let mut encoder = RangeEncoder::new(&mut code);
        for &(low, size, total, bit, p) in &steps {
            encoder.encode(low, size, total);
            encoder.encode_bit(bit, p);
            meter.encode(low, size, total);
            meter.encode_bit(bit, p);
        }
        encoder.finish().unwrap();
        prop_assert!(code.len() as f64 <= meter.bits() / 8.0 + 1.2);
        let mut decoder = RangeDecoder::new(&code);
        for &(low, size, total, bit, p) in &steps {
            prop_assert!((low..low + size).contains(&decoder.target(total)));
            decoder.consume(low, size, total);
            prop_assert_eq!(decoder.decode_bit(p), bit);
        }
        prop_assert_eq!(decoder.finish(), Ok(()));
    }
}
