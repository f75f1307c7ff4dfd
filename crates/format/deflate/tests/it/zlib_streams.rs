//! The zlib header and preset dictionaries.

use crate::support::{ANY, LEVELS, in_pieces, level, whole};
use flate2::{Compress, Compression, Decompress, FlushCompress, FlushDecompress};
use presskit_core::conformance::{Detects, check_format, samples};
use presskit_deflate::zlib::{self, Decoder, Encoder};
use presskit_deflate::{ErrorKind, Incremental, raw};
use std::io::{BufReader, Read};

/// A dictionary that is longer than the window, and a message that it holds.
fn dictionary_and_message() -> (Vec<u8>, Vec<u8>) {
    let dictionary = samples::random(40_000, 1);
    let message = [&dictionary[7300..7800], &dictionary[39_500..]].concat();
    (dictionary, message)
}

#[test]
fn flate2_reads_a_stream_with_our_dictionary() {
    let (dictionary, message) = dictionary_and_message();
    for effort in LEVELS {
        let code =
            whole(Encoder::new(level(effort)).unwrap().with_dictionary(&dictionary), &message)
                .unwrap();
        assert!(effort == 0 || code.len() < 60, "level {effort} gave {}", code.len());
        let (mut peer, mut output) = (Decompress::new(true), Vec::with_capacity(2000));
        let error = peer.decompress_vec(&code, &mut output, FlushDecompress::None).unwrap_err();
        assert!(error.needs_dictionary().is_some());
        peer.set_dictionary(&dictionary).unwrap();
        let rest = &code[peer.total_in() as usize..];
        let status = peer.decompress_vec(rest, &mut output, FlushDecompress::Finish).unwrap();
        assert!(status == flate2::Status::StreamEnd && output == message);
    }
}

#[test]
fn we_read_a_stream_with_the_dictionary_of_flate2() {
    let (dictionary, message) = dictionary_and_message();
    let (mut peer, mut code) = (Compress::new(Compression::best(), true), Vec::with_capacity(2000));
    let id = peer.set_dictionary(&dictionary).unwrap();
    peer.compress_vec(&message, &mut code, FlushCompress::Finish).unwrap();
    let decoder = Decoder::new(ANY).with_dictionary(&dictionary);
    assert_eq!(in_pieces(decoder, &code, 1), Ok((message, code.len())));

    let mut without = Decoder::new(ANY);
    let error = without.process_all(&code, &mut Vec::new()).unwrap_err();
    assert!(error.to_string().contains(&format!("dictionary with Adler-32 {id:08x}")), "{error}");
    assert_eq!((error.kind(), without.dictionary_id()), (ErrorKind::Dictionary, Some(id)));
    let error = whole(Decoder::new(ANY).with_dictionary(b"another"), &code).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::WrongDictionary);
}

#[test]
fn decoding_goes_on_once_the_dictionary_is_supplied() {
    let (dictionary, message) = dictionary_and_message();
    let code =
        whole(Encoder::new(level(6)).unwrap().with_dictionary(&dictionary), &message).unwrap();
    for size in (1..8).chain([code.len()]) {
        for mut decoder in [Decoder::new(ANY), Decoder::new(ANY).with_dictionary(b"another")] {
            let (mut source, mut output) = (BufReader::with_capacity(size, &code[..]), Vec::new());
            let mut read = |decoder: &mut Decoder| {
                zlib::DecodeReader::new(&mut source, decoder).read_to_end(&mut output)
            };
            assert!(read(&mut decoder).is_err() && read(&mut decoder).is_err());
            assert_eq!(
                decoder.set_dictionary(b"a third").unwrap_err().kind(),
                ErrorKind::WrongDictionary
            );
            decoder.set_dictionary(&dictionary).unwrap();
            read(&mut decoder).unwrap();
            assert!(output == message, "pieces of {size}");
        }
    }
}

#[test]
fn an_empty_dictionary_is_none() {
    let code = whole(Encoder::new(level(6)).unwrap().with_dictionary(b""), b"a").unwrap();
    assert_eq!(code, zlib::compress(b"a", level(6)).unwrap());
    // Version 0.1.0 named it in the header.
    let named = [&[0x78, 0xbb, 0, 0, 0, 1], &code[2..]].concat();
    assert_eq!(whole(Decoder::new(ANY).with_dictionary(b""), &named).unwrap(), b"a");
}

#[test]
fn a_line_end_is_padding_only_in_the_manner_of_pdf() {
    let code = [zlib::compress(b"a", level(6)).unwrap(), b"\r\n".to_vec()].concat();
    for is_checked in [false, true] {
        let outcome = Decoder::new(ANY).with_checksum(is_checked).process_into(&code, &mut [0]);
        assert_eq!(outcome.is_err(), is_checked);
    }
}

#[test]
fn a_stream_that_asks_for_no_dictionary_gets_none() {
    let encoder = raw::Encoder::new(level(6)).unwrap().with_dictionary(b"borrowed words");
    let data = whole(encoder, b"borrowed words").unwrap();
    assert_eq!(
        whole(raw::Decoder::new(ANY).with_dictionary(b"borrowed words"), &data).unwrap(),
        b"borrowed words"
    );
    let decoder = Decoder::new(ANY).with_dictionary(b"borrowed words");
    let error = whole(decoder, &[&[0x78, 0x9c], &data[..]].concat()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Corrupt);
}

#[test]
fn a_dictionary_outlives_a_reset() {
    let dictionary = samples::text(3000, 3);
    check_format(
        || Encoder::new(level(4)).unwrap().with_dictionary(&dictionary),
        |limits| Decoder::new(limits).with_dictionary(&dictionary),
        Detects::Damage,
    );
}

#[test]
fn bad_headers_are_named() {
    for (header, cause) in
        [([0x78, 0x9d], "not in this format"), ([0x77, 0x09], "method 7"), ([0x88, 0x1c], "window")]
    {
        let error = zlib::decompress(&header, ANY).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Unsupported && error.to_string().contains(cause),
            "{error}"
        );
    }
}

#[test]
fn a_wrong_or_absent_checksum_is_passed_over_only_on_request() {
    let text = samples::text(2000, 1);
    let mut code = zlib::compress(&text, level(6)).unwrap();
    let data_end = code.len() - 4;
    code[data_end] ^= 1;
    let lenient = || Decoder::new(ANY).with_checksum(false).with_dictionary(b"unused");
    for len in data_end..=code.len() {
        let kind = if len == code.len() { ErrorKind::Checksum } else { ErrorKind::Truncated };
        assert_eq!(zlib::decompress(&code[..len], ANY).unwrap_err().kind(), kind);
        for size in [1, len] {
            assert!(in_pieces(lenient(), &code[..len], size) == Ok((text.clone(), len)));
        }
    }
    assert_eq!(whole(lenient(), &code[..data_end - 1]).unwrap_err().kind(), ErrorKind::Truncated);
    let followed = [&code[..], b"endstream"].concat();
    assert!(in_pieces(lenient(), &followed, 7) == Ok((text, code.len())));
}
