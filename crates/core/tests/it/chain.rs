//! The chain's layout, with a transform small enough to follow by hand.

use presskit_core::conformance::check_chain;
use presskit_core::{
    Chain, Error, Limit, Limits, Memory, Plain, Result, Segmented, Stream, Streams, Symbols,
    Transform,
};

/// Splits each symbol into its high bits and its low four.
struct Nibbles;

impl Transform for Nibbles {
    fn alphabets(&self, alphabet: usize) -> Result<Vec<usize>> {
        if alphabet < 16 {
            Err(Error::parameter("too few symbols to split"))
        } else {
            Ok(vec![alphabet / 16, 16])
        }
    }

    fn forward(&mut self, input: Symbols<'_>, output: &mut Streams) -> Result<()> {
        for symbol in input.iter() {
            output.streams[0].push(symbol / 16);
            output.streams[1].push(symbol % 16);
        }
        Ok(())
    }

    fn inverse(&mut self, input: &Streams, _: usize, output: &mut Stream) -> Result<()> {
        let pairs = input.streams[0].symbols().iter().zip(input.streams[1].symbols().iter());
        pairs.for_each(|(high, low)| output.push(high * 16 + low));
        Ok(())
    }

    fn memory(&self, _: usize) -> Memory {
        Memory::default()
    }
}

#[test]
fn a_message_is_laid_out_as_documented() {
    let mut code = Vec::new();
    Chain::builder()
        .transform(Nibbles)
        .coder(Plain)
        .unwrap()
        .compress(&[0x12, 0x34], &mut code)
        .unwrap();
    // Length, block size, the mark, the sized first stream, the last stream.
    assert_eq!(code, [2, 4, 0, 1, 0x31, 0x42]);
}

#[test]
fn chains_of_any_depth_conform() {
    for depth in 0..3 {
        check_chain(|| {
            (0..depth)
                .fold(Chain::builder(), |chain, _| chain.transform(Nibbles))
                .coder(Plain)
                .unwrap()
        });
    }
}

#[test]
fn segments_conform() {
    check_chain(|| Chain::builder().transform(Nibbles).coder(Segmented::new(Plain, 100)).unwrap());
}

#[test]
fn a_refusal_gives_the_stages_reason() {
    let refused =
        Chain::builder().transform(Nibbles).transform(Nibbles).transform(Nibbles).coder(Plain);
    assert_eq!(refused.unwrap_err().to_string(), "too few symbols to split");
}

/// Declines every block. Its inverse fails, so a chain that decodes has skipped it.
struct Declines;

impl Transform for Declines {
    fn alphabets(&self, alphabet: usize) -> Result<Vec<usize>> {
        Ok(vec![alphabet])
    }

    fn forward(&mut self, input: Symbols<'_>, output: &mut Streams) -> Result<()> {
        output.streams[0].extend(input);
        Ok(())
    }

    fn inverse(&mut self, _: &Streams, _: usize, _: &mut Stream) -> Result<()> {
        Err(Error::corrupt("it was not skipped"))
    }

    fn has_declined(&self, raw: &[u8]) -> bool {
        raw.is_empty()
    }

    fn memory(&self, _: usize) -> Memory {
        Memory::default()
    }
}

#[test]
fn a_stage_that_declined_is_skipped_unless_its_length_is_wrong() {
    let front = || Chain::builder().transform(Declines);
    check_chain(|| {
        let stages = front().transform(Declines).transform(Nibbles);
        stages.transform(Declines).transform(Nibbles).coder(Plain).unwrap()
    });
    // The first stage's mark says that its stream has one symbol, where the block has two.
    let mut chain = front().transform(Nibbles).coder(Plain).unwrap();
    let refused = chain.decode_block(&[1, 1, 0, 1, 0x01, 0x02], 2, &mut Vec::new(), Limits::NONE);
    assert!(refused.unwrap_err().to_string().contains("it was not skipped"));
}

#[test]
fn growth_counts_the_streams_that_are_set_aside_too() {
    let mut chain = Chain::builder().transform(Nibbles).transform(Nibbles).coder(Plain).unwrap();
    let (mut code, mut output) = (Vec::new(), Vec::new());
    chain.compress(&[0x12; 100], &mut code).unwrap();
    assert_eq!(chain.growth(), 3);
    let error = chain.decompress(&code, &mut output, Limits::NONE.with_growth(2)).unwrap_err();
    assert_eq!(error.exceeded(), Some((Limit::Growth, 3)));
    chain.decompress(&code, &mut output, Limits::NONE.with_growth(3)).unwrap();
    assert_eq!(output, [0x12; 100]);
}
