//! TIFF strips, made by hand.

use crate::{check_sync, fault, pack, so_far, textbook};
use presskit_core::conformance::{Detects, check_format, samples};
use presskit_lzw::tiff::{Decoder, Encoder, TiffOptions, compress, decompress};
use presskit_lzw::{ErrorKind, Flush, Incremental, Limits, gif};

fn encoder() -> Encoder {
    Encoder::new(TiffOptions::default()).unwrap()
}

fn decoder(limits: Limits) -> Decoder {
    Decoder::new(TiffOptions::default(), limits).unwrap()
}

#[test]
fn conforms() {
    check_format(encoder, decoder, Detects::Truncation);
    check_sync(encoder(), decoder(Limits::default()), &samples::text(20_000, 1));
}

#[test]
fn a_worked_example() {
    let codes = [256, 7, 258, 8, 8, 258, 6, 6, 257].map(|code| (code, 9));
    assert_eq!(
        compress(&[7, 7, 7, 8, 8, 7, 7, 6, 6], TiffOptions::default()),
        Ok(pack::<true>(codes))
    );
}

#[test]
fn the_width_grows_one_code_early_even_for_the_end_code() {
    for len in 253..=256 {
        let input: Vec<u8> = (0..=255).take(len).collect();
        let codes = [256].into_iter().chain(0..len).chain([257]);
        let strip =
            pack::<true>(codes.zip(0..).map(|(code, n)| (code, if n < 255 { 9 } else { 10 })));
        assert_eq!(compress(&input, TiffOptions::default()).unwrap(), strip);
        assert_eq!(decompress(&strip, TiffOptions::default(), Limits::default()).unwrap(), input);
    }
}

#[test]
fn old_strips_run_from_the_lowest_bit_and_do_not_grow_early() {
    let input = samples::text(40_000, 1);
    let old =
        pack::<false>([vec![(256, 9)], textbook(&input, 258, 4096), vec![(257, 12)]].concat());
    let mut decoder = decoder(Limits::default());
    let mut output = so_far(&mut decoder, &old[..1], Flush::None);
    decoder.process_all(&old[1..], &mut output).unwrap();
    assert!(output == input);

    let mut again = |strip: &[u8]| {
        let mut output = Vec::new();
        decoder.reset();
        assert_eq!(decoder.process_all(strip, &mut output), Ok(strip.len()));
        output
    };
    assert!(again(&compress(&input, TiffOptions::default()).unwrap()) == input);
    assert!(again(&gif::compress(&input, gif::GifOptions::default()).unwrap()) == input);
    // A standard strip with no clear code may start with a zero byte too.
    assert_eq!(again(&pack::<true>([(0, 9), (3, 9), (257, 9)])), [0, 3]);
}

#[test]
fn a_strip_with_no_end_code_needs_its_size() {
    let strip = pack::<true>([256, 7, 258].map(|code| (code, 9)));
    assert_eq!(fault(decoder(Limits::default()), &strip, ErrorKind::Truncated).0, [7; 3]);
    let sized = TiffOptions::default().expected_size(3);
    assert_eq!(decompress(&strip, sized, Limits::default()).unwrap(), [7; 3]);
    let with_junk = [strip, vec![0xff; 20]].concat();
    assert_eq!(decompress(&with_junk, sized, Limits::default()).unwrap(), [7; 3]);
    let tight = Decoder::new(sized, Limits::default().with_output(2)).unwrap();
    assert_eq!(fault(tight, &with_junk, ErrorKind::OutputLimit).0, [7; 2]);
}

#[test]
fn the_end_code_may_follow_the_expected_size_in_a_whole_file() {
    let options = TiffOptions::default().expected_size(5);
    let strip = compress(b"strip", options).unwrap();
    let decoder = Decoder::new(options, Limits::default()).unwrap();
    let reader = presskit_lzw::tiff::DecodeReader::new(&strip[..], decoder);
    assert_eq!(std::io::read_to_string(reader).unwrap(), "strip");
}
