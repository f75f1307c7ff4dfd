//! Both coders against the ideal cost, and `arith` against the textbook's loop.

use presskit_arith::{Arith, ArithEncoder, ArithOptions, IntervalEncoder, Range};
use presskit_dev::intervals::{Step, check_coder, excess, steps};

fn arith(width: u32) -> Arith {
    Arith::new(ArithOptions::default().width(width)).unwrap()
}

fn bits(encoder: &ArithEncoder<'_>) -> String {
    encoder.bits().map(|bit| if bit { '1' } else { '0' }).collect()
}

#[test]
fn decisions_come_back_at_their_ideal_cost() {
    check_coder(&mut Range::default(), 1.2);
    check_coder(&mut Arith::default(), 1.2);
}

#[test]
fn a_narrow_word_grows_to_hold_any_total() {
    for width in [4, 6, 16, 17, 25] {
        check_coder(&mut arith(width), 4.0);
    }
}

#[test]
fn six_bits_follow_the_worked_example() {
    let mut code = Vec::new();
    let mut encoder = ArithEncoder::new(&mut code, 6).unwrap();
    for (intervals, expected, bounds) in [
        (&[(0, 2)][..], "0", (0, 63)),
        (&[(1, 2), (1, 2), (0, 9)], "011000", (0, 55)),
        (&[(0, 2)], "0110000", (0, 55)),
    ] {
        intervals.iter().for_each(|&(low, total)| encoder.encode(low, 1, total));
        assert_eq!((bits(&encoder).as_str(), encoder.bounds()), (expected, bounds));
    }
}

/// The coder as textbooks give it, one shift at a time.
fn textbook(width: u32, steps: &[Step]) -> (String, (u32, u32)) {
    let (half, quarter) = (1u64 << (width - 1), 1 << (width - 2));
    let (mut l, mut u, mut pending, mut bits) = (0, 2 * half - 1, 0, String::new());
    for step in steps {
        let (r, total) = (u - l + 1, u64::from(step.total));
        u = l + r * u64::from(step.low + step.size) / total - 1;
        l += r * u64::from(step.low) / total;
        loop {
            let drop = if u < half || l >= half {
                let (bit, opposite, drop) = if u < half { ("0", "1", 0) } else { ("1", "0", half) };
                bits += &(bit.to_owned() + &opposite.repeat(std::mem::take(&mut pending)));
                drop
            } else if l >= quarter && u < half + quarter {
                pending += 1;
                quarter
            } else {
                break;
            };
            (l, u) = (2 * (l - drop), 2 * (u - drop) + 1);
        }
    }
    (bits, (l as u32, u as u32))
}

#[test]
fn arith_writes_the_bits_of_the_textbook_loop() {
    let middle = Step { low: 1, size: 2, total: 4, bit: true, p_one: 1 };
    for width in 4..=32 {
        let steps =
            [vec![middle; 100], steps(500, 1 << (width - 2).min(24), width.into())].concat();
        let mut code = Vec::new();
        let mut encoder = ArithEncoder::new(&mut code, width).unwrap();
        steps.iter().for_each(|step| encoder.encode(step.low, step.size, step.total));
        assert_eq!((bits(&encoder), encoder.bounds()), textbook(width, &steps), "width {width}");
    }
}

#[test]
fn a_message_may_straddle_the_middle_to_its_end() {
    let steps = [Step { low: 1, size: 2, total: 4, bit: false, p_one: 1 }; 300];
    assert!(excess(&mut Range::default(), &steps) < 1.2);
    assert!(excess(&mut Arith::default(), &steps) < 1.2);
}
