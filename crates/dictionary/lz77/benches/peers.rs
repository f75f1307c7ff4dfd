//! The stages of the `fastest` preset beside libdeflate at level 6. Both sides checksum the data.

use libdeflater::{CompressionLvl, Compressor, Decompressor};
use presskit_dev::duel::{Arena, Duel};
use presskit_huffman::Huffman;
use presskit_lz77::{Chain, Limits, LzFast};
use std::hint::black_box;

const BLOCK: usize = 1 << 20;

fn chain() -> Chain {
    Chain::builder().transform(LzFast::default()).coder(Huffman::default()).unwrap()
}

fn compress(file: &[u8]) -> Vec<Vec<u8>> {
    let mut chain = chain();
    let code = |block| {
        let mut code = Vec::new();
        chain.compress(block, &mut code).unwrap();
        black_box(crc32fast::hash(block));
        code
    };
    file.chunks(BLOCK).map(code).collect()
}

fn decompress(blocks: &[Vec<u8>]) {
    let (mut chain, mut block) = (chain(), Vec::new());
    for code in blocks {
        block.clear();
        chain.decompress(code, &mut block, Limits::default()).unwrap();
        black_box(crc32fast::hash(&block));
    }
}

fn gzip(file: &[u8]) -> Vec<u8> {
    let mut compressor = Compressor::new(CompressionLvl::new(6).unwrap());
    let mut code = vec![0; compressor.gzip_compress_bound(file.len())];
    let len = compressor.gzip_compress(file, &mut code).unwrap();
    code.truncate(len);
    code
}

fn main() {
    let mut arena = Arena::from_args();
    let files: Vec<_> = presskit_dev::data::silesia4().into_iter().map(|file| file.1).collect();
    let bytes = files.iter().map(Vec::len).sum();
    let duel = |ours, target| Duel { ours, peer: "libdeflate level 6", target, bytes };

    let ours = || files.iter().map(|file| compress(file)).collect::<Vec<_>>();
    let theirs = || files.iter().map(|file| gzip(file)).collect::<Vec<_>>();
    arena.run(duel("lz-fast+huffman compress", 1.5), ours, theirs);

    let (ours, theirs, mut output) = (ours(), theirs(), vec![0; bytes]);
    arena.run(
        duel("lz-fast+huffman decompress", 1.0),
        || ours.iter().for_each(|blocks| decompress(blocks)),
        || {
            for code in &theirs {
                Decompressor::new().gzip_decompress(code, &mut output).unwrap();
            }
        },
    );
}
