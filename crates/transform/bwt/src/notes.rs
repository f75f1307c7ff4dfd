//! The inverse transforms as the textbooks show them, for an observer: the columns, and the walks.

use crate::{Error, Result};
use alloc::{collections::BTreeMap, format, string::String, vec, vec::Vec};
use presskit_core::{Event, Observer, note};

/// The longest block whose rows are shown.
pub(crate) const MAX_ROWS_SHOWN: usize = 256;
/// A walk shows this many of the bytes that it restored last.
const RESTORED_SHOWN: usize = 32;

/// `symbols` as they appear in a row, where a space must not be invisible.
pub(crate) fn visible<'a>(
    symbols: impl IntoIterator<Item = &'a u8>,
    observer: &dyn Observer,
) -> String {
    let spell = |&symbol: &u8| match observer.byte_of(symbol) {
        _ if !observer.is_text() => format!("[{symbol}]"),
        b' ' => "␣".into(),
        byte => format!("{}", byte.escape_ascii()),
    };
    symbols.into_iter().map(spell).collect()
}

/// The rows in the order of their last symbols, and its inverse, which is the LF mapping.
fn links(last: &[u8]) -> (Vec<usize>, Vec<usize>) {
    let mut sorted: Vec<usize> = (0..last.len()).collect();
    sorted.sort_by_key(|&row| last[row]);
    let mut links = vec![0; last.len()];
    sorted.iter().enumerate().for_each(|(next, &row)| links[row] = next);
    (sorted, links)
}

/// Fails, and says at which step, unless `last` is the last column of some text's rotations.
///
/// The walk from any row of such a column takes in every row. If the text is `n` copies of a word, it takes in
/// one row in `n`, and the column is then made of runs of `n`.
pub(crate) fn check_walk(last: &[u8], primary_index: usize) -> Result<()> {
    let (links, len) = (links(last).1, last.len());
    let Some(&second) = links.get(primary_index) else { return Ok(()) };
    let walk = core::iter::successors(Some(second), |&row| Some(links[row]));
    let steps = 1 + walk.take_while(|&row| row != primary_index).count();
    let is_run = |run: &[u8]| run.iter().all(|&symbol| symbol == run[0]);
    if len.is_multiple_of(steps) && last.chunks(len / steps).all(is_run) {
        return Ok(());
    }
    Err(Error::corrupt(format!(
        "step {steps} of {len} leads back to row {primary_index}, so no text has this last column"
    )))
}

/// Shows how `text` was restored from the column `last` and its primary index, which took `raw_len` bytes.
///
/// The decoder cuts the walk into pieces and takes them side by side. They are shown end to end, with the
/// bytes that it restored.
pub(crate) fn inverse(
    last: &[u8],
    primary_index: usize,
    raw_len: usize,
    text: &[u8],
    observer: &mut dyn Observer,
) {
    let len = last.len();
    note!(observer, "sort the last column L to get the first column F");
    observer.spend(8.0 * raw_len as f64);
    if len <= MAX_ROWS_SHOWN && observer.wants_notes() {
        let (sorted, links) = links(last);
        let walk = core::iter::successors(Some(primary_index), |&row| links.get(row).copied());
        let walk = walk.zip((0..len).rev());

        // A stage may sort bytes under other numbers, so the walk is what tells the byte of each symbol.
        let mut bytes = [0; 256];
        walk.clone().for_each(|(row, at)| bytes[usize::from(last[row])] = text[at]);
        let last: Vec<u8> = last.iter().map(|&symbol| bytes[usize::from(symbol)]).collect();
        let first: Vec<u8> = sorted.iter().map(|&row| last[row]).collect();

        observer.event(Event::Columns { first: &first, last: &last });
        note!(observer, "a byte's nth occurrence in L is its nth in F, which links the rows");
        note!(observer, "row  F    L    LF   FL");
        for (row, (back, on)) in links.iter().zip(&sorted).enumerate() {
            let mark = if row == primary_index { "  <- the original" } else { "" };
            let (f, l) = (visible([&first[row]], observer), visible([&last[row]], observer));
            note!(observer, "{row:>3}  {f:<4} {l:<4} {back:<4} {on}{mark}");
        }
        note!(observer, "backwards, by LF:");
        observer.step(0);
        for (row, at) in walk {
            let (next, symbol) = (links[row], visible([&last[row]], observer));
            let known = restored_end(text, at, observer);
            observer.event(Event::Walk { row, next });
            note!(observer, "row {row} ends in {symbol} and leads to row {next}: {known}");
            observer.step(0);
        }
        note!(observer, "or forwards, by FL:");
        let mut row = primary_index;
        for end in 1..=len {
            let (next, start) = (sorted[row], end.saturating_sub(RESTORED_SHOWN));
            let (symbol, known) =
                (visible([&first[row]], observer), visible(&text[start..end], observer));
            let more = if start > 0 { "…" } else { "" };
            note!(
                observer,
                "row {row} starts with {symbol} and leads to row {next}: {more}{known}"
            );
            row = next;
        }
        observer.step(0);
    }
    note!(observer, "the walk has restored the block");
    observer.emit(0, len);
    observer.step(len);
}

