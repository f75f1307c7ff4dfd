//! The filters of the list, each given input that a switch would never give it.

use presskit_bcj::{Arm, Arm64, Power, RiscV, Thumb, X86, X86Split};
use presskit_core::conformance::{bytes, config};
use presskit_delta::{Columns, Delta, Fields, Floats, Samples, Sound};
use presskit_dev::synthetic;
use presskit_filter::{FILTERS, Result};
use presskit_filter_kit::{Buffers, Chunk, Filter, Span};
use presskit_pages::Sqlite;
use presskit_text::{Front, Indent, Reflow, Unwrap, Utf8, Utf16};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use std::sync::Arc;

type Decode = fn(&[u8], &[u8], &mut [u8]) -> Result<()>;
/// A form of a filter, with its decoder.
type Codec = (Arc<dyn Filter + Send>, Decode);

fn of<F: Filter + Send + 'static>(filter: F) -> Codec {
    (Arc::new(filter), F::decode)
}

/// Returns the stream and the side data for `input`, and checks that it comes back.
fn coded((filter, decode): Codec, input: &[u8]) -> (Vec<u8>, Vec<u8>) {
    coded_by(&*filter, decode, input)
}

fn coded_by(filter: &dyn Filter, decode: Decode, input: &[u8]) -> (Vec<u8>, Vec<u8>) {
    let (mut buffers, mut restored) = (Buffers::default(), vec![0x55; input.len()]);
    filter.encode(input, 0x100, &mut buffers);
    decode(&buffers.stream, &buffers.side, &mut restored).unwrap();
    assert!(restored == input, "{filter} changed {}", input.escape_ascii());
    (buffers.stream, buffers.side)
}

#[track_caller]
fn check(codec: Codec, input: &[u8], stream: &[u8], side: &[u8]) {
    let shown = |bytes: &[u8]| format!("{}", bytes.escape_ascii());
    let found = coded(codec, input);
    assert_eq!((shown(&found.0), &found.1[..]), (shown(stream), side));
}

/// In each example the code starts at the address 0x100, and its first two instructions have the target 0x200.
#[test]
fn calls_of_one_function_become_alike() {
    let words = |words: &[u32], order: fn(u32) -> [u8; 4]| -> Vec<u8> {
        words.iter().copied().flat_map(order).collect()
    };
    let (little, big) = (u32::to_le_bytes, u32::to_be_bytes);
    // Arm counts from eight bytes after the call, and Thumb from four. `mov r0, r1` is not a call.
    let arm = words(&[0xeb00_003e, 0xeb00_003d, 0xe1a0_0001], little);
    check(of(Arm), &arm, &words(&[0xeb00_007e, 0xeb00_007e, 0xe1a0_0001], big), &[0x80, 2]);
    // `bl`, `nop`, `bl`, and a `blx` at 0x10a, which counts as if it were at 0x108.
    let thumb = b"\0\xf0\x7e\xf8\0\xbf\0\xf0\x7b\xf8\0\xf0\x7a\xe8";
    check(of(Thumb), thumb, b"\0\xf0\xfe\xf8\0\xbf\0\xf0\xfe\xf8\0\xf0\xfe\xe8", &[0x80, 2]);
    // `bl`, `bl`, and a plain `b`.
    let (power, alike) =
        ([0x4800_0101, 0x4800_00fd, 0x4800_0010], [0x4800_0201, 0x4800_0201, 0x4800_0010]);
    check(of(Power { big_endian: true }), &words(&power, big), &words(&alike, big), &[1, 0x80, 2]);
    check(
        of(Power { big_endian: false }),
        &words(&power, little),
        &words(&alike, big),
        &[0, 0x80, 2],
    );
    // `jal ra` twice, and `auipc ra, 1` with `jalr ra, -8(ra)` at 0x108, whose target is 0x1100.
    let riscv = words(&[0x1000_00ef, 0x0fc0_00ef, 0x0000_1097, 0xff80_80e7], little);
    check(of(RiscV), &riscv, b"\xef\0\x01\0\xef\0\x01\0\x97\x70\x0e\x08\0\0\x11\0", &[0x80, 2]);
}

