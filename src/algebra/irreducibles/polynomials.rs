//! Factors in several variables. All but one become moduli, and by Gauss's lemma the factors over that
//! field are the true ones, once their denominators are cleared.

use rustc_hash::FxHashMap;

use super::lifted_factors::{Lifted, Points, lifted_factor};
use super::small_fields::{factor_in_small_field, frobenius_root};
use crate::algebra::error::{Error, Result};
use crate::algebra::moduli::quotient::common_denominator;
use crate::algebra::number::coefficient::Number;
use crate::algebra::number::extension::Tier;
use crate::algebra::polynomial::monomial::Monomial;
use crate::algebra::polynomial::sparse::Polynomial;
use crate::algebra::tower::Tower;
use crate::algebra::variable::Variable;
use crate::control::Control;

pub type Factors = Vec<(Polynomial, u32)>;

/// Divides as often as possible, and tells how often.
pub fn remove_factor(
    polynomial: &mut Polynomial,
    factor: &Polynomial,
    control: &Control,
) -> Result<u32> {
    let mut multiplicity = 0;
    while let Some(quotient) = polynomial.exact_quotient(factor, control)? {
        (*polynomial, multiplicity) = (quotient, multiplicity + 1);
    }
    Ok(multiplicity)
}

/// A number without denominators, in which some moduli turn back into their variables.
fn with_variables(number: &Number, variables: &FxHashMap<Variable, Variable>) -> Polynomial {
    let Some(value) = number
        .algebraic()
        .filter(|value| value.field.tier != Tier::Constant)
    else {
        return number.clone().into();
    };
    let (mut sum, mut power) = (Polynomial::zero(), Number::ONE);
    for (coefficient, exponent) in value.coefficients.iter().zip(0..) {
        let own = with_variables(coefficient, variables);
        match variables.get(&value.field.generator) {
            Some(&variable) => sum = &sum + &own.beside(&Monomial::power(variable, exponent)),
            None => {
                (sum, power) = (
                    sum.plus_multiple(&power, &own),
                    &power * &value.field.generator_value(),
                )
            }
        }
    }
    sum
}

/// The irreducible factors in which the first variable occurs.
fn factors_with_first(
    polynomial: &Polynomial,
    variables: &[Variable],
    tower: &Tower,
    control: &Control,
) -> Result<Vec<Polynomial>> {
    let (mut larger, mut values, mut names) =
        (tower.clone(), FxHashMap::default(), FxHashMap::default());
    for (index, &variable) in variables.iter().enumerate().skip(1) {
        values.insert(
            variable,
            larger.transcendental(Variable::auxiliary(index)?)?.into(),
        );
        names.insert(Variable::auxiliary(index)?, variable);
    }
    let coefficients = polynomial
        .substitute(&values, control)?
        .coefficients_in(variables[0]);
    let mut found = Vec::new();
    for (factor, _) in larger.factor(&coefficients, control)? {
        let denominator = common_denominator(&factor);
        let term = |(coefficient, exponent): (&Number, u32)| {
            with_variables(&(coefficient * &denominator), &names)
                .beside(&Monomial::power(variables[0], exponent))
        };
        found.push(factor.iter().zip(0..).flat_map(term).collect());
    }
    Ok(found)
}

/// Irreducible polynomials, of which some divide this one unless the points were unlucky.
fn candidates_by_lifting(
    polynomial: &Polynomial,
    variables: &[Variable],
    tower: &Tower,
    points: &mut Points,
    control: &Control,
) -> Result<Vec<Polynomial>> {
    let factors_of = |own: &Polynomial| {
        Ok::<_, Error>(
            factor_polynomial(own, variables, tower, control)?
                .into_iter()
                .map(|factor| factor.0),
        )
    };
    Ok(
        match lifted_factor(polynomial, variables, tower, points, control)? {
            Lifted::Derivative(derivative) => factors_of(&derivative)?.collect(),
            Lifted::Factor(mut factor, leading) => {
                for excess in factors_of(&leading)? {
                    remove_factor(&mut factor, &excess, control)?;
                }
                vec![factor]
            }
        },
    )
}

/// The irreducible factors of a polynomial that is not zero, up to numbers. `ring` lists its variables,
/// and perhaps others.
pub fn factor_polynomial(
    polynomial: &Polynomial,
    ring: &[Variable],
    tower: &Tower,
    control: &Control,
) -> Result<Factors> {
    let (mut remaining, mut factors, mut points) =
        (polynomial.clone(), Factors::new(), Points::new());
    let mut candidates: Vec<Polynomial> = ring
        .iter()
        .map(|&variable| Polynomial::term(variable.into(), tower.ground.one()))
        .collect();
    loop {
        for candidate in candidates {
            let multiplicity = remove_factor(&mut remaining, &candidate, control)?;
            factors.extend((multiplicity > 0).then_some((candidate, multiplicity)));
        }
        let degree = |variable: Variable| {
            remaining
                .keys()
                .map(|monomial| monomial.exponent(variable))
                .max()
                .unwrap_or(0)
        };
        let mut variables: Vec<Variable> = ring
            .iter()
            .copied()
            .filter(|&variable| degree(variable) > 0)
            .collect();
        if variables.is_empty() {
            return Ok(factors);
        }
        // Without a denominator the roots need no scaling.
        let is_monic = |variable: Variable| {
            remaining.keys().all(|own| {
                own.exponent(variable) < degree(variable) || own.degree() == degree(variable)
            })
        };
        variables.sort_by_cached_key(|&variable| {
            (degree(variable) > 1, !is_monic(variable), degree(variable))
        });
        if variables.len() > 1 && tower.has_algebraic_moduli() {
            // A small field may have no good point.
            tower
                .ground
                .expect_characteristic_above(41.max(remaining.degree().into()))?;
            candidates =
                candidates_by_lifting(&remaining, &variables, tower, &mut points, control)?;
            continue;
        }
        candidates = match factors_with_first(&remaining, &variables, tower, control) {
            Err(refusal @ Error::SmallCharacteristic { .. }) => {
                match frobenius_root(&remaining, tower) {
                    Some(root) => factor_polynomial(&root, ring, tower, control)?
                        .into_iter()
                        .map(|own| own.0)
                        .collect(),
                    None => vec![
                        factor_in_small_field(&remaining, &variables, tower, control)?
                            .ok_or(refusal)?,
                    ],
                }
            }
            found => found?,
        };
    }
}
