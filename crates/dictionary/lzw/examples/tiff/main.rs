//! TIFF's LZW inside a TIFF file of 8-bit grey pixels. The container is in `file.rs`.
//!
//! ```text
//! cargo run -p presskit-lzw --example tiff -- write tiles.tif
//! cargo run -p presskit-lzw --example tiff -- read tiles.tif
//! ```

mod file;

use file::Image;
use std::{env, error::Error, fs};

fn main() -> Result<(), Box<dyn Error>> {
    match &env::args_os().skip(1).collect::<Vec<_>>()[..] {
        [verb, path] if verb == "write" => {
            let pixels = (0..256 * 256).map(|at: u32| (at ^ at >> 8) as u8 & 0xf0).collect();
            fs::write(path, file::write(&Image { width: 256, pixels })?)?;
        }
        [verb, path] if verb == "read" => {
            let Image { width, pixels } = file::read(&fs::read(path)?)?;
            let brightest = pixels.iter().max().unwrap_or(&0);
            println!("{width} by {} pixels, the highest being {brightest}", pixels.len() / width);
        }
        _ => return Err("usage: tiff write FILE, or tiff read FILE".into()),
    }
    Ok(())
}
