//! The checks for a [`Chain`], and so for any transform, model or coder.

use super::{for_damaged_copies, for_generated_inputs, samples};
use crate::{Chain, ChainObserver, ErrorKind, Limits, Observer, Stream, Symbols, Threads};
use std::vec::Vec;

/// Checks round trips, reuse, limits, observation and bad input on the chains that `make` returns.
pub fn check_chain(make: impl Fn() -> Chain) {
    let (mut encoder, mut decoder) = (make(), make());
    for (name, input) in samples::edge_cases() {
        let code = round_trip(&mut encoder, &mut decoder, &input, name);
        let mut fresh = make();
        fresh.set_threads(Threads::new(2));
        assert!(
            code == compress(&mut fresh, &input),
            "{name}: a reused chain and a fresh one on threads differ"
        );
    }
    for_generated_inputs(|input| {
        drop(round_trip(&mut encoder, &mut decoder, input, "generated input"))
    });
    check_appending(&mut encoder);
    check_limits(&mut encoder);
    check_observation(&mut encoder);
    check_chain_damage(&mut decoder);
}

/// Checks that every truncation is an error, that damage and noise give an error or bounded output, and
/// that the chain still works afterwards. [`check_chain`] includes this.
pub fn check_chain_damage(chain: &mut Chain) {
    let input = samples::small();
    let code = compress(chain, &input);
    let limits = Limits::default().with_output(4 * input.len() as u64);
    let mut output = Vec::new();
    for len in 0..code.len() {
        assert!(
            chain.decompress(&code[..len], &mut output, limits).is_err(),
            "a cut at {len} went unnoticed"
        );
    }
    let mut survive = |code: &[u8], len: Option<usize>| {
        output.clear();
        let outcome = match len {
            Some(len) => chain.decode_block(code, len, &mut output, limits),
            None => chain.decompress(code, &mut output, limits),
        };
        assert!(output.len() as u64 <= limits.output(), "bad input got round the output limit");
        assert!(outcome.is_ok() || output.is_empty(), "an error left output behind");
    };
    for_damaged_copies(&code, |damaged, _| survive(damaged, None));
    let mut block = &code[..];
    for _ in 0..2 {
        crate::varint::read(&mut block).expect("a message starts with two lengths");
    }
    for len in 0..block.len() {
        survive(&block[..len], Some(input.len()));
        survive(&[&block[..len], &samples::random(40, len as u64)].concat(), Some(input.len()));
    }
    output.clear();
    chain.decompress(&code, &mut output, limits).expect("a chain works again after errors");
    assert!(output == input, "errors left state behind");
}

fn compress(chain: &mut Chain, input: &[u8]) -> Vec<u8> {
    let mut code = Vec::new();
    chain.compress(input, &mut code).expect("any bytes compress");
    code
}

fn round_trip(encoder: &mut Chain, decoder: &mut Chain, input: &[u8], name: &str) -> Vec<u8> {
    let code = compress(encoder, input);
    let mut output = Vec::new();
    if let Err(error) = decoder.decompress(&code, &mut output, Limits::default()) {
        panic!("{name}: {error}");
    }
    assert!(output == input, "{name}: the round trip changed the data");
    code
}

fn check_appending(chain: &mut Chain) {
    let input = samples::small();
    let (mut code, mut output) = (b"kept".to_vec(), b"kept".to_vec());
    chain.compress(&input, &mut code).expect("any bytes compress");
    assert!(code == [b"kept", &compress(chain, &input)[..]].concat(), "compressing must append");
    chain.decompress(&code[4..], &mut output, Limits::default()).expect("the code is sound");
    assert!(output == [b"kept", &input[..]].concat(), "decompressing must append");
}

fn check_limits(chain: &mut Chain) {
    let input = samples::text(1000, 5);
    let code = compress(chain, &input);
    let memory = chain.memory(input.len()).decompress;
    let mut kind =
        |limits| chain.decompress(&code, &mut Vec::new(), limits).err().map(|error| error.kind());
    assert_eq!(
        kind(Limits::NONE.with_output(1000).with_memory(memory)),
        None,
        "exact limits must pass"
    );
    assert_eq!(kind(Limits::NONE.with_output(999)), Some(ErrorKind::OutputLimit));
    assert_eq!(kind(Limits::NONE.with_memory(memory - 1)), Some(ErrorKind::MemoryLimit));
}

/// Checks that the steps of each stage account for all of its input and all of its streams.
#[derive(Default)]
struct Auditor {
    stage: usize,
    unconsumed: usize,
    emitted: Vec<usize>,
    steps: usize,
}

impl Observer for Auditor {
    fn wants_notes(&self) -> bool {
        true
    }

    fn note(&mut self, text: core::fmt::Arguments<'_>) {
        assert!(!std::format!("{text}").contains(char::is_control), "a note is one printable line");
    }

    fn emit(&mut self, stream: usize, count: usize) {
        self.emitted.resize(self.emitted.len().max(stream + 1), 0);
        self.emitted[stream] += count;
    }

    fn step(&mut self, consumed: usize) {
        self.unconsumed =
            self.unconsumed.checked_sub(consumed).expect("steps cover more than the input");
        self.steps += 1;
    }
}

impl ChainObserver for Auditor {
    fn begin(&mut self, stage: usize, _: Option<(usize, usize)>, input: Symbols<'_>) {
        *self = Self { stage, unconsumed: input.len(), ..Self::default() };
    }

    fn end(&mut self, streams: &[Stream], _: usize) {
        if self.steps > 0 {
            assert_eq!(self.unconsumed, 0, "stage {}: steps must cover the input", self.stage);
            let lens: Vec<_> = streams.iter().map(|stream| stream.symbols().len()).collect();
            self.emitted.resize(self.emitted.len().max(lens.len()), 0);
            assert_eq!(self.emitted, lens, "stage {}: steps must emit every symbol", self.stage);
        }
    }
}

fn check_observation(chain: &mut Chain) {
    let input = samples::small();
    let (mut quiet, mut observed) = (Vec::new(), Vec::new());
    chain.encode_block(&input, &mut quiet).expect("any bytes compress");
    chain
        .explain_block(&input, &mut observed, &mut Auditor::default())
        .expect("any bytes compress");
    assert!(quiet == observed, "observing changed the output");
}
