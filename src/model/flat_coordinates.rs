//! Flat coordinates for a deformation whose weights are all positive.
//!
//! Let B be the sum of s_a m_a over the standard monomials. Reduce exp(B/z) to those by
//! g d_i W = -z d_i g. Then the coefficient of m_a/z is the flat coordinate t_a = s_a + ...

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
    let weights: FxHashMap<Variable, i64> = terms
        .iter()
        .map(|(monomial, parameter)| (*parameter, degree - model.weight(monomial).unwrap_or(0)))
        .collect();
    let is_light = |monomial: &Monomial| {
        monomial.weight(|variable| weights.get(&variable).copied().unwrap_or(0)) <= degree
    };
    let versal: Polynomial = terms
        .iter()
        .map(|(monomial, parameter)| (monomial.beside(&(*parameter).into()), ground.one()))
        .collect();

    // B^k/k! is reduced k - 1 times. No flat coordinate is heavier than W.
    let mut powers = vec![versal.clone()];
    while let Some(last) = powers.last().filter(|last| !last.is_zero()) {
        let product = last.times(&versal, control)?.filtered(is_light);
        let scale = if product.is_zero() {
            Number::ONE
        } else {
            ground.reciprocal(powers.len() as i64 + 1)?
        };
        powers.push(product.scaled(&scale));
    }
    let mut sum = Polynomial::zero();
    for power in powers.iter().rev() {
        sum = power - &jacobi.by_parts(&sum, control)?;
    }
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
