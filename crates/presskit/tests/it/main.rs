//! The facade's tests.

mod asynchronous;
mod container;
mod dictionaries;
mod frozen;
mod long;
mod memory;
mod own_stages;
mod parts;
mod pipeline;
mod presets;
mod random_access;
mod recover;
mod registry;
mod streams;
mod verify;
mod work;

use presskit::{DecodeOptions, Dictionary, EncodeOptions, SeekReader};
use presskit_dev::frozen::{DICTIONARY as DICTIONARY_FILE, FOLDER};
use std::io::Cursor;
use std::sync::{Arc, LazyLock};

#[global_allocator]
static HEAP: presskit_dev::heap::Counting = presskit_dev::heap::Counting;

/// The frozen dictionary, which was trained on the lines of the sample set's prose.
static DICTIONARY: LazyLock<Arc<Dictionary>> = LazyLock::new(|| {
    let file =
        std::fs::read(presskit_dev::data::root().join(FOLDER).join(DICTIONARY_FILE)).unwrap();
    Arc::new(Dictionary::from_bytes(&file).unwrap())
});

fn options(pipeline: &str) -> EncodeOptions {
    EncodeOptions::default().pipeline(pipeline.parse().unwrap())
}

fn with_dictionary() -> DecodeOptions {
    DecodeOptions::default().dictionary(DICTIONARY.clone())
}

fn pack(input: &[u8], pipeline: &str, block_size: usize) -> Vec<u8> {
    presskit::compress(input, &options(pipeline).block_size(block_size)).unwrap()
}

fn unpack(code: &[u8]) -> presskit::Result<Vec<u8>> {
    presskit::decompress(code, &DecodeOptions::default())
}

/// Each block of `code`, with its header.
fn blocks(code: &[u8]) -> Vec<&[u8]> {
    let reader = SeekReader::new(Cursor::new(code), &DecodeOptions::default()).unwrap();
    reader
        .blocks()
        .iter()
        .map(|block| &code[block.compressed.start as usize..block.compressed.end as usize])
        .collect()
}

fn presets() -> impl Iterator<Item = &'static str> {
    presskit::registry::aliases().filter(|alias| alias.is_preset()).map(|alias| alias.name())
}
