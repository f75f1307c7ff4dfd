//! Where in the text the next token stands, and the contexts that this gives it.

use super::WordOptions;
use super::ladder::{Ladder, Sort};
use crate::split::TokenKind;

/// Columns are told apart in steps of this, up to this many.
const COLUMN_STEP: usize = 8;
const COLUMNS: usize = 12;
/// From about here a line of prose is likely to end.
const MARGIN: usize = 60;

/// What the last gap says of the word after it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Place {
    #[default]
    SentenceStart,
    LineStart,
    AfterSpace,
    AfterMark,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Situation {
    /// The kind of the next token.
    pub(super) kind: TokenKind,
    /// The numbers of the last two words, the latest first, and of the last gap. Each is 1 more, or 0 for none.
    words: [u32; 2],
    gap: u32,
    place: Place,
    column: usize,
    /// What the caller made of the past words.
    pub(super) class: Option<u32>,
}

impl Situation {
    /// The start of a text, with or without classes.
    pub(super) fn start(has_classes: bool) -> Self {
        Self { class: has_classes.then_some(0), ..Self::default() }
    }

    /// Moves past the token `text`, which has `number` in the lexicon.
    #[inline]
    pub(super) fn pass(&mut self, text: &[u8], number: u32) {
        self.column = self.column.saturating_add(text.len());
        if self.kind == TokenKind::Word {
            self.words = [number + 1, self.words[0]];
        } else {
            self.gap = number + 1;
            self.pass_gap(text);
        }
        self.kind = self.kind.other();
    }

    #[inline]
    fn pass_gap(&mut self, text: &[u8]) {
        if text == b" " {
            self.place = Place::AfterSpace;
            return;
        }
        let line_start = text.iter().rposition(|&byte| byte == b'\n');
        let is_stop = |pair: &[u8]| b".!?".contains(&pair[0]) && !pair[1].is_ascii_graphic();
        self.place = match line_start {
            _ if text.windows(2).any(is_stop) => Place::SentenceStart,
            // A line that was broken at the margin goes on as it would after a space.
            Some(_) if self.column > MARGIN && text.len() <= 2 => Place::AfterSpace,
            Some(_) => Place::LineStart,
            None => Place::AfterMark,
        };
        if let Some(newline) = line_start {
            self.column = text.len() - newline - 1;
        }
    }

    /// The contexts for the next token.
    #[inline]
    pub(super) fn ladder(&self, options: &WordOptions) -> Ladder {
        // The place has a rough form that joins the other contexts, and a full one that stands alone.
        let (rough, full) = match (options.place, self.kind) {
            (false, _) => (0, None),
            (true, TokenKind::Word) if self.place == Place::AfterSpace => (self.place as u64, None),
            (true, TokenKind::Word) => (self.place as u64, Some(u64::from(self.gap))),
            (true, TokenKind::Gap) => {
                let column = (self.column / COLUMN_STEP).min(COLUMNS) as u64;
                let rough =
                    if self.column < MARGIN { 0 } else { (self.column.min(100) - 56) as u64 / 4 };
                (rough, Some(column << 32 | u64::from(self.gap)))
            }
        };
        let [last, before] = self.words.map(u64::from);
        let mut ladder = Ladder::new(self.kind);
        if options.order >= 2 {
            ladder.push(Sort::TwoWords, before << 32 | last << 8 | rough);
        }
        if options.order >= 1 {
            ladder.push(Sort::OneWord, last << 8 | rough);
        }
        if let Some(class) = self.class {
            ladder.push(Sort::Class, u64::from(class) << 8 | rough);
        }
        if let Some(place) = full {
            ladder.push(Sort::Place, place);
        }
        ladder.push(Sort::Any, 0);
        ladder
    }
}
