//! Kronecker's substitution: a polynomial is evaluated at a power of 2 so large that its
//! coefficients do not overlap. One fast product of integers then multiplies two polynomials.

use num_bigint::BigUint;

/// The sum of the k-th coefficient times 2^(k bits). Each comes as its words, the lowest first.
pub fn packed(
    coefficients: impl ExactSizeIterator<Item = impl Iterator<Item = u64>>,
    bits: usize,
) -> BigUint {
    // A digit has 32 bits. One shifted word of a coefficient touches up to three digits, so spare
    // ones follow the last coefficient.
    let mut digits = vec![0u32; coefficients.len() * bits / 32 + 4];
    for (index, words) in coefficients.enumerate() {
        let (start, shift) = (index * bits / 32, index * bits % 32);
        for (place, word) in words.enumerate() {
            let shifted = u128::from(word) << shift;
            for part in 0..3 {
                digits[start + 2 * place + part] |= (shifted >> (32 * part)) as u32;
            }
        }
    }
    BigUint::new(digits)
}

/// The first `count` coefficients of a packed polynomial, each made from its words.
pub fn unpacked<T>(
    packed: &BigUint,
    bits: usize,
    count: usize,
    coefficient: impl Fn(&[u64]) -> T,
) -> Vec<T> {
    let mut words = packed.to_u64_digits();
    // Words are read in pairs, so spare zeros follow the last coefficient.
    words.resize(count * bits / 64 + 3, 0);
    let mut slot = vec![0; bits.div_ceil(64)];
    let mut coefficients = Vec::with_capacity(count);
    for index in 0..count {
        let (start, shift) = (index * bits / 64, index * bits % 64);
        for (place, word) in slot.iter_mut().enumerate() {
            let pair =
                u128::from(words[start + place + 1]) << 64 | u128::from(words[start + place]);
            let width = (bits - 64 * place).min(64);
            *word = (pair >> shift) as u64 & u64::MAX >> (64 - width);
        }
        coefficients.push(coefficient(&slot));
    }
    coefficients
}
