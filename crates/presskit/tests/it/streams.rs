//! The adapters, over every format, with sources and sinks that fail.

use presskit::{
    DecodeOptions, DecodeReader, DecodeWriter, EncodeOptions, EncodeReader, EncodeWriter,
    ErrorKind, Format, Incremental, Reader, registry,
};
use presskit_core::conformance::samples;
use std::io::ErrorKind::{Interrupted, TimedOut, WouldBlock};
use std::io::{self, BufReader, Read, Write};

pub(crate) type Codec = Box<dyn Incremental + Send>;

/// The name, an encoder and a decoder of each format that can be written.
pub(crate) fn formats() -> impl Iterator<Item = (&'static str, Codec, Codec)> {
    registry::formats().filter(Format::is_writable).map(codecs)
}

fn codecs(format: Format) -> (&'static str, Codec, Codec) {
    let options = match format.name() {
        "pkit" => crate::options("lzss+huffman").block_size(100),
        _ => EncodeOptions::default(),
    };
    (
        format.name(),
        format.encoder(&options).unwrap(),
        format.decoder(&DecodeOptions::default()).unwrap(),
    )
}

pub(crate) fn whole(codec: &mut Codec, input: &[u8]) -> Vec<u8> {
    let mut output = Vec::new();
    codec.reset();
    codec.process_all(input, &mut output).unwrap();
    codec.reset();
    output
}

/// A source or sink that moves one byte in each call, and fails each call for which `fault` gives an error.
struct Faulty<T, F> {
    inner: T,
    calls: usize,
    fault: F,
}

impl<T, F: Fn(usize) -> Option<io::ErrorKind>> Faulty<T, F> {
    fn new(inner: T, fault: F) -> Self {
        Self { inner, calls: 0, fault }
    }

    fn call(&mut self) -> io::Result<()> {
        self.calls += 1;
        (self.fault)(self.calls - 1).map_or(Ok(()), |kind| Err(kind.into()))
    }
}

impl<T: Read, F: Fn(usize) -> Option<io::ErrorKind>> Read for Faulty<T, F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.call().and_then(|()| self.inner.read(&mut buffer[..1]))
    }
}

impl<T: Write, F: Fn(usize) -> Option<io::ErrorKind>> Write for Faulty<T, F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.call().and_then(|()| self.inner.write(&bytes[..1]))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.call()
    }
}

/// Fails three calls in every four, so that each byte and each flush meets every kind of passing fault.
fn at_every_position(call: usize) -> Option<io::ErrorKind> {
    [Some(WouldBlock), Some(Interrupted), Some(TimedOut), None][call % 4]
}

fn persist<T>(mut call: impl FnMut() -> io::Result<T>) -> T {
    loop {
        match call() {
            Err(error) if matches!(error.kind(), WouldBlock | Interrupted | TimedOut) => {}
            outcome => return outcome.unwrap(),
        }
    }
}

fn write_and_flush(writer: &mut impl Write, input: &[u8]) {
    for mut piece in input.chunks(input.len().div_ceil(3)) {
        while !piece.is_empty() {
            piece = &piece[persist(|| writer.write(piece))..];
        }
        persist(|| writer.flush());
    }
}

#[test]
fn a_writer_resumes_after_a_passing_fault_at_every_position() {
    // The longer input makes the codec stop for room while the sink is blocked.
    for input in [samples::text(300, 1), samples::random(30_000, 1)] {
        for (name, mut encoder, mut decoder) in formats() {
            let mut steady = EncodeWriter::new(Vec::new(), &mut encoder);
            write_and_flush(&mut steady, &input);
            let code = steady.finish().unwrap();
            encoder.reset();

            let mut writer = EncodeWriter::new(Faulty::new(Vec::new(), at_every_position), encoder);
            write_and_flush(&mut writer, &input);
            persist(|| writer.try_finish());
            assert_eq!(
                (writer.total_in(), writer.total_out()),
                (input.len() as u64, code.len() as u64)
            );
            assert!(writer.finish().unwrap().inner == code, "{name}");

            let mut writer =
                DecodeWriter::new(Faulty::new(Vec::new(), at_every_position), &mut decoder);
            write_and_flush(&mut writer, &code);
            persist(|| writer.try_finish());
            assert!(writer.get_mut().inner == input, "{name}");
        }
    }
}

