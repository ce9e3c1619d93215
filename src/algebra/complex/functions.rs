//! The exponential, the logarithm, pi, and Gamma and zeta at the values that periods need. Each result is
//! a ball of about `bits` significant bits.

use std::f64::consts::{LN_2, PI, TAU};

use num_bigint::BigInt;
use num_complex::Complex64;
use num_rational::BigRational;

use crate::algebra::error::Result;
use crate::algebra::number::ball::{Ball, Bits};
use crate::control::Control;
use crate::limits;

/// Extra bits for the rounding errors of a long sum. Too few would only give a wider ball.
const GUARD_BITS: u64 = 32;

impl Ball {
    /// Taylor's series at x/2^k, squared k times. With k near the square root of the bits, both halves take
    /// equally many products.
    pub fn exponential(&self, bits: u64, control: &Control) -> Result<Ball> {
        if self.is_exactly_zero() {
            return Ok(Ball::exact(1));
        }
        limits::NUMBER_BITS.admit(self.real_part().greatest().exp2() as u64)?;
        let halvings = (self.greatest() + (bits as Bits).sqrt() + 1.0).max(0.0) as u64;
        let working = bits + halvings + GUARD_BITS;
        let small = self
            .clone()
            .doubled(-(halvings as i64))
            .at_precision(working);
        let (mut sum, mut term) = (Ball::integer(1, working), Ball::integer(1, working));
        for index in 1.. {
            control.check()?;
            term = term
                .times(&small)
                .over_integer(index, working)
                .at_precision(working);
            sum += &term;
            if term.may_be_zero() {
                break;
            }
        }
        // The argument is below 1/2, so all later terms together are below the last.
        sum = sum.with_radius(term.greatest());
        for _ in 0..halvings {
            control.check()?;
            sum = (&sum * &sum).rounded(working);
        }
        Ok(sum.rounded(bits))
    }

    /// The argument of the centre, from -pi to pi.
    pub fn angle(&self) -> f64 {
        self.approximation().0.arg()
    }

    /// The logarithm whose imaginary part is nearest to `angle`, or `None` if the ball may hold zero.
    ///
    /// Newton's step from y adds d = x e^(-y) - 1. For |d| < 1/2, log x is within |d|^2 of y + d.
    pub fn logarithm(&self, angle: f64, bits: u64, control: &Control) -> Result<Option<Ball>> {
        let Some(size) = self.least().map(|_| self.size()) else {
            return Ok(None);
        };
        let turns = ((angle - self.angle()) / TAU).round();
        let float = Complex64::new(size * LN_2, self.angle() + TAU * turns);
        let mut guess = Ball::near(float, 0, 64).centre(64);
        // The float has at least 20 right bits after the point, and each step doubles them.
        let mut precisions = vec![bits + GUARD_BITS];
        while let Some(&last @ 40..) = precisions.last() {
            precisions.push(last / 2 + 8);
        }
        for precision in precisions.into_iter().rev() {
            guess = guess.centre(precision);
            let inverse = (-&guess).exponential(precision, control)?;
            let step = &(self * &inverse) - &Ball::exact(1);
            if step.greatest() > -1.0 {
                return Ok(None);
            }
            guess = (&guess + &step).with_radius(2.0 * step.greatest());
        }
        Ok(Some(guess.rounded(bits + GUARD_BITS)))
    }
}

pub fn pi(bits: u64, control: &Control) -> Result<Ball> {
    let logarithm = Ball::exact(-1).logarithm(PI, bits, control)?;
    Ok(logarithm.expect("-1 has a logarithm").imaginary_part())
}

