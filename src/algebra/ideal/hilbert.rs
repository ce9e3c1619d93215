//! The Hilbert series of a monomial ideal, by the pivot algorithm of Bigatti.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::Zero;

use crate::algebra::error::Result;
use crate::algebra::polynomial::monomial::Monomial;
use crate::algebra::variable::Variable;
use crate::control::Control;
use crate::sorting::Sorting;

/// The minimal generators of the ideal of some monomials.
fn minimal_generators(mut monomials: Vec<Monomial>) -> Vec<Monomial> {
    monomials.order_by_key(Monomial::degree);
    let mut kept: Vec<Monomial> = Vec::new();
    for monomial in monomials {
        if !kept.iter().any(|divisor| divisor.divides(&monomial)) {
            kept.push(monomial);
        }
    }
    kept
}

/// N(t), where the series of the quotient ring in n variables is N(t)/(1 - t)^n.
pub fn numerator(generators: Vec<Monomial>, control: &Control) -> Result<Vec<BigInt>> {
    let mut total: Vec<BigInt> = Vec::new();
    // For a monomial p, N(I) = N(I + p) + t^deg(p) N(I : p). Each entry is an ideal and the exponent of
    // the power of t before its N.
    let mut pending = vec![(generators, 0)];
    while let Some((generators, shift)) = pending.pop() {
        control.check()?;
        let generators = minimal_generators(generators);
        let mut exponents: BTreeMap<Variable, Vec<u32>> = BTreeMap::new();
        for (variable, exponent) in generators.iter().flat_map(Monomial::factors) {
            exponents.entry(variable).or_default().push(exponent);
        }
        // The pivot p is the median power of the variable that occurs in the most generators.
        if let Some((variable, mut shared)) = exponents
            .into_iter()
            .filter(|(_, occurrences)| occurrences.len() > 1)
            .max_by_key(|(_, occurrences)| occurrences.len())
        {
            shared.sort_unstable();
            let pivot = Monomial::power(variable, shared[(shared.len() - 1) / 2]);
            pending.push((
                generators
                    .iter()
                    .map(|generator| generator.without(&pivot))
                    .collect(),
                shift + pivot.degree(),
            ));
            pending.push((generators.into_iter().chain([pivot]).collect(), shift));
        } else if !generators.iter().any(Monomial::is_one) {
            // Without shared variables, N is the product of the 1 - t^degree. The unit ideal has N = 0.
            let mut product = vec![BigInt::from(1)];
            for degree in generators
                .iter()
                .map(|generator| generator.degree() as usize)
            {
                product.resize(product.len() + degree, BigInt::zero());
                for index in (degree..product.len()).rev() {
                    product[index] = &product[index] - &product[index - degree];
                }
            }
            total.resize(
                total.len().max(shift as usize + product.len()),
                BigInt::zero(),
            );
            total[shift as usize..]
                .iter_mut()
                .zip(product)
                .for_each(|(sum, value)| *sum += value);
        }
    }
    Ok(total)
}

/// The dimension and the degree of R/I, where R has so many `variables` and I has these monomial
/// generators. `None` if R/I is zero.
pub fn dimension_and_degree(
    generators: Vec<Monomial>,
    variables: usize,
    control: &Control,
) -> Result<Option<(usize, BigInt)>> {
    let mut series = numerator(generators, control)?;
    if series.is_empty() {
        return Ok(None);
    }
    // Each factor 1 - t of N lowers the dimension by one. When none is left, N(1) is the degree.
    for dimension in (0..=variables).rev() {
        // The partial sums are N/(1 - t), and the last of them is N(1).
        for index in 1..series.len() {
            series[index] = &series[index] + &series[index - 1];
        }
        if let Some(value) = series.pop().filter(|value| !value.is_zero()) {
            return Ok(Some((dimension, value)));
        }
    }
    Ok(None)
}
