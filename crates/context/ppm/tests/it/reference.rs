//! PPM in its plain form, a map from contexts to counts, as the oracle of the tree.

use crate::support::{Interval, intervals};
use presskit_core::conformance::{self, samples};
use presskit_ppm::{Escape, Ppm, PpmOptions};
use proptest::prelude::*;
use std::collections::HashMap;

const METHODS: [Escape; 5] = [Escape::A, Escape::B, Escape::C, Escape::D, Escape::X];

/// Each symbol with its count, in the order first seen.
type Counts = Vec<(u8, u32)>;

#[derive(Clone, Copy, Debug)]
struct Plain {
    order: usize,
    escape: Escape,
    exclusion: bool,
    update_exclusion: bool,
    count_excluded: bool,
}

impl Plain {
    fn weight(self, count: u32) -> u32 {
        match self.escape {
            Escape::B => count - 1,
            Escape::D => 2 * count - 1,
            _ => count,
        }
    }

    fn escape_weight(self, counts: &Counts) -> u32 {
        match self.escape {
            Escape::A => 1,
            Escape::X => counts.iter().filter(|&&(_, count)| count == 1).count() as u32 + 1,
            _ => counts.len() as u32,
        }
    }

    /// Codes `byte` after `past`, and returns the order that coded it, or 0 for order −1.
    fn code(
        self,
        table: &HashMap<&[u8], Counts>,
        past: &[u8],
        byte: u8,
        code: &mut Vec<Interval>,
    ) -> usize {
        let mut excluded = [false; 256];
        for order in (0..=self.order.min(past.len())).rev() {
            let Some(all) = table.get(&past[past.len() - order..]) else { continue };
            let mut left = all.clone();
            left.retain(|&(symbol, _)| !excluded[usize::from(symbol)]);
            let escape = self.escape_weight(if self.count_excluded { all } else { &left });
            left.retain(|&(_, count)| self.weight(count) > 0);
            let sum = |counts: &[(u8, u32)]| counts.iter().map(|&(_, f)| self.weight(f)).sum();
            let total = sum(&left) + escape;
            if let Some(at) = left.iter().position(|&(symbol, _)| symbol == byte) {
                code.push((sum(&left[..at]), self.weight(left[at].1), total));
                return order;
            }
            if !left.is_empty() {
                code.push((sum(&left), escape, total));
            }
            left.iter().for_each(|&(symbol, _)| excluded[usize::from(symbol)] = self.exclusion);
        }
        let left = |bytes: &[bool]| bytes.iter().filter(|&&excluded| !excluded).count() as u32;
        code.push((left(&excluded[..byte.into()]), 1, left(&excluded)));
        0
    }

    fn intervals(self, text: &[u8]) -> Vec<Interval> {
        let (mut table, mut code) = (HashMap::new(), Vec::new());
        for (at, &byte) in text.iter().enumerate() {
            let coder = self.code(&table, &text[..at], byte, &mut code);
            for order in if self.update_exclusion { coder } else { 0 }..=self.order.min(at) {
                let counts = table.entry(&text[at - order..at]).or_default();
                match counts.iter_mut().find(|(symbol, _)| *symbol == byte) {
                    Some((_, count)) => *count += 1,
                    None => counts.push((byte, 1)),
                }
            }
        }
        code
    }

    fn check(self, text: &[u8]) {
        let options = PpmOptions::default()
            .order(self.order)
            .escape(self.escape)
            .exclusion(self.exclusion)
            .update_exclusion(self.update_exclusion)
            .count_excluded(self.count_excluded);
        let found = intervals(&mut Ppm::new(options).unwrap(), text);
        assert!(found == self.intervals(text), "{self:?}");
    }

    fn new(order: usize, escape: Escape, flags: u8) -> Self {
        let [exclusion, update_exclusion, count_excluded] = [1, 2, 4].map(|bit| flags & bit != 0);
        Self { order, escape, exclusion, update_exclusion, count_excluded }
    }
}

#[test]
fn every_combination_of_options_gives_the_plain_intervals() {
    let text = [samples::text(1500, 1), samples::random(1500, 2), samples::fibonacci(200)].concat();
    for escape in METHODS {
        for flags in 0..8 {
            Plain::new(3, escape, flags).check(&text);
        }
    }
}

proptest! {
    #![proptest_config(conformance::config(200))]

    #[test]
    fn any_input_gives_the_plain_intervals(
        text in conformance::bytes(500),
        order in prop_oneof![0..6usize, Just(16), Just(64)],
        method in 0..METHODS.len(),
        flags in 0..8u8,
    ) {
        Plain::new(order, METHODS[method], flags).check(&text);
    }
}
