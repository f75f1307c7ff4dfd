//! The stages' events in the form that the page's script reads. Its type `Events` lists the same fields.

use presskit_core::Event;
use serde_json::{Value, json};

/// The page steps through this many symbols of each stream, which keeps it to a few megabytes.
pub(crate) const MOST_DRAWN: usize = 1024;

/// An object whose one key is the kind of `event`, or `None` for a kind that is not drawn. `byte_of` is
/// the observer's [method](presskit_core::Observer::byte_of).
pub(crate) fn to_json(event: Event<'_>, byte_of: impl Fn(u8) -> u8) -> Option<Value> {
    let text = |symbols: &[u8]| symbols.iter().map(|&symbol| byte_of(symbol)).collect::<Vec<_>>();
    Some(match event {
        Event::Interval { low, size, total } => {
            json!({"interval": {"low": low, "size": size, "total": total}})
        }
        Event::Bounds { width, before, narrowed, tag } => {
            json!({"bounds": {"width": width, "before": before, "narrowed": narrowed, "tag": tag}})
        }
        Event::Context { bytes, symbols, escape } => {
            let symbols: Vec<_> =
                symbols.iter().map(|&(s, count, excluded)| (byte_of(s), count, excluded)).collect();
            json!({"context": {"bytes": text(bytes), "symbols": symbols, "escape": escape}})
        }
        Event::State { number, next, counts } => {
            json!({"state": {"number": number, "next": next, "counts": counts}})
        }
        Event::Transition { from, bit, to, original } => {
            json!({"transition": {"from": from, "bit": u8::from(bit), "to": to, "original": original}})
        }
        Event::Rotations { starts, primary_index } => {
            json!({"rotations": {"starts": starts, "primaryIndex": primary_index}})
        }
        Event::Columns { first, last } => {
            json!({"columns": {"first": text(first), "last": text(last)}})
        }
        Event::Walk { row, next } => json!({"walk": {"row": row, "next": next}}),
        Event::Match { distance, len } => json!({"match": {"distance": distance, "len": len}}),
        _ => return None,
    })
}
