//! Joining the lines of word-wrapped paragraphs, also called end-of-line (EOL) coding.
//!
//! A program that wraps text puts as many words on a line as fit a width. Its line breaks carry no
//! information, yet they cut phrases at random places. So a break that the rule predicts, a *soft* one,
//! becomes a space, and the decoder wraps the text again. Szymon Grabowski (1999) showed that line ends cost
//! block sorting several percent.
//!
//! The decoder's rule, with columns counted in bytes from 0, is the format:
//!
//! 1. A line that is listed as an exception is copied up to its line feed.
//! 2. So is a line whose line feed, or the end of the data, comes by column `width` (one later with CR LF).
//! 3. Any other line is broken at its last space that comes by column `width`. The space becomes the line
//!    ending, and the next line is indented with spaces.
//!
//! After a line that itself followed a soft break, the indentation stays the same. After the first line of a
//! paragraph it is looked up by the *shape* of that line, which is its indentation (up to 31) times 8 plus the
//! length of its first word (up to 7). That predicts the hanging indentation of list items. A shape that has no
//! entry keeps its indentation too.
//!
//! The side data is varints: the width, the index of the line ending in [`ENDINGS`], the number of entries, a
//! shape and an indentation for each, and the list of exceptions.

use crate::exceptions::{ExceptionReader, ExceptionWriter};
use crate::sample::samples;
use alloc::vec::Vec;
use core::fmt;
use presskit_core::{Error, Result, check_range};
use presskit_filter_kit::buffers::{Buffers, Cursor, misfit, take_parameter};
use presskit_filter_kit::lines::piece_len;
use presskit_filter_kit::lines::{leading, line_len, lines, whole_lines};
use presskit_filter_kit::measure::windows;
use presskit_filter_kit::{Chunk, Filter, MAX_PIECE, Span, Verdict};

/// What a soft break may look like. Some programs leave the space at the end of the line.
const ENDINGS: [&[u8]; 4] = [b"\n", b"\r\n", b" \n", b" \r\n"];
const MIN_WIDTH: usize = 48;
const MAX_WIDTH: usize = 160;
/// A longer word would not have fitted on almost any line, so it says nothing of the width.
const MAX_WORD: usize = 20;
const SHAPES: usize = 256;
/// A line that ends within this many columns of the width looks as if it was wrapped.
const NEARLY_FULL: usize = 10;
/// Samples with fewer soft breaks do not show that the text is wrapped.
const MIN_BREAKS: i32 = 24;

/// Joins the lines of word-wrapped paragraphs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reflow {
    width: usize,
    /// An index into [`ENDINGS`].
    ending: usize,
}

/// The indentation that follows the first line of a paragraph, by the shape of that line.
type Indents = [Option<u8>; SHAPES];

/// Returns the shape of a line without its ending, and its indentation.
#[inline(always)]
fn shape(content: &[u8]) -> (usize, usize) {
    let indent = leading(content, b' ');
    let word = content[indent..].iter().take(7).take_while(|&&byte| byte != b' ').count();
    (indent.min(31) * 8 + word, indent)
}

/// Returns the indentation of `line` and the length of its first word.
#[inline(always)]
fn first_word(line: &[u8]) -> (usize, usize) {
    let indent = leading(line, b' ');
    (indent, line[indent..].iter().take_while(|byte| !b" \r\n".contains(byte)).count())
}

/// Whether a sentence seems to run on from `line` to `next`. In code and in tables, lines of a like length would
/// pass for wrapped ones, but they start alike, or not with a small letter, or have padding inside them.
fn is_prose(line: &[u8], next: &[u8]) -> bool {
    let (line, next) = (line.trim_ascii(), next.trim_ascii_start());
    matches!(next, [b'a'..=b'z' | 0xc0.., ..])
        && line.first_chunk::<3>() != next.first_chunk()
        && !line.windows(3).fold(false, |found, three| found | (three == b"   "))
}

