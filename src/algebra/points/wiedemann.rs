//! The rational univariate representation through primes, for solutions that are all simple.
//!
//! As in `solutions.rs`, t is a linear form, f has its values as roots, and an element v of the quotient
//! ring is g_v(t)/g_1(t). In the formula for g_v, replace the trace by a random linear function l. The
//! sequence l(t^k) then gives f by Wiedemann's method, and the polynomials h_v that result still have
//! v = h_v(t)/h_1(t). Since g_1 is f', g_v is h_v f'/h_1 modulo f.

use std::sync::Arc;

use super::quotient_ring::Element;
use crate::algebra::error::Result;
use crate::algebra::modular::driver::{Driver, Problem};
use crate::algebra::modular::random_check::{LARGEST_SIZE, passes_random_check};
use crate::algebra::multivariate::sparse::Sparse;
use crate::algebra::multivariate::zippel::Sampler;
use crate::algebra::number::coefficient::Number;
use crate::algebra::number::ground::GroundField;
use crate::algebra::number::size::lcm_of_denominators;
use crate::algebra::ring::axioms::FiniteRing;
use crate::algebra::univariate::arithmetic::Polynomials;
use crate::algebra::univariate::interpolation::{SPARE_POINTS, denominator_of_interpolant};
use crate::algebra::univariate::quotient::Quotient;
use crate::control::Control;

/// The problem of writing some elements v of the quotient ring in terms of a linear form t. All
/// their coordinates are rational.
pub struct Representation<'a> {
    /// The products of t with the basis, which starts with 1.
    matrix: Vec<Arc<Element>>,
    elements: &'a [Element],
    /// A bound on the bits of any integer that could show a mistake, which the random check needs.
    bit_bound: u64,
}

impl Problem for Representation<'_> {
    const IS_HEAVY: bool = true;

    /// The images of f and then of each g_v in a finite ring. The list is empty if the
    /// characteristic polynomial of t seems to have a repeated root.
    fn solve<R: FiniteRing>(
        &self,
        sampler: &mut Sampler<'_, R>,
        reduce: &dyn Fn(&Number) -> Result<R::Element>,
    ) -> Result<Option<Vec<Sparse<R::Element>>>> {
        let (ring, control, degree) = (sampler.ring, sampler.control, self.matrix.len());
        let image = |element: &Element| -> Result<Vec<_>> {
            element
                .iter()
                .map(|(index, value)| Ok((*index, reduce(value)?)))
                .collect()
        };
        let matrix = self
            .matrix
            .iter()
            .map(|row| image(row))
            .collect::<Result<Vec<_>>>()?;
        let elements = self
            .elements
            .iter()
            .map(image)
            .collect::<Result<Vec<_>>>()?;

        // The values of l on t^k and on v t^k. At step k, `functional` is v -> l(v t^k). For the degree
        // n, f needs 2n values and some spare ones, and each h_v needs n.
        let (mut on_powers, mut on_multiples) = (Vec::new(), vec![Vec::new(); elements.len()]);
        let mut functional = sampler.point(degree);
        for k in 0..2 * degree + SPARE_POINTS {
            control.check()?;
            let value = |element: &Vec<(usize, R::Element)>| {
                ring.dot(
                    element
                        .iter()
                        .map(|(index, factor)| (factor, &functional[*index])),
                )
            };
            on_powers.push(functional[0].clone());
            if k < degree {
                for (values, element) in on_multiples.iter_mut().zip(&elements) {
                    values.push(value(element));
                }
            }
            functional = matrix.iter().map(value).collect();
        }

        // The sum of l(t^k)/T^(k+1) is a fraction whose denominator is f. With N values, `power` is
        // T^N, and the reversed values are the polynomial part of T^N times that sum.
        let polynomials = Polynomials(ring);
        let reversed = |values: &[R::Element]| Vec::from_iter(values.iter().rev().cloned());
        let power = polynomials.binomial(on_powers.len(), &R::Element::default());
        let minimal =
            match denominator_of_interpolant(ring, &reversed(&on_powers), &power, control)? {
                Some(found)
                    if found.len() > degree && polynomials.is_squarefree(&found, control)? =>
                {
                    polynomials.monic(&found)?
                }
                _ => return Ok(Some(Vec::new())),
            };
        // From the values l(v t^k), this gives h_v.
        let polynomial_part = |values: &[R::Element]| {
            let product = polynomials.multiply(&minimal, &reversed(&values[..degree]));
            product.get(degree..).unwrap_or_default().to_vec()
        };
        let quotient = Quotient::new(ring, &minimal)?;
        let inverse = polynomials.inverse_modulo(&polynomial_part(&on_powers), &minimal)?;
        let scale = quotient.times(&inverse, &polynomials.derivative(&minimal));
        let mut answer = vec![Sparse::univariate(&minimal, 1)];
        for values in &on_multiples {
            answer.push(Sparse::univariate(
                &quotient.times(&polynomial_part(values), &scale),
                1,
            ));
        }
        Ok(Some(answer))
    }
}

impl<'a> Representation<'a> {
    /// The problem for the form with this matrix. `None` if an entry is not rational, or the
    /// numbers are too long for the random check.
    pub fn new(matrix: Vec<Arc<Element>>, elements: &'a [Element]) -> Option<Self> {
        let rows = matrix.iter().map(|row| &**row).chain(elements);
        let entries = rows.flat_map(|row| row.iter().map(|(_, value)| value));
        if !entries.clone().all(Number::is_rational) {
            return None;
        }
        // Over a common denominator the entries have at most these bits, with room for sums of n terms.
        // The discriminant of f and the coefficients of f and of the g_v are quotients of determinants
        // with at most 2n rows in the entries of the first n powers of the matrix, and of n products.
        let longest = entries.clone().map(Number::bits).max().unwrap_or(0);
        let bits = lcm_of_denominators(entries).bits() + longest + 32;
        let bit_bound = (16 * matrix.len().pow(2) as u64).saturating_mul(bits);
        (bit_bound < LARGEST_SIZE).then_some(Representation {
            matrix,
            elements,
            bit_bound,
        })
    }

    /// The polynomials f and g_v over the rationals. `None` if none were found, as when f seems to
    /// have a repeated root, which `has_repeated_root` can confirm.
    pub fn find(&self, control: &Control) -> Result<Option<Vec<Vec<Number>>>> {
        let check = |answer: Vec<Sparse<Number>>| {
            let is_right =
                answer.is_empty() || passes_random_check(self, &answer, self.bit_bound, control)?;
            Ok(is_right.then(|| answer.iter().map(Sparse::to_univariate).collect::<Vec<_>>()))
        };
        let answer = Driver::new(GroundField::Rationals, &[], 1, control).attempt(self, check)?;
        Ok(answer.filter(|polynomials| !polynomials.is_empty()))
    }

    /// Confirms by the random check that the characteristic polynomial of t has a repeated root.
    pub fn has_repeated_root(&self, control: &Control) -> Result<bool> {
        passes_random_check(self, &[], self.bit_bound, control)
    }
}
