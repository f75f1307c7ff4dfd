//! Recovery.

use crate::{DICTIONARY, blocks, options, pack, with_dictionary};
use presskit::{DecodeOptions, EncodeOptions, LossCause, compress};
use presskit_core::conformance::samples;
use std::io::Cursor;

fn recover(code: &[u8]) -> (Vec<u8>, Vec<(u64, Option<u64>)>) {
    let mut output = Vec::new();
    let losses =
        presskit::recover(Cursor::new(code), &mut output, &DecodeOptions::default()).unwrap();
    (output, losses.iter().map(|loss| (loss.start, loss.end)).collect())
}

#[test]
fn any_changed_or_missing_byte_costs_at_most_its_own_block() {
    let input = samples::text(1200, 1);
    let code = pack(&input, "lzss+huffman", 300);
    let mut position = 0;
    for (index, block) in blocks(&code).iter().enumerate() {
        let (start, end) = (index * 300, index * 300 + 300);
        for at in position..position + block.len() {
            let (mut changed, mut shortened) = (code.clone(), code.clone());
            changed[at] ^= 0x55;
            shortened.remove(at);
            for (output, losses) in [recover(&changed), recover(&shortened)] {
                if losses.is_empty() {
                    assert!(output == input, "byte {at}");
                    continue;
                }
                assert!(output == [&input[..start], &input[end..]].concat(), "byte {at}");
                let is_exact = losses == [(start as u64, Some(end as u64))];
                assert!(
                    is_exact || (end == input.len() && losses == [(start as u64, None)]),
                    "byte {at}: {losses:?}"
                );
            }
        }
        position += block.len();
    }
}

#[test]
fn blocks_are_put_back_in_order_and_gaps_are_named() {
    let input = samples::text(4000, 1);
    let code = pack(&input, "lzh", 1000);
    let [a, b, c, d] = blocks(&code).try_into().unwrap();
    assert_eq!(recover(&[c, a, b"junk", b, b, d].concat()), (input.clone(), vec![]));
    assert_eq!(recover(&code.repeat(2)), (input.repeat(2), vec![]));
    assert_eq!(recover(&[a, d].concat()).1, [(1000, Some(3000))]);
    assert_eq!(recover(&[a, b, &c[..50]].concat()), (input[..2000].to_vec(), vec![(2000, None)]));
    assert_eq!(
        recover(&[&code[..], b"a whole file, ruined", &code].concat()),
        (input.repeat(2), vec![(4000, None)])
    );
}

#[test]
fn a_pkit_stored_inside_a_damaged_block_is_not_taken_for_the_file() {
    let inner = pack(&samples::text(600, 1), "lzh", 200);
    let padded = [&inner[..], &samples::random(1000 - inner.len(), 1)].concat();
    let input = padded.repeat(3);
    let code = pack(&input, "plain", 1000);
    for (at, lost) in [(0, 0), (blocks(&code)[0].len(), 1000)] {
        let mut damaged = code.clone();
        damaged[at] ^= 1;
        assert_eq!(recover(&damaged), (padded.repeat(2), vec![(lost, Some(lost + 1000))]));
    }
}

#[test]
fn a_file_with_no_block_is_an_error() {
    let error =
        presskit::recover(Cursor::new(b"plain text"), Vec::new(), &DecodeOptions::default())
            .unwrap_err();
    assert_eq!(error.to_string(), "no .pkit block was found");
}

#[test]
fn a_pkit_stored_inside_a_block_that_is_cut_short_is_not_either() {
    let input = [
        samples::random(1100, 1),
        pack(&samples::text(600, 1), "lzh", 1000),
        samples::random(900, 2),
    ]
    .concat();
    let code = pack(&input, "plain", 1000);
    assert_eq!(recover(&code[..1900]), (input[..1000].to_vec(), vec![(1000, None)]));
}

#[test]
fn a_ruined_file_before_an_empty_one_is_still_missed() {
    let code = pack(b"contents", "plain", 1000);
    assert_eq!(
        recover(&[&code[..], &code[1..], &pack(b"", "plain", 1000)].concat()).1,
        [(8, None)]
    );
}

#[test]
fn a_bad_sector_costs_only_its_blocks() {
    struct Disk(Cursor<Vec<u8>>);
    impl std::io::Read for Disk {
        fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
            let is_bad = self.0.position() < 8192 && self.0.position() + buffer.len() as u64 > 4096;
            if is_bad { Err(std::io::Error::other("bad sector")) } else { self.0.read(buffer) }
        }
    }
    impl std::io::Seek for Disk {
        fn seek(&mut self, to: std::io::SeekFrom) -> std::io::Result<u64> {
            self.0.seek(to)
        }
    }
    let (input, mut output) = (samples::random(12_000, 1), Vec::new());
    let disk = Disk(Cursor::new(pack(&input, "plain", 3000)));
    let losses = presskit::recover(disk, &mut output, &DecodeOptions::default()).unwrap();
    assert_eq!(
        losses.iter().map(|loss| (loss.start, loss.end)).collect::<Vec<_>>(),
        [(3000, Some(9000))]
    );
    assert!(output == [&input[..3000], &input[9000..]].concat());
}

