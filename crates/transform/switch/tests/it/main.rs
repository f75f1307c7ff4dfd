//! The format, and the choice among toy branches. The presets' tests try the real ones.

use presskit_core::Plain;
use presskit_core::conformance::{check_chain, samples};
use presskit_filter_kit::buffers::copy_back;
use presskit_filter_kit::{Buffers, Chunk, Entry, Filter, Span, Verdict};
use presskit_huffman::{ContextHuffman, Huffman};
use presskit_switch::{Branch, Chain, Limits, Result, Switch, parts};

/// Makes each byte its difference from the one before.
#[derive(Debug)]
struct Steps;

impl Filter for Steps {
    fn glance(_: &Chunk<'_>) -> Verdict {
        Verdict::Maybe
    }

    fn fit(_: Span<'_>) -> Vec<(Self, usize)> {
        vec![(Self, 0)]
    }

    fn encode(&self, input: &[u8], _: usize, output: &mut Buffers) {
        let befores = [0].iter().chain(input);
        output.stream.extend(input.iter().zip(befores).map(|(byte, it)| byte.wrapping_sub(*it)));
    }

    fn decode(stream: &[u8], side: &[u8], output: &mut [u8]) -> Result<()> {
        copy_back(stream, side, output)?;
        (1..output.len()).for_each(|at| output[at] = output[at].wrapping_add(output[at - 1]));
        Ok(())
    }
}

impl std::fmt::Display for Steps {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("steps")
    }
}

static FILTERS: &[Entry] = &[Entry::of::<Steps>(7)];

fn chain(toll: u16) -> Chain {
    let branches = vec![
        Branch::new("order 0", || Chain::builder().coder(Huffman::default())).unwrap(),
        Branch::new("order 1", || Chain::builder().coder(ContextHuffman::default()))
            .unwrap()
            .toll(toll),
        Branch::new("plain", || Chain::builder().coder(Plain)).unwrap(),
    ];
    Chain::builder().coder(Switch::new(FILTERS, branches).unwrap()).unwrap()
}

fn decode(code: &[u8], len: usize) -> Result<Vec<u8>> {
    let mut output = Vec::new();
    chain(0).decode_block(code, len, &mut output, Limits::default()).map(|()| output)
}

/// The code of `input`, which must come back, and the branches that it names.
fn coded(input: &[u8], toll: u16) -> (Vec<u8>, Vec<usize>) {
    let mut code = Vec::new();
    chain(toll).encode_block(input, &mut code).unwrap();
    assert!(decode(&code, input.len()).unwrap() == input);
    let branches = parts(&code, input.len()).unwrap().iter().map(|part| part.branch).collect();
    (code, branches)
}

/// A walk that takes one of four steps at random, and so visits every byte equally often.
fn walk(len: usize) -> Vec<u8> {
    let steps = samples::random(len, 2).into_iter();
    steps.scan(0u8, |at, step| Some(*at).inspect(|_| *at = at.wrapping_add(1 + step % 4))).collect()
}

#[test]
fn it_conforms() {
    check_chain(|| chain(0));
}

#[test]
fn a_worked_layout() {
    // From part 2, which is plain: `ab`. Stored: `!`. A repeat of 4 from 2 back. From the part, filtered: `xyz`.
    let layout = [2, 4, 0, 1, 1, 0, b'!', 4, 0, 2, 3, 4, 7, 3, 0];
    let code = [&[3, 15, 2, 2, 5, 5][..], &layout, b"abx\x01\x01"].concat();
    assert_eq!(decode(&code, 10).unwrap(), b"ab!b!b!xyz");
    assert_eq!(decode(b"\x04hi", 2).unwrap(), b"hi");
    for (at, value, cause) in [
        (3, 3, "no branch number 3"),
        (4, 11, "is 11, but must be from 1 to 10"),
        (15, 4, "is 4, but must be from 1 to 3"),
        (18, 8, "no filter number 8"),
        (19, 4, "is 4, but must be from 0 to 3"),
    ] {
        let mut damaged = code.clone();
        damaged[at] = value;
        let error = decode(&damaged, 10).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_branch_is_taken_if_it_saves_more_than_its_toll() {
    let text = samples::text(600_000, 1);
    assert_eq!((coded(&text, 30).1, coded(&text, 4000).1), (vec![1], vec![0]));
}

#[test]
fn each_kind_of_data_gets_its_own_coding() {
    let (text, noise) = (samples::text(400_000, 1), samples::random(100_000, 1));
    let (code, branches) = coded(&[&text[..], &walk(200_000), &[0; 4096], &noise].concat(), 50);
    assert!(branches.contains(&1), "{branches:?}");
    let apart = coded(&text, 50).0.len() + coded(&walk(200_000), 50).0.len() + noise.len();
    let steps = coded(&walk(200_000), 50).0.len();
    assert!(steps < 200_000 / 4 + 6000, "{steps}");
    assert!(code.len() < apart + 40_000, "{} and {apart}", code.len());
}

#[test]
fn noise_is_stored_without_its_repeats() {
    let mut noise = samples::random(100_000, 1);
    noise.copy_within(1000..1500, 70_000);
    let (code, branches) = coded(&noise, 0);
    assert!(branches.is_empty() && (99_500..99_600).contains(&code.len()), "{}", code.len());
}

#[test]
fn damage_to_a_layout_is_survived() {
    let input =
        [samples::text(20_000, 1), walk(40_000), samples::random(9000, 1)].concat().repeat(2);
    let code = coded(&input, 0).0;
    for at in 0..48 {
        for value in [0, 1, 2, 7, 0x7f, 0xff] {
            let mut damaged = code.clone();
            damaged[at] = value;
            assert!(decode(&damaged, input.len()).map_or(true, |it| it.len() == input.len()));
        }
    }
}

#[test]
fn impossible_switches_are_refused() {
    static TWICE: &[Entry] = &[Entry::of::<Steps>(7), Entry::of::<Steps>(7)];
    let plain = || vec![Branch::new("plain", || Chain::builder().coder(Plain)).unwrap()];
    assert!(Switch::new(TWICE, plain()).unwrap_err().to_string().contains("id 7 is taken"));
    assert!(Switch::new(FILTERS, vec![]).unwrap_err().to_string().contains("branches"));
}