/// The start of what a backward walk knows once it has restored `text` from `at` on.
fn restored_end(text: &[u8], at: usize, observer: &dyn Observer) -> String {
    let end = text.len().min(at + RESTORED_SHOWN);
    visible(&text[at..end], observer) + if end < text.len() { "…" } else { "" }
}

/// Shows the inverse sort transform of `last`, whose primary index took `raw_len` bytes. It fails, and says at
/// which step, if no text has this column.
///
/// The decoder finds the same groups without spelling out their contexts.
pub(crate) fn inverse_st(
    last: &[u8],
    primary_index: usize,
    order: usize,
    raw_len: usize,
    observer: &mut dyn Observer,
) -> Result<()> {
    let len = last.len();
    note!(observer, "put L before each row's context and sort: the contexts grow by one byte");
    observer.spend(8.0 * raw_len as f64);
    if len <= MAX_ROWS_SHOWN && primary_index < len && observer.wants_notes() {
        let earlier = |row: usize, context: &[u8]| -> Vec<u8> {
            [last[row]].iter().chain(context).take(order).copied().collect()
        };
        let (mut contexts, mut lines) = (vec![Vec::new(); len], vec![String::new(); len]);
        for _ in 0..order {
            contexts = (0..len).map(|row| earlier(row, &contexts[row])).collect();
            contexts.sort();
            for (line, context) in lines.iter_mut().zip(&contexts) {
                *line += &format!("  {}", visible(context, observer));
            }
        }
        note!(observer, "row  L  contexts of 1 to {order} bytes");
        for (row, line) in lines.iter().enumerate() {
            let mark = if row == primary_index { "  <- the original" } else { "" };
            note!(observer, "{row:>3}  {}{line}{mark}", visible([&last[row]], observer));
        }
        note!(observer, "the rows of one context are a group, in the order of the text");
        note!(observer, "the walk goes backwards, so a group hands out its last row first");
        observer.step(0);

        let mut groups = BTreeMap::<&[u8], Vec<usize>>::new();
        (0..len).for_each(|row| groups.entry(&contexts[row]).or_default().push(row));
        let (mut text, mut row) = (vec![0; len], primary_index);
        for at in (0..len).rev() {
            text[at] = last[row];
            let (context, symbol) = (earlier(row, &contexts[row]), visible([&last[row]], observer));
            let (name, known) = (visible(&context, observer), restored_end(&text, at, observer));
            // The original starts the text, so its row is the last to be handed out.
            let next = groups.get_mut(&context[..]).and_then(Vec::pop);
            let next = next.filter(|&next| (next == primary_index) == (at == 0)).ok_or_else(|| {
                Error::corrupt(format!(
                    "at step {} of {len}, the group {name} has no row to hand out, so no text has this last column",
                    len - at
                ))
            })?;
            note!(
                observer,
                "row {row} ends in {symbol}; group {name} hands out row {next}: {known}"
            );
            observer.step(0);
            row = next;
        }
    }
    note!(observer, "the walk has restored the block");
    observer.emit(0, len);
    observer.step(len);
    Ok(())
}
