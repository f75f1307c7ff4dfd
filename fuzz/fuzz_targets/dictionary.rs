//! The reader of a trained dictionary's file, and the coding of messages with whatever it accepts.
#![no_main]

use presskit::{Dictionary, TrainOptions};
use presskit_fuzz::in_proportion;

fn load(file: &[u8]) -> presskit::Result<Dictionary> {
    in_proportion("loading", |_| file.len(), || Dictionary::from_bytes(file))
}

fn exercise(dictionary: &Dictionary, message: &[u8]) {
    let (mut code, mut output) =
        (vec![0; Dictionary::bound(message.len())], vec![0; message.len()]);
    let size = dictionary.compress(message, &mut code).expect("the bound holds");
    assert_eq!(dictionary.decompress(&code[..size], &mut output), Ok(message.len()));
    assert!(output == message, "the message changed");
    let decode = || dictionary.decompress_bare(message, &mut [0; 4096]);
    let _ = in_proportion("a message", |_| message.len() + 4096, decode);
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let _ = load(data);
    let Some((changes, body)) = data.split_at_checked(12) else { return };
    let samples: Vec<_> = body.split(|&byte| byte == b'\n').collect();
    let Ok(trained) = Dictionary::train(&samples, TrainOptions::default().max_size(2048)) else {
        return;
    };
    assert!(trained.as_bytes().len() <= 2048, "the budget was passed");
    exercise(&trained, body);

    // The checksum is put right, so that the damage reaches the parser behind it.
    let mut file = trained.as_bytes().to_vec();
    let (head, rest) = file.split_at_mut(8);
    presskit_fuzz::damage(rest, changes);
    head[4..].copy_from_slice(&crc32fast::hash(rest).to_le_bytes());
    if let Ok(changed) = load(&file) {
        exercise(&changed, body);
    }
});
