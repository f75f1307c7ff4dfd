//! The windows of a text to which a filter is fitted.

use presskit_filter_kit::measure::windows;

const WINDOW: usize = 2048;

/// Windows from all over `text`: a quarter of a short one, and a thirty-second or less of a long one.
pub(crate) fn samples(text: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    let count = (text.len() / (4 * WINDOW)).clamp(4, 16).max(text.len() / (32 * WINDOW)).min(64);
    windows(text.len(), count, WINDOW).map(|window| &text[window])
}
