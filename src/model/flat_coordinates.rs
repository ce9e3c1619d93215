//! Flat coordinates for a deformation whose weights are all positive.
//!
//! Let B be the sum of s_a m_a, for parameters s_a and standard monomials m_a of the Jacobi ring.
//! Reduce exp(B/z) to those monomials by g d_i W = -z d_i g, where z is a formal variable. Then the
//! coefficient of m_a/z is the flat coordinate t_a = s_a + ...

use rustc_hash::FxHashMap;

use super::error::Result;
use super::superpotential::Superpotential;
use crate::algebra::{Monomial, Number, Polynomial, Variable};
use crate::control::Control;

/// The deformation B in terms of the flat coordinates, which take the place of the s_a. `terms`
/// pairs each m_a with its s_a, by ascending weight of s_a.
pub fn flat_deformation(
    model: &Superpotential,
    terms: &[(Monomial, Variable)],
    control: &Control,
) -> Result<Polynomial> {
    let (jacobi, ground) = (model.jacobi_ring(control)?, model.ground_field());
    control.enter("flat coordinates", None);
    let degree = model.weights.as_ref().map_or(0, |weights| weights.degree);
    // Each s_a has the weight that makes s_a m_a as heavy as W.
    let weights: FxHashMap<Variable, i64> = terms
        .iter()
        .map(|(monomial, parameter)| (*parameter, degree - model.weight(monomial).unwrap_or(0)))
        .collect();
    let is_no_heavier_than_w = |monomial: &Monomial| {
        monomial.weight(|variable| weights.get(&variable).copied().unwrap_or(0)) <= degree
    };
    let versal: Polynomial = terms
        .iter()
        .map(|(monomial, parameter)| (monomial.beside(&(*parameter).into()), ground.one()))
        .collect();

    // `powers` holds B^k/k! for k = 1, 2, ... No flat coordinate is heavier than W, so heavier
    // monomials in the s_a are dropped, and the list ends with a zero.
    let mut powers = vec![versal.clone()];
    while let Some(last) = powers.last().filter(|last| !last.is_zero()) {
        let product = last.times(&versal, control)?.filtered(is_no_heavier_than_w);
        // That zero is not divided by k, which the characteristic may divide.
        let scale = if product.is_zero() {
            Number::ONE
        } else {
            ground.reciprocal(powers.len() as i64 + 1)?
        };
        powers.push(product.scaled(&scale));
    }
    // Each integration by parts gives a factor -z, so B^k/(k! z^k) needs k - 1 of them to reach
    // 1/z. They are nested as in Horner's rule.
    let mut sum = Polynomial::zero();
    for power in powers.iter().rev() {
        sum = power - &jacobi.by_parts(&sum, control)?;
    }
    // For each m_a, this is t_a - s_a.
    let excess = (&jacobi.class(&sum, control)? - &versal)
        .collect_by(|variable| model.variables().contains(&variable));

    // t_a - s_a has lighter parameters only, so the s_a follow one after the other.
    let (mut values, mut bulk) = (FxHashMap::default(), Polynomial::zero());
    for (monomial, parameter) in terms {
        let lighter = excess
            .get(monomial)
            .cloned()
            .unwrap_or_default()
            .substitute(&values, control)?;
        let value = &Polynomial::term((*parameter).into(), ground.one()) - &lighter;
        bulk = &bulk + &value.beside(monomial);
        values.insert(*parameter, value);
    }
    Ok(bulk)
}
