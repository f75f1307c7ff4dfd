//! Drawing the splay tree as notes, one node to a line.
//!
//! A whole tree would be too large, so the drawing has the top levels and the path to one symbol. Each other
//! subtree is shown as its size.

use super::list::{NONE, Node, SplayList};
use alloc::{format, string::String};
use presskit_core::{Observer, note};

/// Every node is drawn to this depth, and those on the path to the second.
const FULL_DEPTH: usize = 2;
const PATH_DEPTH: usize = 16;

/// How a symbol is written in notes: as a character if it is a byte of a text, and otherwise as a number.
pub(super) fn name<O: Observer + ?Sized>(symbol: usize, observer: &O) -> String {
    if observer.is_text() { observer.name_symbol(symbol) } else { format!("symbol {symbol}") }
}

/// Draws the tree of `list` with the path to `symbol`, if it is in the list.
pub(super) fn draw<O: Observer + ?Sized>(list: &SplayList, symbol: usize, observer: &mut O) {
    let (nodes, root) = list.tree();
    if let Some(wanted) = nodes.get(symbol + 1) {
        let root = Subtree { index: root, size: list.len() as u32, depth: 0, is_on_path: true };
        Drawing { list, wanted, observer }.subtree(root, "root:", "");
    }
}

struct Drawing<'a, O: ?Sized> {
    list: &'a SplayList,
    wanted: &'a Node,
    observer: &'a mut O,
}

#[derive(Clone, Copy)]
struct Subtree {
    index: u32,
    size: u32,
    depth: usize,
    is_on_path: bool,
}

impl<O: Observer + ?Sized> Drawing<'_, O> {
    /// `label` starts the subtree's first line, and `indent` its others.
    fn subtree(&mut self, subtree: Subtree, label: &str, indent: &str) {
        let Subtree { index, size, depth, is_on_path } = subtree;
        if size > 1 && depth > if is_on_path { PATH_DEPTH } else { FULL_DEPTH } {
            let among = if is_on_path { ", this one among them" } else { "" };
            return note!(self.observer, "{label} {size} symbols{among}");
        }
        let Node { time, newer, older, count } = self.list.tree().0[index as usize];
        let mark = if time == self.wanted.time { " ← found" } else { "" };
        let name = name(index as usize - 1, self.observer);
        note!(self.observer, "{label} {name} at time {time}{mark}");

        let child = |index, size, is_towards: bool| Subtree {
            index,
            size,
            depth: depth + 1,
            is_on_path: is_on_path && is_towards,
        };
        if newer != NONE {
            let (corner, line) = if older == NONE { ('└', ' ') } else { ('├', '│') };
            let newer = child(newer, count, self.wanted.time > time);
            self.subtree(newer, &format!("{indent}{corner} newer:"), &format!("{indent}{line} "));
        }
        if older != NONE {
            let older = child(older, size - count - 1, self.wanted.time < time);
            self.subtree(older, &format!("{indent}└ older:"), &format!("{indent}  "));
        }
    }
}
