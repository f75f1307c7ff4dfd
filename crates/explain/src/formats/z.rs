//! `.Z`, the format of Unix `compress`.

use super::reader::Reader;

const CLEAR: usize = 256;
const NARROWEST: usize = 9;

pub(super) fn read(reader: &mut Reader<'_>) {
    let flags = reader.bytes_number(3) >> 16;
    let (bits, has_clear) = (flags % 32, flags >= 0x80);
    let clear = if has_clear { "code 256 clears the table" } else { "there is no clear code" };
    reader.step(0, format_args!("the magic number; codes have up to {bits} bits, and {clear}"));

    let first = 256 + usize::from(has_clear);
    // The length of each phrase that was added, and the start and length of the last that was read.
    let (mut added, mut previous) = (Vec::new(), None);
    // Codes come in groups of eight, counted from the last change of width.
    let (mut width, mut origin) = (NARROWEST, reader.at);
    while reader.has(width) {
        let code = reader.number(width);
        let next_width = if has_clear && code == CLEAR {
            reader.step(0, "code 256 clears the table");
            (added, previous) = (Vec::new(), None);
            NARROWEST
        } else {
            let start = reader.done;
            let new = previous.filter(|_| first + added.len() < 1 << bits);
            added.extend(new.map(|(_, len)| len + 1));
            let len = code.checked_sub(first).and_then(|nth| added.get(nth).copied()).unwrap_or(1);
            let phrase = reader.quoted(start, len);
            match new {
                Some((from, before)) => {
                    let (new, number) = (reader.quoted(from, before + 1), first + added.len() - 1);
                    reader.step(
                        len,
                        format_args!("code {code} is {phrase}; add {new} as code {number}"),
                    );
                }
                None => reader.step(len, format_args!("code {code} is {phrase}")),
            }
            previous = Some((start, len));
            // `compress` widens its codes once before it first looks at its limit.
            if first + added.len() < 1 << width || width == bits.max(NARROWEST + 1) {
                continue;
            }
            width + 1
        };
        let used = reader.at - origin;
        reader.pad(used.next_multiple_of(8 * width) - used);
        (width, origin) = (next_width, reader.at);
    }
    if reader.has(0) {
        reader.pad(width);
    }
}
