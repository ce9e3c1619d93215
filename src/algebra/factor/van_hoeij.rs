//! Van Hoeij's way to tell which factors modulo a prime power belong together.
//!
//! For a true factor g of f, the coefficients of f g'/g are small integers, and they add over the
//! modular factors of g. So the vectors of zeros and ones that select true factors are short in a
//! lattice that has these coefficients as columns.

use indexmap::IndexMap;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

use super::hensel;
use super::lll::short_rows;
use crate::algebra::error::Result;
use crate::algebra::multivariate::sparse::Sparse;
use crate::algebra::number::coefficient::{Number, Numbers, POLYNOMIALS};
use crate::algebra::number::numbers::sparse_quotient;
use crate::algebra::ring::axioms::{FiniteRing, Ring};
use crate::algebra::ring::integers::IntegersModulo;
use crate::algebra::ring::prime_field::PrimeField;
use crate::algebra::univariate::arithmetic::Polynomials;
use crate::algebra::univariate::quotient::Quotient;
use crate::control::Control;

/// A column of the lattice has one bit for each modular factor, and this many more. A false vector
/// is then short about once in a billion times.
const SPARE_BITS: u64 = 30;

/// A polynomial f over the integers, with its factors modulo a prime power.
struct LiftedFactors<'a> {
    polynomial: &'a [BigInt],
    ring: IntegersModulo,
    /// Monic factors, whose product is f over its leading coefficient.
    factors: Vec<Vec<BigInt>>,
}

/// The monic irreducible factors of a polynomial over the integers, from its factors modulo a prime
/// that keeps its degree and leaves it squarefree. They come in the order of their first modular
/// factors.
pub fn recombine(
    polynomial: &[BigInt],
    modular_factors: &[Vec<u64>],
    field: &PrimeField,
    control: &Control,
) -> Result<Vec<Vec<Number>>> {
    let (degree, count, prime) = (
        polynomial.len() - 1,
        modular_factors.len(),
        field.characteristic().0,
    );
    // How many digits in base p are enough for so many bits.
    let digits_for = |bits: u64| bits.div_ceil(prime.ilog2().into()) as u32;
    let power = |exponent: u32| BigInt::from(prime).pow(exponent);
    // For f of degree n, f g'/g is a sum of at most n polynomials f/(x - root). By Mignotte, the
    // j-th coefficient of each is at most C(n - 1, j) times the Euclidean length of f. That length
    // and the n summands each add at most `log_degree` bits to the longest coefficient. The
    // binomial is at most 2^n, and at most n^k at the distance k from either end.
    let log_degree = u64::from(degree.ilog2()) + 1;
    let longest = polynomial.iter().map(BigInt::bits).max().unwrap_or(0);
    let bound_bits = |from_end: usize| {
        longest + 2 * log_degree + (from_end as u64 * log_degree).min(degree as u64)
    };
    // Each entry of a column is rounded by at most 1/2, so a true factor has an error of up to half
    // the count there. The unit vectors are scaled to a little more than that, so that no entry of
    // the vector of a true factor exceeds `unit`.
    let unit = BigInt::from(count / 2 + 2);
    let unit_row = |row: usize| {
        (0..count)
            .map(|column| &unit * u8::from(column == row))
            .collect()
    };
    let mut rows: Vec<Vec<BigInt>> = (0..count).map(unit_row).collect();

    // The window is the number of digits of a coefficient that go into the lattice. With enough
    // digits of all coefficients only the true factors are short, so some round succeeds.
    let mut window = digits_for(SPARE_BITS + count as u64);
    loop {
        let exponent = digits_for(bound_bits(degree)) + window;
        let lifted = LiftedFactors::new(polynomial, modular_factors, field, exponent, control)?;
        let mut log_derivatives = None;
        // The coefficients near the two ends have the lowest bounds.
        for step in 0..degree {
            if let Some(factors) = lifted.selected_factors(&rows, control)? {
                return Ok(factors);
            }
            let log_derivatives = match &log_derivatives {
                Some(known) => known,
                None => log_derivatives.insert(lifted.logarithmic_derivatives(control)?),
            };
            let from_end = step / 2;
            let place = if step % 2 == 0 {
                degree - 1 - from_end
            } else {
                from_end
            };
            // The digits just above the bound, which vanish for a true factor.
            let (below, range) = (power(digits_for(bound_bits(from_end))), power(window));
            let window_of = |log_derivative: &Vec<BigInt>| {
                (log_derivative.get(place).unwrap_or(&BigInt::ZERO) + &below / 2u8) / &below
                    % &range
            };
            let column: Vec<BigInt> = log_derivatives.iter().map(window_of).collect();
            for row in &mut rows {
                let products = row
                    .iter()
                    .zip(&column)
                    .map(|(value, digits)| value / &unit * digits);
                row.push(products.sum::<BigInt>().mod_floor(&range));
            }
            // The new row lets the lattice reduce the new column modulo `range`. The squared length
            // of the vector of a true factor is then at most unit^2 width.
            let width = rows[0].len();
            rows.insert(
                0,
                std::iter::repeat_n(BigInt::zero(), width - 1)
                    .chain([range])
                    .collect(),
            );
            rows = short_rows(rows, &(&unit * &unit * width), control)?;
        }
        window *= 2;
    }
}

