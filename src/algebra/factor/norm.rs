//! Norms from some levels of a tower to the field below them.

use crate::algebra::error::Result;
use crate::algebra::gcd::resultant::resultant;
use crate::algebra::gcd::univariate::without_denominators;
use crate::algebra::modular::reduction::{Levels, degree};
use crate::algebra::multivariate::bivariate::transposed;
use crate::algebra::number::coefficient::{Number, Numbers, POLYNOMIALS};
use crate::algebra::number::ground::GroundField;
use crate::algebra::ring::axioms::Ring;
use crate::control::Control;

/// The characteristic polynomial of an element over the field below the levels. It comes from the
/// traces of the powers of the element by Newton's identities, which divide by the integers up to
/// the degree.
pub fn characteristic_polynomial(
    levels: &Levels,
    element: &Number,
    control: &Control,
) -> Result<Vec<Number>> {
    let power_sums: Vec<Vec<Number>> = levels
        .iter()
        .map(|field| POLYNOMIALS.power_sums(&field.relation))
        .collect();
    // The trace of the sum of c_k t^k to the level below is the sum of c_k s_k, where s_k is the
    // k-th power sum of the roots of the relation.
    let trace = |number: &Number| {
        let from_the_top = levels.iter().zip(&power_sums).rev();
        from_the_top.fold(number.clone(), |number, (field, sums)| {
            Numbers.dot(number.coordinates(field).iter().zip(sums))
        })
    };
    // For x^n + c_1 x^(n-1) + ..., k c_k = -(c_0 T_k + ... + c_(k-1) T_1), where c_0 = 1 and T_i is
    // the trace of the i-th power.
    let ground = GroundField::of(element);
    let (mut descending, mut traces, mut power) = (vec![ground.one()], Vec::new(), ground.one());
    for k in 1..=degree(levels) {
        control.check()?;
        power = &power * element;
        traces.push(trace(&power));
        let sum = Numbers.dot(descending.iter().zip(traces.iter().rev()));
        descending.push(-&(&sum * &ground.reciprocal(k as i64)?));
    }
    descending.reverse();
    Ok(descending)
}

/// The norm of a polynomial, made monic: level by level, its resultant with the relation. This holds in
/// every characteristic.
pub fn norm_of_polynomial(
    levels: &Levels,
    polynomial: &[Number],
    control: &Control,
) -> Result<Vec<Number>> {
    let mut norm = without_denominators(polynomial);
    for field in levels.iter().rev() {
        let relation = field
            .relation
            .iter()
            .map(|coefficient| POLYNOMIALS.trimmed(vec![coefficient.clone()]));
        let coordinates = norm
            .iter()
            .map(|coefficient| POLYNOMIALS.trimmed(coefficient.coordinates(field).to_vec()));
        let by_generator = transposed(&Numbers, &Vec::from_iter(coordinates));
        norm = resultant(relation.collect(), by_generator, control)?;
    }
    POLYNOMIALS.monic(&norm)
}