impl Reflow {
    /// The filter for text that is wrapped at a `width` from 1 to 160, with lines that have this `ending`: LF or
    /// CR LF, after a space or not.
    pub fn new(width: usize, ending: &str) -> Result<Self> {
        let ending = ENDINGS.iter().position(|known| *known == ending.as_bytes());
        let ending = ending.ok_or_else(|| Error::parameter("a line cannot end in that"))?;
        Ok(Self { width: check_range("width", width, 1..=MAX_WIDTH)?, ending })
    }

    /// Finds the width and the ending that explain nearly all of the long lines in some samples of a text.
    fn find<'a>(samples: impl Iterator<Item = &'a [u8]> + Clone) -> Option<Self> {
        let mut endings = [0; ENDINGS.len()];
        for line in samples.clone().flat_map(whole_lines).filter(|line| line.len() > MIN_WIDTH) {
            endings[ENDINGS.iter().rposition(|ending| line.ends_with(ending)).unwrap_or(0)] += 1;
        }
        let ending = (0..ENDINGS.len()).max_by_key(|&ending| endings[ending])?;

        // For each width: the breaks that it explains, and the lines that speak against it.
        let (mut soft, mut against) = ([0; MAX_WIDTH + 1], [0; MAX_WIDTH + 1]);
        let count = |counts: &mut [i32], from: usize, to: usize| {
            counts.iter_mut().take(to).skip(from.max(MIN_WIDTH)).for_each(|count| *count += 1);
        };
        let mut all = 0;
        for sample in samples {
            for (line, next) in whole_lines(sample).zip(whole_lines(sample).skip(1)) {
                let len = line.len().saturating_sub(ENDINGS[ending].len());
                let word = first_word(next).1;
                all += 1;
                count(&mut against, 0, len);
                if (1..=MAX_WORD).contains(&word) && line.ends_with(ENDINGS[ending]) {
                    if is_prose(line, next) {
                        count(&mut soft, len, len + word + 1);
                    }
                    count(&mut against, len + word + 1, len + NEARLY_FULL);
                }
            }
        }
        let score = |width: usize| soft[width] - 4 * against[width];
        let width = (MIN_WIDTH..=MAX_WIDTH).max_by_key(|&width| score(width))?;
        (score(width) >= MIN_BREAKS.max(all / 16)).then_some(Self { width, ending })
    }

    /// The most bytes that the decoder takes as one unbroken line, not counting its line feed.
    fn reach(self) -> usize {
        self.width + self.ending % 2
    }

    /// If the decoder would break `line` where it ends, returns it without its ending, and the indentation
    /// of `next`, the line after it.
    #[inline(always)]
    fn wrapped<'a>(self, line: &'a [u8], next: &[u8]) -> Option<(&'a [u8], usize)> {
        let content = line.strip_suffix(ENDINGS[self.ending])?;
        let room = self.width.checked_sub(content.len())?;
        let (indent, word) = first_word(next);
        let overflows = match next[indent + word..] {
            [b' ', ..] | [b'\r', b'\n'] => word >= room,
            _ => content.len() + 1 + word > self.reach(),
        };
        (overflows && word > 0 && leading(content, b' ') < content.len())
            .then_some((content, indent))
    }

    /// Finds the usual indentation after each shape, by the majority vote of Boyer and Moore.
    fn indents(self, input: &[u8]) -> Indents {
        let mut votes = [(0, 0); SHAPES];
        let mut is_first = true;
        for (line, next) in pairs(input) {
            let wrapped = self.wrapped(line, next);
            if let Some((content, indent)) = wrapped.filter(|_| is_first) {
                let (leader, lead) = &mut votes[shape(content).0];
                if *lead == 0 {
                    *leader = indent;
                }
                *lead += if *leader == indent { 1 } else { -1 };
            }
            is_first = wrapped.is_none();
        }
        core::array::from_fn(|shape| {
            let (indent, lead) = votes[shape];
            u8::try_from(indent).ok().filter(|_| lead > 1 && indent != shape / 8)
        })
    }

    fn join(self, input: &[u8], output: &mut Buffers) {
        let indents = self.indents(input);
        output.put_parameters(&[self.width, self.ending, indents.iter().flatten().count()]);
        for (shape, indent) in indents.iter().enumerate() {
            indent.inspect(|&indent| output.put_parameters(&[shape, indent.into()]));
        }
        let mut exceptions = ExceptionWriter::default();
        // The indentation that the decoder adds to this line, if it follows a soft break.
        let mut added = None;
        for (line, next) in pairs(input) {
            let soft = self.wrapped(line, next).filter(|&(content, indent)| {
                indent == added.unwrap_or_else(|| indent_after(content, &indents))
            });
            let is_long = line.strip_suffix(b"\n").unwrap_or(line).len() > self.reach();
            exceptions.line(soft.is_none() && is_long, &mut output.side);
            let kept = soft.map_or(line, |(content, _)| content);
            output.stream.extend_from_slice(&kept[added.unwrap_or(0)..]);
            output.stream.extend(soft.map(|_| b' '));
            added = soft.map(|(_, indent)| indent);
        }
    }

    fn wrap(mut stream: &[u8], mut side: &[u8], output: &mut [u8]) -> Result<()> {
        let width = take_parameter(&mut side, 1, MAX_WIDTH)?;
        let wrap = Self { width, ending: take_parameter(&mut side, 0, ENDINGS.len() - 1)? };
        let mut indents: Indents = [None; SHAPES];
        for _ in 0..take_parameter(&mut side, 0, SHAPES)? {
            let shape = take_parameter(&mut side, 0, SHAPES - 1)?;
            indents[shape] = Some(take_parameter(&mut side, 0, 255)? as u8);
        }
        let mut exceptions = ExceptionReader::new(side)?;
        let (mut output, mut added) = (Cursor::new(output), None);
        while !stream.is_empty() {
            let column = added.unwrap_or(0);
            output.repeat(b' ', column)?;
            let view = &stream[..stream.len().min((wrap.reach() + 1).saturating_sub(column))];
            let len = line_len(view);
            let fits = view[..len].ends_with(b"\n") || column + stream.len() <= wrap.reach();
            if exceptions.line()? || fits {
                let len = if fits { len } else { line_len(stream) };
                output.transfer(&mut stream, len)?;
                added = None;
                continue;
            }
            let within = &view[..view.len().saturating_sub(wrap.reach() - width)];
            let end = within.iter().rposition(|&byte| byte == b' ').ok_or_else(misfit)?;
            added = added.or_else(|| Some(indent_after(&stream[..end], &indents)));
            output.put(&stream[..end])?;
            ENDINGS[wrap.ending].iter().try_for_each(|&byte| output.put(&[byte]))?;
            stream = &stream[end + 1..];
        }
        output.finish()
    }
}