#[test]
fn utf16_becomes_what_the_standard_library_makes_of_it() {
    let text = "\u{feff}plain, да, 中";
    for (big_endian, order) in [(false, u16::to_le_bytes as fn(u16) -> _), (true, u16::to_be_bytes)]
    {
        let units: Vec<u8> = text.encode_utf16().flat_map(order).collect();
        check(of(Utf16 { big_endian }), &units, text.as_bytes(), &[big_endian.into()]);
    }
    // A lone surrogate, and an odd byte.
    check(of(Utf16 { big_endian: false }), b"\0\xd8!", b"\xed\xa0\x80!", &[0]);
}

#[test]
fn a_channel_that_copies_another_leaves_only_zeros() {
    let mono = synthetic::named("mono").unwrap();
    let stereo: Vec<u8> =
        mono.as_chunks::<2>().0.iter().flat_map(|it| [*it; 2]).flatten().collect();
    let (linked, lead) = Samples::fit(Span { bytes: &stereo, ..Span::default() }).pop().unwrap();
    let stream = coded(of(linked), &stereo[lead..]).0;
    assert!(linked.to_string().starts_with("16-bit samples, 2 linked to a frame"), "{linked}");
    assert!(stream.iter().skip(1).step_by(2).all(|&error| error == 0));
}

#[test]
fn worked_examples_of_text() {
    let words = b"walk\nwalked\nwalking\nwall";
    check(of(Front::Kept), words, b"\0walk\n\x04ed\n\x04ing\n\x03l", &[0]);
    check(of(Front::Dropped), words, b"\0walk\n\x01ed\n\x03ing\n\x05l", &[1]);

    let fasta = b">one long\r\nACGT\r\nACGT\r\nA\r\n>2\r\nACGT";
    let unwrap = of(Unwrap::new(4, true).unwrap());
    check(unwrap, fasta, b">one long\r\nACGTACGTA\r\n>2\r\nACGT", &[4, 1, 0, 4]);

    let code = b"a {\n  b\n\n  c\n  \n}\n\x80";
    check(of(Indent { byte: b' ' }), code, b"a {\n\x84b\n\nc\n\x80\n\x83}\n\x80\x80", b" ");

    // Two items teach that `-` is followed by an indentation of 2. The last line is too long.
    let list = b"- one two\n  three\n- four and\n  five six\n  seven\nan overlong line\n";
    let joined = b"- one two three\n- four and five six seven\nan overlong line\n";
    check(of(Reflow::new(10, "\n").unwrap()), list, joined, &[10, 0, 1, 1, 2, 5]);
}

#[test]
fn characters_get_shorter_codes() {
    // U+0430 is 945 after U+007F, U+0434 is 4 after that, and U+4E2D 18,937 more. The rest is not valid.
    let text = ["да 中".as_bytes(), b"\xe0\x80\xd0"].concat();
    check(
        of(Utf8::new(&text)),
        &text,
        b"\xb1\x07\x04\xf9\x93\x01\x81\x80 \x82\xff\xe0\xff\x80\xff\xd0",
        &[3, 0],
    );

    // There are more characters here than codes: 79 are common, 12,288 rare, and the rest stay as bytes.
    let every: String = ('\u{80}'..'\u{4000}').collect();
    assert_eq!(coded(of(Utf8::new(every.as_bytes())), every.as_bytes()).1, [79, 0x80, 96]);
}

#[test]
fn corrections_are_remembered() {
    // Adding an offset leaves rounding errors, which are the same whenever a value comes again.
    let value = |i: i32| (i % 64 * 37 + 9000) as f32 / 1000.0 - 8.0;
    let input: Vec<u8> = (0..1024).flat_map(|i| value(i).to_le_bytes()).collect();
    let first: Vec<u8> = (0..128).flat_map(|i| (i as f32 / 1000.0).to_le_bytes()).collect();
    let tags = coded(of(Floats::new(false, 64).unwrap()), &[first, input].concat()).0;
    assert!(
        tags[..64].iter().any(|&tag| tag != 0) && tags[64..].iter().all(|&tag| tag == 0),
        "{tags:?}"
    );
}

