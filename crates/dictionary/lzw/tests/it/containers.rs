//! The containers of the examples.

use crate::{gif_file, tiff_file};
use presskit_core::conformance::samples;

#[test]
fn a_gif_file_reads_back() {
    let pixels = crate::gif::pixels(&samples::text(6000, 1), 4);
    let image = gif_file::Image { width: 100, height: 60, palette: vec![[1, 2, 3]; 16], pixels };
    let found = gif_file::read(&gif_file::write(&image).unwrap()).unwrap();
    assert_eq!((found.width, found.height), (100, 60));
    assert!(found.palette == image.palette && found.pixels == image.pixels);
}

#[test]
fn a_tiff_file_of_several_strips_reads_back() {
    let image = tiff_file::Image { width: 500, pixels: samples::text(150_000, 1) };
    let found = tiff_file::read(&tiff_file::write(&image).unwrap()).unwrap();
    assert!(found.width == 500 && found.pixels == image.pixels);
}
