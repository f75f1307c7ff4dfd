//! Just enough of the TIFF container for one little-endian image of 8-bit grey pixels in strips.

use presskit_lzw::{Error, ErrorKind, Incremental, Limits, Result, tiff};
use std::collections::BTreeMap;

const MAGIC: &[u8] = b"II*\0";
const WIDTH: usize = 256;
const HEIGHT: usize = 257;
const BITS_PER_SAMPLE: usize = 258;
const COMPRESSION: usize = 259;
const PHOTOMETRIC: usize = 262;
const STRIP_OFFSETS: usize = 273;
const ROWS_PER_STRIP: usize = 278;
const STRIP_SIZES: usize = 279;
const PREDICTOR: usize = 317;
const LZW: usize = 5;
/// The types of a field's values, with 2 and 4 bytes.
const SHORT: usize = 3;
const LONG: usize = 4;

pub(crate) struct Image {
    pub(crate) width: usize,
    pub(crate) pixels: Vec<u8>,
}

/// Each strip is a stream of its own, so one encoder is reset for each.
pub(crate) fn write(image: &Image) -> Result<Vec<u8>> {
    let rows = (64 << 10) / image.width + 1;
    let (mut encoder, mut strips) = (tiff::Encoder::new(tiff::TiffOptions::default())?, Vec::new());
    for pixels in image.pixels.chunks(rows * image.width) {
        encoder.reset();
        encoder.process_all(pixels, strips.push_mut(Vec::new()))?;
    }
    Ok(assemble(image, rows, &strips))
}

pub(crate) fn assemble(image: &Image, rows: usize, strips: &[Vec<u8>]) -> Vec<u8> {
    let long = |value: usize| (value as u32).to_le_bytes();
    let (mut file, mut offsets) = ([MAGIC, &[0; 4]].concat(), Vec::new());
    for strip in strips {
        offsets.push(file.len());
        file.extend(strip);
    }
    file.resize(file.len().next_multiple_of(2), 0);
    let fields = [
        (WIDTH, LONG, vec![image.width]),
        (HEIGHT, LONG, vec![image.pixels.len() / image.width]),
        (BITS_PER_SAMPLE, SHORT, vec![8]),
        (COMPRESSION, SHORT, vec![LZW]),
        (PHOTOMETRIC, SHORT, vec![1]),
        (STRIP_OFFSETS, LONG, offsets),
        (ROWS_PER_STRIP, LONG, vec![rows]),
        (STRIP_SIZES, LONG, strips.iter().map(Vec::len).collect()),
    ];
    let mut directory = vec![fields.len() as u8, 0];
    for (tag, kind, values) in fields {
        // One value stands in the directory. More stand elsewhere, and it gives their offset.
        let value = if let [only] = values[..] { only } else { file.len() };
        directory.extend([tag | kind << 16, values.len(), value].into_iter().flat_map(long));
        if values.len() > 1 {
            file.extend(values.into_iter().flat_map(long));
        }
    }
    let offset = long(file.len());
    file[4..8].copy_from_slice(&offset);
    [file, directory, vec![0; 4]].concat()
}

pub(crate) fn read(file: &[u8]) -> Result<Image> {
    let fields = directory(file)?;
    let all = |tag| fields.get(&tag).map_or(&[][..], Vec::as_slice);
    let (&[width @ (1..)], &[height], [8], [LZW], [] | [1]) =
        (all(WIDTH), all(HEIGHT), all(BITS_PER_SAMPLE), all(COMPRESSION), all(PREDICTOR))
    else {
        return Err(Error::new(ErrorKind::Unsupported, "only 8-bit LZW with no predictor is read"));
    };
    let (rows, mut left) = (*all(ROWS_PER_STRIP).first().unwrap_or(&height), height);
    let mut pixels = Vec::new();
    for (&offset, &size) in all(STRIP_OFFSETS).iter().zip(all(STRIP_SIZES)) {
        // With the size, a missing end code does no harm.
        let options =
            tiff::TiffOptions::default().expected_size(rows.min(left).saturating_mul(width) as u64);
        pixels.extend(tiff::decompress(slice(file, offset, size)?, options, Limits::default())?);
        left = left.saturating_sub(rows);
    }
    Ok(Image { width, pixels })
}

/// The values of each field that holds numbers, by tag.
fn directory(file: &[u8]) -> Result<BTreeMap<usize, Vec<usize>>> {
    if !file.starts_with(MAGIC) {
        return Err(Error::new(ErrorKind::Unsupported, "this is not a little-endian TIFF file"));
    }
    let start = number(slice(file, 4, 4)?);
    let mut fields = BTreeMap::new();
    for entry in slice(file, start + 2, 12 * number(slice(file, start, 2)?))?.chunks(12) {
        let each = match number(&entry[2..4]) {
            SHORT => 2,
            LONG => 4,
            _ => continue,
        };
        let values = match number(&entry[4..8]).saturating_mul(each) {
            len @ ..=4 => &entry[8..8 + len],
            len => slice(file, number(&entry[8..]), len)?,
        };
        fields.insert(number(&entry[..2]), values.chunks(each).map(number).collect());
    }
    Ok(fields)
}

fn number(bytes: &[u8]) -> usize {
    bytes.iter().rfold(0, |high, &byte| high << 8 | usize::from(byte))
}

fn slice(file: &[u8], offset: usize, len: usize) -> Result<&[u8]> {
    let found = file.get(offset..).and_then(|rest| rest.get(..len));
    found.ok_or_else(|| Error::truncated("the TIFF file"))
}
