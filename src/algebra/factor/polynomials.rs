//! Factors over any tower, in no particular order.
//!
//! By Gauss's lemma, transcendental moduli can be variables. Algebraic moduli are a last step, for each
//! factor over the field below them.

use super::constants::factors_over_constants;
use super::multivariate::{SparseFactors, factor_sparse};
use super::separable::Field;
use super::trager::Norm;
use crate::algebra::error::Result;
use crate::algebra::modular::reduction::{Levels, of_tier};
use crate::algebra::multivariate::sparse::Sparse;
use crate::algebra::number::coefficient::{Number, Numbers, POLYNOMIALS};
use crate::algebra::number::extension::Tier;
use crate::algebra::number::flattening::{Moduli, common_denominator};
use crate::algebra::number::ground::GroundField;
use crate::algebra::number::levels::has_algebraic_moduli;
use crate::algebra::polynomial::sparse::Polynomial;
use crate::algebra::variable::Variable;
use crate::control::Control;

/// The factors of a polynomial whose coefficients have no moduli.
fn over_constants(
    levels: &Levels,
    polynomial: &Sparse<Number>,
    control: &Control,
) -> Result<SparseFactors> {
    let constants = &of_tier(levels, Tier::Constant);
    let field = Field {
        ground: GroundField::of(&polynomial.0[0].1),
        levels: constants,
        factor_univariate: &|monic| factors_over_constants(constants, monic, control),
    };
    factor_sparse(polynomial, field, control)
}

/// The factors over the rational functions of the transcendental moduli. They have no denominators
/// with moduli.
fn over_fractions(
    levels: &Levels,
    polynomial: &Sparse<Number>,
    control: &Control,
) -> Result<SparseFactors> {
    let denominator = common_denominator(polynomial.0.iter().map(|(_, coefficient)| coefficient));
    let cleared = polynomial.scaled(&Numbers, &denominator);
    let moduli = Moduli::of(cleared.0.iter().map(|(_, coefficient)| coefficient));
    let flat = moduli.flattened(
        cleared
            .0
            .iter()
            .map(|(exponents, value)| (exponents.clone(), value)),
    );
    let factors = over_constants(levels, &flat, control)?.into_iter();
    let nested = factors.map(|(factor, multiplicity)| (moduli.nested(&factor), multiplicity));
    Ok(nested.filter(|(factor, _)| !factor.is_constant()).collect())
}

/// The distinct monic irreducible factors of a polynomial in one variable over the rational functions.
pub fn univariate_over_fractions(
    levels: &Levels,
    polynomial: &[Number],
    control: &Control,
) -> Result<Vec<Vec<Number>>> {
    let factors = over_fractions(levels, &Sparse::univariate(polynomial, 1), control)?;
    factors
        .iter()
        .map(|(factor, _)| POLYNOMIALS.monic(&factor.to_univariate()))
        .collect()
}

/// The irreducible factors of a nonzero polynomial over all levels of a tower, with their
/// multiplicities.
pub fn factor_over_tower(
    levels: &Levels,
    polynomial: &Sparse<Number>,
    control: &Control,
) -> Result<SparseFactors> {
    control.enter("search for a factor", None);
    let algebraic = of_tier(levels, Tier::AlgebraicModulus);
    // If the coefficients allow it, the polynomial is first split without the algebraic moduli.
    let parts = match has_algebraic_moduli(polynomial.0.iter().map(|(_, coefficient)| coefficient))
    {
        true => vec![(polynomial.clone(), 1)],
        false => over_fractions(levels, polynomial, control)?,
    };
    if algebraic.is_empty() {
        return Ok(parts);
    }
    let by_norm = |squarefree: &[Number]| {
        let norm = Norm::new(&algebraic, squarefree, control)?;
        norm.factors_over(
            univariate_over_fractions(levels, &norm.polynomial, control)?,
            control,
        )
    };
    let field = Field {
        ground: GroundField::of(&polynomial.0[0].1),
        levels,
        factor_univariate: &by_norm,
    };
    let mut factors = SparseFactors::new();
    for (part, copies) in parts {
        let found = factor_sparse(&part, field, control)?.into_iter();
        factors.extend(found.map(|(factor, multiplicity)| (factor, multiplicity * copies)));
    }
    Ok(factors)
}

/// The irreducible factors of a polynomial that is not zero, up to numbers. `ring` lists its variables,
/// and perhaps others.
pub fn factor_polynomial(
    polynomial: &Polynomial,
    ring: &[Variable],
    levels: &Levels,
    control: &Control,
) -> Result<Vec<(Polynomial, u32)>> {
    let terms = polynomial.iter().map(|(monomial, value)| {
        (
            ring.iter()
                .map(|&variable| monomial.exponent(variable))
                .collect(),
            value.clone(),
        )
    });
    let factors = factor_over_tower(levels, &Sparse::new(terms.collect()), control)?;
    let named = |factor: Sparse<Number>| {
        let terms = factor.0.into_iter();
        terms
            .map(|(exponents, value)| (ring.iter().copied().zip(exponents).collect(), value))
            .collect()
    };
    Ok(factors
        .into_iter()
        .map(|(factor, multiplicity)| (named(factor), multiplicity))
        .collect())
}

/// The distinct monic irreducible factors of a polynomial in the transcendental moduli, over the
/// constants among some levels.
pub fn factors_in_moduli(
    levels: &Levels,
    polynomial: &Number,
    control: &Control,
) -> Result<Vec<Number>> {
    if !polynomial.has_moduli() {
        return Ok(Vec::new());
    }
    control.enter("search for a factor", None);
    let moduli = Moduli::of([polynomial]);
    let factors = over_constants(levels, &moduli.flattened_number(polynomial), control)?;
    Ok(factors
        .iter()
        .map(|(factor, _)| moduli.nested_number(factor))
        .collect())
}
