//! A short cut past the first induction, for bytes.
//!
//! Most texts have far fewer distinct LMS substrings than LMS positions. One pass with a hash table
//! numbers them, and then only the distinct ones are sorted. The pass gives up if there are too many, or
//! if the table does too much work, so the time stays linear.
//!
//! Two LMS substrings are ordered by their first difference. If there is none, the longer comes first:
//! where the shorter ends in type S, the longer has type L. The last one, which runs off the end of the
//! text, comes before any that it does not differ from.

use crate::lms;
use core::hint::cold_path;

/// On a shorter text, setting up costs more than it saves.
const MIN_LEN: usize = 1 << 13;
/// This bounds the cost of each entry in the sort.
const MAX_ENTRIES: usize = 1 << 21;
/// For each entry: a key and a number, a span, and two places in the table.
const WORDS_PER_ENTRY: usize = 3 + 2 + 2;
const FIRST_TABLE: usize = 1 << 12;
/// A substring shorter than this is all in its key.
const KEY_BYTES: usize = 8;
/// How many substrings are looked up together.
const BATCH: usize = 256;

/// Writes the reduced text at the end of `rows`, and returns its length and the size of its alphabet.
#[inline(never)]
pub(crate) fn reduce(text: &[u8], rows: &mut [u32]) -> Option<(usize, usize)> {
    if text.len() < MIN_LEN {
        return None;
    }
    let count = lms::list(text, rows);
    let (room, reduced) = rows.split_at_mut(rows.len() - count);
    let mut dictionary = Dictionary::new(text, room, *reduced.last()? as usize);
    for start in (0..count - 1).step_by(BATCH) {
        // Where many substrings are new, inducing is faster.
        let affordable = FIRST_TABLE.max(count / 64) + start / 4;
        if dictionary.len > affordable {
            return None;
        }
        dictionary.number_all(&mut reduced[start..count.min(start + BATCH + 1)])?;
    }
    reduced[count - 1] = 0;
    // Without patience, a rebuilt table may have lost entries.
    let names = (dictionary.patience > 0).then(|| dictionary.into_names())?;
    reduced.iter_mut().for_each(|number| *number = names[*number as usize]);
    Some((count, names.len()))
}

/// The distinct substrings, numbered as they are met. Number 0 is the last substring of the text.
struct Dictionary<'a> {
    text: &'a [u8],
    /// The two halves of each one's key, and its number.
    entries: &'a mut [[u32; 3]],
    /// The position and length of each.
    spans: &'a mut [[u32; 2]],
    len: usize,
    /// Numbers, by open addressing in the first `size` places. 0 marks a free place.
    table: &'a mut [u32],
    size: usize,
    /// How much more may be spent on collisions, in bytes of substring.
    patience: usize,
}

/// The first bytes of a substring, padded so that keys are ordered as substrings are.
#[inline(always)]
fn key(text: &[u8], position: usize, len: usize) -> u64 {
    let bytes = text[position..].first_chunk().copied().unwrap_or_else(|| {
        cold_path();
        core::array::from_fn(|i| text.get(position + i).copied().unwrap_or(0))
    });
    u64::from_be_bytes(bytes) | u64::MAX.unbounded_shr(8 * len.min(KEY_BYTES) as u32)
}

#[inline(always)]
fn key_of(&[low, high, _]: &[u32; 3]) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}