#[test]
fn a_reader_resumes_after_a_passing_fault_at_every_position() {
    let input = samples::text(1000, 1);
    for (name, mut encoder, decoder) in formats() {
        let (code, mut output) = (whole(&mut encoder, &input), Vec::new());
        let source = |bytes| BufReader::new(Faulty::new(bytes, at_every_position));
        let mut reader = EncodeReader::new(source(&input[..]), encoder);
        persist(|| reader.read_to_end(&mut output));
        assert!(output == code, "{name}");

        output.clear();
        let mut reader = DecodeReader::new(source(&code[..]), decoder);
        persist(|| reader.read_to_end(&mut output));
        assert!(output == input, "{name}");
        assert_eq!(
            (reader.total_in(), reader.total_out()),
            (code.len() as u64, input.len() as u64)
        );
    }
}

#[test]
fn a_lasting_fault_at_any_position_is_reported_and_ends_the_writing() {
    let input = samples::text(150, 1);
    for (name, mut encoder, mut decoder) in formats() {
        let code = whole(&mut encoder, &input);
        for position in 0..=code.len() {
            let fault = |call| (call == position).then_some(io::ErrorKind::StorageFull);
            let mut sink = Vec::new();
            encoder.reset();
            let mut writer = EncodeWriter::new(Faulty::new(&mut sink, fault), &mut encoder);
            let error = writer.write_all(&input).and_then(|()| writer.try_finish()).unwrap_err();
            assert!(
                error.kind() == io::ErrorKind::StorageFull && writer.finish().is_err(),
                "{name}"
            );
            assert_eq!(sink, code[..position], "{name}");

            decoder.reset();
            let mut reader =
                DecodeReader::new(BufReader::new(Faulty::new(&code[..], fault)), &mut decoder);
            let error = reader.read_to_end(&mut Vec::new()).unwrap_err();
            assert_eq!(error.kind(), io::ErrorKind::StorageFull, "{name}");
        }
    }
}

#[test]
fn a_writer_that_is_dropped_while_blocked_leaves_its_stream_unfinished() {
    let (_, encoder, _) = codecs(Format::default());
    let mut sink = Vec::new();
    let mut writer = EncodeWriter::new(
        Faulty::new(&mut sink, |call| (call == 5).then_some(WouldBlock)),
        encoder,
    );
    assert_eq!(
        writer.write_all(b"half").and_then(|()| writer.flush()).unwrap_err().kind(),
        WouldBlock
    );
    drop(writer);
    assert_eq!(sink.len(), 5);
}

fn joinable() -> impl Iterator<Item = (&'static str, Codec, Codec)> {
    ["pkit", "gzip", "bzip2"].into_iter().map(|name| codecs(name.parse().unwrap()))
}

#[test]
fn a_damaged_second_magic_number_is_reported() {
    let input = samples::text(90, 1);
    for (name, mut encoder, mut decoder) in joinable() {
        let member = whole(&mut encoder, &input);
        for (bit, capacity) in (0..24).flat_map(|bit| [(bit, 1), (bit, 4096)]) {
            let mut code = member.repeat(2);
            code[member.len() + bit / 8] ^= 1 << (bit % 8);
            let mut output = Vec::new();
            decoder.reset();
            let mut reader =
                DecodeReader::new(BufReader::with_capacity(capacity, &code[..]), &mut decoder);
            assert!(
                reader.read_to_end(&mut output).is_err() && output == input,
                "{name}, bit {bit}"
            );
            decoder.reset();
            let mut writer = DecodeWriter::new(Vec::new(), &mut decoder);
            assert!(
                code.chunks(capacity).try_for_each(|piece| writer.write_all(piece)).is_err(),
                "{name}"
            );
        }
        let (padded, mut output) = ([member.repeat(2), vec![0; 600]].concat(), Vec::new());
        decoder.reset();
        DecodeReader::new(&padded[..], decoder).read_to_end(&mut output).unwrap();
        assert_eq!(output, input.repeat(2), "{name}");
    }
}

