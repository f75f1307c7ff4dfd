//! What a stage tells an observer as data, so that it can be drawn and not only read.

/// Something that happened in the current step of a stage. See [`Observer::event`](crate::Observer::event).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A model gave its coder an interval. A bit is an interval out of 65536, in which 1 has the lower part.
    Interval {
        /// The sum of the weights before the outcome.
        low: u32,
        /// The weight of the outcome.
        size: u32,
        /// The sum of all the weights.
        total: u32,
    },
    /// An arithmetic coder narrowed its bounds to the last interval. Each pair is `l` and `u`, inclusive.
    Bounds {
        /// The width of the bounds in bits.
        width: u32,
        /// The bounds before the interval.
        before: [u64; 2],
        /// The bounds after it, before any shift.
        narrowed: [u64; 2],
        /// The decoder's tag, which lies within both.
        tag: Option<u64>,
    },
    /// A model consulted the frequency table of a context.
    Context {
        /// The bytes of the context, oldest first.
        bytes: &'a [u8],
        /// Each symbol, its weight, and whether it is excluded.
        symbols: &'a [(u8, u32, bool)],
        /// The weight of the escape, if the table has one.
        escape: Option<u32>,
    },
    /// A state of a Markov chain over bits, as it is after the last transition.
    State {
        /// The number of the state.
        number: u32,
        /// The states to which 0 and 1 lead.
        next: [u32; 2],
        /// How often 0 and 1 have been seen in it.
        counts: [f64; 2],
    },
    /// A Markov chain over bits followed an edge.
    Transition {
        /// The state that it left.
        from: u32,
        /// The bit of the edge.
        bit: bool,
        /// The state that it reached.
        to: u32,
        /// The state of which `to` is a clone, if it was made for this transition.
        original: Option<u32>,
    },
    /// The rotations of a block were sorted.
    Rotations {
        /// Where in the block each row starts.
        starts: &'a [usize],
        /// The row that is the block itself.
        primary_index: usize,
    },
    /// An inverse BWT made the first column from the last.
    Columns {
        /// The first byte of each row.
        first: &'a [u8],
        /// The last byte of each row.
        last: &'a [u8],
    },
    /// An inverse BWT took the last byte of a row, and followed the LF mapping.
    Walk {
        /// The row whose last byte was taken.
        row: usize,
        /// The row that starts with that byte.
        next: usize,
    },
    /// A prefix code that was built for the block has this codeword.
    Codeword {
        /// The symbol that it stands for.
        symbol: usize,
        /// Its bits, the first one highest.
        bits: u32,
        /// Their number.
        len: u32,
    },
    /// The step starts with a match in the window.
    Match {
        /// How far back the earlier occurrence starts.
        distance: u32,
        /// The length of the match.
        len: u32,
    },
}
