//! `rans` and `range` beside `constriction`'s two coders, on static order-0 models.
//!
//! `constriction` has its fastest model, a 12-bit look-up table made beforehand, and `range` has the very
//! same. `rans` makes its own tables, so its time includes counting, and writing and reading them.

mod changing;

use constriction::stream::model::{
    EncoderModel, SmallContiguousCategoricalEntropyModel, SmallContiguousLookupDecoderModel,
};
use constriction::stream::queue::{self, DefaultRangeEncoder};
use constriction::stream::stack::{AnsCoder, DefaultAnsCoder};
use constriction::stream::{Decode, Encode};
use presskit_ans::{IntervalDecoder, IntervalEncoder, Rans, Stream, StreamCoder};
use presskit_arith::{RangeDecoder, RangeEncoder};
use presskit_dev::duel::{Arena, Duel};

const TOTAL: u32 = 1 << 12;

/// A file with its model, in each side's form.
struct Case {
    data: Vec<u8>,
    model: SmallContiguousCategoricalEntropyModel,
    lookup: SmallContiguousLookupDecoderModel,
    intervals: [(u32, u32); 256],
    owners: [u8; TOTAL as usize],
}

impl Case {
    fn new(data: Vec<u8>) -> Self {
        let mut counts = [0.0f64; 256];
        data.iter().for_each(|&byte| counts[usize::from(byte)] += 1.0);
        let model = SmallContiguousCategoricalEntropyModel::from_floating_point_probabilities_fast(
            &counts, None,
        )
        .unwrap();
        let intervals = std::array::from_fn(|byte| {
            let (low, size) = model.left_cumulative_and_probability(byte).unwrap();
            (u32::from(low), u32::from(size.get()))
        });
        let owner = |slot| (intervals.partition_point(|&(low, _)| low as usize <= slot) - 1) as u8;
        let owners = std::array::from_fn(owner);
        Self { data, lookup: model.to_lookup_decoder_model(), model, intervals, owners }
    }

    fn range_encode(&self, code: &mut Vec<u8>) {
        code.clear();
        let mut encoder = RangeEncoder::new(code);
        for &byte in &self.data {
            let (low, size) = self.intervals[usize::from(byte)];
            encoder.encode(low, size, TOTAL);
        }
        encoder.finish().unwrap();
    }

    fn range_decode(&self, code: &[u8], output: &mut [u8]) {
        let mut decoder = RangeDecoder::new(code);
        for byte in &mut output[..self.data.len()] {
            *byte = self.owners[decoder.target(TOTAL) as usize];
            let (low, size) = self.intervals[usize::from(*byte)];
            decoder.consume(low, size, TOTAL);
        }
        decoder.finish().unwrap();
    }

    fn rans_encode(&self, coder: &mut Rans, code: &mut Vec<u8>) {
        code.clear();
        coder.encode(self.data[..].into(), code).unwrap();
    }

    fn their_range_encode(&self, code: &mut Vec<u32>) {
        code.clear();
        let mut encoder = DefaultRangeEncoder::with_backend(std::mem::take(code));
        self.data.iter().for_each(|&byte| {
            encoder.encode_symbol(usize::from(byte), self.model.as_view()).unwrap()
        });
        *code = encoder.into_compressed().unwrap();
    }

    fn their_ans_encode(&self, code: &mut Vec<u32>) {
        code.clear();
        let mut encoder = DefaultAnsCoder::from_compressed(std::mem::take(code)).unwrap();
        self.data.iter().rev().for_each(|&byte| {
            encoder.encode_symbol(usize::from(byte), self.model.as_view()).unwrap()
        });
        *code = encoder.into_compressed().unwrap();
    }

    fn their_decode(&self, mut decoder: impl Decode<12, Word = u32>, output: &mut [u8]) {
        let model = self.lookup.as_view();
        output[..self.data.len()].fill_with(|| decoder.decode_symbol(model).ok().unwrap() as u8);
    }
}

/// Encodes every case into its own buffer.
fn encode_all<W>(cases: &[Case], codes: &mut [Vec<W>], mut encode: impl FnMut(&Case, &mut Vec<W>)) {
    cases.iter().zip(codes).for_each(|(case, code)| encode(case, code));
}

fn main() {
    let mut arena = Arena::from_args();
    changing::race(&mut arena);
    let cases: Vec<_> =
        presskit_dev::data::silesia4().into_iter().map(|file| Case::new(file.1)).collect();
    let bytes = cases.iter().map(|case| case.data.len()).sum();
    let duel = |ours, peer, target| Duel { ours, peer, target, bytes };
    let (mut ours, mut theirs) = (vec![Vec::new(); cases.len()], vec![Vec::new(); cases.len()]);
    let (mut our_output, mut their_output) = (vec![0; bytes], vec![0; bytes]);

    let mut our_side = || encode_all(&cases, &mut ours, Case::range_encode);
    let mut their_side = || encode_all(&cases, &mut theirs, Case::their_range_encode);
    our_side();
    their_side();
    arena.run(duel("range encode", "constriction", 1.0), our_side, their_side);
    for (case, code) in cases.iter().zip(&theirs) {
        let decoder = queue::RangeDecoder::<u32, u64, _>::from_compressed(&code[..]);
        case.their_decode(decoder.unwrap(), &mut their_output);
        assert!(their_output.starts_with(&case.data));
    }
    for (case, code) in cases.iter().zip(&ours) {
        case.range_decode(code, &mut our_output);
        assert!(our_output.starts_with(&case.data));
    }
    arena.run(
        duel("range decode", "constriction", 1.0),
        || {
            cases
                .iter()
                .zip(&ours)
                .for_each(|(case, code)| case.range_decode(code, &mut our_output))
        },
        || {
            for (case, code) in cases.iter().zip(&theirs) {
                let decoder = queue::RangeDecoder::<u32, u64, _>::from_compressed(&code[..]);
                case.their_decode(decoder.unwrap(), &mut their_output);
            }
        },
    );

    let (mut rans, mut stream) = (Rans::default(), Stream::new(256));
    let mut our_side =
        || encode_all(&cases, &mut ours, |case, code| case.rans_encode(&mut rans, code));
    let mut their_side = || encode_all(&cases, &mut theirs, Case::their_ans_encode);
    our_side();
    their_side();
    arena.run(duel("rans encode", "constriction", 2.5), our_side, their_side);
    for (case, code) in cases.iter().zip(&theirs) {
        let decoder = AnsCoder::<u32, u64, _>::from_compressed_slice(code);
        case.their_decode(decoder.ok().unwrap(), &mut their_output);
        assert!(their_output.starts_with(&case.data));
    }
    for (case, code) in cases.iter().zip(&ours) {
        stream.clear();
        rans.decode(code, case.data.len(), &mut stream).unwrap();
        assert!(stream.symbols().bytes() == case.data);
    }
    arena.run(
        duel("rans decode", "constriction", 2.5),
        || {
            for (case, code) in cases.iter().zip(&ours) {
                stream.clear();
                rans.decode(code, case.data.len(), &mut stream).unwrap();
            }
        },
        || {
            for (case, code) in cases.iter().zip(&theirs) {
                let decoder = AnsCoder::<u32, u64, _>::from_compressed_slice(code);
                case.their_decode(decoder.ok().unwrap(), &mut their_output);
            }
        },
    );
}
