//! The two operations on long integers in which dashu beats num-bigint by far more than it costs to
//! convert them.

use dashu_int::ops::Gcd;
use dashu_int::{UBig, Word};
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Zero};

/// From this many bits on, products go to dashu, whose number-theoretic transforms are then about
/// twice as quick as num-bigint.
const MIN_BITS_FOR_TRANSFORM: u64 = 200_000;

/// Here a digit is one of num-bigint's 32-bit pieces, and a word is one of dashu's.
const DIGITS_PER_WORD: usize = Word::BITS as usize / 32;

fn to_dashu(value: &BigUint) -> UBig {
    let mut words: Vec<Word> = vec![0; value.iter_u32_digits().len().div_ceil(DIGITS_PER_WORD)];
    for (place, digit) in value.iter_u32_digits().enumerate() {
        words[place / DIGITS_PER_WORD] |= Word::from(digit) << (32 * (place % DIGITS_PER_WORD));
    }
    UBig::from_words(&words)
}

fn from_dashu(value: &UBig) -> BigUint {
    let digits =
        |&word: &Word| (0..DIGITS_PER_WORD).map(move |place| (word >> (32 * place)) as u32);
    BigUint::new(value.as_words().iter().flat_map(digits).collect())
}

pub fn big_gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (a, b) = (a.magnitude(), b.magnitude());
    if a.is_one() || b.is_one() {
        return BigInt::one();
    }
    if a.is_zero() || b.is_zero() {
        return (a + b).into();
    }
    match (u64::try_from(a), u64::try_from(b)) {
        (Ok(a), Ok(b)) => Integer::gcd(&a, &b).into(),
        _ => from_dashu(&Gcd::gcd(to_dashu(a), to_dashu(b))).into(),
    }
}

pub fn big_product(a: &BigUint, b: &BigUint) -> BigUint {
    if a.bits().min(b.bits()) < MIN_BITS_FOR_TRANSFORM {
        return a * b;
    }
    from_dashu(&(to_dashu(a) * to_dashu(b)))
}

#[cfg(test)]
#[test]
fn gcd_and_product_agree_with_num_bigint() {
    let long = |base: u32, exponent: u32| BigInt::from(base).pow(exponent) + exponent;
    for k in 0..200 {
        let common = long(5, k % 70);
        let (a, b) = (long(3, 7 * k) * &common, -long(7, 800 - 4 * k) * &common);
        assert_eq!(big_gcd(&a, &b), Integer::gcd(&a, &b));
    }
    let (a, b) = (long(3, 150_000), long(7, 90_000));
    assert_eq!(
        big_product(a.magnitude(), b.magnitude()),
        *(a * b).magnitude()
    );
}
