//! Measuring how far two byte strings agree.

/// The length of the longest common prefix of `a` and `b`.
///
/// ```
/// assert_eq!(presskit_core::common_prefix(b"abracadabra", b"abracadabrism"), 10);
/// assert_eq!(presskit_core::common_prefix(b"abra", b"abracadabra"), 4);
/// ```
#[inline]
pub fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    let mut len = 0;
    for (a, b) in a.as_chunks().0.iter().zip(b.as_chunks().0) {
        match u64::from_le_bytes(*a) ^ u64::from_le_bytes(*b) {
            0 => len += 8,
            difference => return len + difference.trailing_zeros() as usize / 8,
        }
    }
    len + a[len..].iter().zip(&b[len..]).take_while(|(a, b)| a == b).count()
}
