//! The lists and stages against the plain search-and-shift loop.

mod lists;
mod stages;

/// The ranks of `input` over `list`, where a symbol found at `rank` moves to `target(rank)`.
fn plain_ranks<T: Copy + PartialEq>(
    mut list: Vec<T>,
    input: &[T],
    target: fn(usize) -> usize,
) -> Vec<usize> {
    let step = |symbol: &T| {
        let rank = list.iter().position(|listed| listed == symbol).unwrap();
        list[target(rank)..=rank].rotate_right(1);
        rank
    };
    input.iter().map(step).collect()
}
