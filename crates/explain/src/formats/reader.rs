//! Reading fields from a stream of bits, lowest first, and noting each with the bits that it took.

use crate::record::Recorder;
use crate::stages::Stages;
use crate::text::quoted;
use crate::trace::Pass;
use presskit::Incremental;
use presskit_core::{ChainObserver, Event, Observer};
use std::collections::BTreeMap;
use std::fmt::Display;

/// The text is decoded this far beyond what is shown, which covers any token but a stored block or a very long
/// phrase. A shorter text is therefore whole.
pub(super) const LOOK_AHEAD: usize = 1024;
/// The width of the column of bits.
const BITS_WIDTH: usize = 20;

/// A canonical prefix code: the symbol for each length and codeword.
pub(super) struct Code(pub(super) BTreeMap<(u8, u32), usize>);

impl Code {
    /// The code in which each symbol has its entry of `lengths`, and none if that is 0.
    pub(super) fn new(lengths: &[u8]) -> Self {
        let mut used: Vec<_> =
            lengths.iter().copied().zip(0..).filter(|&(len, _)| len > 0).collect();
        used.sort_unstable();
        let (mut last_len, mut next) = (0, 0);
        let assign = |(len, symbol)| {
            let word = next << (len - last_len);
            (last_len, next) = (len, word + 1);
            ((len, word), symbol)
        };
        Self(used.into_iter().map(assign).collect())
    }

    /// The same code with every bit flipped.
    pub(super) fn flipped(self) -> Self {
        let flip = |((len, word), symbol): ((u8, u32), usize)| ((len, !word % (1 << len)), symbol);
        Self(self.0.into_iter().map(flip).collect())
    }
}

pub(super) struct Reader<'a> {
    pub(super) data: &'a [u8],
    /// The number of bits that have been read, and of those that have been noted.
    pub(super) at: usize,
    noted: usize,
    /// The bits since the last note, with a space after each field.
    fields: String,
    /// What the format's decoder made of the data, or the start of that.
    pub(super) text: &'a [u8],
    /// The bytes of text that the steps have covered, and how many they should.
    pub(super) done: usize,
    most: usize,
    /// A decoder that has read nothing yet.
    pub(super) decoder: &'a mut dyn Incremental,
    recorder: Recorder,
}

impl<'a> Reader<'a> {
    pub(super) fn new(
        title: &str,
        data: &'a [u8],
        text: &'a [u8],
        most: usize,
        decoder: &'a mut dyn Incremental,
    ) -> Self {
        let mut recorder = Recorder::new(Stages::default(), true);
        recorder.begin_titled(title, text);
        Self {
            data,
            at: 0,
            noted: 0,
            fields: String::new(),
            text,
            done: 0,
            most,
            decoder,
            recorder,
        }
    }

    /// The steps, and how many bits and bytes of text they cover.
    pub(super) fn finish(mut self) -> (Vec<Pass>, usize, usize) {
        self.recorder.end(&[], self.at.div_ceil(8));
        (self.recorder.into_passes(), self.at, self.done)
    }

    /// Whether `count` more bits are there, and their steps are wanted.
    pub(super) fn has(&self, count: usize) -> bool {
        let is_at_end = self.done == self.text.len() && self.done < self.most + LOOK_AHEAD;
        (self.done < self.most || is_at_end) && self.at + count <= 8 * self.data.len()
    }

    /// The data from the next whole byte on.
    pub(super) fn rest(&self) -> &'a [u8] {
        self.data.get(self.at.div_ceil(8)..).unwrap_or_default()
    }

    fn bit(&mut self) -> u8 {
        let bit = self.data.get(self.at / 8).map_or(0, |byte| byte >> (self.at % 8) & 1);
        self.at += 1;
        self.fields.push(char::from(b'0' + bit));
        bit
    }

    /// Reads a number of `count` bits.
    pub(super) fn number(&mut self, count: usize) -> usize {
        let value = (0..count).map(|place| usize::from(self.bit()) << place).sum();
        self.fields.extend((count > 0).then_some(' '));
        value
    }

    /// Reads a codeword, and returns its symbol.
    pub(super) fn symbol(&mut self, code: &Code) -> usize {
        let mut word = 0;
        let symbol = (1..=16).find_map(|len| {
            word = word << 1 | u32::from(self.bit());
            code.0.get(&(len, word))
        });
        self.fields.push(' ');
        symbol.copied().unwrap_or_default()
    }

    /// Says what the fields since the last note mean.
    pub(super) fn note(&mut self, meaning: impl Display) {
        let fields = std::mem::take(&mut self.fields);
        self.recorder.note(format_args!("{fields:<BITS_WIDTH$} {meaning}"));
        self.recorder.spend((self.at - self.noted) as f64);
        self.noted = self.at;
    }

    /// Notes the last fields of a step that stands for `len` bytes of text.
    pub(super) fn step(&mut self, len: usize, meaning: impl Display) {
        let len = len.min(self.text.len() - self.done);
        self.note(meaning);
        self.recorder.step(len);
        self.done += len;
    }

    pub(super) fn literal(&mut self, byte: usize) {
        self.step(1, format_args!("literal '{}'", (byte as u8).escape_ascii()));
    }

    /// Ends a step that is a match.
    pub(super) fn copy(&mut self, distance: usize, len: usize, meaning: impl Display) {
        self.note(meaning);
        self.recorder.event(Event::Match { distance: distance as u32, len: len as u32 });
        self.step(len, format_args!("so copy {len} from {distance} back"));
    }

    /// `len` bytes of the text from `start` on, in quotes.
    pub(super) fn quoted(&self, start: usize, len: usize) -> String {
        let rest = self.text.get(start..).unwrap_or_default();
        quoted(&rest[..len.min(rest.len())], 40)
    }

    /// Passes `count` bits that mean nothing.
    pub(super) fn pad(&mut self, count: usize) {
        let count = count.min((8 * self.data.len()).saturating_sub(self.at));
        if count > 0 {
            (0..count).for_each(|_| _ = self.bit());
            if count > BITS_WIDTH {
                self.fields.replace_range(BITS_WIDTH - 2.., "…");
            }
            self.step(0, "padding");
        }
    }

    /// Goes on at the next whole byte.
    pub(super) fn align(&mut self) {
        self.pad(self.at.next_multiple_of(8) - self.at);
    }

    /// Reads `count` whole bytes, whose field is shown in hexadecimal.
    pub(super) fn bytes(&mut self, count: usize) -> &'a [u8] {
        const SHOWN: usize = 4;
        let bytes = &self.rest()[..count.min(self.rest().len())];
        let hex: Vec<_> = bytes.iter().take(SHOWN).map(|byte| format!("{byte:02x}")).collect();
        self.fields += &format!("hex {}{}", hex.join(" "), if count > SHOWN { " …" } else { "" });
        self.at += 8 * bytes.len();
        bytes
    }

    /// Reads a number of `count` whole bytes, lowest first.
    pub(super) fn bytes_number(&mut self, count: usize) -> usize {
        self.bytes(count).iter().rfold(0, |number, &byte| number << 8 | usize::from(byte))
    }
}
