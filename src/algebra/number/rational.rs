//! Sums and products of rationals in lowest terms, in machine words and in big integers.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed};

use crate::algebra::ring::long_integers::big_gcd;

/// A numerator and a positive denominator, both at most `i64::MAX` in size.
pub type Small = (i64, u64);
/// A numerator and a denominator of twice the width, which hold any sum or product of two small
/// fractions.
pub type Wide = (i128, u128);

/// With g = gcd(b, d), the sum a/b + c/d is (a (d/g) + c (b/g))/((b/g) d).
#[inline]
pub fn small_sum((a, b): Small, (c, d): Small) -> Wide {
    let common = if b == d { b } else { word_gcd(b, d) };
    let (b_over_gcd, d_over_gcd) = if b == d {
        (1, 1)
    } else {
        (b / common, d / common)
    };
    let numerator = i128::from(a) * i128::from(d_over_gcd) + i128::from(c) * i128::from(b_over_gcd);
    if numerator == 0 {
        return (0, 1);
    }
    // Only a factor of gcd(b, d) can cancel.
    let (numerator, cancel) = match i64::try_from(numerator) {
        Ok(word) => {
            let cancel = word_gcd(word.unsigned_abs(), common);
            (i128::from(word / cancel as i64), cancel)
        }
        Err(_) => {
            let cancel = word_gcd(
                (numerator.unsigned_abs() % u128::from(common)) as u64,
                common,
            );
            (numerator / i128::from(cancel), cancel)
        }
    };
    (numerator, u128::from(b_over_gcd) * u128::from(d / cancel))
}

/// In (a/b) (c/d), a can cancel only against d, and c only against b.
#[inline]
pub fn small_product((a, b): Small, (c, d): Small) -> Wide {
    let cancel =
        |numerator: i64, denominator: u64| match word_gcd(numerator.unsigned_abs(), denominator) {
            1 => (numerator, denominator),
            common => (numerator / common as i64, denominator / common),
        };
    let ((a, d), (c, b)) = (cancel(a, d), cancel(c, b));
    (i128::from(a) * i128::from(c), u128::from(b) * u128::from(d))
}

/// The formula of `small_sum`, in big integers.
pub fn big_sum(left: BigRational, right: BigRational) -> BigRational {
    let ((a, b), (c, d)) = (left.into_raw(), right.into_raw());
    if b.is_one() && d.is_one() {
        return BigRational::new_raw(a + c, b);
    }
    let common = big_gcd(&b, &d);
    let b_over_gcd = b / &common;
    let numerator = a * (&d / &common) + c * &b_over_gcd;
    let cancel = big_gcd(&numerator, &common);
    BigRational::new_raw(numerator / &cancel, b_over_gcd * (d / cancel))
}

pub fn big_product(left: BigRational, right: BigRational) -> BigRational {
    let ((a, b), (c, d)) = (left.into_raw(), right.into_raw());
    if b.is_one() && d.is_one() {
        return BigRational::new_raw(a * c, b);
    }
    let (gcd_ad, gcd_cb) = (big_gcd(&a, &d), big_gcd(&c, &b));
    BigRational::new_raw((a / &gcd_ad) * (c / &gcd_cb), (b / gcd_cb) * (d / gcd_ad))
}

#[inline]
fn word_gcd(a: u64, b: u64) -> u64 {
    if a == 1 || b == 1 { 1 } else { a.gcd(&b) }
}

/// The fraction in lowest terms, with a positive denominator. The given one must not be zero.
pub fn in_lowest_terms(numerator: &BigInt, denominator: &BigInt) -> BigRational {
    let common = big_gcd(numerator, denominator) * denominator.signum();
    BigRational::new_raw(numerator / &common, denominator / &common)
}
