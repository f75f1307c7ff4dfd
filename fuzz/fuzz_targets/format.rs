//! Each format's encoder and decoder, whole and in pieces.
#![no_main]

use presskit::{DecodeOptions, EncodeOptions, Format, Limits, Reader, registry};
use presskit_fuzz::{choose, damage, in_proportion, settings};
use std::io::{BufReader, Read};

const LIMIT: usize = 1 << 16;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&[which, low, high, piece], rest)) = data.split_first_chunk() else { return };
    let Some((changes, body)) = rest.split_at_checked(9) else { return };
    let plain = choose(registry::formats().skip(1), |format| format.name(), which);
    let text = format!("{plain}{}", settings(plain.params(), u16::from_le_bytes([low, high])));
    let format: Format = text.parse().expect("each extreme is in range");
    let options = DecodeOptions::default().limits(Limits::default().with_output(LIMIT as u64));
    let decode = |code: &[u8]| {
        let bytes = |(_, whole): &(_, Vec<u8>)| code.len() + whole.len();
        let (outcome, whole) = in_proportion(&text, bytes, || {
            let mut whole = Vec::new();
            (format.decoder(&options).and_then(|mut it| it.process_all(code, &mut whole)), whole)
        });
        let mut pieces = Vec::new();
        let source = BufReader::with_capacity(1 + usize::from(piece), code);
        let in_pieces = Reader::new(source, format.decoder(&options)?).read_to_end(&mut pieces);
        assert!(whole.len().max(pieces.len()) <= LIMIT, "{text} got round the limit");
        assert!(
            outcome.is_err() || in_pieces.is_err() || whole == pieces,
            "{text} depends on the cuts"
        );
        outcome.map(|_| whole)
    };

    let mut code = Vec::new();
    // Deflate64 has no encoder. Deflate is nearly the same, so its streams reach deep into that decoder.
    let writer = if format.is_writable() { format.clone() } else { "deflate".parse().unwrap() };
    let mut encoder = writer.encoder(&EncodeOptions::default()).expect("the format is writable");
    // Some settings refuse some input, as a GIF of 2-bit pixels does.
    if encoder.process_all(body, &mut code).is_ok() {
        assert!(Some(code.len()) <= encoder.bound(body.len()), "{text} passed its bound");
        assert!(
            writer != format || text.contains("size=") || decode(&code).as_deref() == Ok(body),
            "{text} changed the data"
        );
        damage(&mut code, changes);
        let _ = decode(&code);
    }
    let _ = decode(&[&code[..code.len().min(usize::from(piece % 16))], body].concat());
});
