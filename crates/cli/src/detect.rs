//! Telling a format from the first bytes of a stream.
//!
//! A magic number alone is weak evidence, since a line of text can start with `BZh`. So the header fields
//! after it are checked too. One wrong byte among them still counts as the format: such a stream is far
//! more likely to be damaged than to be plain data, and damage must be reported.

use presskit::Format;

/// The number of bytes that the functions here need to see, unless the input ends sooner.
pub(crate) const HEAD_LEN: usize = 10;

/// What every stream of a format starts with.
#[derive(Debug)]
struct Signature {
    format: &'static str,
    /// How many of the bytes are the magic number. With none, the bytes cannot identify the format, and
    /// can only rule it out.
    magic_len: usize,
    /// The least and the greatest value of each byte.
    least: &'static [u8],
    greatest: &'static [u8],
}

const fn signature(
    format: &'static str,
    magic_len: usize,
    [least, greatest]: [&'static [u8]; 2],
) -> Signature {
    Signature { format, magic_len, least, greatest }
}

const SIGNATURES: [Signature; 7] = [
    // The version, with room for later ones, which must be refused and not taken for plain data.
    signature("pkit", 3, [b"\xb7pk\x01", b"\xb7pk\x08"]),
    // The method, which is deflate, and the flags.
    signature("gzip", 2, [b"\x1f\x8b\x08\x00", b"\x1f\x8b\x08\x1f"]),
    // The mark of a block, or the end mark of an empty stream.
    signature("bzip2", 4, [b"BZh11AY&SY", b"BZh91AY&SY"]),
    signature("bzip2", 4, [b"BZh1\x17\x72\x45\x38\x50\x90", b"BZh9\x17\x72\x45\x38\x50\x90"]),
    // The greatest code width, with or without the flag for block mode.
    signature("z", 2, [b"\x1f\x9d\x09", b"\x1f\x9d\x10"]),
    signature("z", 2, [b"\x1f\x9d\x89", b"\x1f\x9d\x90"]),
    // The coding of literals, and the window.
    signature("dcl", 0, [b"\x00\x04", b"\x01\x06"]),
];

impl Signature {
    fn wrong_bytes(&self, head: &[u8]) -> usize {
        let ranges = self.least.iter().zip(self.greatest).map(|(least, greatest)| least..=greatest);
        ranges.zip(head).filter(|(range, byte)| !range.contains(byte)).count()
    }

    /// Whether `head` has the whole magic number, and the fields after it agree as far as it goes.
    fn matches(&self, head: &[u8]) -> bool {
        let head = &head[..head.len().min(self.least.len())];
        let Some((magic, fields)) = head.split_at_checked(self.magic_len) else { return false };
        let allowed = usize::from(self.magic_len > 0 && fields.len() > 1);
        self.wrong_bytes(magic) == 0 && self.wrong_bytes(head) <= allowed
    }
}

fn with_magic() -> impl Iterator<Item = &'static Signature> {
    SIGNATURES.iter().filter(|signature| signature.magic_len > 0)
}

/// The format that `head` is recognisably the start of: `.pkit`, gzip, bzip2 or `.Z`.
pub(crate) fn recognise(head: &[u8]) -> Option<Format> {
    with_magic().find(|signature| signature.matches(head))?.format.parse().ok()
}

/// Whether `head` is the start of a compressed file, in a format that is read here or in another common one.
pub(crate) fn is_compressed(head: &[u8]) -> bool {
    /// xz, zstd, LZ4, ZIP and 7z.
    const OTHERS: [&[u8]; 5] = [
        b"\xfd7zXZ\0",
        b"\x28\xb5\x2f\xfd",
        b"\x04\x22\x4d\x18",
        b"PK\x03\x04",
        b"7z\xbc\xaf\x27\x1c",
    ];
    recognise(head).is_some() || OTHERS.iter().any(|magic| head.starts_with(magic))
}

/// Whether a stream of `format` can start with `head`. Formats with no header can start with anything.
pub(crate) fn can_start(format: &Format, head: &[u8]) -> bool {
    let mut own = SIGNATURES.iter().filter(|row| row.format == format.name()).peekable();
    match *head {
        [] => false,
        // RFC 1950: the method is 8, the window is at most 32 KiB, and the two bytes are a multiple of 31.
        [method, flags, ..] if format.name() == "zlib" => {
            method & 0x8f == 8 && u16::from_be_bytes([method, flags]).is_multiple_of(31)
        }
        [method] if format.name() == "zlib" => method & 0x8f == 8,
        _ => own.peek().is_none() || own.any(|signature| signature.matches(head)),
    }
}

/// Whether a stream of `format` may start with a copy of the original, and so with any other format's
/// magic number. V.42bis does, because it starts in transparent mode.
pub(crate) fn starts_with_original(format: &Format) -> bool {
    format.name() == "v42bis"
}

/// Whether `tail`, which follows a stream of `format` that started with `head`, looks like another
/// compressed stream, even if one of its first bytes is damaged.
pub(crate) fn looks_compressed(tail: &[u8], format: &Format, head: &[u8]) -> bool {
    let mut own = with_magic().filter(|signature| signature.format == format.name()).peekable();
    let is_alike = if own.peek().is_some() {
        own.any(|signature| tail.len() >= signature.least.len() && signature.wrong_bytes(tail) <= 1)
    } else {
        head.iter().zip(tail).take(3).filter(|(first, next)| first == next).count() >= 2
    };
    is_alike || recognise(tail).is_some()
}
