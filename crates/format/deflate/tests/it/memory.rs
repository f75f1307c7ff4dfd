//! Allocation and the stack.

use crate::support::{ANY, LEVELS, level, mixture};
use presskit_core::conformance::samples;
use presskit_deflate::{Flush, Incremental, Status, gzip, raw};
use presskit_dev::heap::{Counting, check_running_out, measure};

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn a_small_message_needs_little_memory_and_then_no_more() {
    let message = samples::text(1000, 1);
    for effort in LEVELS {
        let (mut code, mut output) = (Vec::with_capacity(2000), Vec::with_capacity(2000));
        let (mut encoder, mut decoder) =
            (gzip::Encoder::new(level(effort)).unwrap(), gzip::Decoder::new(ANY));
        let mut round_trip = || {
            code.clear();
            output.clear();
            encoder.reset();
            decoder.reset();
            encoder.process_all(&message, &mut code).unwrap();
            decoder.process_all(&code, &mut output).unwrap();
            assert!(output == message);
        };
        let (fresh, reused) = (measure(&mut round_trip).1, measure(&mut round_trip).1);
        assert!(
            fresh.peak < 150_000 && reused.allocations == 0,
            "level {effort}: {fresh:?} {reused:?}"
        );
    }
}

/// The peak heap while all of `input` goes through `codec` and is thrown away.
fn peak(mut codec: impl Incremental, mut input: &[u8]) -> usize {
    let mut buffer = vec![0; 1 << 16];
    let drain = || loop {
        let progress = codec.process(input, &mut buffer, Flush::Finish).unwrap();
        input = &input[progress.consumed..];
        if progress.status == Status::Done {
            break;
        }
    };
    measure(drain).1.peak
}

#[test]
fn memory_does_not_grow_with_the_stream() {
    let input = mixture(1 << 19).repeat(8);
    let [short, long] =
        [&input[..1 << 20], &input].map(|input| peak(raw::Encoder::new(level(1)).unwrap(), input));
    assert!(long <= short + short / 20, "{short} and then {long}");

    let code = raw::compress(&input, level(1)).unwrap();
    let used = peak(raw::Decoder::new(ANY), &code);
    assert!(
        raw::decompress(&code, ANY.with_memory(used as u64 - 1)).is_err(),
        "the stated need is too low"
    );
    assert!(raw::decompress(&code, ANY.with_memory(256 << 10)).is_ok());
}

#[test]
fn a_small_stack_is_enough() {
    let input = mixture(50_000);
    let work = move || {
        for effort in [1, 6, 10] {
            let file = gzip::compress(&input, level(effort)).unwrap();
            assert!(gzip::decompress(&file, ANY).unwrap() == input);
        }
    };
    std::thread::Builder::new().stack_size(64 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn running_out_of_memory_is_an_error() {
    let input = mixture(300_000);
    for effort in [1, 6, 10] {
        check_running_out(|| gzip::compress(&input, level(effort)));
    }
    let zeros = vec![0; 3 << 20];
    check_running_out(|| gzip::compress(&zeros, level(0)));
    let file = gzip::compress(&zeros, level(1)).unwrap();
    check_running_out(|| gzip::decompress(&file, ANY));
}
