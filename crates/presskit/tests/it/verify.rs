//! Checking on writing.

use crate::{DICTIONARY, options, presets};
use presskit::registry::{self, Registry, Stage};
use presskit::stage::{Memory, Stream, Streams, Symbols, Transform};
use presskit::{
    EncodeOptions, Encoder, ErrorKind, Flush, Format, Incremental, Result, Threads, compress,
};
use presskit_core::conformance::samples;

/// Loses each `~`. Only the instance that encoded a block can still restore it.
#[derive(Default)]
struct Lossy(Vec<u8>);

impl Transform for Lossy {
    fn alphabets(&self, alphabet: usize) -> Result<Vec<usize>> {
        Ok(vec![alphabet])
    }

    fn forward(&mut self, input: Symbols<'_>, output: &mut Streams) -> Result<()> {
        self.0 = input.bytes().to_vec();
        let kept = input.bytes().iter().map(|&byte| if byte == b'~' { b' ' } else { byte });
        output.streams[0].bytes_mut().extend(kept);
        Ok(())
    }

    fn inverse(&mut self, input: &Streams, _: usize, output: &mut Stream) -> Result<()> {
        output.extend(if self.0.is_empty() {
            input.streams[0].symbols()
        } else {
            self.0[..].into()
        });
        Ok(())
    }

    fn memory(&self, len: usize) -> Memory {
        Memory::both(len as u64)
    }
}

#[test]
fn a_block_that_a_faulty_stage_would_lose_never_goes_out() {
    static LOSSY: Stage = Stage::transform(112, "lossy", "", |_| Ok(Box::new(Lossy::default())));
    let pipeline = Registry::default().with(&LOSSY).unwrap().pipeline("lossy+huffman").unwrap();
    let mut input = samples::text(3000, 1).repeat(3);
    input[2500] = b'~';
    let usual = EncodeOptions::default().pipeline(pipeline).block_size(1000);
    for options in
        [usual.clone(), usual.clone().threads(Threads::new(2)), usual.clone().long(1 << 16)]
    {
        assert!(compress(&input, &options).is_ok());
        let error = compress(&input, &options.verify(true)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Verification);
        assert_eq!(error.to_string(), "verifying failed: the output decodes to other bytes");
    }
    let mut encoder = Encoder::new(&usual.verify(true)).unwrap();
    assert!(encoder.process(&input[2000..3000], &mut [0], Flush::Finish).is_err());
}

#[test]
fn it_changes_nothing_of_sound_output() {
    let input = samples::text(3000, 1).repeat(3);
    let pkit = presets().map(options).chain([
        options("huffman").long(1 << 16),
        EncodeOptions::default().dictionary(DICTIONARY.clone()),
    ]);
    let formats = registry::formats().filter(Format::is_writable);
    let cases = pkit
        .map(|options| (Format::default(), options))
        .chain(formats.map(|format| (format, EncodeOptions::default())))
        .chain([(
            "zlib".parse().unwrap(),
            EncodeOptions::default().dictionary(DICTIONARY.clone()),
        )]);
    for (format, options) in cases {
        let mut encoders =
            [false, true].map(|it| format.encoder(&options.clone().verify(it)).unwrap());
        for input in [&input[..], b""] {
            let [plain, verified] = encoders.each_mut().map(|encoder| {
                let mut code = Vec::new();
                encoder.reset();
                encoder.process_all(input, &mut code).map(|_| code)
            });
            assert!(plain.is_ok() && plain == verified, "{format}: {:?}", verified.err());
        }
    }
}
