//! Rows over the rationals, stored as coprime integers and reduced without fractions. A reduction
//! then needs one common divisor for each step, and not one for each entry.
//!
//! Nearly all the time goes to `sum += a * b`. `BigInt` allocates for that, which makes it several
//! times slower than adding in place to an array of machine words (limbs), as is done here.

use std::cmp::Ordering;

use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use smallvec::SmallVec;

use super::rows::{OwnedRow, RowEntry, RowView, Workspace};
use crate::algebra::error::Result;
use crate::algebra::number::coefficient::Number;
use crate::algebra::number::rational::in_lowest_terms;
use crate::algebra::number::size::lcm_of_denominators;
use crate::algebra::ring::long_integers::big_gcd;
use crate::control::Control;

/// The digits of a natural number in base 2^64, lowest first.
type Digits = SmallVec<[u64; 2]>;

/// An integer, as its sign and its absolute value.
#[derive(Clone)]
pub struct LimbInteger {
    is_negative: bool,
    digits: Digits,
}

/// The natural number with these digits. `BigUint` takes digits of 32 bits, so each is split.
fn magnitude(digits: &[u64]) -> BigInt {
    match *digits {
        [low] | [low, 0] => low.into(),
        _ => {
            let halves = |&digit: &u64| [digit as u32, (digit >> 32) as u32];
            let halves: SmallVec<[u32; 16]> = digits.iter().flat_map(halves).collect();
            BigUint::from_slice(&halves).into()
        }
    }
}

/// `larger - smaller`, for equally many digits. It overwrites `larger`.
fn difference(larger: &mut [u64], smaller: &[u64]) -> BigInt {
    let mut borrow = 0;
    for (digit, &other) in larger.iter_mut().zip(smaller) {
        let total = i128::from(*digit) - i128::from(other) - borrow;
        (*digit, borrow) = (total as u64, i128::from(total < 0));
    }
    magnitude(larger)
}

impl LimbInteger {
    fn new(value: &BigInt) -> LimbInteger {
        LimbInteger {
            is_negative: value.sign() == Sign::Minus,
            digits: value.iter_u64_digits().collect(),
        }
    }

    fn value(&self) -> BigInt {
        if self.is_negative {
            -magnitude(&self.digits)
        } else {
            magnitude(&self.digits)
        }
    }
}

/// `sum += left * right`, by schoolbook multiplication.
#[inline]
fn add_product(sum: &mut Vec<u64>, left: &[u64], right: &[u64]) {
    if sum.len() < left.len() + right.len() {
        sum.resize(left.len() + right.len(), 0);
    }
    for (shift, &factor) in right.iter().enumerate() {
        let mut carry = 0;
        for (digit, &other) in sum[shift..].iter_mut().zip(left) {
            // At most (2^64 - 1)^2 + 2 (2^64 - 1), which fits.
            let total = (u128::from(factor) * u128::from(other))
                .wrapping_add(u128::from(*digit))
                .wrapping_add(u128::from(carry));
            (*digit, carry) = (total as u64, (total >> 64) as u64);
        }
        let mut place = shift + left.len();
        while carry != 0 {
            if place == sum.len() {
                sum.push(0);
            }
            let (digit, overflows) = sum[place].overflowing_add(carry);
            (sum[place], carry, place) = (digit, overflows.into(), place + 1);
        }
    }
}

/// An integer P - N, stored as the digits of P and of N. Positive summands go to P and negative
/// ones to N, so that no addition has to compare or borrow.
#[derive(Clone, Default)]
pub struct LimbSum([Vec<u64>; 2]);

impl LimbSum {
    #[inline]
    fn add_product(&mut self, left: &LimbInteger, right: &LimbInteger) {
        let part = &mut self.0[usize::from(left.is_negative != right.is_negative)];
        add_product(part, &left.digits, &right.digits);
    }

    /// Multiplies by a positive factor. `scratch` is empty before and after.
    fn scale(&mut self, factor: &LimbInteger, scratch: &mut Vec<u64>) {
        for part in self.0.iter_mut().filter(|part| !part.is_empty()) {
            add_product(scratch, part, &factor.digits);
            let length = scratch
                .iter()
                .rposition(|&digit| digit != 0)
                .map_or(0, |last| last + 1);
            part.clear();
            part.extend(&scratch[..length]);
            scratch.clear();
        }
    }

