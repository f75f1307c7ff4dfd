//! `.Z` files, made by hand.

use crate::{check_sync, fault, pack, textbook};
use presskit_core::conformance::{Detects, check_format, samples};
use presskit_lzw::z::{Decoder, Encoder, ZOptions, compress, decompress};
use presskit_lzw::{ErrorKind, Incremental, Limits};

fn decoder() -> Decoder {
    Decoder::new(Limits::default())
}

fn file(flags: u8, codes: impl IntoIterator<Item = (usize, u32)>) -> Vec<u8> {
    [vec![0x1f, 0x9d, flags], pack::<false>(codes)].concat()
}

/// Pads out the group at each change of width. The padding is not zeros, as it was not in old programs.
pub(crate) fn grouped(codes: &[(usize, u32)]) -> Vec<(usize, u32)> {
    let mut padded: Vec<(usize, u32)> = Vec::new();
    for &(code, width) in codes {
        let width = width.max(9);
        if let Some(&(_, before)) = padded.last().filter(|last| last.1 != width) {
            padded.resize(padded.len().next_multiple_of(8), (0x155, before));
        }
        padded.push((code, width));
    }
    padded
}

/// A file without block mode.
pub(crate) fn old_file(input: &[u8], bits: u8) -> Vec<u8> {
    file(bits, grouped(&textbook(input, 256, 1 << bits)))
}

#[test]
fn conforms() {
    for bits in [9, 12, 16] {
        let options = ZOptions::default().bits(bits);
        check_format(|| Encoder::new(options).unwrap(), Decoder::new, Detects::Nothing);
    }
}

#[test]
fn writes_the_textbook_codes() {
    let input = samples::text(60_000, 1);
    let expected = file(0x90, grouped(&textbook(&input, 257, 1 << 16)));
    assert!(compress(&input, ZOptions::default()).unwrap() == expected);
    assert_eq!(compress(b"", ZOptions::default()).unwrap(), [0x1f, 0x9d, 0x90]);
}

#[test]
fn a_clear_pads_out_its_group() {
    for before in 1..=9 {
        let mut codes = [vec![(97, 9); before], vec![(256, 9)]].concat();
        codes.resize(codes.len().next_multiple_of(8), (0x1ff, 9));
        codes.extend([(98, 9), (257, 9)]);
        let output = decompress(&file(0x90, codes), Limits::default()).unwrap();
        assert_eq!(output, [&vec![b'a'; before][..], b"bbb"].concat());
    }
}

#[test]
fn without_block_mode_256_is_a_phrase_and_a_change_of_width_pads_its_group() {
    assert_eq!(decompress(&file(16, [(97, 9), (256, 9)]), Limits::default()).unwrap(), b"aaa");
    let input = samples::text(30_000, 1);
    for bits in [10, 12, 16] {
        assert!(decompress(&old_file(&input, bits), Limits::default()).unwrap() == input);
    }
}

#[test]
fn nine_bit_files_grow_to_ten_bit_codes() {
    let input = samples::text(700, 1);
    let codes = textbook(&input, 257, 512);
    assert!(codes.len() > 300);
    let old =
        file(0x89, codes.iter().enumerate().map(|(n, c)| (c.0, if n < 256 { 9 } else { 10 })));
    assert_eq!(decompress(&old, Limits::default()).unwrap(), input);
    assert_eq!(compress(&input, ZOptions::default().bits(9)).unwrap(), old);
}

#[test]
fn a_full_table_is_cleared_when_the_data_changes_however_it_is_cut() {
    let options = ZOptions::default().bits(12);
    let (first, size) =
        (samples::text(60_000, 1), |input: &[u8]| compress(input, options).unwrap());
    let both = [first.clone(), first.to_ascii_uppercase()].concat();
    let code = size(&both);
    assert!(code.len() < size(&first).len() * 21 / 10);
    assert!(decompress(&code, Limits::default()).unwrap() == both);

    let mut encoder = Encoder::new(options).unwrap();
    let pieces =
        both.chunks(777).map(|p| crate::so_far(&mut encoder, p, presskit_lzw::Flush::None));
    let mut cut = pieces.collect::<Vec<_>>().concat();
    encoder.process_all(&[], &mut cut).unwrap();
    assert!(cut == code);
}

#[test]
fn a_flush_makes_all_input_decodable() {
    check_sync(Encoder::new(ZOptions::default()).unwrap(), decoder(), &samples::text(20_000, 1));
}

#[test]
fn faults_name_their_cause_and_offset() {
    let check = |input: &[u8], kind, data: &[u8], message: &str| {
        let (output, error) = fault(decoder(), input, kind);
        assert!(output == data && error.ends_with(message), "{error}");
    };
    check(b"\x1f\x8b\x08", ErrorKind::Unsupported, b"", "not a .Z file (at byte 1)");
    check(b"\x1f\x9d", ErrorKind::Truncated, b"", "the .Z header (at byte 2)");
    check(b"\x1f\x9d\x91", ErrorKind::Unsupported, b"", "only 9 to 16 are read (at byte 2)");
    check(b"\x1f\x9d\xb0", ErrorKind::Unsupported, b"", "unknown flags 0x20 (at byte 2)");
    check(b"\x1f\x9d\x90a", ErrorKind::Truncated, b"", "inside a code (at byte 4)");
    let too_high = file(0x90, [(97, 9), (258, 9)]);
    check(&too_high, ErrorKind::Corrupt, b"a", "code 258 is not in the table yet (at byte 6)");
    check(&file(0x90, [(257, 9)]), ErrorKind::Corrupt, b"", "not in the table yet (at byte 5)");
    let error = Encoder::new(ZOptions::default().bits(8)).unwrap_err();
    assert_eq!(error.to_string(), "bits must be from 9 to 16, not 8");
}

#[test]
fn the_memory_limit_is_held_against_the_header() {
    let limits = Limits::default().with_memory(100_000);
    assert_eq!(decompress(&file(0x8c, [(97, 9)]), limits).unwrap(), b"a");
    fault(Decoder::new(limits), &file(0x90, [(97, 9)]), ErrorKind::MemoryLimit);
}
