//! Weights for which W is tame: its terms of the highest weight have an isolated singularity.
//!
//! No critical point then escapes to infinity, and the residues vanish below the weights at which
//! those of a homogeneous W live.

use num_bigint::BigInt;

use super::error::Result;
use super::superpotential::{Superpotential, Weights};
use crate::algebra::{Monomial, Number, Polynomial, Variable, positive_weights};
use crate::control::Control;

impl Superpotential {
    /// Weights for which W is homogeneous or tame, if some are found. An isolated singularity has,
    /// for each variable x, a term x^a or x^a y. Every choice of such terms as the highest ones is
    /// tried.
    pub fn tame_weights(&self, control: &Control) -> Result<Option<Weights>> {
        if self.weights.is_some() {
            return Ok(self.weights.clone());
        }
        let milnor = &self.jacobi_ring(control)?.milnor_number;
        // A term that divides another is never of the highest weight.
        let is_maximal = |monomial: &&Monomial| {
            self.polynomial
                .keys()
                .all(|other| other == *monomial || !monomial.divides(other))
        };
        let maximal: Vec<&Monomial> = self.polynomial.keys().filter(is_maximal).collect();
        // A depth-first search. Each item is the index of the next variable, and the sum of the
        // terms chosen for the variables before it.
        let mut pending = vec![(0, Polynomial::zero())];
        while let Some((next, chosen)) = pending.pop() {
            control.check()?;
            let Some(of_variables) =
                positive_weights(std::slice::from_ref(&chosen), self.variables(), control)?
            else {
                continue;
            };
            let Some(&variable) = self.variables().get(next) else {
                let degree = self.weigh(&chosen[0].0, &of_variables);
                let weights = Weights {
                    variables: of_variables,
                    degree,
                };
                if self.is_tame_for(&weights, milnor) {
                    return Ok(Some(weights));
                }
                continue;
            };
            for monomial in self.terms_along(variable, &maximal) {
                pending.push((
                    next + 1,
                    &chosen + &Polynomial::term(monomial.clone(), Number::ONE),
                ));
            }
        }
        Ok(None)
    }

    /// The terms x^a and x^a y, in an order that depends on W alone.
    fn terms_along<'a>(&self, variable: Variable, terms: &[&'a Monomial]) -> Vec<&'a Monomial> {
        let is_along = |term: &&Monomial| {
            term.exponent(variable) > 0 && term.degree() <= term.exponent(variable) + 1
        };
        Monomial::ascending(terms.iter().copied().filter(is_along), self.variables())
    }

    /// Whether W is tame for these weights, where w is that of a variable and d the highest in W.
    /// By Bezout's theorem, the Milnor number reaches the product of (d - w)/w only if no critical
    /// point is at infinity.
    fn is_tame_for(&self, weights: &Weights, milnor: &BigInt) -> bool {
        let product = |factor: &dyn Fn(i64) -> i64| {
            weights
                .variables
                .iter()
                .map(|&weight| BigInt::from(factor(weight)))
                .product::<BigInt>()
        };
        self.polynomial
            .keys()
            .all(|monomial| self.weigh(monomial, &weights.variables) <= weights.degree)
            && *milnor > BigInt::ZERO
            && product(&|weight| weight) * milnor == product(&|weight| weights.degree - weight)
    }
}
