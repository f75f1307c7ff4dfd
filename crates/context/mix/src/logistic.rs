//! Conversions between probabilities and logits, under the names that they have in PAQ.
//!
//! [`stretch`] computes the logit `ln(p / (1 − p))` of a probability, and [`squash`], the logistic
//! function, is its inverse. Predictions are mixed as logits because that gives confident ones more
//! influence than a mean of probabilities would.
//!
//! A probability is out of 65536, and a logit is in units of 1/256. Both tables are computed at
//! compile time with integers only.

use presskit_core::mixer::logistic_table;

/// The largest logit. It is a little more than that of the highest probability, 65535/65536.
pub(crate) const MAX_LOGIT: i32 = 12 * 256 - 1;

const LOGITS: usize = 2 * MAX_LOGIT as usize + 1;
/// `e^(−1/256)` times 2³².
const DECAY: u64 = 4_278_222_805;
/// [`stretch`] quantises its probability to this many levels.
const LEVELS: usize = 4096;

static SQUASH: [u16; LOGITS] = logistic_table(DECAY);

static STRETCH: [i16; LEVELS] = {
    let mut table = [0; LEVELS];
    let (mut level, mut index) = (0, 0);
    while level < LEVELS {
        while (SQUASH[index] as usize) < level * 16 + 8 {
            index += 1;
        }
        table[level] = index as i16 - MAX_LOGIT as i16;
        level += 1;
    }
    table
};

/// The probability of a logit, from 1 to 65535.
#[inline(always)]
pub(crate) const fn squash(logit: i32) -> i32 {
    SQUASH[(clamp(logit) + MAX_LOGIT) as usize] as i32
}

/// The logit of a probability.
#[inline(always)]
pub(crate) fn stretch(p: u16) -> i16 {
    STRETCH[usize::from(p >> 4)]
}

/// Limits a logit to the range that the tables cover.
#[inline(always)]
pub(crate) const fn clamp(logit: i32) -> i32 {
    if logit < -MAX_LOGIT {
        -MAX_LOGIT
    } else if logit > MAX_LOGIT {
        MAX_LOGIT
    } else {
        logit
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tables_follow_the_logistic_function() {
        for logit in -MAX_LOGIT..=MAX_LOGIT {
            let exact = 65536.0 / (1.0 + (f64::from(-logit) / 256.0).exp());
            assert!((f64::from(squash(logit)) - exact).abs() < 1.01, "{logit}");
        }
        for logit in -1000..1000 {
            assert!((i32::from(stretch(squash(logit) as u16)) - logit).abs() <= 3, "{logit}");
        }
    }
}
