//! ITU-T V.42bis.
//!
//! A codeword has at least nine bits, so no byte completes two. Its string is therefore what the format's decoder
//! writes when it is given that byte, and no second dictionary is needed.

use super::reader::Reader;
use presskit::Flush;

const FIRST_WIDTH: usize = 9;
/// What is added to the escape character each time that it occurs in the text.
const ESCAPE_STEP: u8 = 51;

pub(super) fn read(reader: &mut Reader<'_>) {
    let (mut is_compressed, mut width, mut escape, mut fed) = (false, FIRST_WIDTH, 0u8, 0);
    while reader.has(if is_compressed { width } else { 8 }) {
        let value = reader.number(if is_compressed { width } else { 8 });
        let command = (!is_compressed && value == usize::from(escape)).then(|| reader.number(8));
        let end = reader.at.div_ceil(8).min(reader.data.len());
        let piece = &reader.data[std::mem::replace(&mut fed, end)..end];
        let mut string = [0; 256];
        let len =
            reader.decoder.process(piece, &mut string, Flush::None).map_or(0, |done| done.written);
        match (is_compressed, command, value) {
            (false, None, _) => reader.step(1, "a byte as it is, in transparent mode"),
            (false, Some(0), _) => {
                reader.step(0, "the escape character and ECM: enter compressed mode");
                is_compressed = true;
            }
            (false, Some(1), _) => reader.step(1, "the escape character and EID: it is data"),
            (false, ..) => {
                reader.step(0, "the escape character and RESET: start again");
                (width, escape) = (FIRST_WIDTH, 0);
            }
            (true, _, 0 | 1) => {
                reader.step(
                    0,
                    ["ETM: enter transparent mode", "FLUSH: go on at the next byte"][value],
                );
                reader.align();
                is_compressed = value == 1;
            }
            (true, _, 2) => {
                width += 1;
                reader.step(0, format_args!("STEPUP: codewords now have {width} bits"));
            }
            (true, ..) => {
                let string = reader.quoted(reader.done, len);
                reader.step(len, format_args!("codeword {value} is {string}"));
            }
        }
        for &byte in &string[..len] {
            escape = if byte == escape { escape.wrapping_add(ESCAPE_STEP) } else { escape };
        }
    }
    if reader.has(0) {
        reader.align();
    }
}
