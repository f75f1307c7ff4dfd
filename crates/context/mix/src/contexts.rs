//! The contexts in which the next byte is predicted.
//!
//! Text and binary data are served by different contexts, and few serve both. So there are two sets, and
//! the one in use follows the look of the latest bytes. That gives the reach of both for the time of one.

use crate::matcher::REFUTED;
use crate::mixer::LANES;
use crate::past::Past;
use crate::table::hash;
use crate::text::Text;

/// The contexts that keep bit histories.
pub(crate) const HASHED: usize = 8;
/// The first few of those are plain orders. How many of them have been seen says how sure the model can be.
pub(crate) const ORDERS: usize = 4;
/// The contexts that are seen so often that they keep counters instead.
pub(crate) const DIRECT: usize = 3;

/// The hashed contexts, the direct ones and the match, for text and for binary data.
const NAMES: [[&str; HASHED + DIRECT + 1]; 2] = [
    [
        "order 2",
        "order 3",
        "order 4",
        "order 6",
        "word",
        "word pair",
        "layout",
        "punctuation",
        "order 1",
        "kinds and column",
        "expected byte",
        "match",
    ],
    [
        "order 1",
        "order 2",
        "order 3",
        "order 4",
        "2nd byte back",
        "3rd and 4th back",
        "column",
        "records above",
        "byte above",
        "size of neighbours",
        "expected byte",
        "match",
    ],
];

/// In a shorter line, the open brackets say more than the nearness of the margin does.
const NEAR_MARGIN: usize = 50;

/// All that the network is told about the place of the next byte.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Contexts {
    pub(crate) hashed: [u32; HASHED],
    pub(crate) direct: [u32; DIRECT],
    /// Two small contexts that each select weights of the mixer.
    pub(crate) selectors: [u8; 2],
    /// The context of the final map.
    pub(crate) refining: u32,
    pub(crate) is_binary: bool,
    /// The byte that the match expects, and the strength of the match.
    pub(crate) expected: u8,
    pub(crate) strength: usize,
    /// A guess at the byte, which only says what to fetch early.
    pub(crate) likely: u8,
}

/// One set of contexts, before hashing.
struct Set {
    hashed: [u64; HASHED],
    direct: [u64; DIRECT],
    selectors: [u8; 2],
    refining: u8,
}

impl Contexts {
    /// The contexts that follow `past`. The match is `refuted` if the byte is known not to be the expected one.
    #[inline(always)]
    pub(crate) fn new(past: &Past, refuted: bool) -> Self {
        let (found, is_binary) = (past.current_match(), past.text.is_binary);
        let expected = if found.distance > 0 { 256 | u64::from(found.expected) } else { 0 };
        let set = if is_binary { for_binary(past, expected) } else { for_text(past, expected) };
        let salt = |lane: usize| (lane + LANES * usize::from(is_binary)) as u32;
        Self {
            hashed: core::array::from_fn(|lane| hash(set.hashed[lane], salt(lane))),
            direct: core::array::from_fn(|lane| hash(set.direct[lane], salt(HASHED + lane))),
            selectors: set.selectors,
            refining: hash(set.refining.into(), salt(0)),
            is_binary,
            expected: found.expected,
            strength: if refuted { REFUTED } else { found.strength() },
            likely: past.guess(),
        }
    }

    /// What each of the mixer's lanes before the bias stands for.
    pub(crate) fn names(&self) -> &'static [&'static str] {
        &NAMES[usize::from(self.is_binary)]
    }
}

/// The low `count` bytes of `bytes`.
#[inline(always)]
fn last(count: u32, bytes: u64) -> u64 {
    bytes & u64::MAX >> (64 - 8 * count)
}

#[inline(always)]
fn for_text(past: &Past, expected: u64) -> Set {
    let Past { text, recent, .. } = past;
    let order = |count| last(count, *recent);
    let [so_far, previous] = text.words.map(u64::from);
    let word = if so_far == 0 { order(1) } else { so_far };
    Set {
        hashed: [
            order(2),
            order(3),
            order(4),
            order(6),
            word,
            word | previous << 32,
            layout(text, order(1)),
            last(6, text.skeleton) | u64::from(text.word_len.min(3)) << 56,
        ],
        direct: [
            order(1),
            last(2, text.kinds) | (text.column.min(80) as u64 / 4) << 16,
            expected | (text.kinds & 15) << 16,
        ],
        selectors: [*recent as u8, text.kinds as u8],
        refining: text.kinds as u8,
    }
}

fn opener(text: &Text) -> u64 {
    last(1, text.openers.into())
}

/// What governs the shape of a line: at its start the indentation of the last, then the open brackets,
/// and towards the margin the column.
#[inline(always)]
fn layout(text: &Text, latest: u64) -> u64 {
    let column = text.column.min(255) as u64;
    if opener(text) == 0 {
        u64::from(text.openers) << 32 | (text.indents[1].min(255) as u64) << 16 | column << 8 | 1
    } else if last(1, text.brackets) != 0 && text.column < NEAR_MARGIN {
        last(2, text.brackets) << 16 | latest << 8 | 2
    } else {
        (text.kinds & 15) << 16 | column << 8
    }
}

#[inline(always)]
fn for_binary(past: &Past, expected: u64) -> Set {
    let Past { records, window, recent, .. } = past;
    let order = |count| last(count, *recent);
    let back = |distance| u64::from(window.back(distance));
    let (width, before, second) = (records.width, order(1), order(2) >> 8);
    let (above, two_above) = (back(width), back(2 * width));
    let (above_after, above_before) = (back(width - 1), back(width + 1));
    let neighbours = 2 * (before + above) + above_after + above_before + second + two_above;
    Set {
        hashed: [
            order(1),
            order(2),
            order(3),
            order(4),
            second,
            order(4) >> 16,
            (records.column | width << 16) as u64,
            above | two_above << 8 | (above_after >> 4) << 16 | (before & 15) << 20,
        ],
        direct: [above, magnitude(neighbours), expected],
        selectors: [before as u8, second as u8],
        refining: before as u8,
    }
}

/// A number's size, in four steps to each doubling. Among prediction errors, large ones keep company.
#[inline(always)]
fn magnitude(number: u64) -> u64 {
    let log = (number + 1).ilog2();
    u64::from(log) * 4 + ((number + 1) << 2 >> log & 3)
}
