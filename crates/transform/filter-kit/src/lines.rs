//! Finding lines and runs, sixteen bytes at a time.

use wide::u8x16;

/// The position of the first `byte` in `text`. Lines are short, so this is inlined into its callers' loops.
#[inline(always)]
pub fn find(text: &[u8], byte: u8) -> Option<usize> {
    let (vectors, rest) = text.as_chunks::<16>();
    for (index, vector) in vectors.iter().enumerate() {
        let found = u8x16::new(*vector).cmp_eq(u8x16::splat(byte)).move_mask();
        if found != 0 {
            return Some(16 * index + found.trailing_zeros() as usize);
        }
    }
    rest.iter().position(|&other| other == byte).map(|at| text.len() - rest.len() + at)
}

/// The length of the first line of `text`, with its line feed if it has one.
#[inline(always)]
pub fn line_len(text: &[u8]) -> usize {
    find(text, b'\n').map_or(text.len(), |at| at + 1)
}

/// The lines of `text`, each with its line feed if it has one.
#[inline(always)]
pub fn lines(mut text: &[u8]) -> impl Iterator<Item = &[u8]> {
    core::iter::from_fn(move || text.split_off(..line_len(text)).filter(|line| !line.is_empty()))
}

/// The lines of a sample, without the first and the last, which the sample may have cut.
pub fn whole_lines(sample: &[u8]) -> impl Iterator<Item = &[u8]> {
    lines(sample).skip(1).filter(|line| line.ends_with(b"\n"))
}

/// How many times `byte` is repeated at the start of `text`.
#[inline(always)]
pub fn leading(text: &[u8], byte: u8) -> usize {
    let mut len = 0;
    for vector in text.as_chunks::<16>().0 {
        let same = u8x16::new(*vector).cmp_eq(u8x16::splat(byte)).move_mask().trailing_ones();
        len += same as usize;
        if same < 16 {
            return len;
        }
    }
    len + text[len..].iter().take_while(|&&other| other == byte).count()
}

/// The length of the first piece of `text`, which ends with a line if one ends not far short of `most` bytes.
pub fn piece_len(text: &[u8], most: usize) -> usize {
    let Some(piece) = text.get(..most + 1) else { return text.len() };
    let near_end = piece[most / 2..most].iter().rposition(|&byte| byte == b'\n');
    near_end.map_or(most, |at| most / 2 + at + 1)
}
