//! Ball arithmetic: complex numbers in fixed point, each with a bound on its distance from the true
//! value.

use num_bigint::BigInt;
use num_complex::Complex64;
use num_rational::BigRational;
use num_traits::{FromPrimitive, Zero};

/// A size, as its logarithm to the base 2.
pub type Bits = f64;

/// Added to a bound to cover the rounding of floats. It is far more than the rounding error of any
/// one operation on such logarithms.
pub const MARGIN: Bits = 1e-6;

/// An upper bound on log2(2^a + 2^b).
pub fn log_sum(a: Bits, b: Bits) -> Bits {
    let (larger, gap) = (a.max(b), (a - b).abs());
    // From a gap of 24 bits on, the smaller term adds less than the margin. Two zeros have the gap
    // NaN, and also take the second branch.
    if gap < 24.0 {
        larger + (1.0 + (-gap).exp2()).log2() + MARGIN
    } else {
        larger + MARGIN
    }
}

/// value/2^shift, from the two leading words. The shift must bring it into the range of a float.
fn scaled_to_float(value: &BigInt, shift: u64) -> f64 {
    let mut digits = value.iter_u64_digits().enumerate().rev().take(2);
    let size: f64 = digits
        .by_ref()
        .map(|(place, digit)| digit as f64 * (64.0 * place as f64 - shift as f64).exp2())
        .sum();
    if value.sign() == num_bigint::Sign::Minus {
        -size
    } else {
        size
    }
}

/// The disc of radius 2^radius around (real + i imaginary)/2^precision. It contains the true value.
#[derive(Clone, Debug)]
pub struct Ball {
    /// The two parts of the centre are in units of 2^-precision.
    pub real: BigInt,
    pub imaginary: BigInt,
    pub precision: u64,
    /// log2 of the radius, which is minus infinity for an exact point.
    pub radius: Bits,
    /// The true value is known to be real.
    pub is_real: bool,
}

impl Ball {
    pub fn of_rational(value: &BigRational, precision: u64) -> Ball {
        Ball {
            real: (value.numer() << precision) / value.denom(),
            imaginary: BigInt::ZERO,
            precision,
            radius: if value.is_integer() {
                Bits::NEG_INFINITY
            } else {
                -(precision as Bits)
            },
            is_real: true,
        }
    }

    pub fn exact(value: impl Into<BigInt>) -> Ball {
        Ball {
            real: value.into(),
            imaginary: BigInt::ZERO,
            precision: 0,
            radius: Bits::NEG_INFINITY,
            is_real: true,
        }
    }

    pub fn integer(value: i64, precision: u64) -> Ball {
        Ball {
            real: BigInt::from(value) << precision,
            precision,
            ..Ball::exact(0)
        }
    }

    /// An exact point near the mantissa times 2^exponent.
    pub fn near(mantissa: Complex64, exponent: i64, precision: u64) -> Ball {
        // The mantissa is scaled to an integer of about 60 bits, which holds the 53 of a float. The
        // clamp keeps that scale within a float's range.
        let size = mantissa.norm().log2().clamp(-900.0, 900.0) as i64;
        let part = |value: f64| {
            let integer = BigInt::from_f64(value * (60.0 - size as f64).exp2()).unwrap_or_default();
            match precision as i64 + exponent + size - 60 {
                shift @ 0.. => integer << shift,
                shift => integer >> -shift,
            }
        };
        Ball {
            real: part(mantissa.re),
            imaginary: part(mantissa.im),
            precision,
            radius: Bits::NEG_INFINITY,
            is_real: false,
        }
    }

    /// The centre as an exact point. A lower precision rounds it.
    pub fn centre(&self, precision: u64) -> Ball {
        Ball {
            real: (&self.real << precision) >> self.precision,
            imaginary: (&self.imaginary << precision) >> self.precision,
            precision,
            radius: Bits::NEG_INFINITY,
            is_real: self.imaginary.is_zero(),
        }
    }

    /// The centre as a mantissa of a size near 1, and an exponent of 2.
    pub fn approximation(&self) -> (Complex64, i64) {
        let shift = self.real.bits().max(self.imaginary.bits());
        (
            Complex64::new(
                scaled_to_float(&self.real, shift),
                scaled_to_float(&self.imaginary, shift),
            ),
            shift as i64 - self.precision as i64,
        )
    }

    pub fn to_float(&self) -> Complex64 {
        let (mantissa, exponent) = self.approximation();
        mantissa * (exponent as f64).exp2()
    }

