//! The arithmetic coder's working as the textbooks print it, for an observer.

use alloc::{format, string::String};
use presskit_core::{Event, Observer, note};

/// What one interval did to the bounds. Each pair is `l` and `u`.
pub(super) struct Narrowing {
    /// The width of the word, after it grew by `widened` bits to make room for the total.
    pub(super) width: u32,
    pub(super) widened: u32,
    pub(super) before: [u64; 2],
    pub(super) narrowed: [u64; 2],
    pub(super) after: [u64; 2],
    /// The top bits that `narrowed` had in common, and how many they were.
    pub(super) shared: (u64, u32),
    /// The number of E3 mappings.
    pub(super) straddling: u32,
}

impl Narrowing {
    /// Shows the encoder's side. `sent` is the end of the output so far, in binary digits.
    pub(super) fn show_encoded(&self, pending: u64, sent: &str, observer: &mut dyn Observer) {
        self.show_widening(observer);
        self.show_shifts(None, observer);
        let sent = if sent.is_empty() { "none" } else { sent };
        note!(observer, "    pending bits: {pending}, bits so far: {sent}");
    }

    /// Shows the decoder's side: its tag before and after, and where in `total` the first one pointed.
    pub(super) fn show_decoded(
        &self,
        [tag, next_tag]: [u64; 2],
        (target, total): (u32, u32),
        observer: &mut dyn Observer,
    ) {
        self.show_widening(observer);
        note!(observer, "    tag = {} points at {target} of {total}", self.word(tag));
        self.show_shifts(Some(tag), observer);
        if let count @ 1.. = self.shared.1 + self.straddling {
            note!(
                observer,
                "    the tag shifts too, and reads {count} more: {}",
                self.word(next_tag)
            );
        }
    }

    fn show_widening(&self, observer: &mut dyn Observer) {
        if self.widened > 0 {
            note!(
                observer,
                "    the total is more than u - l + 1, so the word grows to {} bits",
                self.width
            );
        }
    }

    fn show_shifts(&self, tag: Option<u64>, observer: &mut dyn Observer) {
        let Self { width, before, narrowed, shared: (bits, count), straddling, .. } = *self;
        observer.event(Event::Bounds { width, before, narrowed, tag });
        note!(observer, "    narrow to {}", self.bounds(narrowed));
        if count > 0 {
            note!(observer, "    shift out {bits:0digits$b} (E1, E2)", digits = count as usize);
        }
        if straddling > 0 {
            note!(observer, "    l and u straddle the middle: shift {straddling} as pending (E3)");
        }
        if count + straddling > 0 {
            note!(observer, "    leaving   {}", self.bounds(self.after));
        }
    }

    fn bounds(&self, [l, u]: [u64; 2]) -> String {
        format!("l = {}, u = {}", self.word(l), self.word(u))
    }

    fn word(&self, value: u64) -> String {
        format!("{value:0digits$b} ({value})", digits = self.width as usize)
    }
}
