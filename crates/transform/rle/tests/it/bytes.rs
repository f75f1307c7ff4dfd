use presskit_core::conformance::{bytes, check_chain, config};
use presskit_core::{Chain, ErrorKind, Plain};
use presskit_rle::{Limits, Rle, RunDecoder, RunEncoder, forward, inverse};
use proptest::prelude::*;

fn plain(input: &[u8]) -> Vec<u8> {
    let mut code = Vec::new();
    for run in input.chunk_by(|a, b| a == b).flat_map(|run| run.chunks(255)) {
        code.extend(run.iter().take(4));
        code.extend(run.len().checked_sub(4).map(|more| more as u8));
    }
    code
}

#[test]
fn the_stage_conforms() {
    check_chain(|| Chain::builder().transform(Rle::default()).coder(Plain).unwrap());
}

#[test]
fn counts_that_we_never_write_are_read() {
    assert_eq!(inverse(b"aaaa\xffa", Limits::default()).unwrap(), [b'a'; 260]);
}

#[test]
fn a_missing_count_and_too_much_output_are_errors() {
    let kind = |code, limits| inverse(code, limits).unwrap_err().kind();
    assert_eq!(kind(b"baaaa", Limits::default()), ErrorKind::Truncated);
    assert_eq!(kind(b"aaaa\x07", Limits::default().with_output(10)), ErrorKind::OutputLimit);
}

proptest! {
    #![proptest_config(config(256))]

    #[test]
    fn the_code_is_the_plain_one(input in prop_oneof![crate::runs(), bytes(500)]) {
        let code = forward(&input);
        prop_assert_eq!(&code, &plain(&input));
        prop_assert_eq!(inverse(&code, Limits::default()).unwrap(), input);
    }

    #[test]
    fn a_block_takes_all_that_fits(input in crate::runs(), piece in 1..50usize, limit in 0..80usize) {
        let (mut encoder, mut block, mut taken) = (RunEncoder::default(), Vec::new(), 0);
        for piece in input.chunks(piece) {
            let count = encoder.encode(piece, &mut block, limit);
            taken += count;
            if count < piece.len() {
                prop_assert!(plain(&input[..=taken]).len() > limit);
                break;
            }
        }
        prop_assert!(block.len() <= limit);
        prop_assert_eq!(block, plain(&input[..taken]));
    }

    #[test]
    fn decoding_resumes_anywhere(input in crate::runs(), piece in 1..30usize, room in 1..30usize) {
        let (mut decoder, mut output, mut buffer) = (RunDecoder::default(), Vec::new(), vec![0; room]);
        for mut piece in forward(&input).chunks(piece) {
            while !piece.is_empty() || decoder.has_output() {
                let (read, written) = decoder.decode(piece, &mut buffer);
                output.extend_from_slice(&buffer[..written]);
                piece = &piece[read..];
            }
        }
        prop_assert!(!decoder.needs_count());
        prop_assert_eq!(output, input);
    }
}