    /// log2 of the absolute value of the centre, with an error below `MARGIN`.
    pub fn size(&self) -> Bits {
        let (mantissa, exponent) = self.approximation();
        mantissa.norm_sqr().log2() / 2.0 + exponent as Bits
    }

    /// An upper bound on log2 of the absolute value.
    pub fn greatest(&self) -> Bits {
        log_sum(self.size() + MARGIN, self.radius)
    }

    /// A lower bound on log2 of the absolute value. `None` if the centre is within two radii of
    /// zero.
    pub fn least(&self) -> Option<Bits> {
        let size = self.size();
        // For the centre c and the radius r this is log2(|c| - r). An error in the size counts at
        // most twice, since r < |c|/2, and the other margins cover the rounding.
        (size > self.radius + 1.0)
            .then(|| size + (1.0 - (self.radius - size).exp2()).log2() - 4.0 * MARGIN)
    }

    /// False is a proof that the true value is not zero.
    pub fn may_be_zero(&self) -> bool {
        self.least().is_none()
    }

    /// False is a proof that the two true values differ.
    pub fn may_equal(&self, other: &Ball) -> bool {
        self.minus(other).may_be_zero()
    }

    pub fn conjugate(&self) -> Ball {
        Ball {
            imaginary: -&self.imaginary,
            ..self.clone()
        }
    }

    /// The quotient by i. Its real part is the imaginary part of this ball.
    pub fn over_i(&self) -> Ball {
        Ball {
            real: self.imaginary.clone(),
            imaginary: -&self.real,
            is_real: false,
            ..*self
        }
    }

    pub fn real_part(&self) -> Ball {
        Ball {
            real: self.real.clone(),
            imaginary: BigInt::ZERO,
            is_real: true,
            ..*self
        }
    }

    pub fn imaginary_part(&self) -> Ball {
        if self.is_real {
            return Ball::integer(0, self.precision);
        }
        self.over_i().real_part()
    }

    /// A ball that contains both.
    pub fn hull(&self, other: &Ball) -> Ball {
        Ball {
            is_real: false,
            ..self.clone()
        }
        .with_radius(self.minus(other).greatest())
    }

    pub fn is_exactly_zero(&self) -> bool {
        self.greatest() == Bits::NEG_INFINITY
    }

    /// The sum. Here and in the other operations, both balls must have the same precision.
    pub fn plus(mut self, other: &Ball) -> Ball {
        self += other;
        self
    }

    pub fn minus(&self, other: &Ball) -> Ball {
        (-other).plus(self)
    }

    /// A bound on the error that the radii of two factors cause in their product: r_a |b| + r_b
    /// |a|.
    pub fn propagated_error(&self, other: &Ball) -> Bits {
        let part = |radius: Bits, factor: &Ball| {
            if radius.is_finite() {
                radius + factor.greatest()
            } else {
                radius
            }
        };
        log_sum(part(self.radius, other), part(other.radius, self))
    }

    /// Like `greatest`, from the lengths of the two parts alone. It is at most two bits too large.
    fn roughly_greatest(&self) -> Bits {
        let bits = self.real.bits().max(self.imaginary.bits());
        let centre = if bits == 0 {
            Bits::NEG_INFINITY
        } else {
            // Both parts are below 2^bits, so the absolute value is below sqrt(2) times that.
            bits as Bits + 0.5 - self.precision as Bits
        };
        log_sum(centre + MARGIN, self.radius)
    }

    pub fn times(&self, other: &Ball) -> Ball {
        Ball::product_of_centres([(self, other)].into_iter(), self.precision)
            .with_radius(self.propagated_error(other))
    }

