//! The weights of parameters, which bound the recursion when all are positive.

use num_integer::Integer;
use rustc_hash::FxHashMap;

use super::positive::PositiveWeights;
use super::structure::System;
use crate::algebra::{CONSTANT, Combination, LARGEST_WEIGHT, Matrix, Monomial, Variable, echelon};
use crate::brane::Pair;
use crate::control::Control;
use crate::deformation::error::Result;
use crate::model::Charge;

/// The weights that give every bulk term the weight of W, by the index in `parameters`. Gives
/// `None` if W has no weights, or if there is no solution.
pub fn bulk_weights(
    system: &System,
    parameters: &[Variable],
    control: &Control,
) -> Result<Option<Combination<usize>>> {
    let Some(weights) = &system.model().weights else {
        return Ok(None);
    };
    let equation = |monomial: &Monomial| {
        let exponents = parameters
            .iter()
            .enumerate()
            .map(|(index, &parameter)| (index, i64::from(monomial.exponent(parameter)).into()));
        exponents
            .chain([(
                CONSTANT,
                (system.model().weight(monomial).unwrap_or(0) - weights.degree).into(),
            )])
            .collect()
    };
    Ok(echelon::solve(
        system.bulk.keys().map(equation).collect(),
        control,
    )?)
}

/// The weights of a homogeneous system, if that of every parameter is positive.
pub fn find_positive_weights(system: &System) -> Option<PositiveWeights> {
    let grading = integer_weights(system)?;
    let parameters = grading
        .weights
        .iter()
        .filter(|(variable, _)| variable.is_parameter());
    let least = parameters
        .map(|(_, weight)| *weight)
        .min()
        .unwrap_or(grading.unit);
    (least > 0).then_some(PositiveWeights {
        weights: grading.weights,
        least,
        effective: grading.effective,
    })
}

/// The weights of the parameters and the F-terms as whole numbers, of any sign.
pub struct IntegerWeights {
    pub weights: FxHashMap<Variable, i64>,
    /// What the weights were multiplied by.
    pub unit: i64,
    /// The weight of W_eff.
    pub effective: i64,
}

/// The weights times a common denominator. Gives `None` unless everything in the system is
/// homogeneous, or if they would be too large.
pub fn integer_weights(system: &System) -> Option<IntegerWeights> {
    let model = system.model().weights.as_ref()?;
    let relevant = system
        .strings
        .iter()
        .filter(|string| string.is_on)
        .map(|string| (string.variable, &string.weight));
    let bulk = system
        .bulk_parameters
        .iter()
        .filter(|(parameter, _)| system.bulk.variables().any(|used| used == *parameter));
    let all = relevant.chain(bulk.map(|(parameter, weight)| (*parameter, weight)));
    let fractions: Vec<(Variable, (i64, i64))> = all
        .map(|(variable, weight)| Some((variable, weight.as_ref()?.to_words()?)))
        .collect::<Option<_>>()?;
    // Scaled weights may reach 2^40, which leaves 23 bits of an `i64` for exponents and sums.
    let bounded =
        |value: i128| (value.abs() <= i128::from(LARGEST_WEIGHT) << 10).then_some(value as i64);
    // The unit starts from 2, since the weight of W_eff can be half an integer.
    let unit = fractions
        .iter()
        .try_fold(2, |unit: i64, (_, (_, denominator))| {
            bounded(i128::from(unit).lcm(&(*denominator).into()))
        })?;
    let scaled = |(numerator, denominator): (i64, i64)| {
        bounded(i128::from(numerator) * i128::from(unit / denominator))
    };
    let weights: FxHashMap<Variable, i64> = fractions
        .iter()
        .map(|&(variable, fraction)| Some((variable, scaled(fraction)?)))
        .collect::<Option<_>>()?;
    // W_eff has the weight d (3 - c)/2, where d is the weight of W, and the central charge c is the
    // sum of 1 - 2 w/d over the weights w of the coordinates.
    let doubled =
        (3 - model.variables.len() as i64) * model.degree + 2 * model.variables.iter().sum::<i64>();
    let effective = scaled((doubled, 2))?;
    let weigh = |variable| weights.get(&variable).copied().unwrap_or(0);
    // Q_def has the charge 1, so the correction of a monomial of the weight v must have the charge
    // 1 - 2 v/d.
    let keeps_grading =
        |(_, monomial, (left, right), matrix): (usize, &Monomial, Pair, &Matrix)| {
            let weight_of_w = i128::from(unit) * i128::from(model.degree);
            let charge = Charge::ratio(
                weight_of_w - 2 * i128::from(monomial.weight(weigh)),
                weight_of_w,
            );
            matrix.is_zero()
                || system.branes()[left].charge(matrix, &system.branes()[right]) == Some(charge)
        };
    let is_homogeneous = system.branes().iter().all(|brane| brane.grading.is_some())
        && system.choices().all(keeps_grading);
    is_homogeneous.then_some(IntegerWeights {
        weights,
        unit,
        effective,
    })
}
