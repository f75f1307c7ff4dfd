//! The guesses at one symbol, for an observer.

use alloc::{format, string::String};
use presskit_core::{Observer, note};

/// The move-to-front list may offer hundreds of wrong guesses. Those after this many are only counted.
const MOST_FROM_LIST: usize = 8;

/// Names a guess, and the context of `order` bytes that it came from. Order 0 is the move-to-front list.
pub(crate) fn guess<O: Observer + ?Sized>(symbol: u8, order: u16, observer: &O) -> String {
    let symbol = observer.name_symbol(symbol.into());
    match order {
        0 => format!("the move-to-front list guesses {symbol}"),
        _ => format!("order {order} guesses {symbol}"),
    }
}

#[derive(Default)]
pub(crate) struct Commentary {
    wrong_from_list: usize,
}

impl Commentary {
    pub(crate) fn wrong<O: Observer + ?Sized>(&mut self, symbol: u8, order: u16, observer: &mut O) {
        self.wrong_from_list += usize::from(order == 0);
        if self.wrong_from_list <= MOST_FROM_LIST {
            note!(observer, "{}: wrong", guess(symbol, order, observer));
        }
    }

    /// `wrong` is the number of guesses before this one.
    pub(crate) fn right<O: Observer + ?Sized>(
        &self,
        symbol: u8,
        order: u16,
        wrong: u8,
        observer: &mut O,
    ) {
        if let more @ 1.. = self.wrong_from_list.saturating_sub(MOST_FROM_LIST) {
            note!(observer, "the move-to-front list is wrong {more} more times");
        }
        note!(observer, "{}: right, after {wrong} wrong", guess(symbol, order, observer));
    }
}