    /// A sum of products, which is rounded once. Its radius is a few bits wider than it need be, since
    /// logarithms would cost as much as the products.
    fn dot<'a>(pairs: impl Iterator<Item = (&'a Ball, &'a Ball)> + Clone, precision: u64) -> Ball {
        // Each pair adds two errors, r_a |b| and r_b |a|. Their sum is at most their count times
        // the widest.
        let (mut widest, mut count) = (Bits::NEG_INFINITY, 0.0);
        for (a, b) in pairs.clone() {
            widest = widest
                .max(a.radius + b.roughly_greatest())
                .max(b.radius + a.roughly_greatest());
            count += 2.0;
        }
        Ball::product_of_centres(pairs, precision).with_radius(widest + Bits::log2(count) + MARGIN)
    }

    /// Adds the product of the integers that two centres are stored as. The radius stays as it is.
    pub fn add_product_of_centres(&mut self, a: &Ball, b: &Ball) {
        self.real += &a.real * &b.real;
        if !b.imaginary.is_zero() {
            self.imaginary += &a.real * &b.imaginary;
        }
        if !a.imaginary.is_zero() {
            self.real -= &a.imaginary * &b.imaginary;
            self.imaginary += &a.imaginary * &b.real;
        }
        self.is_real &= a.is_real && b.is_real;
    }

    /// The sum of the products of the centres, with the radius of its rounding.
    fn product_of_centres<'a>(
        pairs: impl Iterator<Item = (&'a Ball, &'a Ball)>,
        precision: u64,
    ) -> Ball {
        let mut sum = Ball::integer(0, precision);
        for (a, b) in pairs {
            sum.add_product_of_centres(a, b);
        }
        if !sum.real.is_zero() || !sum.imaginary.is_zero() {
            // The shift below moves each part by less than one unit, and so the centre by less than
            // two.
            sum.radius = 1.0 - precision as Bits;
        }
        Ball {
            real: sum.real >> precision,
            imaginary: sum.imaginary >> precision,
            ..sum
        }
    }

    /// The quotient, or `None` if the divisor may be zero.
    pub fn over(&self, divisor: &Ball) -> Option<Ball> {
        self.quotient_at(divisor, self.precision)
    }

    /// The same in any precision, for balls whose precisions may differ.
    pub fn quotient_at(&self, divisor: &Ball, precision: u64) -> Option<Ball> {
        let least = divisor.least()?;
        if self.is_exactly_zero() {
            return Some(Ball::integer(0, precision));
        }
        let (parts, norm) = if divisor.imaginary.is_zero() {
            (
                [self.real.clone(), self.imaginary.clone()],
                divisor.real.clone(),
            )
        } else {
            let real = &self.real * &divisor.real + &self.imaginary * &divisor.imaginary;
            let imaginary = &self.imaginary * &divisor.real - &self.real * &divisor.imaginary;
            let norm = &divisor.real * &divisor.real + &divisor.imaginary * &divisor.imaginary;
            ([real, imaginary], norm)
        };
        // |a/b - a0/b0| is at most (|a - a0| |b0| + |a0| |b - b0|)/(|b| |b0|).
        let radius = log_sum(
            self.propagated_error(divisor) - 2.0 * least,
            1.0 - precision as Bits,
        );
        let [real, imaginary] = match (precision + divisor.precision).checked_sub(self.precision) {
            Some(shift) => parts.map(|part| (part << shift) / &norm),
            None => {
                let norm = norm << (self.precision - precision - divisor.precision);
                parts.map(|part| part / &norm)
            }
        };
        Some(Ball {
            real,
            imaginary,
            precision,
            radius,
            is_real: self.is_real && divisor.is_real,
        })
    }

    /// The powers 1, z, z^2, ... that `value_at` needs for polynomials with so many coefficients.
    /// They go up to about twice the square root of that number.
    pub fn powers(&self, coefficients: usize) -> Vec<Ball> {
        let mut powers = vec![Ball::integer(1, self.precision)];
        for exponent in 1..=coefficients.min(2 * coefficients.isqrt()).max(1) {
            powers.push(self.times(&powers[exponent - 1]));
        }
        powers
    }

    /// Widens the ball by 2^radius.
    pub fn with_radius(self, radius: Bits) -> Ball {
        Ball {
            radius: log_sum(self.radius, radius),
            ..self
        }
    }
}

/// One root of a polynomial, told apart from the others.
#[derive(Clone, Debug)]
pub struct IsolatedRoot {
    /// A ball that contains the root. It is so much smaller than the clearance that Newton's method
    /// converges from its centre.
    pub ball: Ball,
    /// No other root is within 2^clearance of the centre of the ball.
    pub clearance: Bits,
}

/// The value of a polynomial at z, given 1, z, ..., z^k. It uses Horner's rule in z^k, on blocks of
/// k coefficients (Paterson and Stockmeyer).
pub fn value_at(coefficients: &[Ball], powers: &[Ball]) -> Ball {
    let (step, precision) = (powers.len() - 1, powers[0].precision);
    let mut value = Ball::integer(0, precision);
    for block in coefficients.chunks(step).rev() {
        let higher = (!value.is_exactly_zero()).then_some((&value, &powers[step]));
        value = Ball::dot(block.iter().zip(powers).chain(higher), precision);
    }
    value
}
