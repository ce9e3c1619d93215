//! Trager's method, which takes factoring from an extension K of a field k down to k.
//!
//! Let u generate K[t]/(f) over k. The minimal polynomial of u over k is called the norm. Each
//! irreducible factor g of the norm gives one irreducible factor gcd(f, g(u)) of f.

use std::sync::Arc;

use super::norm::{characteristic_polynomial, norm_of_polynomial};
use crate::algebra::error::Result;
use crate::algebra::gcd::univariate::{squarefree_part, univariate_gcd, without_denominators};
use crate::algebra::modular::reduction::{Levels, degree};
use crate::algebra::modular::samples::numbered_element;
use crate::algebra::number::coefficient::{Number, NumberField, POLYNOMIALS};
use crate::algebra::number::extension::Tier;
use crate::algebra::number::ground::GroundField;
use crate::algebra::variable::Variable;
use crate::control::Control;
use crate::sorting::Sorting;

/// The norm of f(t - offset) from K to k, for an offset that makes it squarefree as a polynomial in
/// t^q. Here q is the `inseparable_degree`.
pub struct Norm {
    /// The polynomial f that is being factored.
    squarefree: Vec<Number>,
    /// The generator is u = t + offset.
    offset: Number,
    /// The minimal polynomial of u over k.
    pub polynomial: Vec<Number>,
}

/// A multiple of the polynomial at t + offset. Without denominators the shift cancels nothing.
fn shifted_multiple(polynomial: &[Number], offset: &Number) -> Vec<Number> {
    POLYNOMIALS.shifted(&without_denominators(polynomial), offset)
}

/// The q for which every norm is a polynomial in t^q. It is 1 unless, in characteristic p, a relation is
/// a polynomial in the p-th power of its generator.
fn inseparable_degree(levels: &Levels) -> usize {
    let of_level = |field: &Arc<NumberField>| {
        let prime = GroundField::of(field.one()).characteristic() as usize;
        let exponents = (0..)
            .zip(&field.relation)
            .filter(|(_, coefficient)| !coefficient.is_zero());
        let stride = exponents.fold(0, |stride, (exponent, _)| {
            num_integer::gcd(stride, exponent)
        });
        // The highest power of p that divides all exponents. In characteristic 0 it stays 1, since
        // only 0 is a multiple of 0.
        let mut power = 1;
        while usize::is_multiple_of(stride / power, prime) {
            power *= prime;
        }
        power
    };
    levels.iter().map(of_level).product()
}

impl Norm {
    /// Tries offsets until one serves. The polynomial must be monic and have no repeated roots. The
    /// levels of K over k are all constants, or all algebraic moduli. The offsets decide the order
    /// of the factors, so they must not change.
    pub fn new(levels: &Levels, squarefree: &[Number], control: &Control) -> Result<Norm> {
        let tier = levels.first().map_or(Tier::Constant, |field| field.tier);
        let relation = squarefree.to_vec();
        // K[t]/(f) is made a level above all others, although it need not be a field.
        let algebra = Arc::new(NumberField::new(
            Variable::auxiliary(0)?,
            relation,
            tier,
            usize::MAX,
        ));
        let with_algebra = [levels, std::slice::from_ref(&algebra)].concat();
        let mut generators: Vec<Number> = levels.iter().map(NumberField::generator_value).collect();
        // Constants enter the offset from the highest level down, and moduli from the lowest up.
        // Either would serve, but this convention fixes the order of the factors.
        if tier == Tier::Constant {
            generators.reverse();
        }
        let (ground, below) = (
            GroundField::of(algebra.one()),
            NumberField::used_by(generators.iter()),
        );
        let has_small_characteristic = ground
            .expect_characteristic_above(degree(&with_algebra) as u64)
            .is_err();
        // The cost of a resultant grows with the degree of one level, and that of Newton's power
        // sums with the degree of the norm. So resultants are taken when no level has a higher
        // degree than f. They are also needed in a small characteristic, by which Newton's
        // identities would divide.
        let by_resultants = has_small_characteristic
            || levels.iter().all(|field| field.degree() < squarefree.len());
        for number in 1.. {
            // The offset is s g_1 + s^2 g_2 + ..., for the shift s and the generators g_i.
            let shift = numbered_element(number, ground, &below);
            let offset = &POLYNOMIALS.value_at(&generators, &shift) * &shift;
            let polynomial = if by_resultants {
                norm_of_polynomial(levels, &shifted_multiple(squarefree, &-&offset), control)?
            } else {
                characteristic_polynomial(
                    &with_algebra,
                    &(&algebra.generator_value() + &offset),
                    control,
                )?
            };
            // The norm as a polynomial in t^q.
            let in_power: Vec<Number> = polynomial
                .iter()
                .step_by(inseparable_degree(levels))
                .cloned()
                .collect();
            if squarefree_part(&in_power, control)?.len() == in_power.len() {
                let squarefree = squarefree.to_vec();
                return Ok(Norm {
                    squarefree,
                    offset,
                    polynomial,
                });
            }
        }
        unreachable!("all but finitely many shifts tell the roots apart")
    }

    /// The factor of f that belongs to an irreducible factor of the norm.
    pub fn factor_over(&self, factor_of_norm: &[Number], control: &Control) -> Result<Vec<Number>> {
        if factor_of_norm.len() == self.polynomial.len() {
            return Ok(self.squarefree.clone());
        }
        let at_element = shifted_multiple(factor_of_norm, &self.offset);
        univariate_gcd(&at_element, &self.squarefree, control)
    }

    /// All factors of f, from all those of the norm.
    pub fn factors_over(
        &self,
        mut factors_of_norm: Vec<Vec<Number>>,
        control: &Control,
    ) -> Result<Vec<Vec<Number>>> {
        // The largest factor needs no gcd: it is the quotient of f by all the others.
        factors_of_norm.order_by_key(Vec::len);
        factors_of_norm.pop();
        let (mut cofactor, mut factors) = (self.squarefree.clone(), Vec::new());
        for factor_of_norm in factors_of_norm {
            let factor = self.factor_over(&factor_of_norm, control)?;
            cofactor = POLYNOMIALS.divide(&cofactor, &factor).0;
            factors.push(factor);
        }
        factors.push(cofactor);
        Ok(factors)
    }
}