#[test]
fn worked_examples_of_code_and_tables() {
    // Two calls of 0x200, a jump, an operand at 0x120, and an E8 that is no call.
    let code =
        b"\xe8\xfb\0\0\0\xe8\xf6\0\0\0\x0f\x84\x34\x12\0\0\x8b\x05\x0a\0\0\0\xe8\x01\x02\x03\x44";
    let stream = b"\xe8\0\xe8\0\x0f\x84\0\x8b\x05\0\xe8\x02\x01\x02\x03\x44\0\x02\0\0\x02\0\x12\x34\0\x01\x20";
    check(of(X86Split), code, stream, &[0x80, 2, 6, 2, 3]);

    let records = [[1000u32, 0, 1], [1008, 0, 60], [1016, 0, 1], [1024, 0, 60]];
    let table: Vec<u8> =
        records.as_flattened().iter().flat_map(|word| word.to_le_bytes()).chain([9]).collect();
    check(
        of(Fields::new(3).unwrap()),
        &table,
        &[1, 0, 2, 0xd0, 0x0f, 1, 16, 60, 16, 1, 16, 60, 9],
        &[3],
    );
}

#[test]
fn a_worked_example_of_a_page() {
    // Rows 1 and 2 of a table: ("ab", 7) and ("c", NULL).
    let mut page = [0; 512];
    page[..12].copy_from_slice(&[13, 0, 0, 0, 2, 1, 242, 0, 1, 248, 1, 242]);
    page[498..].copy_from_slice(b"\x04\x02\x03\x0f\0c\x06\x01\x03\x11\x01ab\x07");
    let stream = b"\x0d\x02\0\x05\x02\x01\xf2\xf9\x03\0\x01\x02\0\x0dab\0\x0dc\0\x01\x07\0";
    check(
        of(Sqlite::new(512).unwrap()),
        &page,
        stream,
        &[[0x80, 4, 7, 3].as_slice(), &[0; 14]].concat(),
    );
}

/// Reads the side data of sound and of floats a bit at a time, as their modules describe it.
struct PlainBits<'a> {
    bytes: &'a [u8],
    at: usize,
    sum: i64,
}

impl PlainBits<'_> {
    fn field(&mut self, bits: u32) -> i64 {
        let bit = |at: usize| i64::from(self.bytes[at / 8] >> (at % 8) & 1);
        let value = (0..bits as usize).map(|i| bit(self.at + i) << i).sum();
        self.at += bits as usize;
        value
    }

    fn error(&mut self) -> i64 {
        let k = (self.sum / 16).max(1).ilog2();
        let zeros = (0..24).take_while(|_| self.field(1) == 0).count() as i64;
        let number = if zeros < 24 { (zeros << k) + self.field(k) } else { self.field(26) };
        self.sum += number - self.sum / 16;
        if number % 2 == 0 { number / 2 } else { -(number + 1) / 2 }
    }
}

#[test]
fn sound_matches_a_plain_decoder() {
    let input = synthetic::sized("mono", 4096).unwrap();
    let (stream, side) = coded(of(Sound::new(false, 1, 256).unwrap()), &input);
    assert_eq!((stream.len(), &side[..4]), (0, &[0, 1, 0x80, 2][..]));
    // The source adds noise from −100 to 100, which is 7.65 bits a sample.
    assert!(side.len() * 8 < 2048 * 85 / 10, "{}", side.len());

    let (mut bits, mut samples) = (PlainBits { bytes: &side[4..], at: 0, sum: 256 }, vec![0; 16]);
    for _ in 0..8 {
        assert_eq!(bits.field(1), 1);
        let mut weights: Vec<i64> = Vec::new();
        for index in 0..bits.field(5) {
            let width = 7 - (index as u32 / 2).min(2);
            let q = bits.field(width) << (64 - width) >> (64 - width);
            let rest = 1.0 - q.abs() as f64 / f64::from(1 << (width - 1));
            let k = q.signum() * ((1.0 - rest * rest) * f64::from(1 << 22)) as i64;
            let stepped =
                weights.iter().zip(weights.iter().rev()).map(|(a, b)| a - ((k * b) >> 22));
            weights = stepped.chain([k]).collect();
        }
        for _ in 0..256 {
            let sum: i64 =
                weights.iter().zip(samples.iter().rev()).map(|(w, x)| (w >> 8) * x).sum();
            samples.push(((sum + (1 << 13)) >> 14) + bits.error());
        }
    }
    assert!(samples[16..].iter().flat_map(|&sample| (sample as i16).to_le_bytes()).eq(input));
}

