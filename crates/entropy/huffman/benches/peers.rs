//! The static Huffman coder beside `zlib-rs` on a deflate stream that has no matches.

use flate2::{Decompress, FlushDecompress};
use presskit_dev::duel::{Arena, Duel};
use presskit_huffman::bits::LsbWriter;
use presskit_huffman::{Huffman, LengthBuilder, Stream, StreamCoder, lsb_codes};

const END_OF_BLOCK: usize = 256;

/// A deflate stream of literals alone, with a table for each 64 KiB. `flate2` cannot ask zlib for one.
fn huffman_only_deflate(data: &[u8]) -> Vec<u8> {
    let mut stream = Vec::new();
    let mut bits = LsbWriter::new(&mut stream);
    let mut blocks = data.chunks(1 << 16).peekable();
    while let Some(block) = blocks.next() {
        let symbols = || block.iter().map(|&byte| usize::from(byte)).chain([END_OF_BLOCK]);
        let (mut counts, mut lengths, mut codes) = ([0; 257], [0; 257], [0; 257]);
        symbols().for_each(|symbol| counts[symbol] += 1);
        LengthBuilder::default().build(&counts, 15, &mut lengths).unwrap();
        lsb_codes(&lengths, &mut codes).unwrap();
        // A dynamic block with 257 literal codes and one offset code, whose lengths take four bits each.
        bits.write(u64::from(blocks.peek().is_none()) | 2 << 1 | 15 << 13, 17);
        (0..19).for_each(|nth| bits.write(if nth < 3 { 0 } else { 4 }, 3));
        lengths.iter().chain(&[0]).for_each(|len| bits.write((len.reverse_bits() >> 4).into(), 4));
        symbols().for_each(|symbol| bits.write(codes[symbol].into(), lengths[symbol].into()));
    }
    bits.finish();
    stream
}

fn main() {
    let files = presskit_dev::data::silesia4();
    let (mut coder, mut ours, mut theirs) = (Huffman::default(), Stream::new(256), Vec::new());
    let mut cases = Vec::new();
    for (_, data) in &files {
        let mut code = Vec::new();
        coder.encode(data[..].into(), &mut code).unwrap();
        cases.push((data, code, huffman_only_deflate(data)));
        theirs.reserve(data.len() + 1);
    }
    let mut decode = |code: &[u8], len| {
        ours.clear();
        coder.decode(code, len, &mut ours).unwrap();
    };
    let mut inflate = |stream: &[u8], len| {
        theirs.clear();
        Decompress::new(false)
            .decompress_vec(stream, &mut theirs, FlushDecompress::Finish)
            .unwrap();
        assert_eq!(theirs.len(), len);
    };
    let bytes = files.iter().map(|(_, data)| data.len()).sum();
    Arena::from_args().run(
        Duel { ours: "huffman decode", peer: "zlib-rs, Huffman only", target: 1.5, bytes },
        || cases.iter().for_each(|(data, code, _)| decode(code, data.len())),
        || cases.iter().for_each(|(data, _, stream)| inflate(stream, data.len())),
    );
}
