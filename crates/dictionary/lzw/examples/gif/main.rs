//! GIF's LZW inside a GIF file. The container is in `file.rs`.
//!
//! ```text
//! cargo run -p presskit-lzw --example gif -- write rings.gif
//! cargo run -p presskit-lzw --example gif -- read rings.gif
//! ```

mod file;

use file::Image;
use std::{env, error::Error, fs};

fn main() -> Result<(), Box<dyn Error>> {
    match &env::args_os().skip(1).collect::<Vec<_>>()[..] {
        [verb, path] if verb == "write" => fs::write(path, file::write(&rings())?)?,
        [verb, path] if verb == "read" => {
            let Image { width, height, palette, pixels } = file::read(&fs::read(path)?)?;
            let used: std::collections::BTreeSet<_> = pixels.into_iter().collect();
            println!("{width} by {height} pixels in {} of {} colours", used.len(), palette.len());
        }
        _ => return Err("usage: gif write FILE, or gif read FILE".into()),
    }
    Ok(())
}

fn rings() -> Image {
    let ring = |at: i32| ((at % 256 - 128).pow(2) + (at / 256 - 128).pow(2)).isqrt() as u8 / 4 % 16;
    let palette = (0..16).map(|index| [index * 17, 96, 255 - index * 17]).collect();
    Image { width: 256, height: 256, palette, pixels: (0..256 * 256).map(ring).collect() }
}
