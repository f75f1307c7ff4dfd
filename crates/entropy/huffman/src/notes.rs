//! How a prefix code is built, as the textbooks show it, for an observer: Huffman's merges, and the splits of
//! Shannon and Fano.

use crate::static_coder::MAX_LEN;
use alloc::{collections::VecDeque, format, string::String, vec, vec::Vec};
use presskit_core::{Observer, note};

/// A set of symbols is named by this many of them.
const SHOWN: usize = 12;

/// A symbol's count, and the symbol.
type Leaf = (u32, usize);

/// The symbols that occur, rarest first.
fn sorted_leaves(counts: &[u32]) -> Vec<Leaf> {
    let mut leaves: Vec<_> = counts.iter().copied().zip(0..).filter(|leaf| leaf.0 > 0).collect();
    leaves.sort_unstable();
    leaves
}

fn total(leaves: &[Leaf]) -> u64 {
    leaves.iter().map(|&(count, _)| u64::from(count)).sum()
}

/// Names some `leaves` in reverse order, with their weight.
fn name(leaves: &[Leaf], observer: &dyn Observer) -> String {
    let shown = leaves.iter().rev().take(SHOWN);
    let names: Vec<_> = shown.map(|&(_, symbol)| observer.name_symbol(symbol)).collect();
    let more = if leaves.len() > SHOWN { " …" } else { "" };
    format!("{{{}{more}}} {}", names.join(" "), total(leaves))
}

/// Shows Huffman's algorithm on `counts`, for which the coder has found these `lengths`. As there, a symbol goes
/// before a merged node of the same weight.
pub(crate) fn merges(counts: &[u32], lengths: &[u8], observer: &mut dyn Observer) {
    let mut leaves: VecDeque<_> = sorted_leaves(counts).iter().map(|&leaf| vec![leaf]).collect();
    let (mut nodes, mut depths) = (VecDeque::<Vec<Leaf>>::new(), vec![0; counts.len()]);
    while leaves.len() + nodes.len() > 1 {
        let [first, second] = [(); 2].map(|()| {
            let [leaf, node] =
                [&leaves, &nodes].map(|queue| queue.front().map_or(u64::MAX, |set| total(set)));
            if leaf <= node { leaves.pop_front() } else { nodes.pop_front() }.unwrap_or_default()
        });
        let (a, b) = (name(&first, observer), name(&second, observer));
        let merged = [second, first].concat();
        note!(observer, "  merge {a} and {b} into {}", total(&merged));
        merged.iter().for_each(|&(_, symbol)| depths[symbol] += 1);
        nodes.push_back(merged);
    }
    if let limit = lengths.iter().fold(0, |a, &b| a.max(b))
        && depths.iter().any(|&depth: &u32| depth > limit.into())
    {
        note!(observer, "that tree is deeper than {limit}, so the best tree of that depth is used");
    }
}

/// Shows how the symbols with these `counts` were split, commonest first, to give these `lengths`.
pub(crate) fn splits(counts: &[u32], lengths: &[u8], observer: &mut dyn Observer) {
    let leaves = sorted_leaves(counts);
    let mut open = vec![(&leaves[..], 0)];
    while let Some((leaves, depth)) = open.pop() {
        if leaves.len() > 1 {
            // Each part has half of the codewords that start as these do.
            let mut room = 1u32 << (MAX_LEN - depth - 1);
            let fits = |&&(_, symbol): &&Leaf| {
                let left = room.checked_sub(1 << (MAX_LEN - u32::from(lengths[symbol])));
                left.inspect(|&left| room = left).is_some()
            };
            let (light, heavy) = leaves.split_at(leaves.iter().take_while(fits).count());
            let (a, b, indent) = (name(heavy, observer), name(light, observer), 2 * depth as usize);
            note!(observer, "  {:indent$}split {} into {a} and {b}", "", total(leaves));
            open.extend([(light, depth + 1), (heavy, depth + 1)]);
        }
    }
}
