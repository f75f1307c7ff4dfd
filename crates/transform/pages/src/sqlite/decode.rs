//! Putting pages together again. The [parent module](super) gives the format.

use super::page::{
    HEADER, MAX_COLUMNS, MAX_PAGE, MIN_PAGE, TABLE_LEAF, put_varint, value_len, varint_len,
};
use super::{OWN_COLUMNS, OWN_POINTER, OWN_ROW_ID, ROW_ID_MASK, TERMINATED_TEXT};
use presskit_core::Result;
use presskit_filter_kit::buffers::{
    Cursor, PARTS, check_used, misfit, split_parts, take_byte, take_bytes, take_number,
    take_parameter,
};
use presskit_filter_kit::lines::find;

/// A column of the latest cell that had it.
#[derive(Clone, Copy, Debug, Default)]
struct Value<'a> {
    serial_type: u32,
    /// The bytes that it shares with the value before it, and those that follow them.
    shared: usize,
    rest: &'a [u8],
    /// Where in the page it was written.
    start: usize,
}

#[derive(Debug)]
struct Decoder<'a> {
    stream: &'a [u8],
    parts: [&'a [u8]; PARTS],
    columns: usize,
    row_id: u64,
}

pub(super) fn decode(mut stream: &[u8], mut side: &[u8], output: &mut [u8]) -> Result<()> {
    let page_size = take_parameter(&mut side, MIN_PAGE, MAX_PAGE)?;
    let parts = split_parts(&mut stream, &mut side)?;
    let mut decoder = Decoder { stream, parts, columns: 0, row_id: 0 };
    for page in output.chunks_mut(page_size) {
        match if page.len() == page_size { take_byte(&mut decoder.stream)? } else { 0 } {
            0 => page.copy_from_slice(take_bytes(&mut decoder.stream, page.len())?),
            page_type => decoder.leaf(page_type, page)?,
        }
    }
    check_used(&decoder.parts)?;
    check_used(&[decoder.stream, side])
}

impl<'a> Decoder<'a> {
    fn leaf(&mut self, page_type: u8, page: &mut [u8]) -> Result<()> {
        let count = take_parameter(&mut self.stream, 1, (page.len() - HEADER) / 2)?;
        let front_coded = take_number(&mut self.stream)?;
        self.sparse(page)?;
        page[0] = page_type;
        page[3..5].copy_from_slice(&(count as u16).to_be_bytes());

        let mut values = [Value::default(); MAX_COLUMNS];
        let (mut start, mut room) = (page.len(), page.len());
        for index in 0..count {
            let flags = take_byte(&mut self.stream)?;
            if flags & OWN_COLUMNS != 0 {
                self.columns = take_parameter(&mut self.stream, 0, MAX_COLUMNS)?;
            }
            let row_id = (page_type == TABLE_LEAF).then(|| self.next_row_id(flags)).transpose()?;
            let values = &mut values[..self.columns];
            let (header, payload) = self.values(values, front_coded)?;
            let size = varint_len(payload as u64) + row_id.map_or(0, varint_len) + payload;
            // The cells of a page fit in it together, which bounds the work that a page can ask for.
            room = room.checked_sub(size).ok_or_else(misfit)?;
            start = match flags & OWN_POINTER {
                0 => start.checked_sub(size).ok_or_else(misfit)?,
                _ => take_parameter(&mut self.stream, 0, page.len() - size)?,
            };
            page[HEADER + 2 * index..][..2].copy_from_slice(&(start as u16).to_be_bytes());

            let at = put_varint(payload as u64, page, start);
            let at = row_id.map_or(at, |row_id| put_varint(row_id, page, at));
            page[at] = header as u8;
            let (mut type_at, mut at) = (at + 1, at + header);
            for value in values {
                type_at = put_varint(value.serial_type.into(), page, type_at);
                let before = core::mem::replace(&mut value.start, at);
                if value.shared > 0 {
                    page.copy_within(before..before + value.shared, at);
                }
                at += value.shared;
                if !value.rest.is_empty() {
                    page[at..at + value.rest.len()].copy_from_slice(value.rest);
                }
                at += value.rest.len();
            }
        }
        Ok(())
    }

    fn sparse(&mut self, page: &mut [u8]) -> Result<()> {
        let mut page = Cursor::new(page);
        while page.at < page.output.len() {
            page.repeat(0, take_parameter(&mut self.stream, 0, MAX_PAGE)?)?;
            let len = take_parameter(&mut self.stream, 0, MAX_PAGE)?;
            page.transfer(&mut self.stream, len)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn next_row_id(&mut self, flags: u8) -> Result<u64> {
        let step = if flags & OWN_ROW_ID != 0 { take_number(&mut self.stream)? } else { 1 };
        self.row_id = self.row_id.wrapping_add(step) & ROW_ID_MASK;
        Ok(self.row_id)
    }

    /// Reads the values of a cell. Returns the sizes of its header and of its whole payload.
    #[inline(always)]
    fn values(&mut self, values: &mut [Value<'a>], front_coded: u64) -> Result<(usize, usize)> {
        let (mut header, mut bodies) = (1, 0);
        for (at, value) in values.iter_mut().enumerate() {
            let part = &mut self.parts[at.min(PARTS - 1)];
            value.serial_type = take_parameter(part, 0, 2 * MAX_PAGE + 13)? as u32;
            if front_coded >> at & 1 == 1 {
                value.shared = take_parameter(part, 0, value.shared + value.rest.len())?;
            }
            if value.serial_type == TERMINATED_TEXT {
                let len = find(part, 0).filter(|&len| len < MAX_PAGE).ok_or_else(misfit)?;
                (value.rest, *part) = (&part[..len], &part[len + 1..]);
                value.serial_type += 2 * (value.shared + len) as u32;
            } else {
                let len = value_len(value.serial_type).checked_sub(value.shared);
                value.rest = take_bytes(part, len.ok_or_else(misfit)?)?;
            }
            header += varint_len(value.serial_type.into());
            bodies += value.shared + value.rest.len();
        }
        Ok((header, header + bodies))
    }
}