#[inline(always)]
fn mix(word: u64) -> u64 {
    (word ^ word >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// The place for `word` in a table of `size`.
#[inline(always)]
fn place_for(word: u64, size: usize) -> usize {
    (((mix(word) >> 32) * size as u64) >> 32) as usize
}

impl<'a> Dictionary<'a> {
    fn new(text: &'a [u8], room: &'a mut [u32], last: usize) -> Self {
        let capacity = (room.len() / WORDS_PER_ENTRY).min(MAX_ENTRIES);
        let (entries, room) = room.split_at_mut(3 * capacity);
        let (spans, table) = room.split_at_mut(2 * capacity);
        let (entries, spans) = (entries.as_chunks_mut().0, spans.as_chunks_mut().0);
        let mut new =
            Self { text, entries, spans, len: 0, table, size: 0, patience: 8 * text.len() };
        new.push(key(text, last, KEY_BYTES), last, text.len() - last);
        new.rebuild(FIRST_TABLE);
        new
    }

    /// Replaces each LMS position but the last with the number of its substring.
    #[inline(never)]
    fn number_all(&mut self, positions: &mut [u32]) -> Option<()> {
        // Most are short and at their first place. Setting the others aside spares this loop a branch.
        let (mut others, mut count) = ([(0, 0, 0); BATCH], 0);
        let (text, table, entries) = (self.text, &self.table[..self.size], &*self.entries);
        for index in 0..positions.len() - 1 {
            let (position, len) = (positions[index], positions[index + 1] + 1 - positions[index]);
            let key = key(text, position as usize, len as usize);
            positions[index] = table[place_for(key, table.len())];
            // A free place leads to the last substring, whose key is never that of a short one.
            let found = key_of(&entries[positions[index] as usize]) == key;
            others[count % BATCH] = (index as u32, position, len);
            count += usize::from(!found | (len >= KEY_BYTES as u32));
        }
        for &(index, position, len) in &others[..count] {
            positions[index as usize] = self.number(position as usize, len as usize)?;
        }
        Some(())
    }

    /// The number of a substring, unless it is time to give up.
    #[inline(always)]
    fn number(&mut self, position: usize, len: usize) -> Option<u32> {
        let key = key(self.text, position, len);
        let mut place = self.home(key, position, len);
        loop {
            let number = self.table[place];
            if number == 0 {
                return self.insert(place, key, position, len);
            }
            if key_of(&self.entries[number as usize]) == key
                && (len < KEY_BYTES || self.spelling(number) == &self.text[position..][..len])
            {
                return Some(number);
            }
            self.patience = self.patience.checked_sub(len)?;
            place = self.after(place);
        }
    }

    #[inline(always)]
    fn home(&self, key: u64, position: usize, len: usize) -> usize {
        if len <= KEY_BYTES {
            return place_for(key, self.size);
        }
        let words = self.text[position..][..len].as_rchunks().1.iter();
        let hash = words.fold(key ^ len as u64, |hash, &word| mix(hash) ^ u64::from_le_bytes(word));
        place_for(hash, self.size)
    }

    #[inline(always)]
    fn after(&self, place: usize) -> usize {
        if place + 1 < self.size { place + 1 } else { 0 }
    }

    #[inline(always)]
    fn spelling(&self, number: u32) -> &'a [u8] {
        let [position, len] = self.spans[number as usize];
        &self.text[position as usize..][..len as usize]
    }

    #[inline(always)]
    fn insert(&mut self, place: usize, key: u64, position: usize, len: usize) -> Option<u32> {
        if self.len == self.entries.len() {
            return None;
        }
        let number = self.push(key, position, len);
        self.table[place] = number;
        if 4 * self.len > self.size && self.size < self.table.len() {
            self.rebuild(4 * self.size);
        }
        Some(number)
    }

    #[inline(always)]
    fn push(&mut self, key: u64, position: usize, len: usize) -> u32 {
        let number = self.len;
        self.entries[number] = [key as u32, (key >> 32) as u32, number as u32];
        self.spans[number] = [position as u32, len as u32];
        self.len += 1;
        number as u32
    }

    /// Makes the table afresh, with `size` places if there is room.
    #[inline(always)]
    fn rebuild(&mut self, size: usize) {
        self.size = size.min(self.table.len());
        self.table[..self.size].fill(0);
        for number in 1..self.len {
            let [position, len] = self.spans[number];
            let mut place =
                self.home(key_of(&self.entries[number]), position as usize, len as usize);
            while self.table[place] != 0 && self.patience > 0 {
                (place, self.patience) = (self.after(place), self.patience - 1);
            }
            self.table[place] = number as u32;
        }
    }

    /// For each number, the place of its substring in their order.
    #[inline(never)]
    fn into_names(mut self) -> &'a [u32] {
        let entries = &mut core::mem::take(&mut self.entries)[..self.len];
        entries.sort_unstable_by_key(key_of);
        for tied in entries.chunk_by_mut(|a, b| key_of(a) == key_of(b)) {
            tied.sort_unstable_by(|&[.., a], &[.., b]| {
                let (x, y) = (self.spelling(a), self.spelling(b));
                let shared = x.len().min(y.len());
                x[..shared]
                    .cmp(&y[..shared])
                    .then((a != 0).cmp(&(b != 0)))
                    .then(y.len().cmp(&x.len()))
            });
        }
        let names = &mut self.table[..self.len];
        (0..).zip(entries).for_each(|(name, &mut [.., number])| names[number as usize] = name);
        names
    }
}