#[test]
fn a_download_that_was_resumed_from_any_earlier_place_loses_and_repeats_nothing() {
    let input = samples::text(1200, 1);
    let code = pack(&input, "lzss+huffman", 300);
    let first = blocks(&code)[0].len();
    for resumed in 1..code.len() {
        assert!(
            recover(&[&code, &code[resumed..]].concat()) == (input.clone(), vec![]),
            "{resumed}"
        );
    }
    // This one broke off inside the third block, of which the second try has a whole copy.
    let broken_off = first + blocks(&code)[1].len() + 50;
    assert!(recover(&[&code[..broken_off], &code[first + 10..]].concat()) == (input, vec![]));
}

#[test]
fn a_second_copy_of_a_file_whose_start_is_damaged_is_not_taken_for_a_repeat() {
    let input = samples::text(1200, 1);
    let code = pack(&input, "lzss+huffman", 300);
    let mut twice = code.repeat(2);
    twice[code.len() + 1] ^= 1;
    assert!(recover(&twice) == ([&input, &input[300..]].concat(), vec![(1200, Some(1500))]));
}

#[test]
fn a_later_stream_that_needs_a_dictionary_is_not_called_damaged() {
    let text = samples::text(300, 1);
    let plain = pack(&text, "huffman", 1000);
    let needy = compress(&text, &EncodeOptions::default().dictionary(DICTIONARY.clone())).unwrap();
    let (file, mut output) = ([&plain[..], &needy, &plain].concat(), Vec::new());
    let losses =
        presskit::recover(Cursor::new(&file), &mut output, &DecodeOptions::default()).unwrap();
    let losses: Vec<_> = losses.iter().map(|loss| (loss.start, loss.end, loss.cause)).collect();
    assert_eq!(losses, [(300, Some(600), LossCause::Dictionary(DICTIONARY.id()))]);
    assert!(output == text.repeat(2));
    assert_eq!(presskit::recover(Cursor::new(&file), Vec::new(), &with_dictionary()).unwrap(), []);
}

/// `input` without the `losses`.
fn without(input: &[u8], losses: &[(u64, Option<u64>)]) -> Vec<u8> {
    let mut rest = input.to_vec();
    for &(start, end) in losses.iter().rev() {
        rest.drain(start as usize..end.unwrap() as usize);
    }
    rest
}

#[test]
fn damage_to_a_long_block_costs_its_piece_and_what_copies_from_that() {
    const PIECE: u64 = 64 << 10;
    // Four pieces of literals, and then the middle two again.
    let literals: Vec<u8> =
        samples::random(4 * PIECE as usize, 1).iter().map(|byte| byte % 16).collect();
    let input = [&literals[..], &literals[PIECE as usize..3 * PIECE as usize]].concat();
    for pipeline in ["huffman", "plain"] {
        let code =
            compress(&input, &options(pipeline).block_size(PIECE as usize).long(1 << 20)).unwrap();
        assert_eq!(blocks(&code).len(), 1);
        for (piece, expected) in [(0, &[0][..]), (1, &[1, 4]), (2, &[2, 5]), (3, &[3])] {
            let mut damaged = code.clone();
            damaged[code.len() * (2 * piece + 1) / 8..][..8].fill(0x55);
            let (output, losses) = recover(&damaged);
            assert!(output == without(&input, &losses));
            let pieces = losses
                .iter()
                .map(|&(start, end)| ((start + 9) / PIECE, (end.unwrap() + 9) / PIECE));
            assert!(pieces.eq(expected.iter().map(|&piece| (piece, piece + 1))), "{losses:?}");
        }
        let (output, losses) = recover(&code[..code.len() * 5 / 8]);
        assert!(output == without(&input, &losses) && output.len() as u64 > 3 * PIECE - 9);
    }
}

#[test]
fn whatever_byte_of_a_long_block_is_damaged_no_wrong_byte_is_written() {
    let input = samples::random(70_000, 1).repeat(2);
    let code = compress(&input, &options("plain").block_size(64 << 10).long(1 << 20)).unwrap();
    for at in (20..70).chain(35_030..35_070) {
        let (mut damaged, mut output) = (code.clone(), Vec::new());
        damaged[at] ^= 1;
        let Ok(losses) =
            presskit::recover(Cursor::new(damaged), &mut output, &DecodeOptions::default())
        else {
            assert!(output.is_empty());
            continue;
        };
        let losses: Vec<_> = losses.iter().map(|loss| (loss.start, loss.end)).collect();
        assert!(!losses.is_empty() && output == without(&input, &losses), "{at}");
    }
}
