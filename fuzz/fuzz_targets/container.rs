//! The three readers of a `.pkit`, on noise and on a sound file that has been damaged.
#![no_main]

use presskit::{DecodeOptions, EncodeOptions, Limits, SeekReader};
use presskit_fuzz::in_proportion;
use std::io::{Cursor, Read};

/// Returns what the streaming reader decoded, which the other two must agree with.
fn read(code: &[u8]) -> Option<Vec<u8>> {
    const LIMIT: usize = 1 << 18;
    let options = DecodeOptions::default()
        .max_block(1 << 16)
        .limits(Limits::default().with_output(LIMIT as u64));
    let (mut sought, mut recovered) = (Vec::new(), Vec::new());
    // What a file that fails has declared is not known, but for the limit.
    let bytes = |(.., streamed): &(_, _, Option<Vec<u8>>)| {
        code.len() + streamed.as_ref().map_or(LIMIT, Vec::len)
    };
    let (seeking, recovery, streamed) = in_proportion("the readers", bytes, || {
        sought.clear();
        recovered.clear();
        let seeking = SeekReader::new(Cursor::new(code), &options)
            .and_then(|mut reader| reader.read_to_end(&mut sought));
        let recovery = presskit::recover(Cursor::new(code), &mut recovered, &options);
        (seeking, recovery, presskit::decompress(code, &options).ok())
    });
    let streamed = streamed?;
    assert!(seeking.is_ok() && sought == streamed, "the seekable reader disagrees");
    assert!(
        recovery.is_ok_and(|losses| losses.is_empty()) && recovered == streamed,
        "recovery disagrees"
    );
    Some(streamed)
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    read(data);
    let Some((&[block_size, ref changes @ ..], body)) = data.split_first_chunk::<10>() else {
        return;
    };
    let options = EncodeOptions::default()
        .pipeline("rle+huffman".parse().unwrap())
        .block_size(16 + usize::from(block_size));
    // Three copies of a body of some length make a long block.
    for (options, input) in
        [(options.clone(), body.to_vec()), (options.long(1 << 16), body.repeat(3))]
    {
        let mut code = presskit::compress(&input, &options).unwrap();
        assert!(read(&code).is_some_and(|output| output == input));
        presskit_fuzz::damage(&mut code, changes);
        assert!(read(&code).is_none_or(|output| output == input), "damage went unnoticed");
    }
});
