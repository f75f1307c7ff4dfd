//! Our word-at-a-time bit I/O beside `bitstream-io`, which it replaces only as long as it is faster.

use bitstream_io::{BitRead, BitWrite, LittleEndian};
use presskit_core::bits::{LsbReader, LsbWriter};
use presskit_dev::duel::{Arena, Duel};

fn main() {
    let mut arena = Arena::from_args();
    let data = presskit_dev::data::silesia4().swap_remove(0).1;
    let fields: Vec<(u64, u32)> =
        data.iter().map(|&byte| (byte.into(), 8 + u32::from(byte % 8))).collect();
    let duel = |ours| Duel { ours, peer: "bitstream-io", target: 1.0, bytes: data.len() };

    let (mut ours, mut theirs) = (Vec::new(), Vec::new());
    let write = |code: &mut Vec<u8>| {
        code.clear();
        let mut bits = LsbWriter::new(code);
        fields.iter().for_each(|&(value, count)| bits.write(value, count));
        bits.finish();
    };
    arena.run(
        duel("bit writer"),
        || write(&mut ours),
        || {
            theirs.clear();
            let mut bits = bitstream_io::BitWriter::endian(&mut theirs, LittleEndian);
            fields.iter().for_each(|&(value, count)| bits.write_var(count, value).unwrap());
        },
    );
    write(&mut ours);
    arena.run(
        duel("bit reader"),
        || {
            let mut bits = LsbReader::new(&ours);
            fields.iter().map(|&(_, count)| bits.read(count)).sum::<u64>()
        },
        || {
            let mut bits = bitstream_io::BitReader::endian(&ours[..], LittleEndian);
            fields.iter().map(|&(_, count)| bits.read_var::<u64>(count).unwrap()).sum::<u64>()
        },
    );
}
