//! What sets the streamlined model apart.

use crate::support::{Interval, checked_intervals, notes, trained};
use presskit_core::conformance::samples;
use presskit_dev::heap;
use presskit_ppm::{Model, Scm, ScmOptions};

/// A model that has seen each of `followers` after "abc", and stands there again.
fn after_abc(followers: &[u8]) -> Scm {
    let text: Vec<u8> = followers.iter().flat_map(|&byte| [b'a', b'b', b'c', byte]).collect();
    trained(Scm::default(), &[&text[..], b"abc"].concat())
}

#[test]
fn an_order_3_list_moves_its_latest_symbol_to_the_front() {
    assert!(notes(&mut after_abc(b"xyz"), b"x")[0].starts_with("order 3 lists \"zyx\""));
    assert!(notes(&mut after_abc(b"xyzy"), b"x")[0].starts_with("order 3 lists \"yzx\""));
    assert_eq!(notes(&mut after_abc(b"xyzy"), b"x")[1], "'x' has rank 2");
}

#[test]
fn a_symbol_that_order_3_has_forgotten_is_found_at_order_1() {
    let notes = notes(&mut after_abc(b"wwwwwxyz"), b"w");
    assert!(notes[0].starts_with("order 3 lists \"zyx\", and order 1 \"w"), "{notes:?}");
    assert_eq!(notes[1], "'w' has rank 3");
}

#[test]
fn a_symbol_in_neither_list_is_spelt_at_order_0() {
    assert_eq!(
        notes(&mut after_abc(b"xyz"), b"\xff")[1],
        "'\\xff' is in neither: escape to order 0"
    );
}

#[test]
fn the_default_budget_stays_within_100_kb() {
    let input = samples::text(200_000, 1);
    for counts in [false, true] {
        let mut model = Scm::new(ScmOptions::default().counts(counts)).unwrap();
        let (bits, usage) = heap::measure(|| model.cost(&input).unwrap());
        assert!(usage.peak <= 100_000, "{usage:?}");
        assert!(bits < 4.0 * input.len() as f64);
    }
}

/// A self-organising list with counts, in its plain form.
#[derive(Clone, Default)]
struct PlainList {
    entries: Vec<(u8, u32)>,
    escapes: u32,
}

impl PlainList {
    /// Codes `byte` or an escape, and returns whether it was the byte.
    fn code(&self, byte: u8, excluded: &mut Vec<u8>, code: &mut Vec<Interval>) -> bool {
        let mut left = self.entries.clone();
        left.retain(|(symbol, _)| !excluded.contains(symbol));
        let sum = |entries: &[(u8, u32)]| entries.iter().map(|&(_, count)| count).sum::<u32>();
        let found = left.iter().position(|&(symbol, _)| symbol == byte);
        match found {
            Some(at) => code.push((sum(&left[..at]), left[at].1, sum(&left) + self.escapes)),
            None if left.is_empty() => {}
            None => code.push((sum(&left), self.escapes, sum(&left) + self.escapes)),
        }
        excluded.extend(left.iter().map(|&(symbol, _)| symbol));
        found.is_some()
    }

    fn halve_if(&mut self, is_due: bool) {
        if is_due {
            self.entries.iter_mut().for_each(|(_, count)| *count = count.div_ceil(2));
            self.escapes = self.escapes.div_ceil(2);
        }
    }

    fn learn(&mut self, byte: u8, len: usize, escape_step: u32, limit: u32) {
        let at = self.entries.iter().position(|&(symbol, _)| symbol == byte).unwrap_or_else(|| {
            self.halve_if(self.escapes + escape_step > limit);
            self.escapes += escape_step;
            self.entries.truncate(len - 1);
            self.entries.push((byte, 0));
            self.entries.len() - 1
        });
        self.halve_if(self.entries[at].1 + 2 > limit);
        self.entries[at].1 += 2;
        self.entries.swap(at, at.saturating_sub(1));
    }
}

/// The intervals of the counted SCM, for a text that does not fill the budget.
fn plain_intervals(text: &[u8]) -> Vec<Interval> {
    let mut order3 = vec![(0, PlainList::default()); 512];
    let mut order1 = vec![PlainList::default(); 256];
    let mut order0 = PlainList { entries: (0..=255).map(|byte| (byte, 1)).collect(), escapes: 0 };
    let mut code = Vec::new();
    for (at, &[a, b, c, byte]) in [&[0; 3], text].concat().array_windows().enumerate() {
        if 4 * at == order3.len() {
            order3 = order3.iter().flat_map(|slot| [slot.clone(), slot.clone()]).collect();
        }
        let hash = u64::from(u32::from_be_bytes([a, b, c, 0])).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let index = (hash >> (64 - order3.len().ilog2())) as usize;
        let (check, list) = &mut order3[index];
        if *check != (hash >> 24) as u8 {
            (*check, *list) = ((hash >> 24) as u8, PlainList::default());
        }
        let mut excluded = Vec::new();
        if !list.code(byte, &mut excluded, &mut code) {
            if !order1[usize::from(c)].code(byte, &mut excluded, &mut code) {
                order0.code(byte, &mut excluded, &mut code);
                order0.halve_if(order0.entries[usize::from(byte)].1 + 4 > 255);
                order0.entries[usize::from(byte)].1 += 4;
            }
            order1[usize::from(c)].learn(byte, 24, 2, 255);
        }
        list.learn(byte, 3, 1, 63);
    }
    code
}

#[test]
fn the_counted_form_gives_the_plain_intervals() {
    // With few different bytes, lists fill up and counts reach their limits.
    let noise = |values: u8| samples::random(10_000, 1).iter().map(|x| x % values).collect();
    for text in [samples::text(10_000, 1), samples::fibonacci(1000), noise(6), noise(40)] {
        let model = Scm::new(ScmOptions::default().counts(true).memory(1 << 20)).unwrap();
        assert!(checked_intervals(model, &text) == plain_intervals(&text));
    }
}

#[test]
fn the_least_budget_works_with_counts_too() {
    let model = Scm::new(ScmOptions::default().memory(16 << 10).counts(true)).unwrap();
    assert!(model.memory(1000).decompress <= 16 << 10);
    checked_intervals(model, &samples::text(1000, 1));
}
