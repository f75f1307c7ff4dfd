//! A glance at a small chunk of data: counts of its bytes, taken sixteen at a time.

pub use wide::u8x16;

/// The bytes in a chunk.
pub const CHUNK: usize = 4096;
/// A count covers this many bytes of the chunk.
pub const GLANCE: usize = 1024;
/// The greatest distance between the two bytes of a pair.
pub const MAX_DISTANCE: usize = 64;

/// A chunk that is neither padding nor too short to judge.
#[derive(Clone, Copy, Debug)]
pub struct Chunk<'a> {
    block: &'a [u8],
    start: usize,
    /// The bytes that are counted, which lie a multiple of 16 after the start.
    view: &'a [u8; GLANCE + MAX_DISTANCE],
    is_text: bool,
}

impl<'a> Chunk<'a> {
    /// The chunk at `start` in `block`, unless it is too short or both of its ends are padding.
    pub fn new(block: &'a [u8], start: usize) -> Option<Self> {
        let bytes = block.get(start..block.len().min(start + CHUNK))?;
        let views = [bytes.first_chunk()?, bytes[..bytes.len() / 16 * 16].last_chunk()?];
        let mut chunks = views.into_iter().map(|view| Self { block, start, view, is_text: false });
        let chunk = chunks.find(|chunk| chunk.count_equal(4) < GLANCE - GLANCE / 64)?;
        Some(Self { is_text: chunk.looks_like_text(), ..chunk })
    }

    /// The whole block, and where the chunk starts in it.
    pub fn place(&self) -> (&'a [u8], usize) {
        (self.block, self.start)
    }

    /// The bytes of the chunk.
    pub fn bytes(&self) -> &'a [u8] {
        &self.block[self.start..self.block.len().min(self.start + CHUNK)]
    }

    /// The [`GLANCE`] bytes that are counted.
    pub fn counted(&self) -> &'a [u8] {
        &self.view[..GLANCE]
    }

    /// Whether it is text in UTF-8, or mostly ASCII.
    pub fn is_text(&self) -> bool {
        self.is_text
    }

    /// Counts the bytes that pass a test together with the byte `distance` after them, for each position modulo 4.
    #[inline(always)]
    pub fn count_by_place(
        &self,
        distance: usize,
        test: impl Fn(u8x16, u8x16) -> u8x16,
    ) -> [usize; 4] {
        let vectors = |from: usize| self.view[from..][..GLANCE].as_chunks().0.iter();
        // A lane that passes is −1.
        let counts = vectors(0)
            .zip(vectors(distance))
            .fold(u8x16::splat(0), |counts, (a, b)| counts - test(u8x16::new(*a), u8x16::new(*b)));
        let counts = counts.to_array().map(usize::from);
        core::array::from_fn(|place| counts[place..].iter().step_by(4).sum())
    }

    /// The same at all positions.
    #[inline(always)]
    pub fn count_pairs(&self, distance: usize, test: impl Fn(u8x16, u8x16) -> u8x16) -> usize {
        self.count_by_place(distance, test).iter().sum()
    }

    /// Counts the bytes that pass a test.
    #[inline(always)]
    pub fn count(&self, test: impl Fn(u8x16) -> u8x16) -> usize {
        self.count_pairs(0, |bytes, _| test(bytes))
    }

    /// Counts the bytes that equal the one `distance` after them.
    pub fn count_equal(&self, distance: usize) -> usize {
        self.count_pairs(distance, u8x16::cmp_eq)
    }

    /// Text has few control bytes, some separators, and either few high bytes or those of UTF-8. Zeros are ignored,
    /// because a tar archive pads its files with them, unless they stand alone as they do in UTF-16.
    fn looks_like_text(&self) -> bool {
        let filled = GLANCE - self.count(|bytes| is(bytes, 0));
        let controls = self.count(|bytes| within(bytes, 1, 8) | within(bytes, 14, 26));
        let lone_zeros = || self.count_pairs(1, |a, b| is(a, 0) & within(b, 1, 0xff));
        if controls * 64 > filled || lone_zeros() * 2 > filled {
            return false;
        }
        let separators =
            self.count(|it| is(it, b' ') | is(it, b'\n') | is(it, b'"') | is(it, b','));
        let high = self.count(|bytes| within(bytes, 0x80, 0xff));
        let misplaced = || {
            self.count_pairs(1, |a, b| {
                within(a, 0xc0, 0xff) & within(b, 0xc0, 0x7f)
                    | within(a, 0, 0x7f) & within(b, 0x80, 0xbf)
            })
        };
        let is_printable = self.count(|bytes| within(bytes, b'\n', b'~')) == GLANCE;
        is_printable || separators * 160 >= filled && (high * 8 < filled || misplaced() * 32 < high)
    }
}

/// Whether each byte is `value`.
#[inline(always)]
pub fn is(bytes: u8x16, value: u8) -> u8x16 {
    bytes.cmp_eq(u8x16::splat(value))
}

/// Whether the bits of `mask` in each byte are those of `value`.
#[inline(always)]
pub fn matches(bytes: u8x16, mask: u8, value: u8) -> u8x16 {
    is(bytes & u8x16::splat(mask), value)
}

/// Whether each byte is from `first` to `last`. The range may wrap from 255 to 0.
#[inline(always)]
pub fn within(bytes: u8x16, first: u8, last: u8) -> u8x16 {
    let size = u8x16::splat(last.wrapping_sub(first));
    (bytes - u8x16::splat(first)).max(size).cmp_eq(size)
}

/// The place with the highest count, and that count.
pub fn most(counts: [usize; 4]) -> (u32, usize) {
    (0..4).zip(counts).max_by_key(|&(_, count)| count).unwrap_or_default()
}
