//! Interpolation in one variable: Newton's method, the transposed Vandermonde systems of sparse
//! interpolation, and the denominators of rational functions.

use super::arithmetic::{Polynomials, Univariate};
use super::euclid::RemainderSequence;
use crate::algebra::error::Result;
use crate::algebra::ring::axioms::Ring;
use crate::control::Control;

/// A quotient of this degree in Euclid's algorithm is taken as a sign of a rational function. Over a field
/// of q elements, random values give one with a chance of about 1/q^2.
pub const SPARE_POINTS: usize = 3;

/// Newton's interpolation of several polynomials at once, point by point.
pub struct Interpolation<'a, R: Ring> {
    ring: &'a R,
    /// The monic polynomial whose roots are the points so far.
    pub vanishing: Univariate<R>,
    pub polynomials: Vec<Univariate<R>>,
}

impl<'a, R: Ring> Interpolation<'a, R> {
    pub fn new(ring: &'a R, count: usize) -> Self {
        Interpolation {
            ring,
            vanishing: vec![ring.one()],
            polynomials: vec![Vec::new(); count],
        }
    }

    pub fn has_point(&self, point: &R::Element) -> bool {
        self.ring
            .is_zero(&Polynomials(self.ring).value_at(&self.vanishing, point))
    }

    /// Makes the polynomials take these values at a new point. Returns whether they all did so
    /// already.
    pub fn add(&mut self, point: &R::Element, values: &[R::Element]) -> Result<bool> {
        let (ring, polynomials) = (self.ring, Polynomials(self.ring));
        // Each polynomial gains the multiple of `vanishing` that mends its error at the point,
        // which leaves its earlier values as they are.
        let powers = ring.powers(point, self.vanishing.len());
        let at_point = |polynomial: &[R::Element]| ring.dot(polynomial.iter().zip(&powers));
        let (scale, mut is_settled) = (ring.inverse(&at_point(&self.vanishing))?, true);
        for (polynomial, value) in self.polynomials.iter_mut().zip(values) {
            let error = ring.minus(value, &at_point(polynomial));
            if !ring.is_zero(&error) {
                let correction = polynomials.scaled(&self.vanishing, &ring.times(&error, &scale));
                (*polynomial, is_settled) = (polynomials.add(polynomial, &correction), false);
            }
        }
        self.vanishing = polynomials.multiply(&self.vanishing, &polynomials.binomial(1, point));
        Ok(is_settled)
    }
}

/// Solves v_k = sum over i of c_i m_i^k, for k from 1 to the number of the nodes m_i, for several lists
/// v at once. The nodes must be distinct and not zero.
///
/// If q_i vanishes at all nodes but m_i, its coefficients against the v_k give c_i m_i q_i(m_i).
pub fn solve_vandermonde<R: Ring>(
    ring: &R,
    nodes: &[R::Element],
    value_lists: &[Vec<R::Element>],
    control: &Control,
) -> Result<Vec<Vec<R::Element>>> {
    let polynomials = Polynomials(ring);
    let linear: Vec<Univariate<R>> = nodes
        .iter()
        .map(|node| polynomials.binomial(1, node))
        .collect();
    let vanishing = polynomials.product(&linear);
    let mut solutions = vec![Vec::new(); value_lists.len()];
    for (node, factor) in nodes.iter().zip(&linear) {
        control.check()?;
        let others = polynomials.divide(&vanishing, factor).0;
        let scale = ring.inverse(&ring.times(node, &polynomials.value_at(&others, node)))?;
        for (solution, values) in solutions.iter_mut().zip(value_lists) {
            solution.push(ring.times(&ring.dot(others.iter().zip(values)), &scale));
        }
    }
    Ok(solutions)
}

/// The denominator of the rational function that has the values of `interpolant` at the roots of
/// `vanishing`. `None` unless there are more points than that function needs. Spare points show in
/// Euclid's algorithm as a quotient of a high degree, whereas for random values all quotients are
/// linear.
pub fn denominator_of_interpolant<R: Ring>(
    ring: &R,
    interpolant: &[R::Element],
    vanishing: &[R::Element],
    control: &Control,
) -> Result<Option<Univariate<R>>> {
    let mut remainders = RemainderSequence::new(Polynomials(ring), interpolant, vanishing);
    while !remainders.is_finished() {
        control.check()?;
        let (dividend, _) = &remainders.previous;
        let (divisor, _) = &remainders.current;
        if dividend.len() >= divisor.len() + SPARE_POINTS {
            let (_, cofactor) = remainders.current;
            return Ok(Some(cofactor));
        }
        remainders.step()?;
    }
    Ok(None)
}
