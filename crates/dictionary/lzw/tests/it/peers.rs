//! GIF and TIFF codes exchanged with `weezl`.

use presskit_core::conformance::{bytes, config};
use presskit_lzw::{Limits, gif, tiff};
use proptest::prelude::*;
use weezl::{BitOrder, decode, encode};

proptest! {
    #![proptest_config(config(96))]

    #[test]
    fn gif_both_ways(input in bytes(30_000), bits in 2..=11u8) {
        let pixels = crate::gif::pixels(&input, bits.into());
        let options = gif::GifOptions::default().min_code_size(bits.into()).require_end(true);
        let ours = gif::compress(&pixels, options).unwrap();
        prop_assert!(decode::Decoder::new(BitOrder::Lsb, bits).decode(&ours).unwrap() == pixels);
        let theirs = encode::Encoder::new(BitOrder::Lsb, bits).encode(&pixels).unwrap();
        prop_assert!(gif::decompress(&theirs, options, Limits::default()).unwrap() == pixels);
    }

    #[test]
    fn tiff_both_ways(input in bytes(30_000)) {
        let options = tiff::TiffOptions::default();
        let ours = tiff::compress(&input, options).unwrap();
        let mut decoder = decode::Decoder::with_tiff_size_switch(BitOrder::Msb, 8);
        prop_assert!(decoder.decode(&ours).unwrap() == input);
        let standard = encode::Encoder::with_tiff_size_switch(BitOrder::Msb, 8);
        for mut encoder in [standard, encode::Encoder::new(BitOrder::Lsb, 8)] {
            let theirs = encoder.encode(&input).unwrap();
            prop_assert!(tiff::decompress(&theirs, options, Limits::default()).unwrap() == input);
        }
    }
}
