//! The list of filters.

use presskit_bcj::{Arm, Arm64, Power, RiscV, Thumb, X86, X86Split};
use presskit_delta::{Columns, Delta, Fields, Floats, Samples, Sound};
use presskit_filter_kit::Entry;
use presskit_pages::Sqlite;
use presskit_text::{Front, Indent, Reflow, Unwrap, Utf8, Utf16};

/// Every filter that the presets choose among.
///
/// Files name a filter by its id, so an id never changes and no line is removed. The order may change: where two
/// filters claim a chunk the earlier has it, so the surer tests come first.
pub static FILTERS: &[Entry] = &[
    Entry::of::<Sqlite>(8).slow(),
    Entry::of::<Front>(9),
    Entry::of::<Unwrap>(10),
    Entry::of::<Utf16>(14),
    Entry::of::<Samples>(1),
    Entry::of::<Floats>(7).slow(),
    Entry::of::<Arm>(15),
    Entry::of::<Power>(17),
    Entry::of::<Arm64>(16),
    Entry::of::<Sound>(6).slow(),
    Entry::of::<Fields>(5),
    Entry::of::<Thumb>(18),
    Entry::of::<RiscV>(19),
    Entry::of::<X86Split>(4),
    Entry::of::<X86>(20),
    Entry::of::<Reflow>(11).slow(),
    Entry::of::<Indent>(12).slow(),
    Entry::of::<Utf8>(13).slow(),
    Entry::of::<Delta>(2),
    Entry::of::<Columns>(3),
];
