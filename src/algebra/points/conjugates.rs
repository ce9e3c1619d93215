//! A set of solutions that are conjugate under the Galois group, in a rational univariate
//! representation.

use crate::algebra::complex::decimals::{decimal, decimals_at_roots};
use crate::algebra::complex::digits::Decimal;
use crate::algebra::complex::embedding::has_decimals;
use crate::algebra::error::Result;
use crate::algebra::linear::dependence::Independent;
use crate::algebra::linear::dixon::{Elimination, Row};
use crate::algebra::number::coefficient::{Number, POLYNOMIALS};
use crate::algebra::number::size::lcm_of_denominators;
use crate::algebra::ring::prime::primes_from;
use crate::choices::Choice;
use crate::control::Control;
use crate::limits;

/// Up to this degree the values are stored as plain polynomials in t, and found by elimination over
/// the field. Dividing out the denominator makes the numbers longer by a factor of about the
/// degree, so it is put off for higher ones. The value is a rough guess at what is still short
/// enough to read.
const LOW_DEGREE: usize = 8;

/// One solution for each root t of an irreducible polynomial. Each value is a polynomial in t over a
/// common denominator.
#[derive(Clone)]
pub struct Conjugates {
    /// The monic minimal polynomial of t, with the lowest coefficient first.
    pub minimal: Vec<Number>,
    pub multiplicity: u32,
    pub numerators: Vec<Vec<Number>>,
    pub denominator: Vec<Number>,
}

impl Conjugates {
    /// Takes numerators and a denominator of any degree, and reduces them modulo the minimal
    /// polynomial.
    pub fn new(
        minimal: Vec<Number>,
        multiplicity: u32,
        numerators: &[Vec<Number>],
        denominator: &[Number],
        control: &Control,
    ) -> Result<Self> {
        let reduced = |polynomial: &[Number]| {
            Ok(control
                .check()
                .map(|()| POLYNOMIALS.divide(polynomial, &minimal).1)?)
        };
        let numerators = numerators
            .iter()
            .map(|numerator| reduced(numerator))
            .collect::<Result<_>>()?;
        let mut points = Conjugates {
            denominator: reduced(denominator)?,
            numerators,
            minimal,
            multiplicity,
        };
        if points.degree() <= LOW_DEGREE {
            // The new denominator is the 1 of the field, taken from the top of the monic
            // polynomial.
            (points.numerators, points.denominator) = (
                points.polynomials(control)?,
                vec![points.minimal[points.degree()].clone()],
            );
        }
        Ok(points)
    }

    pub fn degree(&self) -> usize {
        self.minimal.len() - 1
    }

    /// One value as a polynomial in t, if that takes no division: if the denominator is 1, or the
    /// value is a constant or t itself.
    pub fn plain_value(&self, index: usize) -> Option<Vec<Number>> {
        let (numerator, one) = (&self.numerators[index], &self.minimal[self.degree()]);
        // If the value is a constant, it is the ratio of the highest coefficients.
        let ratio = numerator
            .last()
            .unwrap_or(&Number::ZERO)
            .over(self.denominator.last()?)
            .ok()?;
        let guesses = [
            POLYNOMIALS.trimmed(vec![ratio]),
            vec![Number::ZERO, one.clone()],
        ];
        let fits = |guess: &Vec<Number>| {
            POLYNOMIALS
                .divide(
                    &POLYNOMIALS.multiply(guess, &self.denominator),
                    &self.minimal,
                )
                .1
                == *numerator
        };
        if self.denominator == [one.clone()] {
            Some(numerator.clone())
        } else {
            guesses.into_iter().find(fits)
        }
    }

    /// The values as polynomials in t: each is the combination of the t^k times the denominator that
    /// gives its numerator.
    pub fn polynomials(&self, control: &Control) -> Result<Vec<Vec<Number>>> {
        limits::VACUUM_DEGREE.admit(self.degree())?;
        let row = |polynomial: &[Number]| -> Row {
            polynomial
                .iter()
                .cloned()
                .enumerate()
                .filter(|(_, coefficient)| !coefficient.is_zero())
                .collect()
        };
        // Row k is t^k times the denominator, modulo the minimal polynomial.
        let (mut multiple, mut rows) = (self.denominator.clone(), Vec::new());
        for _ in 0..self.degree() {
            rows.push(row(&multiple));
            multiple = POLYNOMIALS
                .divide(&[vec![Number::ZERO], multiple].concat(), &self.minimal)
                .1;
        }
        let wanted: Vec<Row> = self
            .numerators
            .iter()
            .map(|numerator| row(numerator))
            .collect();
        let dense = |solution: Row| {
            let mut coefficients = vec![Number::ZERO; self.degree()];
            solution
                .into_iter()
                .for_each(|(index, value)| coefficients[index] = value);
            POLYNOMIALS.trimmed(coefficients)
        };
        Ok(coordinates_in_basis(rows, &wanted, control)?
            .into_iter()
            .map(dense)
            .collect())
    }

    /// The decimal values at each solution. `None` with moduli or in characteristic p, where there
    /// are none.
    pub fn decimals(&self, digits: u32, control: &Control) -> Result<Option<Vec<Vec<Decimal>>>> {
        if !self
            .minimal
            .iter()
            .chain(self.numerators.iter().flatten())
            .chain(&self.denominator)
            .all(has_decimals)
        {
            return Ok(None);
        }
        if self.degree() == 1 {
            let value = |numerator: &Vec<Number>| {
                decimal(numerator.first().unwrap_or(&Number::ZERO), digits, control)
            };
            return Ok(Some(vec![
                self.numerators.iter().map(value).collect::<Result<_>>()?,
            ]));
        }
        decimals_at_roots(
            &self.minimal,
            &self.numerators,
            &self.denominator,
            digits,
            control,
        )
        .map(Some)
    }
}

/// The coordinates of some vectors in a basis. Large rational systems go by Dixon's method, since
/// elimination would make their numbers swell.
fn coordinates_in_basis(basis: Vec<Row>, wanted: &[Row], control: &Control) -> Result<Vec<Row>> {
    let size = basis.len();
    if control.decide(Choice::DixonLifting, size > LOW_DEGREE)
        && basis
            .iter()
            .chain(wanted)
            .flatten()
            .all(|(_, value)| value.is_rational())
    {
        let scale = Number::from(lcm_of_denominators(
            basis.iter().flatten().map(|(_, value)| value),
        ));
        let scaled = |row: &Row| -> Row {
            row.iter()
                .map(|(index, value)| (*index, value * &scale))
                .collect()
        };
        let integer_basis: Vec<Row> = basis.iter().map(scaled).collect();
        // Primes of this size are hardly ever unlucky, and each digit of the lifting gains 61 bits.
        let elimination =
            Elimination::of_rank(&integer_basis, (size, size), primes_from(1 << 61), control)?;
        return wanted
            .iter()
            .map(|vector| elimination.solve(&integer_basis, &scaled(vector), control))
            .collect();
    }
    let mut span = Independent::new();
    for row in basis {
        span.add(&row.into(), control)?;
    }
    let coordinates = |vector: &Row| {
        Ok(span
            .coordinates(&vector.clone().into(), control)?
            .expect("a basis spans")
            .to_vec())
    };
    wanted.iter().map(coordinates).collect()
}