    /// Gives the value, and resets the sum to zero.
    fn take(&mut self) -> BigInt {
        let [plus, minus] = &mut self.0;
        let length = plus.len().max(minus.len());
        plus.resize(length, 0);
        minus.resize(length, 0);
        let value = match plus.iter().rev().cmp(minus.iter().rev()) {
            Ordering::Equal => BigInt::ZERO,
            Ordering::Greater => difference(plus, minus),
            Ordering::Less => -difference(minus, plus),
        };
        self.0.iter_mut().for_each(Vec::clear);
        value
    }
}

/// The integers divided by their greatest common divisor, with the sign that makes the first one
/// positive.
fn primitive_part(values: &[BigInt]) -> Vec<LimbInteger> {
    let Some(first) = values.first() else {
        return Vec::new();
    };
    let content = values
        .iter()
        .fold(first.abs(), |content, value| match content.is_one() {
            true => content,
            false => big_gcd(&content, &(value % &content)),
        })
        * first.signum();
    values
        .iter()
        .map(|value| LimbInteger::new(&(value / &content)))
        .collect()
}

impl RowEntry for LimbInteger {
    type Sum = LimbSum;

    fn import(values: Vec<Number>) -> Result<Vec<LimbInteger>> {
        let scale = Number::from(lcm_of_denominators(&values));
        let as_integer = |value: &Number| {
            (value * &scale)
                .to_rational()
                .unwrap_or_default()
                .to_integer()
        };
        Ok(primitive_part(
            &values.iter().map(as_integer).collect::<Vec<_>>(),
        ))
    }

    fn export(row: &[LimbInteger]) -> Vec<Number> {
        row.iter()
            .map(|entry| in_lowest_terms(&entry.value(), &row[0].value()).into())
            .collect()
    }

    fn reduced<'a>(
        (columns, values): RowView<'_, LimbInteger>,
        reducer: impl Fn(u32) -> Option<RowView<'a, LimbInteger>>,
        workspace: &mut Workspace<LimbSum>,
        control: &Control,
    ) -> Result<OwnedRow<LimbInteger>> {
        let one = LimbInteger::new(&BigInt::one());
        for (&column, value) in columns.iter().zip(values) {
            workspace.at(column).add_product(value, &one);
        }
        let (mut remainder, mut scratch) = (OwnedRow::<BigInt>::default(), Vec::new());
        let (mut work, mut start) = (0, 0);
        while let Some(column) = workspace.next_from(start) {
            start = column;
            let value = workspace.sums[column as usize].take();
            if value.is_zero() {
                continue;
            }
            let Some((columns, values)) = reducer(column) else {
                remainder.extend([(column, value)]);
                continue;
            };
            control.check()?;
            let leading = values[0].value();
            let (mut quotient, residue) = value.div_rem(&leading);
            if !residue.is_zero() {
                // The pivot does not divide the entry. With their gcd g, the row is multiplied by
                // pivot/g, and entry/g times the reducer is subtracted.
                let common = big_gcd(&leading, &residue);
                let scale = leading / &common;
                remainder.1.iter_mut().for_each(|entry| *entry *= &scale);
                let scale = LimbInteger::new(&scale);
                workspace.for_each_marked(|sum| sum.scale(&scale, &mut scratch));
                quotient = value / common;
            }
            let factor = LimbInteger::new(&-quotient);
            for (&other, value) in columns.iter().zip(values).skip(1) {
                workspace.at(other).add_product(&factor, value);
            }
            work += values.len() as u64;
        }
        control.count_products(work);
        let (remaining_columns, remaining_values) = remainder;
        Ok((remaining_columns, primitive_part(&remaining_values)))
    }
}

#[cfg(test)]
#[test]
fn sums_of_products_agree_with_big_integers() {
    let (mut sum, mut expected) = (LimbSum::default(), BigInt::ZERO);
    // `sum` is read only at the end, and `short_sum` after every few products.
    let (mut short_sum, mut short_expected) = (LimbSum::default(), BigInt::ZERO);
    for k in 0..300u32 {
        let left = (BigInt::one() << (64 * (k % 5))) - 1 - k % 2;
        let right = BigInt::from(-3).pow(k) * (k % 7);
        sum.add_product(&LimbInteger::new(&left), &LimbInteger::new(&right));
        short_sum.add_product(&LimbInteger::new(&left), &LimbInteger::new(&right));
        short_expected += &left * &right;
        expected += left * right;
        if k % 17 < 4 {
            assert_eq!(short_sum.take(), std::mem::take(&mut short_expected));
        }
        if k % 50 == 0 {
            sum.scale(&LimbInteger::new(&u128::MAX.into()), &mut Vec::new());
            expected *= u128::MAX;
        }
    }
    assert_eq!(sum.take(), expected);
}