/// The indentation that is predicted after the first line of a paragraph.
#[inline(always)]
fn indent_after(content: &[u8], indents: &Indents) -> usize {
    let (shape, indent) = shape(content);
    indents[shape].map_or(indent, usize::from)
}

/// Each line of `text` with the one after it, which is empty after the last.
#[inline(always)]
fn pairs(text: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    let mut lines = lines(text);
    let mut next = lines.next();
    core::iter::from_fn(move || {
        let line = core::mem::replace(&mut next, lines.next())?;
        Some((line, next.unwrap_or_default()))
    })
}

impl Filter for Reflow {
    fn glance(chunk: &Chunk<'_>) -> Verdict {
        if chunk.is_text() { Verdict::Maybe } else { Verdict::No }
    }

    fn fit(span: Span<'_>) -> Vec<(Self, usize)> {
        let middle = windows(span.bytes.len(), 1, MAX_PIECE / 2).map(|it| &span.bytes[it]);
        let found = [span.bytes].into_iter().chain(middle).find_map(|it| Self::find(samples(it)));
        found.map(|form| (form, 0)).into_iter().collect()
    }

    fn encode(&self, input: &[u8], _: usize, output: &mut Buffers) {
        // The parts of a long text may be wrapped at different widths.
        Self::find(samples(input)).unwrap_or(*self).join(input, output);
    }

    fn decode(stream: &[u8], side: &[u8], output: &mut [u8]) -> Result<()> {
        Self::wrap(stream, side, output)
    }

    fn piece_len(&self, input: &[u8]) -> usize {
        piece_len(input, MAX_PIECE / 2)
    }
}

impl fmt::Display for Reflow {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "paragraphs wrapped at {} columns joined", self.width)
    }
}
