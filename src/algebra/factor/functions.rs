//! Factors over a tower with moduli, and of polynomials in the moduli.

use std::sync::Arc;

use super::gcd::common_divisor;
use super::multivariate::factor_over_fractions;
use super::norm::{characteristic_polynomial, irreducible_factor};
use super::rational;
use crate::algebra::error::Result;
use crate::algebra::moduli::common_divisor::content;
use crate::algebra::moduli::division::in_last_modulus;
use crate::algebra::moduli::quotient::common_denominator;
use crate::algebra::number::coefficient::{Number, NumberField};
use crate::algebra::number::extension::Tier;
use crate::algebra::number::fraction::Domain;
use crate::algebra::number::ground::GroundField;
use crate::algebra::number::univariate;
use crate::algebra::variable::Variable;
use crate::control::Control;

fn of_tier(levels: &[Arc<NumberField>], tier: Tier) -> Vec<Arc<NumberField>> {
    levels
        .iter()
        .filter(|field| field.tier == tier)
        .cloned()
        .collect()
}

/// The product of the distinct irreducible factors. The characteristic must exceed the degree.
fn without_repeats(monic: &[Number], control: &Control) -> Result<Vec<Number>> {
    let ground = GroundField::of(&monic[monic.len() - 1]);
    ground.expect_characteristic_above(monic.len() as u64 - 1)?;
    let repeated = univariate::gcd(&univariate::derivative(monic), monic, control)?;
    Ok(univariate::divide(monic.to_vec(), &repeated).0)
}

/// The same for rational functions as coefficients, where Euclid's algorithm would swell.
fn without_repeats_over_fractions(monic: &[Number], control: &Control) -> Result<Vec<Number>> {
    control.check()?;
    let one = &monic[monic.len() - 1];
    GroundField::of(one).expect_characteristic_above(monic.len() as u64 - 1)?;
    let unknown = Arc::new(NumberField::new(
        Variable::auxiliary(0)?,
        vec![one.clone()],
        Tier::Transcendental,
        usize::MAX,
    ));
    let whole = univariate::multiply(monic, &[common_denominator(monic)]);
    let derivative = Number::in_extension(&unknown, univariate::derivative(&whole));
    let (_, distinct, _) = Number::in_extension(&unknown, whole).cancel(&derivative);
    univariate::monic(distinct.coordinates(&unknown))
}

/// A monic irreducible factor of a monic polynomial over any tower. It is the polynomial itself
/// exactly if that is irreducible.
pub fn factor_over_tower(
    levels: &[Arc<NumberField>],
    monic: &[Number],
    control: &Control,
) -> Result<Vec<Number>> {
    control.enter("search for a factor", None);
    let constants = of_tier(levels, Tier::Constant);
    let algebraic = of_tier(levels, Tier::AlgebraicModulus);
    let is_needed = |field: &Arc<NumberField>| field.tier == Tier::AlgebraicModulus;
    let factor = if monic.len() == 2 {
        monic.to_vec()
    } else if !monic.iter().any(Number::has_moduli) {
        irreducible_factor(&constants, monic, control)?
    } else if NumberField::used_by(monic.iter()).iter().any(is_needed) {
        without_repeats(monic, control)?
    } else {
        factor_over_fractions(
            &constants,
            &without_repeats_over_fractions(monic, control)?,
            control,
        )?
    };
    if algebraic.is_empty() || factor.len() == 2 {
        return Ok(factor);
    }
    by_norm(&constants, algebraic, &factor, control)
}

/// Trager's method, as in `norm.rs`, with the norm down to the rational functions.
fn by_norm(
    constants: &[Arc<NumberField>],
    mut levels: Vec<Arc<NumberField>>,
    squarefree: &[Number],
    control: &Control,
) -> Result<Vec<Number>> {
    let top = Arc::new(NumberField::new(
        Variable::auxiliary(0)?,
        squarefree.to_vec(),
        Tier::AlgebraicModulus,
        usize::MAX - 1,
    ));
    let lower: Vec<Number> = levels.iter().map(NumberField::generator_value).collect();
    levels.push(top.clone());
    let degree: usize = levels.iter().map(|field| field.degree()).product();
    GroundField::of(top.one()).expect_characteristic_above(degree as u64)?;
    let mut shift = 0;
    loop {
        shift += 1;
        GroundField::of(top.one()).expect_characteristic_above(shift as u64)?;
        let mixed = univariate::value_at(&lower, &shift.into());
        let element = &top.generator_value() + &(&mixed * &shift.into());
        let norm = characteristic_polynomial(&levels, &element, control)?;
        if without_repeats_over_fractions(&norm, control)?.len() < norm.len() {
            continue;
        }
        let factor = factor_over_fractions(constants, &norm, control)?;
        if factor.len() == norm.len() {
            return Ok(squarefree.to_vec());
        }
        let value = univariate::value_at(&factor, &element);
        return univariate::gcd(value.coordinates(&top), squarefree, control);
    }
}

/// The distinct monic irreducible factors of a polynomial in the transcendental moduli, over the
/// constants among some levels.
pub fn factors_in_moduli(
    levels: &[Arc<NumberField>],
    polynomial: &Number,
    control: &Control,
) -> Result<Vec<Number>> {
    let Some(value) = in_last_modulus(polynomial) else {
        return Ok(Vec::new());
    };
    let constants = of_tier(levels, Tier::Constant);
    let mut factors = factors_in_moduli(
        levels,
        &content(value.coefficients.iter(), Number::ZERO)?,
        control,
    )?;
    for (factor, _) in all_factors(
        &constants,
        &univariate::monic(&value.coefficients)?,
        control,
    )? {
        let whole = univariate::multiply(&factor, &[common_denominator(&factor)]);
        factors.push(Number::in_extension(&value.field, whole));
    }
    Ok(factors)
}

/// All monic irreducible factors of a monic polynomial, with their multiplicities.
pub fn all_factors(
    levels: &[Arc<NumberField>],
    monic: &[Number],
    control: &Control,
) -> Result<Vec<(Vec<Number>, u32)>> {
    let (mut remaining, mut factors) = (monic.to_vec(), Vec::new());
    let mut found = Vec::new();
    if monic.len() > 2 && monic.iter().all(Number::is_rational) {
        // One factoring over the rationals gives them all, where each search would give one.
        let repeated = common_divisor(&univariate::derivative(monic), monic, &[], control)?;
        let distinct = univariate::divide(monic.to_vec(), &repeated).0;
        found = rational::factors(
            &distinct
                .iter()
                .filter_map(Number::to_rational)
                .collect::<Vec<_>>(),
            control,
        )?;
    }
    while remaining.len() > 1 {
        let factor = match found.pop() {
            Some(factor) if levels.is_empty() => factor,
            Some(multiple) => {
                let factor = factor_over_tower(levels, &multiple, control)?;
                found.extend(
                    Some(univariate::divide(multiple, &factor).0).filter(|left| left.len() > 1),
                );
                factor
            }
            None => factor_over_tower(levels, &remaining, control)?,
        };
        let multiplicity = univariate::remove_factor(&mut remaining, &factor);
        factors.push((factor, multiplicity));
    }
    Ok(factors)
}
