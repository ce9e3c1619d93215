//! Balls in floating point.
//!
//! The operators +, - and * take balls of any precisions, and never round: the precision of the result is
//! as high as its centre needs. `rounded` then keeps the leading bits. So short numbers stay exact.

use std::ops::{Add, AddAssign, Mul, Neg, Sub};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use super::ball::{Ball, Bits, MARGIN, log_sum};

/// A centre keeps this many bits below its radius, so that rounding it widens the ball by little.
const BITS_BELOW_RADIUS: Bits = 16.0;

impl Ball {
    /// A rational number to so many significant bits. It is exact if its denominator is a power of 2.
    pub fn of_fraction(value: &BigRational, bits: u64) -> Ball {
        let (numerator, denominator) = (Ball::exact(value.numer().clone()), value.denom());
        match denominator.trailing_zeros() {
            Some(zeros) if zeros + 1 == denominator.bits() => numerator.doubled(-(zeros as i64)),
            _ => numerator.over_integer(denominator.clone(), bits),
        }
    }

    /// Whether the radius is so many bits below the centre.
    pub fn has_bits(&self, bits: u64) -> bool {
        self.radius <= self.size() - bits as Bits
    }

    pub fn times_i(&self) -> Ball {
        -&self.over_i()
    }

    /// The same ball in another precision. A lower one widens it.
    pub fn at_precision(&self, precision: u64) -> Ball {
        match precision.checked_sub(self.precision) {
            Some(shift) => Ball {
                real: &self.real << shift,
                imaginary: &self.imaginary << shift,
                precision,
                ..*self
            },
            None => {
                let shift = self.precision - precision;
                let cut = Ball {
                    real: &self.real >> shift,
                    imaginary: &self.imaginary >> shift,
                    precision,
                    ..*self
                };
                // Each part moves by less than one unit.
                cut.with_radius(1.0 - precision as Bits)
            }
        }
    }

    /// The ball times 2^exponent.
    pub fn doubled(mut self, exponent: i64) -> Ball {
        if exponent > self.precision as i64 {
            self = self.at_precision(exponent as u64);
        }
        Ball {
            precision: (self.precision as i64 - exponent) as u64,
            radius: self.radius + exponent as Bits + MARGIN,
            ..self
        }
    }

    /// Keeps so many leading bits of the centre, or fewer if the radius hides the others.
    pub fn rounded(self, bits: u64) -> Ball {
        let length = self.real.bits().max(self.imaginary.bits());
        let by_length = match length {
            0 => Bits::INFINITY,
            _ => (self.precision + bits) as Bits - length as Bits,
        };
        match by_length.min(BITS_BELOW_RADIUS - self.radius).max(0.0) {
            Bits::INFINITY => Ball::exact(0),
            precision if precision < self.precision as Bits => self.at_precision(precision as u64),
            _ => self,
        }
    }

    /// The nearest exact point below it on the grid of spacing 2^exponent, or on that of the integers.
    pub fn on_grid(&self, exponent: Bits) -> Ball {
        self.centre((-exponent).ceil().max(0.0) as u64)
    }

    /// The quotient to so many significant bits, or `None` if the divisor may be zero.
    pub fn quotient(&self, divisor: &Ball, bits: u64) -> Option<Ball> {
        let size = self.greatest() - divisor.least()?;
        let precision = if size.is_finite() {
            bits as Bits + 2.0 - size
        } else {
            0.0
        };
        Some(
            self.quotient_at(divisor, precision.max(0.0) as u64)?
                .rounded(bits),
        )
    }

    /// The quotient by an integer that is not zero.
    pub fn over_integer(&self, divisor: impl Into<BigInt>, bits: u64) -> Ball {
        let quotient = self.quotient(&Ball::exact(divisor), bits);
        quotient.expect("the divisor is not zero")
    }

    pub fn power(&self, exponent: u64, bits: u64) -> Ball {
        let mut power = Ball::exact(1);
        for place in (0..u64::BITS - exponent.leading_zeros()).rev() {
            power = (&power * &power).rounded(bits);
            if exponent >> place & 1 == 1 {
                power = (&power * self).rounded(bits);
            }
        }
        power
    }

    /// The absolute value, to so many bits unless the ball is wider.
    pub fn absolute_value(&self, bits: u64) -> Ball {
        if self.imaginary.is_zero() {
            return Ball {
                real: self.real.abs(),
                ..self.real_part()
            };
        }
        let length = self.real.bits().max(self.imaginary.bits());
        let fine = self.at_precision(self.precision + bits.saturating_sub(length));
        let root = Ball {
            real: (&fine.real * &fine.real + &fine.imaginary * &fine.imaginary).sqrt(),
            ..fine.real_part()
        };
        root.with_radius(-(fine.precision as Bits))
    }

    /// Multiplies by an integer in place. `size` is an upper bound on its logarithm.
    pub fn scale(&mut self, factor: u64, size: Bits) {
        self.real *= factor;
        self.imaginary *= factor;
        self.radius += size;
    }

    /// Adds a product, for a factor of precision 0 and a term of our precision. `size` is
    /// `factor.greatest()`, which a caller with many terms finds once.
    pub fn add_multiple(&mut self, factor: &Ball, size: Bits, term: &Ball) {
        self.add_product_of_centres(factor, term);
        self.radius = log_sum(self.radius, term.radius + size);
        if factor.radius.is_finite() {
            self.radius = log_sum(self.radius, factor.radius + term.greatest());
        }
    }
}

impl AddAssign<&Ball> for Ball {
    fn add_assign(&mut self, other: &Ball) {
        if other.precision < self.precision {
            return *self += &other.at_precision(self.precision);
        } else if other.precision > self.precision {
            *self = self.at_precision(other.precision);
        }
        self.real += &other.real;
        if !other.imaginary.is_zero() {
            self.imaginary += &other.imaginary;
        }
        self.radius = log_sum(self.radius, other.radius);
        self.is_real &= other.is_real;
    }
}

impl Add for &Ball {
    type Output = Ball;
    fn add(self, other: &Ball) -> Ball {
        let mut sum = self.clone();
        sum += other;
        sum
    }
}

impl Neg for &Ball {
    type Output = Ball;
    fn neg(self) -> Ball {
        Ball {
            real: -&self.real,
            imaginary: -&self.imaginary,
            ..*self
        }
    }
}

impl Sub for &Ball {
    type Output = Ball;
    fn sub(self, other: &Ball) -> Ball {
        self + &-other
    }
}

impl Mul for &Ball {
    type Output = Ball;
    fn mul(self, other: &Ball) -> Ball {
        let mut product = Ball {
            precision: [self, other].iter().map(|factor| factor.precision).sum(),
            radius: self.propagated_error(other),
            ..Ball::exact(0)
        };
        product.add_product_of_centres(self, other);
        product
    }
}