#[test]
fn an_embedded_stream_is_read_however_the_reads_are_cut() {
    let input = samples::text(90, 1);
    for (name, mut encoder, mut decoder) in joinable() {
        let member = whole(&mut encoder, &input);
        let shared_with_magic = if name == "gzip" { 0..2 } else { 0..3 };
        for tail in shared_with_magic.map(|len| [&member[..len], &[1, 2]].concat()) {
            let data = [&member[..], &tail].concat();
            for capacity in 1..=data.len() {
                decoder.reset();
                let mut reader =
                    Reader::new(BufReader::with_capacity(capacity, &data[..]), &mut decoder);
                let mut output = Vec::new();
                reader.read_to_end(&mut output).unwrap_or_else(|error| panic!("{name}: {error}"));
                let mut rest = reader.codec().overread().to_vec();
                reader.into_inner().read_to_end(&mut rest).unwrap();
                assert!(output == input && rest == tail, "{name} through {capacity} bytes");
            }
        }
    }
}

#[test]
fn a_slice_of_the_exact_size_is_filled_and_a_smaller_one_refused() {
    let input = samples::text(1000, 1);
    for (name, mut encoder, mut decoder) in formats() {
        let code = whole(&mut encoder, &input);
        for (codec, from, to) in [(&mut encoder, &input, &code), (&mut decoder, &code, &input)] {
            let mut slice = vec![0; to.len()];
            assert_eq!(codec.process_into(from, &mut slice), Ok(to.len()), "{name}");
            assert!(slice == *to, "{name}");
            codec.reset();
            let error = codec.process_into(from, &mut slice[1..]).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::OutputLimit, "{name}");
        }
    }
}

proptest::proptest! {
    #![proptest_config(presskit_core::conformance::config(64))]

    #[test]
    fn a_pkit_stays_within_its_bound(
        input in presskit_core::conformance::bytes(3000),
        block_size in 1..4000usize,
        is_long: bool,
    ) {
        let options = crate::options("lzss:window=300,depth=7+huffman").block_size(block_size);
        let mut encoder = presskit::Encoder::new(&if is_long { options.long(1 << 16) } else { options }).unwrap();
        let mut slice = vec![0; encoder.bound(input.len()).unwrap()];
        let written = encoder.process_into(&input, &mut slice).unwrap();
        assert!(crate::unpack(&slice[..written]).unwrap() == input);
    }
}

#[test]
fn every_codec_says_when_it_is_finished() {
    for (name, mut encoder, mut decoder) in formats() {
        let mut code = Vec::new();
        assert!(!encoder.is_finished() && !decoder.is_finished(), "{name}");
        encoder.process_all(b"text", &mut code).unwrap();
        decoder.process_all(&code, &mut Vec::new()).unwrap();
        assert!(encoder.is_finished() && decoder.is_finished(), "{name}");
        let error = EncodeWriter::new(Vec::new(), encoder).finish().unwrap_err();
        assert!(error.to_string().contains("reset the encoder"), "{name}: {error}");
    }
}

#[test]
fn a_decoder_can_stop_after_one_of_several_streams() {
    for (name, mut encoder, _) in joinable() {
        let (member, mut output) = (whole(&mut encoder, b"one"), Vec::new());
        let options = DecodeOptions::default().concatenated(false);
        let mut decoder = name.parse::<Format>().unwrap().decoder(&options).unwrap();
        assert_eq!(decoder.process_all(&member.repeat(2), &mut output), Ok(member.len()), "{name}");
        assert_eq!(output, b"one", "{name}");
    }
}