impl<'a> LiftedFactors<'a> {
    fn new(
        polynomial: &'a [BigInt],
        modular_factors: &[Vec<u64>],
        field: &PrimeField,
        exponent: u32,
        control: &Control,
    ) -> Result<Self> {
        let ring = IntegersModulo(BigInt::from(field.characteristic().0).pow(exponent));
        let reduced: Vec<BigInt> = polynomial
            .iter()
            .map(|value| ring.total(value.clone()))
            .collect();
        let factors = hensel::lift(
            &Polynomials(&ring).monic(&reduced)?,
            modular_factors,
            field,
            exponent,
            control,
        )?;
        Ok(LiftedFactors {
            polynomial,
            ring,
            factors,
        })
    }

    /// f g'/g for each factor g.
    fn logarithmic_derivatives(&self, control: &Control) -> Result<Vec<Vec<BigInt>>> {
        let polynomials = Polynomials(&self.ring);
        let polynomial = polynomials.scaled(self.polynomial, &self.ring.one());
        let of_factor = |factor: &Vec<BigInt>| {
            control.check()?;
            let cofactor = Quotient::new(&self.ring, factor)?.divide(&polynomial).0;
            Ok(polynomials.multiply(&cofactor, &polynomials.derivative(factor)))
        };
        self.factors.iter().map(of_factor).collect()
    }

    /// The true factors, if the rows determine them. Modular factors on which all rows agree lie in
    /// one true factor, so the products of these classes are the answer if they divide f.
    fn selected_factors(
        &self,
        rows: &[Vec<BigInt>],
        control: &Control,
    ) -> Result<Option<Vec<Vec<Number>>>> {
        let mut classes: IndexMap<Vec<&BigInt>, Vec<&Vec<BigInt>>> = IndexMap::new();
        for (index, factor) in self.factors.iter().enumerate() {
            let column = rows.iter().map(|row| &row[index]).collect();
            classes.entry(column).or_default().push(factor);
        }
        // The vectors of the true factors are independent and lie in the span of the rows, so there
        // are no more true factors than rows, and more classes than that are too fine.
        if classes.len() > rows.len() {
            return Ok(None);
        }
        let as_sparse = |integers: &[BigInt]| {
            let numbers: Vec<Number> = integers.iter().cloned().map(Number::from).collect();
            Sparse::univariate(&numbers, 1)
        };
        let (polynomials, leading) = (
            Polynomials(&self.ring),
            &self.polynomial[self.polynomial.len() - 1],
        );
        let (mut cofactor, mut factors) = (as_sparse(self.polynomial), Vec::new());
        for class in classes.values().take(classes.len() - 1) {
            // Scaled to the leading coefficient of f, a true factor has integer coefficients. Its
            // constant term must divide that of f times the leading coefficient, which is a cheap
            // first test.
            let lowest = class.iter().fold(leading.clone(), |product, factor| {
                self.ring.times(&product, &factor[0])
            });
            let multiple = leading * &self.polynomial[0];
            if !multiple.is_zero() && !multiple.is_multiple_of(&self.ring.centred(lowest)) {
                return Ok(None);
            }
            let product = polynomials.scaled(&polynomials.product(class.iter().copied()), leading);
            let product: Vec<BigInt> = product
                .into_iter()
                .map(|value| self.ring.centred(value))
                .collect();
            let factor = as_sparse(&product).monic(&Numbers)?;
            match sparse_quotient(&cofactor, &factor, control)? {
                Some(quotient) => cofactor = quotient,
                None => return Ok(None),
            }
            factors.push(factor.to_univariate());
        }
        factors.push(POLYNOMIALS.monic(&cofactor.to_univariate())?);
        Ok(Some(factors))
    }
}
