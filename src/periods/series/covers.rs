//! Removes the multiple covers from a series of disks or spheres.
//!
//! The series is the sum over d and k of n_d q^(k d)/k^2, in which a rule may leave out some k or give
//! them a sign.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

use super::right_sides::RightSides;
use crate::algebra::{Number, Power, PuiseuxSeries, Subfield, primes_from};
use crate::control::Control;
use crate::periods::error::Result;

/// Squares of the primes below this are taken out of a discriminant. A larger one changes neither the
/// field nor the character on the covers that can be reached, and only lengthens the name of the field.
const SQUARES_REMOVED_BELOW: u64 = 20_002;

pub struct CoverRule {
    /// Whether 2 d is whole and d is not. Then only the odd k count.
    pub has_halves: bool,
    /// For a series over a quadratic field, the sign of its irrational part.
    pub twist: Option<Twist>,
}

/// The field of the square root of an integer D, and its character.
pub struct Twist {
    field: Subfield,
    pub square: BigInt,
    /// The root of D, as a multiple of a - Tr(a)/2 for the generator a of `field`.
    multiple: Number,
}

/// Solves a_m = sum over k d = m of cover(k, n_d)/k^2 for the n_d, through a degree. The exponents must
/// be positive, and cover(1, n) must be n.
pub fn without_multiple_covers(
    series: PuiseuxSeries,
    degree: Power,
    cover: impl Fn(i64, &Number) -> Result<Number>,
) -> Result<PuiseuxSeries> {
    let (mut pending, mut invariants) = (BTreeMap::from_iter(series), Vec::new());
    while let Some((exponent, number)) = pending.pop_first() {
        for k in (2..).take_while(|&k| exponent.degree() * k <= degree) {
            let share = &cover(k, &number)? * &Number::ratio(-1, k * k);
            *pending.entry(exponent.scaled(k.into())).or_default() += &share;
        }
        invariants.push((exponent, number));
    }
    Ok(invariants.into())
}

impl Twist {
    /// The field must have the degree 2.
    fn new(field: Subfield) -> Result<Twist> {
        // A root a of x^2 + b x + c has (2 a + b)^2 = b^2 - 4 c.
        let (c, b) = (&field.minimal[0], &field.minimal[1]);
        let discriminant = &(b * b) - &(c * &4.into());
        let mut square = discriminant.to_rational().unwrap_or_default().to_integer();
        let mut multiple = Number::from(2);
        for prime in primes_from(2).take_while(|prime| prime.0 < SQUARES_REMOVED_BELOW) {
            while (&square % prime.0.pow(2)).is_zero() {
                square /= prime.0.pow(2);
                multiple = multiple.over(&(prime.0 as i64).into())?;
            }
        }
        Ok(Twist {
            field,
            square,
            multiple,
        })
    }

    /// The rational x and y with number = x + y sqrt(D).
    pub fn parts(&self, number: &Number, control: &Control) -> Result<[Number; 2]> {
        let coordinates = self.field.coordinates(number, control)?;
        let coordinates = coordinates.expect("the series lies in the field");
        let half_trace = &self.field.minimal[1] * &Number::ratio(-1, 2);
        let rational = &coordinates[0] + &(&coordinates[1] * &half_trace);
        Ok([rational, coordinates[1].over(&self.multiple)?])
    }

    /// Kronecker's symbol of the discriminant of the field: at a prime it is 1, -1 or 0 as that splits,
    /// is inert or ramifies.
    fn character(&self, mut cover: i64) -> i64 {
        let mut product = 1;
        for prime in primes_from(2).map(|prime| prime.0 as i64) {
            if cover == 1 {
                break;
            }
            while cover % prime == 0 {
                cover /= prime;
                let residue =
                    |modulus: i64| self.square.mod_floor(&modulus.into()).to_i64().unwrap_or(0);
                product *= match (prime, residue(8), residue(prime)) {
                    (2, 1, _) => 1,
                    (2, 5, _) => -1,
                    (2, ..) | (.., 0) => 0,
                    (.., residue) if (1..prime).any(|root| root * root % prime == residue) => 1,
                    _ => -1,
                };
            }
        }
        product
    }
}

impl CoverRule {
    /// The rule that holds for the whole series on a branch, if one does. `field` is that of the series.
    /// Unless `is_twisted`, it must be the rationals, or the series must be i times a rational one in
    /// half powers.
    ///
    /// The first terms, its head, determine the branch. So the whole series shares every symmetry
    /// that both the head and the curve have: a change of the signs of y and of some roots of the z_i,
    /// or a conjugation of the constants.
    pub fn of(
        right_sides: &RightSides,
        field: Subfield,
        is_twisted: bool,
        control: &Control,
    ) -> Result<Option<CoverRule>> {
        let (head, curve) = (&right_sides.branch.head, &right_sides.curve);
        let (lowest, _) = &head[0];
        let is_one_class = head
            .keys()
            .all(|exponent| exponent.fractional_part() == lowest.fractional_part());
        let is_even_curve = curve
            .0
            .iter()
            .skip(1)
            .step_by(2)
            .all(PuiseuxSeries::is_zero);
        let has_halves = lowest.denominator() == 2 && is_even_curve;
        if lowest.degree() <= 0.into() || !is_one_class || lowest.denominator() > 1 && !has_halves {
            return Ok(None);
        }
        let twist = match field.degree() {
            1 => None,
            2 => Some(Twist::new(field)?),
            _ => return Ok(None),
        };
        if let Some(twist) = twist.as_ref().filter(|_| !is_twisted) {
            let mut is_imaginary =
                twist.square == (-1).into() && curve.numbers().all(Number::is_rational);
            for (_, value) in head.iter() {
                is_imaginary &= twist.parts(value, control)?[0].is_zero();
            }
            if !has_halves || !is_imaginary {
                return Ok(None);
            }
        }
        Ok(Some(CoverRule { has_halves, twist }))
    }

    /// The n_d of a series through a degree. `None` if it has a term that the rule does not expect,
    /// which only a second right side can bring.
    pub fn invariants(
        &self,
        series: PuiseuxSeries,
        degree: Power,
        control: &Control,
    ) -> Result<Option<PuiseuxSeries>> {
        let denominator = if self.has_halves { 2 } else { 1 };
        if series
            .keys()
            .any(|exponent| exponent.denominator() != denominator)
        {
            return Ok(None);
        }
        let cover = |k: i64, number: &Number| match &self.twist {
            _ if self.has_halves && k % 2 == 0 => Ok(Number::ZERO),
            None => Ok(number.clone()),
            Some(twist) => {
                let [rational, _] = twist.parts(number, control)?;
                Ok(&rational + &(&(number - &rational) * &twist.character(k).into()))
            }
        };
        without_multiple_covers(series, degree, cover).map(Some)
    }

    /// Whether a number is as whole as an invariant should be. Over a quadratic field the ramified
    /// primes stay in the denominators, and a whole number can have halves as its parts.
    pub fn is_integral(
        &self,
        number: &Number,
        is_twisted: bool,
        control: &Control,
    ) -> Result<bool> {
        let Some(twist) = &self.twist else {
            return Ok(number.to_rational().is_some_and(|value| value.is_integer()));
        };
        let allowed = if is_twisted {
            &twist.square * 2
        } else {
            BigInt::from(1)
        };
        Ok(twist.parts(number, control)?.iter().all(|part| {
            let denominator = part.to_rational().unwrap_or_default().denom().clone();
            allowed
                .modpow(&denominator.bits().into(), &denominator)
                .is_zero()
        }))
    }
}
