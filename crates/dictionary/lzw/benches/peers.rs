//! GIF LZW beside `weezl`, and `.Z` beside the `compress` of ncompress.

use presskit_dev::data;
use presskit_dev::duel::{Arena, Duel};
use presskit_dev::tool;
use presskit_lzw::{Limits, gif, z};
use weezl::BitOrder;

/// Work that applies `code` to each of `inputs`.
fn each(inputs: &[Vec<u8>], code: impl Fn(&[u8]) -> Vec<u8>) -> impl FnMut() -> usize {
    move || inputs.iter().map(|input| code(input).len()).sum()
}

fn main() {
    let mut arena = Arena::from_args();
    let files: Vec<_> = data::silesia4().into_iter().map(|(_, bytes)| bytes).collect();
    let bytes = files.iter().map(Vec::len).sum();
    let duel = |ours, peer, target| Duel { ours, peer, target, bytes };
    let limits = Limits::default();

    let options = gif::GifOptions::default();
    let weezl = |file: &[u8]| weezl::encode::Encoder::new(BitOrder::Lsb, 8).encode(file).unwrap();
    arena.run(
        duel("GIF LZW encode", "weezl", 1.3),
        each(&files, |file| gif::compress(file, options).unwrap()),
        each(&files, weezl),
    );
    if arena.wants("GIF LZW decode") {
        let codes: Vec<_> = files.iter().map(|file| weezl(file)).collect();
        arena.run(
            duel("GIF LZW decode", "weezl", 1.1),
            each(&codes, |code| gif::decompress(code, options, limits).unwrap()),
            each(&codes, |code| {
                weezl::decode::Decoder::new(BitOrder::Lsb, 8).decode(code).unwrap()
            }),
        );
    }

    let ncompress = |file: &[u8]| tool::filter("compress", &["-c"], file);
    arena.run(
        duel(".Z compress", "ncompress", 1.3),
        each(&files, |file| z::compress(file, z::ZOptions::default()).unwrap()),
        each(&files, ncompress),
    );
    if arena.wants(".Z decompress") {
        let codes: Vec<_> = files.iter().map(|file| ncompress(file)).collect();
        arena.run(
            duel(".Z decompress", "ncompress", 1.3),
            each(&codes, |code| z::decompress(code, limits).unwrap()),
            each(&codes, |code| tool::filter("compress", &["-dc"], code)),
        );
    }
}
