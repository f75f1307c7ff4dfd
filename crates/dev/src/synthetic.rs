//! Small generated inputs of the kinds that the stage `filter` recognises, one for each of its filters.
//!
//! Frozen files are made from them, so their bytes must never change. They are the same on every processor.

/// The name of each input.
pub const NAMES: [&str; 14] = [
    "x86-64",
    "arm64",
    "relocations",
    "mono",
    "stereo",
    "grid",
    "sqlite",
    "sorted",
    "fasta",
    "wrapped",
    "indented",
    "noise",
    "x86-32",
    "scripts",
];

/// The bytes in each input but `scripts`, whose filter needs more.
pub const LEN: usize = 24 << 10;

/// The input with one of the [`NAMES`].
pub fn named(name: &str) -> Option<Vec<u8>> {
    sized(name, if name == "scripts" { 6 * LEN } else { LEN })
}

/// The same at another length.
pub fn sized(name: &str, len: usize) -> Option<Vec<u8>> {
    let random = &mut Random(name.bytes().fold(1, |seed, byte| seed * 31 + u64::from(byte)));
    let mut data = match name {
        "x86-64" => x86(len, true, random),
        "x86-32" => x86(len, false, random),
        "arm64" => arm64(len, random),
        "relocations" => relocations(len, random),
        "mono" => sound(len, 1, i16::to_le_bytes, random),
        "stereo" => sound(len, 2, i16::to_be_bytes, random),
        "grid" => grid(len, random),
        "sqlite" => sqlite(len, random),
        "sorted" => sorted(len, random),
        "fasta" => fasta(len, random),
        "wrapped" => wrapped(len, random),
        "indented" => indented(len, random),
        "scripts" => scripts(len, random),
        "noise" => {
            let mut noise: Vec<u8> = (0..len).map(|_| random.below(256) as u8).collect();
            noise.copy_within(100..len / 16, len / 2);
            noise
        }
        _ => return None,
    };
    data.truncate(len);
    Some(data)
}

/// Every input but `scripts`, one after another. That one gets its filter only if it is all of a block's text.
pub fn archive() -> Vec<u8> {
    // Inputs of a like kind are kept apart, so that each gets a region of its own.
    let order = [0, 9, 3, 7, 1, 4, 8, 2, 10, 5, 11, 6, 12];
    order.into_iter().filter_map(|index| named(NAMES[index])).flatten().collect()
}

/// A linear congruential generator.
pub(crate) struct Random(pub(crate) u64);

