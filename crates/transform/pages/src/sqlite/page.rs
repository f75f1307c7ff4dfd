//! Reading the leaf pages of an SQLite database's B-trees.
//!
//! A leaf page starts with an 8-byte header, whose first byte says whether it belongs to a table or an index and
//! whose bytes 3 and 4 count its *cells*. A 2-byte pointer to each cell follows, in key order. A cell is the size
//! of its payload, the row id if it is in a table, and the payload: the size of a header, the *serial type* of
//! each column, and each column's value. The sizes, ids and types are big-endian varints.

use core::ops::Range;

pub(super) const TABLE_LEAF: u8 = 13;
pub(super) const INDEX_LEAF: u8 = 10;
pub(super) const HEADER: usize = 8;
pub(super) const MIN_PAGE: usize = 512;
pub(super) const MAX_PAGE: usize = 1 << 16;
/// Cells with more columns are not read.
pub(super) const MAX_COLUMNS: usize = 64;

/// One column of a cell.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Column<'a> {
    pub(super) serial_type: u32,
    pub(super) value: &'a [u8],
}

/// Where a cell lies in its page, and what it holds beside its columns.
#[derive(Clone, Debug)]
pub(super) struct Cell {
    pub(super) place: Range<usize>,
    pub(super) row_id: u64,
    pub(super) columns: usize,
}

/// The bytes in a value of a serial type.
#[inline(always)]
pub(super) fn value_len(serial_type: u32) -> usize {
    const NUMBERS: [u8; 12] = [0, 1, 2, 3, 4, 6, 8, 8, 0, 0, 0, 0];
    NUMBERS
        .get(serial_type as usize)
        .map_or_else(|| (serial_type as usize - 12) / 2, |&len| len.into())
}

/// Takes one of SQLite's varints, unless it is padded or has more than 56 bits.
#[inline(always)]
fn take_varint(input: &mut &[u8]) -> Option<u64> {
    let mut value = 0;
    for _ in 0..8 {
        let byte = *input.split_off_first()?;
        value = value << 7 | u64::from(byte & 0x7f);
        if byte < 0x80 {
            return Some(value);
        } else if value == 0 {
            break;
        }
    }
    None
}

/// The bytes that one of SQLite's varints of up to 56 bits takes.
#[inline(always)]
pub(super) fn varint_len(value: u64) -> usize {
    (value | 1).ilog2() as usize / 7 + 1
}

/// Writes one of SQLite's varints at `at`, and returns where it ends.
#[inline(always)]
pub(super) fn put_varint(mut value: u64, page: &mut [u8], at: usize) -> usize {
    let end = at + varint_len(value);
    let mut more = 0;
    for byte in page[at..end].iter_mut().rev() {
        (*byte, value, more) = (value as u8 & 0x7f | more, value >> 7, 0x80);
    }
    end
}

/// The cell pointers of `page`, if it starts as a leaf does.
pub(super) fn pointers(page: &[u8]) -> Option<impl ExactSizeIterator<Item = usize> + Clone> {
    let ([TABLE_LEAF | INDEX_LEAF, _, _, high, low, _, _, ..=60], rest) =
        page.split_first_chunk::<HEADER>()?
    else {
        return None;
    };
    let count = usize::from(u16::from_be_bytes([*high, *low]));
    let pointers = rest.as_chunks().0.get(..count).filter(|_| count > 0)?;
    Some(pointers.iter().map(|pointer| usize::from(u16::from_be_bytes(*pointer))))
}

/// Reads the cell at `start` into `columns`, if it lies wholly in `page` and all of its sizes agree.
#[inline(always)]
pub(super) fn read_cell<'a>(
    page: &'a [u8],
    start: usize,
    columns: &mut [Column<'a>; MAX_COLUMNS],
) -> Option<Cell> {
    let mut rest = page.get(start..)?;
    let size = take_varint(&mut rest)?.try_into().ok()?;
    let row_id = if page[0] == TABLE_LEAF { take_varint(&mut rest)? } else { 0 };
    let payload = rest.split_off(..size)?;
    let header_len = *payload.first().filter(|&&len| len < 0x80)?;
    let (header, mut values) = payload.split_at_checked(header_len.into())?;
    let (mut types, mut count) = (header.get(1..)?, 0);
    while !types.is_empty() {
        let serial_type = take_varint(&mut types)?.try_into().ok()?;
        *columns.get_mut(count)? =
            Column { serial_type, value: values.split_off(..value_len(serial_type))? };
        count += 1;
    }
    values.is_empty().then(|| Cell {
        place: start..page.len() - rest.len(),
        row_id,
        columns: count,
    })
}

/// If `data` starts with a leaf, the size of page that its first cells suggest.
pub(super) fn leaf_size(data: &[u8]) -> Option<usize> {
    let pointers = pointers(data)?.take(64);
    let cell = read_cell(data, pointers.max()?, &mut [Column::default(); _])?;
    Some(cell.place.end.next_power_of_two()).filter(|size| (MIN_PAGE..=MAX_PAGE).contains(size))
}
