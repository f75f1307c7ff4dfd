//! Just enough of the GIF container to write one image, and to read the first.

use presskit_lzw::{Error, Limits, Result, gif};

/// In the flags of the screen or of an image: a palette follows, whose size is in the lowest three bits.
const HAS_PALETTE: u8 = 0x80;
const INTERLACED: u8 = 0x40;

pub(crate) struct Image {
    pub(crate) width: u16,
    pub(crate) height: u16,
    /// A power of two of colours, from 2 to 256.
    pub(crate) palette: Vec<[u8; 3]>,
    /// Indices into the palette, row by row.
    pub(crate) pixels: Vec<u8>,
}

pub(crate) fn write(image: &Image) -> Result<Vec<u8>> {
    let min_code_size = image.palette.len().ilog2().max(2);
    let codes =
        gif::compress(&image.pixels, gif::GifOptions::default().min_code_size(min_code_size))?;
    Ok(assemble(image, min_code_size as u8, &codes))
}

pub(crate) fn assemble(image: &Image, min_code_size: u8, codes: &[u8]) -> Vec<u8> {
    let size = [image.width.to_le_bytes(), image.height.to_le_bytes()].concat();
    let flags = HAS_PALETTE | (image.palette.len().ilog2() as u8 - 1);
    let mut file = [b"GIF87a", &size[..], &[flags, 0, 0], image.palette.as_flattened()].concat();
    file.extend([b",\0\0\0\0", &size[..], &[0, min_code_size]].concat());
    for block in codes.chunks(255) {
        file.push(block.len() as u8);
        file.extend(block);
    }
    file.extend(b"\0;");
    file
}

pub(crate) fn read(mut file: &[u8]) -> Result<Image> {
    let file = &mut file;
    let screen = take(file, 13)?;
    if !screen.starts_with(b"GIF8") {
        return Err(Error::corrupt("this is not a GIF file"));
    }
    let global = palette(file, screen[10])?;
    loop {
        match take(file, 1)? {
            b"!" => drop((take(file, 1)?, sub_blocks(file)?)),
            b"," => return image(file, global),
            _ => return Err(Error::corrupt("the file has no image")),
        }
    }
}

fn image(file: &mut &[u8], global: Option<Vec<[u8; 3]>>) -> Result<Image> {
    let header = take(file, 9)?;
    let [width, height] = [4, 6].map(|at| u16::from_le_bytes([header[at], header[at + 1]]));
    let palette = palette(file, header[8])?.or(global).unwrap_or_default();
    // With the size, a missing end code and surplus pixels do no harm.
    let options = gif::GifOptions::default()
        .min_code_size(take(file, 1)?[0].into())
        .expected_size(u64::from(width) * u64::from(height));
    let mut pixels = gif::decompress(&sub_blocks(file)?, options, Limits::default())?;
    if header[8] & INTERLACED != 0 && width > 0 {
        let passes = [(0, 8), (4, 8), (2, 4), (1, 2)];
        let order = passes.into_iter().flat_map(|(first, step)| (first..height).step_by(step));
        let mut rows: Vec<_> = order.zip(pixels.chunks(width.into())).collect();
        rows.sort();
        pixels = rows.into_iter().flat_map(|(_, row)| row).copied().collect();
    }
    Ok(Image { width, height, palette, pixels })
}

fn palette(file: &mut &[u8], flags: u8) -> Result<Option<Vec<[u8; 3]>>> {
    if flags & HAS_PALETTE == 0 {
        return Ok(None);
    }
    Ok(Some(take(file, 6 << (flags & 7))?.as_chunks().0.to_vec()))
}

/// Joins blocks that each start with their length, up to an empty one.
fn sub_blocks(file: &mut &[u8]) -> Result<Vec<u8>> {
    let mut joined = Vec::new();
    while let len @ 1.. = take(file, 1)?[0] {
        joined.extend(take(file, len.into())?);
    }
    Ok(joined)
}

fn take<'a>(file: &mut &'a [u8], len: usize) -> Result<&'a [u8]> {
    file.split_off(..len).ok_or_else(|| Error::truncated("the GIF file"))
}
