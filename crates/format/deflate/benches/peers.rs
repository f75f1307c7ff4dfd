//! Inflate and deflate beside `zlib-rs` and `libdeflater`, on Silesia-4.

use flate2::{Compress, Compression, Decompress, FlushCompress, FlushDecompress};
use presskit_deflate::{DeflateOptions, Flush, Incremental, Limits, Status, Threads, gzip, raw};
use presskit_dev::duel::{Arena, Duel};

/// The size of the command's buffers.
const BUFFER: usize = 256 << 10;

fn main() {
    let mut arena = Arena::from_args();
    let files: Vec<_> = presskit_dev::data::silesia4().into_iter().map(|(_, data)| data).collect();
    let bytes = files.iter().map(Vec::len).sum();
    let duel = |ours, peer, target| Duel { ours, peer, target, bytes };
    // Every output fits, so neither side allocates while it is timed.
    let (mut ours, mut theirs) = (Vec::with_capacity(bytes), vec![0; bytes]);
    let mut buffer = vec![0; BUFFER];
    let mut zlib_rs = Compress::new(Compression::new(6), false);
    let mut zlib_rs_deflate = |file: &[u8], output: &mut [u8]| {
        zlib_rs.reset();
        zlib_rs.compress(file, output, FlushCompress::Finish).unwrap();
        zlib_rs.total_out() as usize
    };
    let mut code = |file: &Vec<u8>| {
        let len = zlib_rs_deflate(file, &mut theirs);
        theirs[..len].to_vec()
    };
    let codes: Vec<_> = files.iter().map(&mut code).collect();

    let mut decoder = raw::Decoder::new(Limits::default());
    let (mut zlib_rs, mut libdeflate) = (Decompress::new(false), libdeflater::Decompressor::new());
    let mut libdeflate_inflate = |output: &mut [u8]| {
        total(&codes, |code| libdeflate.deflate_decompress(code, output).unwrap())
    };
    arena.run(
        duel("inflate", "zlib-rs", 1.0),
        || total(&codes, |code| whole(&mut decoder, code, &mut ours)),
        || {
            total(&codes, |code| {
                zlib_rs.reset(false);
                zlib_rs.decompress(code, &mut theirs, FlushDecompress::Finish).unwrap();
                zlib_rs.total_out() as usize
            })
        },
    );
    arena.run(
        duel("inflate", "libdeflater", 0.9),
        || total(&codes, |code| whole(&mut decoder, code, &mut ours)),
        || libdeflate_inflate(&mut theirs),
    );
    arena.run(
        duel("inflate, streaming", "libdeflater", 0.9),
        || total(&codes, |code| stream(&mut decoder, code, &mut buffer)),
        || libdeflate_inflate(&mut theirs),
    );

    if arena.wants("deflate level 6") {
        let mut encoder = raw::Encoder::new(DeflateOptions::default()).unwrap();
        let mut deflate = || total(&files, |file| whole(&mut encoder, file, &mut ours));
        assert!(deflate() <= total(&codes, <[u8]>::len), "level 6 is larger than zlib-rs's");
        arena.run(duel("deflate level 6", "zlib-rs level 6", 1.1), deflate, || {
            total(&files, |file| zlib_rs_deflate(file, &mut theirs))
        });
    }

    let [mut one, mut two] = [1, 2].map(|count| {
        gzip::Encoder::new(DeflateOptions::default().threads(Threads::new(count))).unwrap()
    });
    arena.run(
        duel("gzip on two threads", "one thread", 1.7),
        || total(&files, |file| stream(&mut two, file, &mut buffer)),
        || total(&files, |file| stream(&mut one, file, &mut theirs[..BUFFER])),
    );
}

fn total(inputs: &[Vec<u8>], mut size: impl FnMut(&[u8]) -> usize) -> usize {
    inputs.iter().map(|input| size(input)).sum()
}

fn whole(codec: &mut impl Incremental, input: &[u8], output: &mut Vec<u8>) -> usize {
    output.clear();
    codec.reset();
    codec.process_all(input, output).unwrap();
    output.len()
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
