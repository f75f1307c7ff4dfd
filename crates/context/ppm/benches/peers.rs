//! The models beside their peers, on Silesia-4.

use ppmd_rust::{Ppmd7Decoder, Ppmd7Encoder};
use presskit_arith::Range;
use presskit_dev::duel::{Arena, Duel};
use presskit_ppm::{Chain, Escape, Limits, Model, Modelled, Ppm, PpmOptions, Scm};
use std::io::{Read, Write};

/// The default budget of `Ppm`.
const PEER_MEMORY: u32 = 256 << 20;

trait Codec {
    fn compress(&mut self, input: &[u8]) -> Vec<u8>;
    fn decompress(&mut self, code: &[u8], len: usize) -> Vec<u8>;
}

impl Codec for Chain {
    fn compress(&mut self, input: &[u8]) -> Vec<u8> {
        let mut code = Vec::new();
        self.encode_block(input, &mut code).unwrap();
        code
    }

    fn decompress(&mut self, code: &[u8], len: usize) -> Vec<u8> {
        let mut output = Vec::new();
        self.decode_block(code, len, &mut output, Limits::NONE).unwrap();
        output
    }
}

struct Ppmd {
    order: u32,
}

impl Codec for Ppmd {
    fn compress(&mut self, input: &[u8]) -> Vec<u8> {
        let mut encoder = Ppmd7Encoder::new(Vec::new(), self.order, PEER_MEMORY).unwrap();
        encoder.write_all(input).unwrap();
        encoder.finish(false).unwrap()
    }

    fn decompress(&mut self, code: &[u8], len: usize) -> Vec<u8> {
        let mut output = vec![0; len];
        Ppmd7Decoder::new(code, self.order, PEER_MEMORY).unwrap().read_exact(&mut output).unwrap();
        output
    }
}

fn with_range(model: impl Model + 'static) -> Chain {
    Chain::builder().coder(Modelled::new(model, Range::default())).unwrap()
}

fn ppm(order: usize, escape: Escape) -> Chain {
    with_range(Ppm::new(PpmOptions::default().order(order).escape(escape)).unwrap())
}

fn compress(codec: &mut impl Codec, files: &[Vec<u8>]) -> Vec<Vec<u8>> {
    files.iter().map(|file| codec.compress(file)).collect()
}

fn decompress(codec: &mut impl Codec, codes: &[Vec<u8>], files: &[Vec<u8>]) {
    for (code, file) in codes.iter().zip(files) {
        assert!(codec.decompress(code, file.len()) == *file);
    }
}

fn both_ways(
    arena: &mut Arena,
    duel: Duel<'_>,
    files: &[Vec<u8>],
    mut ours: impl Codec,
    mut peer: impl Codec,
) {
    let name = format!("{} encode", duel.ours);
    arena.run(
        Duel { ours: &name, ..duel },
        || compress(&mut ours, files),
        || compress(&mut peer, files),
    );
    let name = format!("{} decode", duel.ours);
    if arena.wants(&name) {
        let (our_codes, peer_codes) = (compress(&mut ours, files), compress(&mut peer, files));
        arena.run(
            Duel { ours: &name, ..duel },
            || decompress(&mut ours, &our_codes, files),
            || decompress(&mut peer, &peer_codes, files),
        );
    }
}

fn main() {
    let mut arena = Arena::from_args();
    let files: Vec<_> = presskit_dev::data::silesia4().into_iter().map(|(_, file)| file).collect();
    let bytes = files.iter().map(Vec::len).sum();

    let duel = Duel {
        ours: "ppm:order=5,escape=d+range",
        peer: "ppmd-rust at order 5",
        target: 0.9,
        bytes,
    };
    both_ways(&mut arena, duel, &files, ppm(5, Escape::D), Ppmd { order: 5 });

    let duel = Duel { ours: "scm+range", peer: "ppm:order=3,escape=c+range", target: 1.5, bytes };
    both_ways(&mut arena, duel, &files, with_range(Scm::default()), ppm(3, Escape::C));
}
