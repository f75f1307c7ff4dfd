//! Allocation, the stack, and streams of many chunks.

use presskit_core::conformance::samples;
use presskit_dev::heap::{Counting, check_running_out, measure};
use presskit_implode::dcl::{self, DclOptions};
use presskit_implode::zip::{self, ZipOptions};
use presskit_implode::{ErrorKind, Incremental, Limits};

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// An encoder and a decoder for each format.
fn pairs(level: u32, limits: Limits) -> [[Box<dyn Incremental + Send>; 2]; 2] {
    let (dcl_options, zip_options) =
        (DclOptions::default().level(level), ZipOptions::default().level(level));
    [
        [Box::new(dcl::Encoder::new(dcl_options).unwrap()), Box::new(dcl::Decoder::new(limits))],
        [
            Box::new(zip::Encoder::new(zip_options).unwrap()),
            Box::new(zip::Decoder::new(zip_options, limits).unwrap()),
        ],
    ]
}

#[test]
fn a_small_message_needs_little_memory_and_then_no_more() {
    let message = samples::text(1000, 1);
    for [mut encoder, mut decoder] in
        [1, 9].into_iter().flat_map(|level| pairs(level, Limits::default()))
    {
        let mut buffers = [(); 2].map(|()| Vec::with_capacity(8000));
        let mut round_trip = || {
            buffers.iter_mut().for_each(Vec::clear);
            let [code, output] = &mut buffers;
            [&mut encoder, &mut decoder].into_iter().for_each(Incremental::reset);
            encoder
                .process_all(&message, code)
                .and_then(|_| decoder.process_all(code, output))
                .unwrap();
            assert!(*output == message);
        };
        assert!(measure(&mut round_trip).1.peak < 200_000);
        assert_eq!(measure(&mut round_trip).1.allocations, 0);
    }
}

#[test]
fn a_long_stream_needs_no_more_than_the_stated_memory_and_a_small_stack() {
    const STATED: usize = 128 << 10;
    // The later chunks have literals that the first, which sets the codes, does not.
    let input = [samples::text(600_000, 1), samples::random(30_000, 1), vec![0; 500_000]].concat();
    let work = move || {
        for [mut encoder, mut decoder] in pairs(2, Limits::default().with_memory(STATED as u64)) {
            let (mut code, mut output) = (Vec::new(), Vec::with_capacity(2 * input.len()));
            encoder.process_all(&input, &mut code).unwrap();
            assert!(measure(|| decoder.process_all(&code, &mut output).unwrap()).1.peak <= STATED);
            assert!(output == input);
        }
    };
    std::thread::Builder::new().stack_size(64 << 10).spawn(work).unwrap().join().unwrap();
    for [_, mut decoder] in pairs(2, Limits::default().with_memory(STATED as u64 - 1)) {
        assert_eq!(
            decoder.process_all(&[0, 4], &mut Vec::new()).unwrap_err().kind(),
            ErrorKind::MemoryLimit
        );
    }
}

#[test]
fn running_out_of_memory_is_an_error() {
    let input = [samples::text(200_000, 1), samples::random(100_000, 1)].concat();
    for level in [1, 6] {
        check_running_out(|| dcl::compress(&input, DclOptions::default().level(level)));
    }
    let code = dcl::compress(&vec![0; 3 << 20], DclOptions::default().level(1)).unwrap();
    check_running_out(|| dcl::decompress(&code, Limits::default()));
}
