//! Taking pages apart. The [parent module](super) gives the format.

use super::page::{Column, HEADER, MAX_COLUMNS, TABLE_LEAF, pointers, read_cell};
use super::{OWN_COLUMNS, OWN_POINTER, OWN_ROW_ID, ROW_ID_MASK, TERMINATED_TEXT};
use alloc::vec::Vec;
use presskit_core::common_prefix;
use presskit_filter_kit::buffers::{Buffers, PARTS, put_number};
use presskit_filter_kit::lines::leading;

/// Which columns to front-code is decided on this many cells of a page.
const SAMPLE: usize = 32;
/// Fewer zeros than this are cheaper to keep than to count.
const MIN_ZEROS: usize = 4;

/// What the prediction of a cell needs from the one before it, which may be in the page before.
#[derive(Debug, Default)]
struct Previous {
    columns: usize,
    row_id: u64,
}

pub(super) fn encode(input: &[u8], page_size: usize, output: &mut Buffers) {
    let mut previous = Previous::default();
    let pages = input.chunks_exact(page_size);
    let rest = pages.remainder();
    for page in pages {
        let start = output.stream.len();
        output.stream.extend_from_slice(page);
        match blank_cells(page, &mut output.stream[start..]) {
            Some(front_coded) => encode_leaf(page, front_coded, &mut previous, output),
            None => {
                output.stream.truncate(start);
                output.stream.push(0);
                output.stream.extend_from_slice(page);
            }
        }
    }
    output.stream.extend_from_slice(rest);
    output.put_parameters(&[page_size]);
    output.join_parts(PARTS);
}

/// Sets to zero all that the cells account for in `copy`, a copy of `page`. Returns the columns to front-code,
/// or `None` if the page cannot be taken apart.
fn blank_cells(page: &[u8], copy: &mut [u8]) -> Option<u64> {
    let pointers = pointers(page)?;
    copy[HEADER..HEADER + 2 * pointers.len()].fill(0);
    [0, 3, 4].into_iter().for_each(|at| copy[at] = 0);
    let (mut columns, mut before) = ([Column::default(); _], [Column::default(); MAX_COLUMNS]);
    let (mut shared, mut total, mut used) = ([0; MAX_COLUMNS], [0; MAX_COLUMNS], 0);
    for (index, pointer) in pointers.enumerate() {
        let cell = read_cell(page, pointer, &mut columns)?;
        // Cells that overlap could otherwise make the output many times as long as the page.
        used += cell.place.len() + 2;
        if used > page.len() {
            return None;
        }
        copy[cell.place].fill(0);
        for (at, column) in columns[..cell.columns].iter().enumerate().filter(|_| index < SAMPLE) {
            shared[at] += common_prefix(before[at].value, column.value);
            total[at] += column.value.len();
            before[at] = *column;
        }
    }
    Some((0..MAX_COLUMNS).map(|at| u64::from(shared[at] * 5 > total[at] * 2) << at).sum())
}

/// Replaces the blanked copy of `page` that ends the stream with the page's code.
fn encode_leaf(page: &[u8], front_coded: u64, previous: &mut Previous, output: &mut Buffers) {
    let Buffers { stream, side: blanked, parts, .. } = output;
    let pointers = pointers(page).into_iter().flatten();
    // The side data is still empty, and serves as scratch space.
    blanked.extend(stream.drain(stream.len() - page.len()..));
    stream.push(page[0]);
    put_number(pointers.clone().count() as u64, stream);
    put_number(front_coded, stream);
    put_sparse(blanked, stream);
    blanked.clear();

    let (mut columns, mut before) = ([Column::default(); _], [&[][..]; MAX_COLUMNS]);
    let mut end = page.len();
    for pointer in pointers {
        let Some(cell) = read_cell(page, pointer, &mut columns) else { continue };
        let step = cell.row_id.wrapping_sub(previous.row_id) & ROW_ID_MASK;
        let surprises = [
            (OWN_COLUMNS, cell.columns != previous.columns, cell.columns as u64),
            (OWN_ROW_ID, page[0] == TABLE_LEAF && step != 1, step),
            (OWN_POINTER, cell.place.end != end, pointer as u64),
        ];
        let surprises = surprises.iter().filter(|(_, is_set, _)| *is_set);
        stream.push(surprises.clone().map(|(flag, ..)| flag).sum());
        surprises.for_each(|&(.., number)| put_number(number, stream));
        (previous.columns, end) = (cell.columns, pointer);
        if page[0] == TABLE_LEAF {
            previous.row_id = cell.row_id;
        }
        for (at, &Column { serial_type, value }) in columns[..cell.columns].iter().enumerate() {
            let part = &mut parts[at.min(PARTS - 1)];
            let is_text =
                serial_type >= TERMINATED_TEXT && serial_type % 2 == 1 && !value.contains(&0);
            put_number(if is_text { TERMINATED_TEXT } else { serial_type }.into(), part);
            let mut shared = 0;
            if front_coded >> at & 1 == 1 {
                shared = common_prefix(core::mem::replace(&mut before[at], value), value);
                put_number(shared as u64, part);
            }
            part.extend_from_slice(&value[shared..]);
            part.extend(is_text.then_some(0));
        }
    }
}

/// Writes bytes that are mostly zeros.
fn put_sparse(mut bytes: &[u8], stream: &mut Vec<u8>) {
    while !bytes.is_empty() {
        let zeros = leading(bytes, 0);
        bytes = &bytes[zeros..];
        let others = bytes.windows(MIN_ZEROS).position(|run| run == [0; MIN_ZEROS]);
        let others = bytes.split_off(..others.unwrap_or(bytes.len())).unwrap_or_default();
        put_number(zeros as u64, stream);
        put_number(others.len() as u64, stream);
        stream.extend_from_slice(others);
    }
}
