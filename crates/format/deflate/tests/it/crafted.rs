//! Building streams bit by bit.

use crate::support::{ANY, in_pieces};
use presskit_core::bits::LsbWriter;
use presskit_deflate::{ErrorKind, Incremental, Result, raw};
use presskit_prefix::lsb_codes;

pub(crate) const END: usize = 256;
const ORDER: [usize; 19] = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

/// A stream as fields of `(value, bits)`.
#[derive(Default)]
pub(crate) struct Stream(Vec<(u64, u32)>);

impl Stream {
    pub(crate) fn bits(mut self, value: usize, count: u32) -> Self {
        self.0.push((value as u64, count));
        self
    }

    pub(crate) fn symbol(self, lengths: &[u8], symbol: usize) -> Self {
        let mut words = vec![0; lengths.len()];
        lsb_codes(lengths, &mut words).unwrap();
        self.bits(words[symbol] as usize, lengths[symbol].into())
    }

    pub(crate) fn fixed(self, symbol: usize) -> Self {
        self.symbol(&[&[8; 144][..], &[9; 112], &[7; 24], &[8; 8]].concat(), symbol)
    }

    pub(crate) fn fixed_distance(self, class: usize) -> Self {
        self.symbol(&[5; 32], class)
    }

    /// The start of a last, dynamic block, up to its sequence of lengths.
    pub(crate) fn dynamic_counts(self, litlens: usize, distances: usize, header: &[u8]) -> Self {
        let counts = self.bits(0b101, 3).bits(litlens - 257, 5).bits(distances - 1, 5).bits(15, 4);
        ORDER.iter().fold(counts, |stream, &symbol| stream.bits(header[symbol].into(), 3))
    }

    /// The whole header of a last, dynamic block.
    pub(crate) fn dynamic(self, litlen: &[u8], distance: &[u8]) -> Self {
        let header: [u8; 19] = std::array::from_fn(|symbol| if symbol < 16 { 4 } else { 0 });
        let start = self.dynamic_counts(litlen.len(), distance.len(), &header);
        litlen
            .iter()
            .chain(distance)
            .fold(start, |stream, &bits| stream.symbol(&header, bits.into()))
    }

    pub(crate) fn bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        let mut writer = LsbWriter::new(&mut bytes);
        writer.write_all(self.0.iter().copied());
        writer.finish();
        bytes
    }

    pub(crate) fn decode(&self) -> Result<Vec<u8>> {
        self.decode_with(raw::Decoder::new(ANY))
    }

    /// Decodes by bytes, and at once with much more input behind it, so that both loops are used.
    pub(crate) fn decode_with(&self, decoder: impl Incremental + Clone) -> Result<Vec<u8>> {
        let padded = [self.bytes(), vec![0xff; 4096]].concat();
        let [by_bytes, at_once] =
            [1, padded.len()].map(|size| in_pieces(decoder.clone(), &padded, size));
        assert_eq!(by_bytes, at_once);
        at_once.map(|(output, consumed)| {
            assert_eq!(consumed, self.bytes().len());
            output
        })
    }

    #[track_caller]
    pub(crate) fn assert_fails(&self, cause: &str) {
        let error = self.decode().unwrap_err();
        assert!(error.kind() == ErrorKind::Corrupt && error.to_string().contains(cause), "{error}");
        assert_eq!(error.offset(), Some(self.bytes().len() as u64 - 1), "{error}");
    }
}

pub(crate) fn last_fixed_block() -> Stream {
    Stream::default().bits(0b011, 3)
}

pub(crate) fn lengths(count: usize, used: &[(usize, u8)]) -> Vec<u8> {
    let mut lengths = vec![0; count];
    used.iter().for_each(|&(symbol, bits)| lengths[symbol] = bits);
    lengths
}
