//! SA-IS beside divsufsort and libsais. Each side allocates its array on every call.

use libsais::SuffixArrayConstruction;
use presskit_dev::duel::{Arena, Duel};
use std::hint::black_box;

fn main() {
    let mut arena = Arena::from_args();
    let files = presskit_dev::data::silesia4();
    let bytes = files.iter().map(|(_, text)| text.len()).sum();
    let each = |sort: fn(&[u8])| files.iter().for_each(|(_, text)| sort(text));
    let ours = || each(|text| drop(black_box(presskit_sais::suffix_array(text))));

    arena.run(Duel { ours: "SA-IS", peer: "suffix_array", target: 1.6, bytes }, ours, || {
        each(|text| drop(black_box(suffix_array::SuffixArray::new(text))));
    });
    arena.run(Duel { ours: "SA-IS", peer: "libsais", target: 0.9, bytes }, ours, || {
        each(|text| {
            let task = SuffixArrayConstruction::for_text(text).in_owned_buffer32();
            black_box(task.single_threaded().run().unwrap());
        });
    });
}
