//! GIF code streams, made by hand.

use crate::{check_sync, fault, pack, textbook};
use presskit_core::conformance::{Detects, check_format, samples};
use presskit_lzw::gif::{Decoder, Encoder, GifOptions, compress, decompress};
use presskit_lzw::{ErrorKind, Incremental, Limits};

fn sized(bits: u32) -> GifOptions {
    GifOptions::default().min_code_size(bits)
}

fn decoder(options: GifOptions) -> Decoder {
    Decoder::new(options, Limits::default()).unwrap()
}

/// Text cut down to pixels of `bits` bits.
pub(crate) fn pixels(bytes: &[u8], bits: u32) -> Vec<u8> {
    bytes.iter().map(|&byte| (u32::from(byte) % (1 << bits)) as u8).collect()
}

/// Codes for 3-bit pixels: 8 clears, and 9 ends.
fn nibbles(codes: &[usize]) -> Vec<u8> {
    pack::<false>(codes.iter().map(|&code| (code, 4)))
}

#[test]
fn conforms() {
    for (options, detects) in [
        (sized(8), Detects::Nothing),
        (sized(8).require_end(true), Detects::Truncation),
        (sized(11).require_end(true), Detects::Truncation),
    ] {
        let decoder = |limits| Decoder::new(options, limits).unwrap();
        check_format(|| Encoder::new(options).unwrap(), decoder, detects);
    }
}

#[test]
fn a_table_that_fills_need_never_be_cleared() {
    for bits in 1..=11 {
        let (input, clear) = (pixels(&samples::random(70_000 / bits as usize, 1), bits), 1 << bits);
        let codes = textbook(&input, clear + 2, 4096);
        assert!(codes.len() > 4200);
        let stream = [vec![(clear, bits + 1)], codes, vec![(clear + 1, 12)]].concat();
        let output = decompress(&pack::<false>(stream), sized(bits), Limits::default());
        assert!(output.unwrap() == input, "{bits} bits");
    }
}

#[test]
fn every_code_size_writes_the_textbook_codes_and_round_trips() {
    for bits in 1..=11 {
        let (input, clear) = (pixels(&samples::text(80_000, 1), bits), 1 << bits);
        let code = compress(&input, sized(bits)).unwrap();
        let start = [vec![(clear, bits + 1)], textbook(&input, clear + 2, 4096)].concat();
        assert_eq!(code[..2000], pack::<false>(start)[..2000], "{bits} bits");
        assert!(decompress(&code, sized(bits), Limits::default()).unwrap() == input);
        check_sync(Encoder::new(sized(bits)).unwrap(), decoder(sized(bits)), &input[..5000]);
    }
}

#[test]
fn small_pixels_can_be_fed_one_at_a_time() {
    let (input, mut encoder) =
        (pixels(&samples::text(3000, 1), 2), Encoder::new(sized(2)).unwrap());
    let each = input.chunks(1).map(|p| crate::so_far(&mut encoder, p, presskit_lzw::Flush::None));
    let mut code = each.collect::<Vec<_>>().concat();
    encoder.process_all(&[], &mut code).unwrap();
    assert_eq!(code, compress(&input, sized(2)).unwrap());
}

#[test]
fn the_first_clear_or_the_end_code_may_be_missing_and_clears_may_repeat() {
    for codes in [&[1, 10, 2, 9][..], &[8, 1, 10, 2], &[8, 8, 1, 8, 8, 1, 1, 8, 2, 9]] {
        assert_eq!(decompress(&nibbles(codes), sized(3), Limits::default()).unwrap(), [1, 1, 1, 2]);
    }
    let strict = decoder(sized(3).require_end(true));
    let (output, error) = fault(strict, &nibbles(&[8, 1]), ErrorKind::Truncated);
    assert!(output == [1] && error.ends_with("before the end code (at byte 1)"), "{error}");
}

#[test]
fn a_cut_that_does_not_pass_for_padding_is_an_error() {
    let code = compress(b"abcdefgh", sized(8)).unwrap();
    assert_eq!(fault(decoder(sized(8)), &code[..7], ErrorKind::Truncated).0, b"abcde");
    fault(decoder(sized(8)), &[], ErrorKind::Truncated);
}

#[test]
fn surplus_data_is_left_unread() {
    let (stream, mut output) = ([&nibbles(&[8, 1, 9])[..], b"surplus bytes"].concat(), Vec::new());
    assert_eq!(decoder(sized(3)).process_all(&stream, &mut output), Ok(2));
    assert_eq!(output, [1]);
}

#[test]
fn an_expected_size_drops_surplus_pixels_and_notices_missing_ones() {
    let stream = nibbles(&[8, 1, 10, 11, 9]);
    for size in 0..=6 {
        let limits = Limits::default().with_output(size as u64);
        assert_eq!(
            decompress(&stream, sized(3).expected_size(size as u64), limits),
            Ok(vec![1; size])
        );
    }
    let (_, error) = fault(decoder(sized(3).expected_size(7)), &stream, ErrorKind::Corrupt);
    assert!(error.contains("the end code comes after 6 of 7 bytes"), "{error}");
    fault(decoder(sized(3).expected_size(7)), &stream[..2], ErrorKind::Truncated);
}

#[test]
fn a_pixel_that_does_not_fit_is_an_error() {
    let error = compress(&[vec![3; 40_000], vec![4]].concat(), sized(2)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Parameter);
    assert_eq!(
        error.to_string(),
        "the pixel value 4 does not fit a min-code-size of 2 (at byte 40000)"
    );
    let (_, error) = fault(decoder(sized(9)), &pack::<false>([(300, 10)]), ErrorKind::Corrupt);
    assert!(error.contains("the pixel value 300 does not fit a byte"), "{error}");
}

#[test]
fn impossible_codes_and_sizes_are_errors() {
    let (output, error) = fault(decoder(sized(3)), &nibbles(&[8, 1, 2, 12]), ErrorKind::Corrupt);
    assert!(output == [1, 2] && error.ends_with("code 12 is not in the table yet (at byte 2)"));
    // The table forgets at a clear, though its memory does not.
    fault(decoder(sized(3)), &nibbles(&[8, 1, 2, 8, 10]), ErrorKind::Corrupt);
    let error = Encoder::new(sized(12)).unwrap_err();
    assert_eq!(error.to_string(), "min-code-size must be from 1 to 11, not 12");
}