#[test]
fn floats_become_their_numerators() {
    // Thousandths on a straight line, and one missing value.
    let value = |i: i32| if i == 100 { f32::NAN } else { (-77 * i) as f32 / 1000.0 };
    let input: Vec<u8> = (0..128).flat_map(|i| value(i).to_le_bytes()).collect();
    let (stream, side) = coded(of(Floats::new(false, 200).unwrap()), &input);
    assert_eq!(stream, [&[0; 100][..], &[255], &f32::NAN.to_be_bytes(), &[0; 27]].concat());
    let mut bits = PlainBits { bytes: &side[3..], at: 0, sum: 256 };
    let header = [2, 1, 20, 3].map(|width| bits.field(width));
    assert_eq!(header, [2, 1, 999, 2], "tagged, a divisor of 1000, and the predictor 2W - WW");
    assert_eq!([(); 5].map(|()| bits.error()), [0, -77, 0, 0, 0]);
}

fn any_codec() -> impl Strategy<Value = Codec> {
    let sound = (any::<bool>(), 1..=2usize, select(&[16, 256, 1024]));
    prop_oneof![
        code_codec(),
        (1..=16usize).prop_map(|count| of(Fields::new(count).unwrap())),
        (1..40usize).prop_map(|width| of(Delta::new(width).unwrap())),
        (1..40usize).prop_map(|width| of(Columns::new(width).unwrap())),
        sound.prop_map(|(order, channels, frame)| of(Sound::new(order, channels, frame).unwrap())),
        (any::<bool>(), 2..300usize).prop_map(|(order, row)| of(Floats::new(order, row).unwrap())),
        select(&[512, 1024]).prop_map(|size| of(Sqlite::new(size).unwrap())),
        text_codec(),
    ]
}

fn code_codec() -> impl Strategy<Value = Codec> {
    let [big, little] = [true, false].map(|big_endian| of(Power { big_endian }));
    let x86 = [of(X86Split), of(X86::Bits32), of(X86::Bits64)];
    select([&x86[..], &[of(Arm64::default()), of(Arm), of(Thumb), of(RiscV), big, little]].concat())
}

fn text_codec() -> impl Strategy<Value = Codec> {
    prop_oneof![
        select(&[Front::Kept, Front::Dropped]).prop_map(of),
        (1..6usize, any::<bool>()).prop_map(|(width, crlf)| of(Unwrap::new(width, crlf).unwrap())),
        (1..14usize, select(&["\n", "\r\n", " \n", " \r\n"]))
            .prop_map(|(width, ending)| of(Reflow::new(width, ending).unwrap())),
        select(b" \t").prop_map(|byte| of(Indent { byte })),
        Just(of(Utf8::new("д中".as_bytes()))),
        any::<bool>().prop_map(|big_endian| of(Utf16 { big_endian })),
    ]
}

fn joined(pieces: &'static [&'static [u8]]) -> impl Strategy<Value = Vec<u8>> {
    prop::collection::vec(select(pieces), 0..80).prop_map(|pieces| pieces.concat())
}

/// A filter with the start of an input that suits it.
fn suited() -> impl Strategy<Value = (Codec, Vec<u8>)> {
    let cases = vec![
        (of(X86Split), "x86-64"),
        (of(Fields::new(6).unwrap()), "relocations"),
        (of(Sound::new(true, 2, 256).unwrap()), "stereo"),
        (of(Floats::new(true, 60).unwrap()), "grid"),
        (of(Sqlite::new(1024).unwrap()), "sqlite"),
        (of(Front::Dropped), "sorted"),
        (of(Unwrap::new(60, false).unwrap()), "fasta"),
        (of(Reflow::new(72, "\r\n").unwrap()), "wrapped"),
        (of(Indent { byte: b' ' }), "indented"),
        (of(Utf8::new(&synthetic::sized("scripts", 2000).unwrap())), "scripts"),
    ];
    (select(cases), 1100..4200usize).prop_map(|((codec, name), len)| {
        (codec, synthetic::sized(name, len).unwrap().split_off(if name == "grid" { 5 } else { 0 }))
    })
}