/// Gamma(x) for a rational x > 0. For 0 < x <= 1, the integral of t^(x-1) e^(-t) up to N is
/// N^x e^(-N) times the sum of N^k/(x (x + 1) ... (x + k)), and the rest is below e^(-N).
pub fn gamma(x: &BigRational, bits: u64, control: &Control) -> Result<Ball> {
    let (working, one) = (bits + GUARD_BITS, BigRational::from(BigInt::from(1)));
    let (mut x, mut factor) = (x.clone(), one.clone());
    while x > one {
        x -= &one;
        factor *= &x;
    }
    let end = (working as f64 * LN_2).ceil() as u64;
    let growth = Ball::exact(x.denom() * end);
    let mut term = Ball::of_fraction(&x.recip(), working);
    let mut sum = term.clone();
    for index in 1u64.. {
        control.check()?;
        term = (&term * &growth).over_integer(x.numer() + x.denom() * index, working);
        sum += &term;
        // From here on each term is at most half the one before.
        if index >= 2 * end && term.greatest() < sum.size() - working as Bits {
            break;
        }
    }
    let logarithm = Ball::exact(end).logarithm(0.0, working, control)?;
    let exponent =
        &(&logarithm.expect("N is positive") * &Ball::of_fraction(&x, working)) - &Ball::exact(end);
    let integral = &sum.with_radius(term.greatest()) * &exponent.exponential(working, control)?;
    let whole = integral.with_radius(-(working as Bits));
    Ok((&whole * &Ball::of_fraction(&factor, working)).rounded(bits))
}

/// zeta(s) for a whole s >= 2, by Borwein's acceleration of the alternating series:
///
/// ```text
/// (1 - 2^(1-s)) zeta(s) = sum over k < N of (-1)^k (1 - d_k/d_N)/(k + 1)^s,    within 3/(3 + sqrt 8)^N,
/// ```
///
/// where d_k is the sum over i <= k of N (N + i - 1)! 4^i/((N - i)! (2 i)!).
pub fn zeta(s: u32, bits: u64, control: &Control) -> Result<Ball> {
    let working = bits + GUARD_BITS;
    // Each term gains log2(3 + sqrt 8) > 5/2 bits.
    let length = working * 2 / 5 + 1;
    // The terms of d_N are taken from the last one down, so that their sum so far is d_N - d_k.
    let (mut term, mut weight) = (BigInt::from(1) << (2 * length - 1), BigInt::ZERO);
    let mut sum = BigInt::ZERO;
    for k in (0..length).rev() {
        control.check()?;
        weight += &term;
        let summand = &weight / BigInt::from(k + 1).pow(s);
        sum += if k % 2 == 0 { summand } else { -summand };
        term = term * ((2 * k + 1) * (2 * k + 2)) / (4 * (length + k) * (length - k));
    }
    // Each division above lost less than 1.
    let sum = Ball::exact(sum).with_radius((length as Bits).log2() + 1.0);
    let alternating = sum
        .over_integer(weight + term, working)
        .with_radius(2.0 - working as Bits);
    let half_power = BigInt::from(1) << (s - 1);
    Ok(alternating
        .doubled(i64::from(s) - 1)
        .over_integer(half_power - 1, bits))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The reflection formula, Euler's values of zeta, and log 6 = log 2 + log 3.
    #[test]
    fn the_functions_obey_their_identities() -> Result<()> {
        let control = &Control::default();
        for bits in [64, 300, 2_000] {
            let expect_equal = |left: &Ball, right: &Ball| {
                let difference = left - right;
                assert!(
                    difference.may_be_zero() && difference.radius < 16.0 - bits as Bits,
                    "{difference:?}"
                );
            };
            let pi = pi(bits, control)?;
            let gamma = |above: i64, below: i64| {
                gamma(&BigRational::new(above.into(), below.into()), bits, control)
            };
            expect_equal(&(&gamma(1, 6)? * &gamma(5, 6)?), &pi.clone().doubled(1));
            expect_equal(&gamma(3, 2)?.power(2, bits), &pi.clone().doubled(-2));
            expect_equal(&gamma(5, 1)?, &Ball::exact(24));
            expect_equal(
                &zeta(2, bits, control)?,
                &pi.power(2, bits).over_integer(6, bits),
            );
            expect_equal(
                &zeta(4, bits, control)?,
                &pi.power(4, bits).over_integer(90, bits),
            );
            let log = |x: i64| {
                Ball::exact(x)
                    .logarithm(0.0, bits, control)
                    .map(Option::unwrap)
            };
            expect_equal(&(&log(2)? + &log(3)?), &log(6)?);
            expect_equal(&log(7)?.exponential(bits, control)?, &Ball::exact(7));
            assert!((pi.to_float().re - PI).abs() < 1e-14);
        }
        Ok(())
    }
}
