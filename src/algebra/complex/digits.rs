//! Rounds a complex number to decimals. A tie goes away from zero.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use crate::algebra::number::ball::{Ball, Bits};

/// Bounds on a real number.
#[derive(Clone)]
pub struct Interval {
    pub lower: BigRational,
    pub upper: BigRational,
}

impl Interval {
    pub fn of_point(value: BigRational) -> Interval {
        Interval {
            lower: value.clone(),
            upper: value,
        }
    }

    /// Bounds on the real part of a ball.
    pub fn of_ball(ball: &Ball) -> Interval {
        // The radius is rounded up to a power of 2, in the units 2^-precision of the centre.
        let width = match ball.radius + ball.precision as Bits {
            Bits::NEG_INFINITY => BigInt::ZERO,
            bits => BigInt::from(1) << bits.max(0.0).ceil() as u64,
        };
        let bound = |units| BigRational::new_raw(units, BigInt::from(1) << ball.precision);
        Interval {
            lower: bound(&ball.real - &width),
            upper: bound(&ball.real + &width),
        }
    }

    pub fn contains(&self, value: &BigRational) -> bool {
        self.lower <= *value && *value <= self.upper
    }

    /// The point of the interval that is nearest to zero.
    fn innermost(&self) -> BigRational {
        match (self.lower.is_positive(), self.upper.is_negative()) {
            (true, _) => self.lower.clone(),
            (_, true) => self.upper.clone(),
            _ => BigRational::zero(),
        }
    }

    /// The point of the interval that is furthest from zero. Both bounds must have the same
    /// denominator.
    fn outermost(&self) -> BigRational {
        if self.lower.numer().magnitude() > self.upper.numer().magnitude() {
            self.lower.clone()
        } else {
            self.upper.clone()
        }
    }
}

pub fn power_of_ten(exponent: i64) -> BigRational {
    BigRational::from(BigInt::from(10)).pow(exponent as i32)
}

/// The complex number (parts[0] + i parts[1]) * 10^place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decimal {
    parts: [BigInt; 2],
    place: i64,
}

impl Decimal {
    /// Rounds a real and an imaginary part at the same place, such that the larger gets so many
    /// digits.
    pub fn of_rationals(parts: [BigRational; 2], digits: u32) -> Decimal {
        let larger = parts[0].abs().max(parts[1].abs());
        if larger.is_zero() {
            return Decimal {
                parts: Default::default(),
                place: 0,
            };
        }
        // `size` is log10 of the larger part, up to log10(2). So the first place gives too many
        // digits, and the loop moves it up until they fit.
        let size = (larger.numer().bits() as f64 - larger.denom().bits() as f64)
            * std::f64::consts::LOG10_2;
        let mut place = size.floor() as i64 - i64::from(digits) - 1;
        loop {
            let power = BigInt::from(10).pow(place.unsigned_abs() as u32);
            let rounded = |part: &BigRational| {
                let (numerator, denominator) = if place < 0 {
                    (part.numer() * &power, part.denom().clone())
                } else {
                    (part.numer().clone(), part.denom() * &power)
                };
                // This is sign(x) floor(|x| + 1/2), for x = part/10^place.
                (numerator.abs() * 2 + &denominator) / (denominator * 2) * numerator.signum()
            };
            if rounded(&larger) < BigInt::from(10).pow(digits) {
                return Decimal {
                    parts: parts.each_ref().map(rounded),
                    place,
                };
            }
            place += 1;
        }
    }

    /// Rounds a number of which only bounds on both parts are known. `None` unless all numbers
    /// within the bounds round alike.
    pub fn of_intervals(parts: &[Interval; 2], digits: u32) -> Option<Decimal> {
        // Rounding is monotonic in the size of each part.
        let outermost = Decimal::of_rationals(parts.each_ref().map(Interval::outermost), digits);
        let innermost = Decimal::of_rationals(parts.each_ref().map(Interval::innermost), digits);
        (outermost == innermost).then_some(outermost)
    }

    /// For each part, the nearest number that lies halfway between two roundings.
    pub fn nearest_ties(parts: &[Interval; 2], digits: u32) -> [BigRational; 2] {
        let innermost = parts.each_ref().map(Interval::innermost);
        let unit = power_of_ten(Decimal::of_rationals(innermost.clone(), digits).place);
        let half = BigRational::new(1.into(), 2.into());
        innermost.map(|part| ((part / &unit).floor() + &half) * &unit)
    }

    /// Writes a number in full and without an exponent. Its decimal expansion must end.
    pub fn positional(value: &BigRational) -> String {
        let places = (0..).find(|&places| (value * power_of_ten(places)).is_integer());
        let places = places.unwrap_or(0);
        Decimal::with_places(
            &(value * power_of_ten(places)).to_integer(),
            places as usize,
        )
    }

    /// Writes units/10^places without an exponent.
    pub fn with_places(units: &BigInt, places: usize) -> String {
        let digits = format!("{:0width$}", units.magnitude(), width = places + 1);
        let (whole, fraction) = digits.split_at(digits.len() - places);
        let sign = if units.is_negative() { "-" } else { "" };
        let point = if fraction.is_empty() { "" } else { "." };
        format!("{sign}{whole}{point}{fraction}")
    }

    /// Writes one part. It gets an exponent if it is below 10^-5, or if its last digit lies left of
    /// the units.
    fn written(&self, part: &BigInt) -> String {
        let (sign, digits) = (
            if part.is_negative() { "-" } else { "" },
            part.magnitude().to_string(),
        );
        let before_point = digits.len() as i64 + self.place;
        match (before_point, self.place) {
            _ if part.is_zero() => "0".into(),
            (_, 0) => format!("{sign}{digits}"),
            (1.., ..0) => format!(
                "{sign}{}.{}",
                &digits[..before_point as usize],
                &digits[before_point as usize..]
            ),
            (-4..=0, _) => format!("{sign}0.{}{digits}", "0".repeat(-before_point as usize)),
            _ => format!(
                "{sign}{}{}{}e{}",
                &digits[..1],
                if digits.len() > 1 { "." } else { "" },
                &digits[1..],
                before_point - 1
            ),
        }
    }

    pub fn conjugate(&self) -> Decimal {
        Decimal {
            parts: [self.parts[0].clone(), -&self.parts[1]],
            place: self.place,
        }
    }

    /// The real and the imaginary part.
    pub fn parts(&self) -> [String; 2] {
        self.parts.each_ref().map(|part| self.written(part))
    }
}

/// A part that rounds to zero is left out.
impl std::fmt::Display for Decimal {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [real, imaginary] = self.parts();
        match imaginary.strip_prefix('-') {
            _ if self.parts[1].is_zero() => write!(formatter, "{real}"),
            _ if self.parts[0].is_zero() => write!(formatter, "{imaginary}*i"),
            Some(size) => write!(formatter, "{real} - {size}*i"),
            None => write!(formatter, "{real} + {imaginary}*i"),
        }
    }
}
