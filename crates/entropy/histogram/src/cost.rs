//! Logarithms in fixed point, so that no decision depends on floating-point rounding.

/// Costs are counted in units of 2⁻¹⁶ bits.
pub(crate) const FRACTION_BITS: u32 = 16;

const INDEX_BITS: u32 = 10;

static LOG2: [u32; (1 << INDEX_BITS) + 1] = {
    let mut table = [0; (1 << INDEX_BITS) + 1];
    let mut n = 1;
    while n < table.len() {
        table[n] = log2_by_squaring(n as u64);
        n += 1;
    }
    table
};

/// Squaring a number doubles its logarithm, which brings up one more bit of it.
const fn log2_by_squaring(n: u64) -> u32 {
    let mut log = n.ilog2();
    let mut mantissa = n << (30 - log);
    let mut bit = 0;
    while bit < FRACTION_BITS {
        mantissa = (mantissa * mantissa) >> 30;
        let overflow = (mantissa >> 31) as u32;
        log = log << 1 | overflow;
        mantissa >>= overflow;
        bit += 1;
    }
    log
}

/// `n log₂ n`. A block's entropy is this of its length, less the sum of this over its counts.
#[inline(always)]
pub(crate) fn n_log_n(n: u32) -> u64 {
    let shift = (n >> (INDEX_BITS - 1) | 1).ilog2();
    let index = (n >> shift) as usize & ((1 << INDEX_BITS) - 1);
    let (below, above) = (LOG2[index], LOG2[index + 1]);
    let between = ((above - below) * (n & ((1 << shift) - 1))) >> shift;
    u64::from(n) * u64::from((shift << FRACTION_BITS) + below + between)
}

#[cfg(test)]
mod tests {
    #[test]
    fn logarithms_are_close() {
        for n in (1..3000).chain((3000..1 << 22).step_by(997)) {
            let log = super::n_log_n(n) as f64 / f64::from(n) / 65536.0;
            assert!((log - f64::from(n).log2()).abs() < 1e-4, "{n}");
        }
    }
}
