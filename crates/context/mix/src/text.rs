//! What the latest bytes look like as text: words, lines, punctuation and brackets.

/// The level of [`Text::oddness`] at which the data counts as binary, and that at which it is text again.
const BINARY_ABOVE: u32 = 160;
const TEXT_BELOW: u32 = 40;
/// What an odd byte adds to the level. Any other takes 1 away.
const ODD_BYTE: u32 = 10;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Text {
    /// Hashes of the word so far (0 between words) and of the one before it, ignoring case.
    pub(crate) words: [u32; 2],
    pub(crate) word_len: u32,
    /// The latest bytes that were not letters, with a mark for each word among them.
    pub(crate) skeleton: u64,
    /// The brackets that are open, the innermost lowest.
    pub(crate) brackets: u64,
    /// The length of this line so far.
    pub(crate) column: usize,
    /// The first byte of this line and of those before it that is not white space. The lowest is 0 until then.
    pub(crate) openers: u32,
    /// The white space at the start of this line, and of the one before it.
    pub(crate) indents: [usize; 2],
    /// The kind of each of the latest bytes, in four bits.
    pub(crate) kinds: u64,
    /// Rises with each byte that text seldom holds, and falls with any other.
    oddness: u32,
    pub(crate) is_binary: bool,
}

impl Text {
    #[inline(always)]
    pub(crate) fn update(&mut self, byte: u8, before: u8) {
        let kind = KINDS[usize::from(byte)];
        self.kinds = self.kinds << 4 | u64::from(kind);
        self.update_words(byte, kind);
        self.update_lines(byte);
        match byte {
            b'(' | b'[' | b'{' | b'<' => self.brackets = self.brackets << 8 | u64::from(byte),
            b')' | b']' | b'}' | b'>' if byte.wrapping_sub(self.brackets as u8) <= 2 => {
                self.brackets >>= 8
            }
            _ => {}
        }
        // In UTF-8 a continuation byte never follows ASCII, and a run of padding says little either way.
        let odd = kind == CONTROL || byte == 0xff || (byte & 0xc0 == 0x80 && before < 0x80);
        self.oddness = match (odd, byte == before) {
            (true, false) => (self.oddness + ODD_BYTE).min(2 * BINARY_ABOVE),
            (true, true) => self.oddness,
            (false, _) => self.oddness.saturating_sub(1),
        };
        self.is_binary = self.oddness > if self.is_binary { TEXT_BELOW } else { BINARY_ABOVE };
    }

    #[inline(always)]
    fn update_words(&mut self, byte: u8, kind: u8) {
        let word = self.words[0];
        if kind <= FOREIGN {
            let letter = u32::from(byte.to_ascii_lowercase());
            self.words[0] = (word ^ letter).wrapping_mul(0x2f0b_4a87).rotate_left(13) | 1;
            self.word_len = self.word_len.saturating_add(1);
            return;
        }
        if word != 0 {
            (self.words, self.word_len) = ([0, word], 0);
            self.skeleton = self.skeleton << 8 | u64::from(b'a');
        }
        let mark = if kind == DIGIT { b'0' } else { byte };
        if mark != self.skeleton as u8 {
            self.skeleton = self.skeleton << 8 | u64::from(mark);
        }
    }

    #[inline(always)]
    fn update_lines(&mut self, byte: u8) {
        self.column = self.column.saturating_add(1);
        if byte == b'\n' {
            self.column = 0;
            self.openers <<= 8;
            self.indents = [0, self.indents[0]];
        } else if self.openers as u8 == 0 {
            self.indents[0] = self.column;
            self.openers |= if matches!(byte, b' ' | b'\t') { 0 } else { u32::from(byte) };
        }
    }
}

/// The kinds up to this one are letters. It stands for any byte beyond ASCII.
const FOREIGN: u8 = 3;
const DIGIT: u8 = 4;
const CONTROL: u8 = 15;

static KINDS: [u8; 256] = {
    let mut kinds = [0; 256];
    let mut byte = 0;
    while byte < 256 {
        kinds[byte] = match byte as u8 {
            b'a' | b'e' | b'i' | b'o' | b'u' => 0,
            b'a'..=b'z' => 1,
            b'A'..=b'Z' => 2,
            0x80.. => FOREIGN,
            b'0'..=b'9' => DIGIT,
            b' ' => 5,
            b'\n' => 6,
            b'\t'..=b'\r' | 0x1b => 7,
            b'.' | b'!' | b'?' => 8,
            b',' | b';' | b':' => 9,
            b'(' | b'[' | b'{' | b'<' => 10,
            b')' | b']' | b'}' | b'>' => 11,
            b'"' | b'\'' | b'`' => 12,
            b'-' | b'_' | b'/' | b'\\' => 13,
            b'!'..=b'~' => 14,
            _ => CONTROL,
        };
        byte += 1;
    }
    kinds
};
