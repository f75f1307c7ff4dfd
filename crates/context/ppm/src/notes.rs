//! Frequency tables as the textbooks print them, for an [`Observer`] such as the one behind
//! `--explain`.
//!
//! ```text
//! order 1 "b"
//!   symbol      'l'  'o'  'a'  'r'  'e'  escape
//!   count       (5)  (3)    4    2    2       3
//!   cumulative    -    -    4    6    8      11
//!   excluded: 'l' 'o'
//! ```
//!
//! A table is shown before its context codes anything, and the outcome afterwards. Neither needs
//! the byte in advance, so a decoder can write the same notes as an encoder.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use presskit_core::{Event, Observer, note};

/// A table with more columns than this continues on further lines.
const COLUMNS: usize = 12;
/// Only this many of a long context's last bytes are shown.
const SHOWN_CONTEXT: usize = 64;

/// A symbol, its weight, and whether it is excluded.
pub(crate) type Column = (u8, u32, bool);

/// Shows the table of `context`. `label` is the name of the row of weights.
/// `escape` is the escape's weight, if it has an interval in this table.
#[inline(always)]
pub(crate) fn table(
    observer: &mut impl Observer,
    context: &[u8],
    label: &str,
    columns: impl Iterator<Item = Column>,
    escape: Option<u32>,
) {
    if observer.wants_notes() {
        let symbols = &columns.collect::<Vec<_>>();
        observer.event(Event::Context { bytes: context, symbols, escape });
        let heading = heading(context, observer);
        show(observer, &heading, label, symbols, escape);
    }
}

/// Shows the context of last resort, in which all `symbols` have count 1. It is called `order`.
pub(crate) fn uniform(observer: &mut dyn Observer, order: i32, symbols: &[Column]) {
    if symbols.len() < 256 {
        return show(observer, &format!("order {order}"), "count", symbols, None);
    }
    let total = symbols.iter().filter(|(.., is_excluded)| !is_excluded).count();
    note!(observer, "order {order}: every byte has count 1, for a total of {total}");
    exclusions(observer, symbols);
}

/// Says which symbol a context has coded, or for `None` that it has escaped.
#[inline(always)]
pub(crate) fn outcome(observer: &mut impl Observer, symbol: Option<u8>) {
    match symbol {
        Some(symbol) => note!(observer, "  coded {}", observer.name_symbol(symbol.into())),
        None => note!(observer, "  escaped"),
    }
}

/// A context, and the count of each symbol that has followed it.
pub(crate) type Row = (Vec<u8>, Vec<(u8, u32)>);

/// Lists all the contexts of a model, order by order.
pub(crate) fn rows(observer: &mut dyn Observer, mut rows: Vec<Row>) {
    rows.sort_by(|(a, _), (b, _)| (a.len(), a).cmp(&(b.len(), b)));
    if rows.is_empty() {
        note!(observer, "nothing has been counted");
    }
    for order in rows.chunk_by(|(a, _), (b, _)| a.len() == b.len()) {
        note!(observer, "order {}", order[0].0.len());
        for (context, counts) in order {
            let name = |&(symbol, count): &(u8, u32)| {
                format!("{} {count}", observer.name_symbol(symbol.into()))
            };
            let counts = counts.iter().map(name).collect::<Vec<_>>().join(", ");
            note!(observer, "  after {}: {counts}", observer.name_string(context));
        }
    }
}

/// Shows a table under `heading`. The other arguments are as for [`table`].
fn show(
    observer: &mut dyn Observer,
    heading: &str,
    label: &str,
    columns: &[Column],
    escape: Option<u32>,
) {
    let (mut cells, mut sum) = (Vec::new(), 0);
    for &(symbol, weight, is_excluded) in columns {
        let symbol = observer.name_symbol(symbol.into());
        if is_excluded {
            cells.push([symbol, format!("({weight})"), "-".into()]);
        } else {
            sum += weight;
            cells.push([symbol, format!("{weight}"), format!("{sum}")]);
        }
    }
    if let Some(escape) = escape.filter(|&escape| escape > 0 && sum > 0) {
        cells.push(["escape".into(), format!("{escape}"), format!("{}", sum + escape)]);
    }

    note!(observer, "{heading}");
    for cells in cells.chunks(COLUMNS) {
        for (row, name) in ["symbol", label, "cumulative"].into_iter().enumerate() {
            let mut line = format!("  {name:<10}");
            for cell in cells {
                let width = cell.iter().map(String::len).max().unwrap_or(0);
                line += &format!("  {:>width$}", cell[row]);
            }
            note!(observer, "{line}");
        }
    }
    exclusions(observer, columns);
    if sum == 0 {
        note!(observer, "  no symbol can be coded here, so no escape is needed");
    }
}

fn heading(context: &[u8], observer: &dyn Observer) -> String {
    let (cut, shown) = context.split_at(context.len().saturating_sub(SHOWN_CONTEXT));
    let dots = if cut.is_empty() { "" } else { "..." };
    format!("order {} {dots}{}", context.len(), observer.name_string(shown))
}

/// Lists the excluded symbols, if there are any.
fn exclusions(observer: &mut dyn Observer, columns: &[Column]) {
    let excluded = columns.iter().filter(|(.., is_excluded)| *is_excluded);
    let names: Vec<_> = excluded.map(|&(symbol, ..)| observer.name_symbol(symbol.into())).collect();
    if !names.is_empty() {
        note!(observer, "  excluded: {}", names.join(" "));
    }
}
