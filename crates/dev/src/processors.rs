//! Generated inputs for the filters that the presets have and the stage `filter` lacks.

use crate::synthetic::Random;

/// The bytes in each part of the [`archive`].
const LEN: usize = 48 << 10;

/// Code for RISC-V, Thumb, Arm and POWER, text in UTF-16, and an image whose channels rise and fall together.
pub fn archive() -> Vec<u8> {
    let (mut data, random) = (Vec::new(), &mut Random(7));
    let jal =
        |to: u32| 0xef | (to & 0x7fe) << 20 | (to & 0x800) << 9 | to & 0xf_f000 | to & 1 << 31;
    let thumb = |to: u32| 0xf800_f000 | to >> 12 & 0x7ff | (to >> 1 & 0x7ff) << 16;
    code(&mut data, [0x0001_3503, 0x00a5_8593, 0x00b1_3023], jal, random);
    code(&mut data, [0x4620_2101, 0x6818_4629, 0x2b00_9301], thumb, random);
    let arm = |to: u32| 0xeb00_0000 | to >> 2 & 0xff_ffff;
    code(&mut data, [0xe1a0_0004, 0xe590_3000, 0xe353_0001], arm, random);
    let power = |to: u32| (0x4800_0001 | to & 0x3ff_fffc).swap_bytes();
    code(&mut data, [0x7c08_02a6, 0x3861_0020, 0x4182_0010].map(u32::swap_bytes), power, random);

    let text = String::from_utf8_lossy(&crate::data::sample("prose.txt")).repeat(2);
    data.extend(text.encode_utf16().take(LEN / 2).flat_map(u16::to_be_bytes));
    let mut light = 0u8;
    for _ in 0..LEN / 3 {
        light = light.wrapping_add(random.below(13) as u8).wrapping_sub(6);
        data.extend([0, 60, 140].map(|tint| light.wrapping_add(tint)));
    }
    data
}

/// Appends instructions of which one in five calls one of a few functions. `call` takes the distance in bytes.
fn code(data: &mut Vec<u8>, others: [u32; 3], call: fn(u32) -> u32, random: &mut Random) {
    for at in (0..LEN as u32).step_by(4) {
        let word = match random.below(5) {
            0 => call((random.below(8) as u32 * 5000).wrapping_sub(at)),
            _ => others[random.below(3)],
        };
        data.extend(word.to_le_bytes());
    }
}
