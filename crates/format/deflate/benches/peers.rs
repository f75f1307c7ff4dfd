//! Inflate and deflate beside `zlib-rs` and `libdeflater`, on Silesia-4.
//!
//! Both sides of a row reuse their codec and write to the same kind of buffer: either one that holds a
//! whole file, or a small one that stays in the cache. libdeflate can only do the first.

use flate2::{Compress, Compression, Decompress, FlushCompress, FlushDecompress};
use libdeflater::{CompressionLvl, Compressor, Decompressor};
use presskit_deflate::{DeflateOptions, Flush, Incremental, Limits, Status, Threads, gzip, raw};
use presskit_dev::duel::{Arena, Duel};

/// The size of the command's buffers.
const BUFFER: usize = 128 << 10;
/// The size of a short message, and how many are taken from each file.
const MESSAGE: usize = 300;
const MESSAGES: usize = 2000;

fn main() {
    let mut arena = Arena::from_args();
    let files: Vec<_> = presskit_dev::data::silesia4().into_iter().map(|(_, data)| data).collect();
    let bytes = files.iter().map(Vec::len).sum();
    let duel = |ours, peer, target| Duel { ours, peer, target, bytes };
    // Every output fits, so neither side allocates while it is timed.
    let (mut ours, mut theirs) = (vec![0; bytes], vec![0; bytes]);
    let mut zlib_rs = Compress::new(Compression::new(6), false);
    let mut zlib_rs_deflate = |file: &[u8], output: &mut [u8]| {
        zlib_rs.reset();
        zlib_rs.compress(file, output, FlushCompress::Finish).unwrap();
        zlib_rs.total_out() as usize
    };
    let mut code = |input: &[u8]| {
        let len = zlib_rs_deflate(input, &mut theirs);
        theirs[..len].to_vec()
    };
    let codes: Vec<_> = files.iter().map(|file| code(file)).collect();
    let messages = files.iter().flat_map(|file| {
        file.chunks_exact(MESSAGE).step_by(file.len() / MESSAGE / MESSAGES).take(MESSAGES)
    });
    let messages: Vec<_> = messages.map(code).collect();

    let mut decoder = raw::Decoder::new(Limits::default());
    let (mut zlib_rs, mut libdeflate) = (Decompress::new(false), Decompressor::new());
    let mut zlib_rs_inflate = |code: &[u8], output: &mut [u8], flush| {
        zlib_rs.reset(false);
        while zlib_rs.decompress(&code[zlib_rs.total_in() as usize..], output, flush).unwrap()
            != flate2::Status::StreamEnd
        {}
        zlib_rs.total_out() as usize
    };
    arena.run(
        duel("inflate", "zlib-rs", 1.0),
        || total(&codes, |code| whole(&mut decoder, code, &mut ours)),
        || total(&codes, |code| zlib_rs_inflate(code, &mut theirs, FlushDecompress::Finish)),
    );
    arena.run(
        duel("inflate, streaming", "zlib-rs, streaming", 1.0),
        || total(&codes, |code| stream(&mut decoder, code, &mut ours[..BUFFER])),
        || {
            total(&codes, |code| {
                zlib_rs_inflate(code, &mut theirs[..BUFFER], FlushDecompress::None)
            })
        },
    );
    let short = duel("inflate, messages of 300 bytes", "libdeflater", 0.9);
    for (duel, codes) in [
        (duel("inflate", "libdeflater", 0.95), &codes),
        (Duel { bytes: messages.len() * MESSAGE, ..short }, &messages),
    ] {
        arena.run(
            duel,
            || total(codes, |code| whole(&mut decoder, code, &mut ours)),
            || total(codes, |code| libdeflate.deflate_decompress(code, &mut theirs).unwrap()),
        );
    }

    if arena.wants("deflate level 6") {
        let mut encoder = raw::Encoder::new(DeflateOptions::default()).unwrap();
        let mut deflate = || total(&files, |file| whole(&mut encoder, file, &mut ours));
        let mut libdeflate = Compressor::new(CompressionLvl::new(6).unwrap());
        let mut libdeflate_deflate = |output: &mut [u8]| {
            total(&files, |file| libdeflate.deflate_compress(file, output).unwrap())
        };
        let smallest = total(&codes, <[u8]>::len).min(libdeflate_deflate(&mut theirs));
        assert!(deflate() <= smallest, "level 6 is larger than a peer's");
        arena.run(duel("deflate level 6", "zlib-rs level 6", 1.1), &mut deflate, || {
            total(&files, |file| zlib_rs_deflate(file, &mut theirs))
        });
        arena.run(duel("deflate level 6", "libdeflater level 6", 1.0), deflate, || {
            libdeflate_deflate(&mut theirs)
        });
    }

    let [mut one, mut two] = [1, 2].map(|count| {
        gzip::Encoder::new(DeflateOptions::default().threads(Threads::new(count))).unwrap()
    });
    arena.run(
        duel("gzip on two threads", "one thread", 1.7),
        || total(&files, |file| stream(&mut two, file, &mut ours[..BUFFER])),
        || total(&files, |file| stream(&mut one, file, &mut theirs[..BUFFER])),
    );
}

fn total(inputs: &[Vec<u8>], mut size: impl FnMut(&[u8]) -> usize) -> usize {
    inputs.iter().map(|input| size(input)).sum()
}

fn whole(codec: &mut impl Incremental, input: &[u8], output: &mut [u8]) -> usize {
    codec.reset();
    codec.process_into(input, output).unwrap()
}

fn stream(codec: &mut impl Incremental, mut input: &[u8], buffer: &mut [u8]) -> usize {
    let mut size = 0;
    codec.reset();
    loop {
        let flush = if input.is_empty() { Flush::Finish } else { Flush::None };
        let progress = codec.process(&input[..input.len().min(BUFFER)], buffer, flush).unwrap();
        input = &input[progress.consumed..];
        size += progress.written;
        if progress.status == Status::Done {
            return size;
        }
    }
}
