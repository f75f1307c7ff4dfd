//! The format of PKWARE's Data Compression Library.

use super::reader::{Code, Reader};
use presskit_implode::dcl::tables::{
    DISTANCE_BITS, END_LENGTH, LENGTH_BASES, LENGTH_BITS, LENGTH_EXTRA_BITS, LITERAL_BITS,
    low_bits_for,
};

pub(super) fn read(reader: &mut Reader<'_>) {
    let is_coded = reader.bytes_number(1) == 1;
    reader.note(if is_coded { "literals are in the fixed code" } else { "literals take 8 bits" });
    let low_bits = reader.bytes_number(1) as u32;
    reader.step(
        0,
        format_args!(
            "a distance has {low_bits} low bits, for a window of {} bytes",
            64 << low_bits
        ),
    );

    let [literals, lengths, distances] = [&LITERAL_BITS[..], &LENGTH_BITS, &DISTANCE_BITS]
        .map(|lengths| Code::new(lengths).flipped());
    while reader.has(1) {
        if reader.number(1) == 0 {
            let byte = if is_coded { reader.symbol(&literals) } else { reader.number(8) };
            reader.literal(byte);
            continue;
        }
        let class = reader.symbol(&lengths);
        let (base, extra) =
            (LENGTH_BASES[class], reader.number(LENGTH_EXTRA_BITS[class] as usize) as u32);
        if base + extra == END_LENGTH {
            reader.step(0, format_args!("length {base} + {extra} ends the stream"));
            return reader.align();
        }
        reader.note(format_args!("a match, of length {base} + {extra}"));
        let (high, low_bits) = (reader.symbol(&distances), low_bits_for(base + extra, low_bits));
        let low = reader.number(low_bits as usize);
        let meaning = format_args!("distance {high} × {} + {low} + 1", 1 << low_bits);
        reader.copy((high << low_bits) + low + 1, (base + extra) as usize, meaning);
    }
}
