//! What the BWT and the Schindler transform share: the checks of their arguments, their layout as a stage
//! (the last column as a stream, and the primary index as raw data), and the steps that they show an observer.

use crate::notes::{MAX_ROWS_SHOWN, visible};
use crate::{Error, Result, extend, reorder::ByteMap};
use alloc::{format, vec, vec::Vec};
use presskit_core::{Event, MAX_BLOCK, Observer, Streams, check_bytes, check_range, note, varint};

/// How much of a rotation is shown.
const MAX_WIDTH: usize = 32;

pub(crate) fn check_len(len: usize) -> Result<()> {
    check_range("the length of a block", len, 0..=MAX_BLOCK).map(drop)
}

pub(crate) fn alphabets(name: &str, alphabet: usize) -> Result<Vec<usize>> {
    check_bytes(name, alphabet)?;
    Ok(vec![alphabet])
}

/// Fills `output` with the last column that `sort` appends and the primary index that it returns.
pub(crate) fn forward(
    output: &mut Streams,
    sort: impl FnOnce(&mut Vec<u8>) -> Result<usize>,
) -> Result<usize> {
    let row = sort(output.streams[0].bytes_mut())?;
    varint::write(row as u64, &mut output.raw);
    Ok(row)
}

/// Reads back the last column and the primary index that [`forward`] wrote. `raw` is its part of the raw data.
pub(crate) fn parts<'a>(
    input: &'a Streams,
    mut raw: &[u8],
    len: usize,
) -> Result<(&'a [u8], usize)> {
    let last = input.streams[0].symbols().bytes();
    let row = varint::read_len(&mut raw)?;
    if !raw.is_empty() {
        return Err(Error::corrupt("bytes follow the row of the original"));
    }
    if last.len() != len {
        return Err(Error::corrupt(format!(
            "a column of {} bytes for a block of {len}",
            last.len()
        )));
    }
    Ok((last, row))
}

/// Checks the arguments of an inverse, and has `walk` fill in the text at the end of `output`. If
/// `walk` finds no such text, `output` is left as it was.
pub(crate) fn restore<T: Copy + Default>(
    len: usize,
    row: usize,
    output: &mut Vec<T>,
    walk: impl FnOnce(&mut [T]) -> Option<()>,
) -> Result<()> {
    check_len(len)?;
    if row >= len.max(1) {
        return Err(Error::corrupt(format!("row {row} lies outside a block of {len}")));
    }
    let start = output.len();
    if len > 0 && walk(extend(output, len)).is_none() {
        output.truncate(start);
        return Err(Error::corrupt("no text has this last column and row"));
    }
    Ok(())
}

/// Shows `observer` each byte of the last column beside its rotation. The rotations are sorted on their
/// first `order` bytes, or on all if that is `None`, in the order that `ranks` gives.
pub(crate) fn explain(
    input: &[u8],
    order: Option<usize>,
    ranks: &ByteMap,
    output: &Streams,
    primary_index: usize,
    observer: &mut dyn Observer,
) {
    let (len, last) = (input.len(), output.streams[0].symbols().bytes());
    match order {
        Some(order) => note!(
            observer,
            "sort the rotations on their first {order} bytes; ties keep their order"
        ),
        None => note!(observer, "sort the {len} rotations of the block"),
    }
    note!(observer, "send the last column, and the row of the original: {primary_index}");
    observer.spend(8.0 * output.raw.len() as f64);
    observer.step(0);
    if len > MAX_ROWS_SHOWN || !observer.wants_notes() {
        observer.emit(0, len);
        return observer.step(len);
    }
    let rotation = |start: usize| input.iter().cycle().skip(start);
    let key =
        |start| rotation(start).take(order.unwrap_or(len)).map(|&byte| ranks[usize::from(byte)]);
    let mut starts: Vec<usize> = (0..len).collect();
    starts.sort_by(|&a, &b| key(a).cmp(key(b)));
    observer.event(Event::Rotations { starts: &starts, primary_index });
    for (row, (&start, sent)) in starts.iter().zip(last).enumerate() {
        let byte = ranks.iter().take_while(|&rank| rank != sent).count() as u8;
        let shown = visible(rotation(start).take((len - 1).min(MAX_WIDTH)), observer);
        let gap = if len - 1 > MAX_WIDTH { "…" } else { "" };
        let mark = if row == primary_index { "  <- the original" } else { "" };
        note!(observer, "row {row:>3}  {shown}{gap}|{}{mark}", visible([&byte], observer));
        observer.emit(0, 1);
    }
    observer.step(len);
}