fn damage() -> impl Strategy<Value = Vec<(Index, u8)>> {
    prop::collection::vec((any::<Index>(), any::<u8>()), 1..6)
}

proptest! {
    #![proptest_config(config(1500))]

    #[test]
    fn any_bytes_come_back(codec in any_codec(), input in bytes(2500)) {
        coded(codec, &input);
    }

    #[test]
    fn whatever_is_fitted_to_any_bytes_gives_them_back(
        entry in select(FILTERS),
        input in prop_oneof![bytes(2500), suited().prop_map(|(_, input)| input)],
        clue in prop_oneof![0..4u32, 0..2000u32],
    ) {
        Chunk::new(&input, 0).as_ref().map(entry.glance);
        for (filter, _) in (entry.fit)(Span { bytes: &input, origin: 0, clue }) {
            coded_by(&*filter, entry.decode, &input);
        }
    }

    #[test]
    fn any_stream_and_side_data_are_survived(
        entry in select(FILTERS),
        stream in bytes(100),
        side in prop::collection::vec(0..5u8, 0..8),
        extra in 0..2usize,
    ) {
        drop((entry.decode)(&stream, &side, &mut vec![0; stream.len() * (1 + extra)]));
    }

    #[test]
    fn ragged_text_comes_back(
        codec in text_codec(),
        input in joined(&[b"a", b"bc", b"word", b" ", b" ", b"\n", b"\r\n", b" \r\n", b"\n  ", b"\r", b"\t", b"\x80", b"\xbf", b"\xd0", b"\xe0", b"\xe4\xb8", &[b' '; 40]]),
    ) {
        coded(codec, &input);
    }

    #[test]
    fn overlapping_opcodes_come_back(
        codec in code_codec(),
        input in joined(&[b"\xe8", b"\xe9", b"\x0f", b"\x84", b"\x8b", b"\x05", b"\0", b"\0\0", b"\x01", b"\x02", b"\xff", b"\xf0", b"\xf8", b"\xef", b"\x97", b"\x80", b"\xeb", b"\x48"]),
    ) {
        coded(codec, &input);
    }

    #[test]
    fn extreme_numbers_come_back(
        codec in any_codec(),
        pattern in joined(&[b"\xff\x7f", b"\0\x80", b"\x80\0", b"\x7f\xff", b"\0\0", b"\x80\x3f", b"\x7f\x4b", b"\x01\0"]),
    ) {
        coded(codec, &pattern.repeat(16));
    }

    #[test]
    fn damaged_input_comes_back((codec, mut input) in suited(), damage in damage()) {
        let len = input.len();
        damage.iter().for_each(|(at, byte)| input[at.index(len)] = *byte);
        coded(codec, &input);
    }

    #[test]
    fn damaged_code_is_survived((codec, input) in suited(), damage in damage(), cut in any::<Index>()) {
        let (stream, side) = coded(codec.clone(), &input);
        let decode = |stream: &[u8], side: &[u8]| {
            let mut output = vec![0; input.len()];
            codec.1(stream, side, &mut output).map(|()| output)
        };
        let damaged = |bytes: &[u8]| {
            let mut copy = bytes.to_vec();
            for (at, byte) in damage.iter().filter(|_| !bytes.is_empty()) {
                copy[at.index(bytes.len())] = *byte;
            }
            copy
        };
        // Either may give an error or other bytes, but must not panic.
        drop((decode(&damaged(&stream), &side), decode(&stream, &damaged(&side))));
        if !stream.is_empty() {
            prop_assert!(decode(&stream[..cut.index(stream.len())], &side).ok() != Some(input.clone()));
        }
    }
}
