//! The checks that a misuse of a format's codecs, or a failure beside them, never looks like success.

use super::format::{Detects, whole};
use super::samples;
use crate::io::{DecodeReader, DecodeWriter, Reader, Writer};
use crate::{Flush, Incremental, Status};
use std::io::{self, BufReader, Read, Write};
use std::{vec, vec::Vec};

pub(super) fn check_misuse(
    encoder: &mut impl Incremental,
    decoder: &mut impl Incremental,
    detects: Detects,
) {
    let input = samples::small();
    let code = whole(encoder, &input).expect("any bytes compress");
    check_second_use(encoder, &input, &code);
    check_second_use(decoder, &code, &input);
    let empty_code = whole(encoder, &[]).expect("any bytes compress");
    // Only a codec that says when it is finished lets this be told from a repeated call to finish.
    if encoder.is_finished() {
        check_second_use(encoder, &[], &empty_code);
    }
    check_end_of_source(encoder, &input);
    check_end_of_source(decoder, &code);
    check_end_of_source(decoder, &code[..code.len() / 2]);
    check_failed_writes(decoder, &code);
    if detects >= Detects::Truncation {
        check_abandoning(encoder, decoder, &input);
    }
}

/// Without a reset, every way to use a codec must fail or give the `expected` output again.
fn check_second_use(mut codec: &mut dyn Incremental, input: &[u8], expected: &[u8]) {
    type Way = fn(&mut dyn Incremental, &[u8], &mut Vec<u8>) -> io::Result<()>;
    let ways: [(&str, Way); 5] = [
        ("process_all", |codec, input, output| Ok(codec.process_all(input, output).map(drop)?)),
        ("process_into", |codec, input, output| {
            output.resize(1 << 16, 0);
            Ok(codec.process_into(input, output).map(|len| output.truncate(len))?)
        }),
        ("a reader", |codec, input, output| {
            Reader::new(input, codec).read_to_end(output).map(drop)
        }),
        ("a strict reader", |codec, input, output| {
            DecodeReader::new(input, codec).read_to_end(output).map(drop)
        }),
        ("a writer", |codec, input, output| {
            let mut writer = Writer::new(output, codec);
            writer.write(input).and_then(|_| writer.try_finish())
        }),
    ];
    for (name, way) in ways {
        whole(&mut codec, input).expect("the input is sound");
        let mut output = Vec::new();
        let outcome = way(codec, input, &mut output);
        assert!(outcome.is_err() || output == expected, "{name} lost a second stream");
    }
    whole(&mut codec, input).expect("the input is sound");
    let mut buffer = vec![0; 1 << 16];
    let again = codec.process(&[], &mut buffer, Flush::Finish).map(|progress| progress.status);
    assert_eq!(again, Ok(Status::Done), "finishing twice must do no harm");
    let outcome = codec.process(input, &mut buffer, Flush::Finish);
    assert!(outcome.ok().is_none_or(|done| done.consumed == input.len()), "input was dropped");
    codec.reset();
    assert!(!codec.is_finished(), "a reset left the codec finished");
}

/// A source that must not be read after it has reported its end.
struct Once<'a>(Option<&'a [u8]>);

impl Read for Once<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.as_mut().expect("the source was read after its end").read(buffer)?;
        self.0.take_if(|_| count == 0);
        Ok(count)
    }
}

fn check_end_of_source(codec: &mut impl Incremental, input: &[u8]) {
    codec.reset();
    let mut reader = Reader::new(BufReader::new(Once(Some(input))), codec);
    while reader.read(&mut [0; 7]).is_ok_and(|count| count > 0) {}
    assert!(!reader.read(&mut [0; 7]).is_ok_and(|count| count > 0), "output followed the end");
}

/// A `write` that fails must have taken nothing, and its error must not be lost.
fn check_failed_writes(decoder: &mut impl Incremental, code: &[u8]) {
    let file = [code, &samples::random(40, 1)].concat();
    for mut sink in [&mut [0; 1 << 16][..], &mut [0; 10]] {
        decoder.reset();
        let is_too_small = sink.len() == 10;
        let (mut writer, mut rest) = (DecodeWriter::new(&mut sink, &mut *decoder), &file[..]);
        while !rest.is_empty() {
            let before = (writer.total_in(), writer.total_out());
            let Ok(count) = writer.write(rest) else {
                assert_eq!((writer.total_in(), writer.total_out()), before, "a failed write acted");
                break;
            };
            assert!(count > 0, "a write took nothing, and gave no error");
            rest = &rest[count..];
        }
        let has_failed = !rest.is_empty();
        assert!(has_failed || !is_too_small, "the error of a sink was lost");
        assert!(!has_failed || writer.finish().is_err(), "a writer finished after an error");
    }
}

fn check_abandoning(encoder: &mut impl Incremental, decoder: &mut impl Incremental, input: &[u8]) {
    for is_dropped in [false, true] {
        let mut code = Vec::new();
        encoder.reset();
        let mut writer = Writer::new(&mut code, &mut *encoder).finish_on_drop(!is_dropped);
        writer.write_all(input).and_then(|()| writer.flush()).expect("a vector takes any write");
        if is_dropped {
            drop(writer)
        } else {
            _ = writer.abandon()
        }
        assert!(whole(decoder, &code).is_err(), "an abandoned stream passed for whole");
    }
}
