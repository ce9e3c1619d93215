//! Approximate numbers as values: a ball, with the number of digits that are to be shown of it.

use std::cmp::Ordering;
use std::f64::consts::{LOG2_10, LOG10_2};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Signed;

use super::digits::{Decimal, Interval, power_of_ten};
use super::embedding::{all_roots, balls_of};
use crate::algebra::error::Result;
use crate::algebra::number::ball::{Ball, Bits};
use crate::algebra::number::coefficient::Number;
use crate::control::Control;
use crate::limits;

/// A result is computed to this many bits beyond its last digit. They decide its rounding, and leave room
/// for some arithmetic before a shown digit is lost.
const SPARE_BITS: u64 = 40;

/// A complex number that is known to lie in a ball.
#[derive(Clone, Debug)]
pub struct Approximate {
    pub ball: Ball,
    /// At most so many significant digits are shown.
    pub digits: u32,
}

/// What can be proved about the decimals of an approximate number.
pub enum ProvedDigits {
    /// The true value rounds to this.
    Rounded(Decimal),
    /// No digit is proved. The absolute value is at most this number, written like `3e-35`.
    AtMost(String),
}

/// The significant bits to which a result of so many digits is computed.
pub fn bits_for_digits(digits: u32) -> u64 {
    (f64::from(digits) * LOG2_10).ceil() as u64 + SPARE_BITS
}

/// An upper bound on 2^bits with one digit.
fn written_bound(bits: Bits) -> String {
    if bits == Bits::NEG_INFINITY {
        return "0".into();
    }
    let logarithm = bits * LOG10_2 + 1e-6;
    let exponent = logarithm.floor();
    match 10f64.powf(logarithm - exponent).ceil() {
        10.0.. => format!("1e{}", exponent + 1.0),
        digit => format!("{digit}e{exponent}"),
    }
}

impl Approximate {
    /// Keeps somewhat more bits than the digits need, and refuses a number that is too long to store.
    pub fn new(ball: Ball, digits: u32) -> Result<Approximate> {
        let ball = ball.rounded(bits_for_digits(digits) + SPARE_BITS);
        let length = ball
            .real
            .bits()
            .max(ball.imaginary.bits())
            .max(ball.precision);
        limits::NUMBER_BITS.admit(length.max(ball.radius.max(0.0) as u64))?;
        Ok(Approximate { ball, digits })
    }

    /// An exact number, which must satisfy `has_decimals`.
    pub fn of_number(number: &Number, digits: u32, control: &Control) -> Result<Approximate> {
        let bits = bits_for_digits(digits) + SPARE_BITS;
        let ball = balls_of(std::slice::from_ref(number), bits, control)?.remove(0);
        Ok(Approximate { ball, digits })
    }

    pub fn bits(&self) -> u64 {
        bits_for_digits(self.digits) + SPARE_BITS
    }

    /// The argument in radians, above -pi and at most pi. `None` if the ball may hold zero, or points on both
    /// sides of the negative axis, where the argument jumps.
    pub fn phase(&self, control: &Control) -> Result<Option<Ball>> {
        let ball = &self.ball;
        if !ball.is_real && !ball.real.is_positive() && ball.imaginary_part().may_be_zero() {
            return Ok(None);
        }
        // A float can lose the sign of a tiny imaginary part.
        let angle = ball
            .angle()
            .abs()
            .copysign(if ball.imaginary.is_negative() {
                -1.0
            } else {
                1.0
            });
        let logarithm = ball.logarithm(angle, self.bits(), control)?;
        Ok(logarithm.map(|logarithm| logarithm.imaginary_part()))
    }

    /// An exact number, in a ball that is either known to be real or misses the real axis.
    pub fn beside_the_axis(number: &Number, digits: u32, control: &Control) -> Result<Approximate> {
        let (bits, marks_real) = (bits_for_digits(digits) + SPARE_BITS, true);
        let ball = all_roots(&[-number, Number::ONE], marks_real, bits, control)?.remove(0);
        Ok(Approximate { ball, digits })
    }

    /// The sign of the real part, if the ball decides it.
    pub fn sign(&self) -> Option<Ordering> {
        let real = self.ball.real_part();
        let is_decided = real.is_exactly_zero() || !real.may_be_zero();
        is_decided.then(|| real.real.cmp(&BigInt::ZERO))
    }

    /// The only whole number in the ball, if there is just one.
    pub fn only_integer(&self) -> Option<BigInt> {
        let nearest = (&self.ball + &Ball::exact(1).doubled(-1))
            .real_part()
            .centre(0);
        let is_only = self.ball.radius < -3.0 && (&self.ball - &nearest).may_be_zero();
        is_only.then_some(nearest.real)
    }

    /// The correct rounding to so many digits, or to as many as the ball decides.
    pub fn proved_digits(&self, digits: u32) -> ProvedDigits {
        // An interval is at least one unit of the last bit wide, and a short centre has few bits.
        let finest = if self.ball.radius.is_finite() {
            8.0 - self.ball.radius
        } else {
            0.0
        };
        let ball = &self.ball.at_precision(
            self.ball
                .precision
                .max(finest.min(limits::NUMBER_BITS.most as Bits) as u64),
        );
        let parts = [ball, &ball.imaginary_part()].map(Interval::of_ball);
        let accuracy = ((ball.size() - ball.radius) * LOG10_2 + 1.0).min(f64::from(digits));
        let most = if ball.is_exactly_zero() {
            1
        } else {
            accuracy.max(0.0) as u32
        };
        // A number that lies halfway between two roundings is decided with one more digit.
        let attempts = [most, most + 1].into_iter().chain((1..most).rev());
        let rounded = attempts
            .filter(|_| most > 0)
            .find_map(|digits| Decimal::of_intervals(&parts, digits));
        rounded.map_or_else(
            || ProvedDigits::AtMost(written_bound(ball.greatest())),
            ProvedDigits::Rounded,
        )
    }

    /// The real and the imaginary part of a centre, and a radius around it, all as decimals. That ball
    /// contains ours, and is hardly wider.
    pub fn centre_and_radius(&self) -> ([String; 2], String) {
        let ball = &self.ball;
        // An exact centre has as many decimal places as binary ones.
        let places = (2.0 - ball.radius * LOG10_2)
            .min(ball.precision as f64)
            .max(0.0) as i64;
        let unit = power_of_ten(-places);
        let written = |part: &BigInt| {
            let part = BigRational::new_raw(part.clone(), BigInt::from(1) << ball.precision);
            Decimal::with_places(&(part / &unit).round().to_integer(), places as usize)
        };
        // Rounding moves the centre by less than a tenth of the radius.
        (
            [&ball.real, &ball.imaginary].map(written),
            written_bound(ball.radius + 0.14),
        )
    }
}

impl std::fmt::Display for ProvedDigits {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            ProvedDigits::Rounded(decimal) => decimal.fmt(formatter),
            ProvedDigits::AtMost(bound) => write!(formatter, "0 +/- {bound}"),
        }
    }
}

impl std::fmt::Display for Approximate {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.proved_digits(self.digits).fmt(formatter)
    }
}