impl Random {
    pub(crate) fn below(&mut self, limit: usize) -> usize {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (((self.0 >> 32) * limit as u64) >> 32) as usize
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn word(&mut self) -> String {
        let syllables = ["ba", "con", "de", "en", "for", "in", "la", "mer", "o", "sta", "ti", "un"];
        (0..=self.below(3)).map(|_| self.pick(&syllables)).collect()
    }
}

fn x86(len: usize, is_64_bit: bool, random: &mut Random) -> Vec<u8> {
    let mut code = Vec::new();
    while code.len() < len {
        for _ in 0..random.below(6) {
            code.extend([0x48, random.pick(&[0x89, 0x8b]), 0xc0 + random.below(64) as u8]);
        }
        let opcodes: [&[u8]; 5] = [&[0xe8], &[0xe8], &[0x0f, 0x84], &[0xe9], &[0x48, 0x8d, 0x35]];
        let opcode = random.pick(&opcodes[..4 + usize::from(is_64_bit)]);
        code.extend(opcode);
        let distance = match opcode[0] {
            0x0f | 0xe9 => random.below(40_000) as i32,
            _ => (random.below(24) as i32 * 600 + 1).pow(2) / 16 - code.len() as i32 - 4,
        };
        code.extend(distance.to_le_bytes());
    }
    code
}

fn arm64(len: usize, random: &mut Random) -> Vec<u8> {
    let words = (0..len.div_ceil(4) as u32).map(|index| match random.below(8) {
        0 => 0x9400_0000 | (random.below(32) as u32 * 977).wrapping_sub(index) & 0x3ff_ffff,
        1 => {
            let pages = (100 + 7 * random.below(8) as u32).wrapping_sub(index / 1024);
            0x9000_0000 | (pages & 3) << 29 | (pages & 0x1f_fffc) << 3
        }
        _ => random.pick(&[0xf940_0000, 0xaa00_03e0, 0x9100_0000]) | random.below(1 << 13) as u32,
    });
    words.flat_map(u32::to_le_bytes).collect()
}

fn relocations(len: usize, random: &mut Random) -> Vec<u8> {
    let (mut place, mut target) = (0x40_0000, 0x12_3456);
    let records = (0..len.div_ceil(24)).flat_map(|_| {
        place += random.pick(&[8, 8, 8, 16]);
        target += random.pick(&[16, 48, 300]);
        [place, 8, target]
    });
    records.flat_map(u64::to_le_bytes).collect()
}

/// Noise through a resonator, with a gap of silence.
fn sound(len: usize, channels: usize, bytes: fn(i16) -> [u8; 2], random: &mut Random) -> Vec<u8> {
    let (mut data, mut last, mut before) = (Vec::new(), 0, 0);
    while data.len() < len {
        (last, before) = ((last * 110 - before * 61) / 64 + random.below(201) as i32 - 100, last);
        let sample = if (5000..7500).contains(&data.len()) { 0 } else { last };
        for channel in 0..channels {
            data.extend(bytes(
                (sample + (sample.signum() * random.below(1 + 9 * channel) as i32)) as i16,
            ));
        }
    }
    data
}

/// A short header, and then rows of 60 big-endian floats with two decimals, some of them missing.
fn grid(len: usize, random: &mut Random) -> Vec<u8> {
    let mut row: Vec<i32> = (0..60).map(|_| random.below(9000) as i32 - 3000).collect();
    let mut data = b"grid:".to_vec();
    for y in 0..len.div_ceil(240) {
        // An offset that is added and taken away again leaves rounding errors.
        let offset = if y % 64 < 48 { 0 } else { 5000 };
        for (x, hundredths) in row.iter_mut().enumerate() {
            *hundredths += random.below(21) as i32 - 10;
            let value = if x < 4 && y % 16 < 5 {
                -1e34
            } else {
                (*hundredths + offset) as f32 / 100.0 - offset as f32 / 100.0
            };
            data.extend(value.to_be_bytes());
        }
    }
    data
}

/// Leaf pages of 1024 bytes, of a table and of an index, with a text and a number in each cell.
fn sqlite(len: usize, random: &mut Random) -> Vec<u8> {
    let (mut data, mut row_id) = (Vec::new(), 200u16);
    for number in 0..len.div_ceil(1024) {
        let mut page = [0; 1024];
        let (mut start, mut count) = (page.len(), 0);
        page[0] = if number % 4 == 3 { 10 } else { 13 };
        while start > 60 + 2 * count {
            let text = format!("{number:03}-{}", random.word());
            let mut cell = vec![text.len() as u8 + 4];
            if page[0] == 13 {
                row_id = 200 + (row_id - 199 + u16::from(random.below(9) == 0)) % 16_000;
                cell.extend([0x80 | (row_id >> 7) as u8, row_id as u8 & 0x7f]);
            }
            cell.extend([3, 13 + 2 * text.len() as u8, 1]);
            cell.extend(text.bytes().chain([random.below(100) as u8]));
            start -= cell.len() + if count == 7 { 5 } else { 0 };
            page[start..][..cell.len()].copy_from_slice(&cell);
            page[8 + 2 * count..][..2].copy_from_slice(&(start as u16).to_be_bytes());
            count += 1;
        }
        page[4] = count as u8;
        page[5..7].copy_from_slice(&(start as u16).to_be_bytes());
        data.extend(if number == 5 { [5; 1024] } else { page });
    }
    data
}

fn sorted(len: usize, random: &mut Random) -> Vec<u8> {
    let stems = (0..len / 20).map(|_| random.word() + &random.word());
    let mut words: Vec<_> =
        stems.flat_map(|stem| ["", "ed", "ing", "s"].map(|end| format!("{stem}{end}\n"))).collect();
    words.sort();
    words.dedup();
    words.concat().into_bytes().repeat(2)
}

fn fasta(len: usize, random: &mut Random) -> Vec<u8> {
    let mut data = Vec::new();
    while data.len() < len {
        let words: Vec<_> = (0..3 + random.below(12)).map(|_| random.word()).collect();
        data.extend(format!(">{}\n", words.join(" ")).bytes());
        let bases: Vec<u8> = (0..1000 + random.below(2000)).map(|_| random.pick(b"ACGT")).collect();
        bases.chunks(60).for_each(|line| data.extend(line.iter().chain(b"\n")));
    }
    data
}

/// Paragraphs and list items wrapped at 72 columns, with CR LF.
fn wrapped(len: usize, random: &mut Random) -> Vec<u8> {
    let mut text = String::new();
    while text.len() < len {
        let (first, indent) = random.pick(&[("Item", ""), ("  *", "    ")]);
        let mut line = String::from(first);
        for _ in 0..20 + random.below(90) {
            let word = random.word();
            if line.len() + 1 + word.len() > 72 && random.below(60) > 0 {
                text += &(line + "\r\n");
                line = format!("{indent}{word}");
            } else {
                line += &format!(" {word}");
            }
        }
        text += &(line + "\r\n\r\n");
    }
    text.into_bytes()
}

/// Words in Cyrillic letters, and some hundreds of Chinese characters.
fn scripts(len: usize, random: &mut Random) -> Vec<u8> {
    let mut text = String::new();
    while text.len() < len {
        text.extend(
            random.word().chars().filter_map(|letter| char::from_u32(u32::from(letter) + 0x3cf)),
        );
        text.extend(char::from_u32(0x4e00 + 3 * random.below(400) as u32));
        text += random.pick(&[" ", " ", " ", ", ", ".\n", " 🙂 "]);
    }
    text.into_bytes()
}

fn indented(len: usize, random: &mut Random) -> Vec<u8> {
    let (mut text, mut depth) = (String::new(), 0);
    while text.len() < len {
        let (line, opens) = match random.below(4) {
            0 if depth < 9 => (format!("if {} {{", random.word()), true),
            1 if depth > 0 => {
                depth -= 1;
                ("}\n".into(), false)
            }
            _ => (format!("let {} = {};", random.word(), random.below(100)), false),
        };
        text += &format!("{}{line}\n", "    ".repeat(depth));
        depth += usize::from(opens);
    }
    text.into_bytes()
}
