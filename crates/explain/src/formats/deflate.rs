//! Deflate (RFC 1951), and its framings zlib (RFC 1950) and gzip (RFC 1952).

use super::reader::{Code, Reader};
use crate::text::quoted;

const END_OF_BLOCK: usize = 256;
/// The order in which a header gives the lengths of the code for code lengths.
const LENGTH_ORDER: [usize; 19] =
    [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

pub(super) fn raw(reader: &mut Reader<'_>) {
    let mut is_last = false;
    while !is_last && reader.has(3) {
        is_last = reader.number(1) == 1;
        let block = if is_last { "the last block" } else { "a block" };
        match reader.number(2) {
            0 => {
                reader.step(0, format_args!("{block}, stored"));
                reader.align();
                let len = reader.bytes_number(4) % (1 << 16);
                reader.step(0, format_args!("its length, {len}, and the complement of that"));
                if len > 0 {
                    reader.bytes(len.min(reader.text.len() - reader.done));
                    reader.step(len, "the bytes as they are");
                }
            }
            1 => {
                reader.step(0, format_args!("{block}, in the fixed codes"));
                let lengths = [&[8; 144][..], &[9; 112], &[7; 24], &[8; 8]].concat();
                tokens(reader, &Code::new(&lengths), &Code::new(&[5; 32]));
            }
            _ => {
                reader.step(0, format_args!("{block}, with codes of its own"));
                let [symbols, distances] = codes(reader);
                tokens(reader, &symbols, &distances);
            }
        }
    }
    if reader.has(0) {
        reader.align();
    }
}

/// Reads the header of a block with codes of its own: one for literals and lengths, and one for distances.
fn codes(reader: &mut Reader<'_>) -> [Code; 2] {
    let [symbols, distances, sent] =
        [(257, 5), (1, 5), (4, 4)].map(|(least, bits)| least + reader.number(bits));
    reader.note(format_args!(
        "{symbols} literals and lengths, {distances} distances, {sent} code lengths"
    ));
    let mut lengths = [0; LENGTH_ORDER.len()];
    for &symbol in &LENGTH_ORDER[..sent] {
        lengths[symbol] = reader.number(3) as u8;
        reader.note(format_args!(
            "symbol {symbol} of the code for code lengths has length {}",
            lengths[symbol]
        ));
    }
    reader.step(0, "the lengths of the two codes follow in that code");

    let name = |symbol: usize| match symbol.checked_sub(symbols) {
        Some(symbol) => format!("distance symbol {symbol}"),
        None if symbol < END_OF_BLOCK => format!("'{}'", (symbol as u8).escape_ascii()),
        None => format!("symbol {symbol}"),
    };
    let (code, mut lengths) = (Code::new(&lengths), Vec::new());
    while lengths.len() < symbols + distances {
        let (symbol, first) = (reader.symbol(&code), name(lengths.len()));
        let (len, run) = match symbol {
            16 => (lengths.last().copied().unwrap_or(0), 3 + reader.number(2)),
            17 => (0, 3 + reader.number(3)),
            18 => (0, 11 + reader.number(7)),
            len => (len as u8, 1),
        };
        match run {
            1 => reader.note(format_args!("{first} has length {len}")),
            _ => reader
                .note(format_args!("symbol {symbol}: {run} from {first} on have length {len}")),
        }
        lengths.resize(lengths.len() + run, len);
    }
    let codes = [Code::new(&lengths[..symbols]), Code::new(&lengths[symbols..])];
    for (code, first) in codes.iter().zip([0, symbols]) {
        for (&(len, word), &symbol) in &code.0 {
            reader.note(format_args!("{} is {word:01$b}", name(first + symbol), usize::from(len)));
        }
    }
    reader.step(0, "the tokens follow in those codes");
    codes
}

/// Reads the extra bits of the `class` of a length or a distance, and returns the class's first value and their
/// number. The values start at `least`, and each doubling has `per_doubling` classes.
fn value(
    reader: &mut Reader<'_>,
    class: usize,
    least: usize,
    per_doubling: usize,
) -> (usize, usize) {
    let extra_bits = (class / per_doubling).saturating_sub(1);
    (least + ((class - extra_bits * per_doubling) << extra_bits), reader.number(extra_bits))
}

fn tokens(reader: &mut Reader<'_>, symbols: &Code, distances: &Code) {
    while reader.has(1) {
        let symbol = reader.symbol(symbols);
        let (base, extra) = match symbol {
            ..END_OF_BLOCK => {
                reader.literal(symbol);
                continue;
            }
            END_OF_BLOCK => return reader.step(0, "symbol 256 ends the block"),
            285 => (258, 0),
            _ => value(reader, symbol - 257, 3, 4),
        };
        reader.note(format_args!("symbol {symbol}: length {base} + {extra}"));
        let class = reader.symbol(distances);
        let (near, further) = value(reader, class, 1, 2);
        reader.copy(
            near + further,
            base + extra,
            format_args!("distance symbol {class}: {near} + {further}"),
        );
    }
}

pub(super) fn zlib(reader: &mut Reader<'_>) {
    let header = reader.bytes_number(2);
    reader.step(0, format_args!("deflate, with a window of {} bytes", 256 << (header >> 4 & 7)));
    if header & 0x2000 != 0 {
        reader.bytes(4);
        reader.step(0, "the Adler-32 of the dictionary");
    }
    raw(reader);
    if reader.has(32) {
        reader.bytes(4);
        reader.step(0, "the Adler-32 of the text");
    }
}

pub(super) fn gzip(reader: &mut Reader<'_>) {
    while reader.has(1) && reader.rest().starts_with(&[0x1f, 0x8b]) {
        let flags = reader.bytes_number(4) >> 24;
        reader.note("gzip's magic number, the method deflate, and the flags");
        reader.bytes(6);
        reader.step(0, "the time, the effort and the system");
        if flags & 4 != 0 {
            let len = reader.bytes_number(2);
            reader.note(format_args!("an extra field of {len} bytes follows"));
            reader.bytes(len);
            reader.step(0, "the extra field");
        }
        for (_, what) in [(8, "name"), (16, "comment")].iter().filter(|(flag, _)| flags & flag != 0)
        {
            let text = reader.rest().split(|&byte| byte == 0).next().unwrap_or_default();
            reader.bytes(text.len() + 1);
            reader.step(0, format_args!("the {what} {}", quoted(text, 60)));
        }
        if flags & 2 != 0 {
            reader.bytes(2);
            reader.step(0, "the header's checksum");
        }
        raw(reader);
        if reader.has(64) {
            reader.bytes(4);
            reader.note("the CRC-32 of the text");
            let len = reader.bytes_number(4);
            reader.step(0, format_args!("the length of the text, {len}"));
        }
    }
}
