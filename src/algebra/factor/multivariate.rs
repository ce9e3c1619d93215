//! Takes a polynomial in any number of variables apart into separable ones, and factors those.

use num_bigint::BigUint;

use super::separable::{FIRST_RANGE, Field, separable_factors};
use crate::algebra::error::{Error, Result};
use crate::algebra::gcd::multivariate::common_divisor;
use crate::algebra::modular::reduction::degree;
use crate::algebra::modular::samples::Samples;
use crate::algebra::multivariate::sparse::{Exponents, Sparse};
use crate::algebra::number::coefficient::{Number, Numbers, POLYNOMIALS};
use crate::algebra::number::numbers::sparse_quotient;
use crate::algebra::ring::axioms::Ring;
use crate::control::Control;

/// Monic irreducible polynomials with their multiplicities.
pub type SparseFactors = Vec<(Sparse<Number>, u32)>;

/// Divides as often as possible, and tells how often.
fn remove_factor(
    polynomial: &mut Sparse<Number>,
    factor: &Sparse<Number>,
    control: &Control,
) -> Result<u32> {
    let mut multiplicity = 0;
    while let Some(quotient) = sparse_quotient(polynomial, factor, control)? {
        (*polynomial, multiplicity) = (quotient, multiplicity + 1);
    }
    Ok(multiplicity)
}

/// For a polynomial whose derivatives all vanish, so that p divides every exponent.
fn factors_of_frobenius_image(
    polynomial: &Sparse<Number>,
    field: Field<'_>,
    control: &Control,
) -> Result<SparseFactors> {
    let prime = field.ground.characteristic();
    if field.has_moduli() {
        // A modulus has no p-th root.
        let bound = polynomial.degrees().into_iter().max().unwrap_or(0).into();
        return Err(Error::SmallCharacteristic { prime, bound });
    }
    // In a field of q elements, the p-th root is the power q/p.
    let exponent = BigUint::from(prime).pow(degree(field.levels) as u32 - 1);
    let root = polynomial
        .map(|value| Numbers.power(value, &exponent))
        .map_exponents(|exponents| {
            exponents
                .iter()
                .map(|exponent| exponent / prime as u32)
                .collect()
        });
    let factors = factor_sparse(&root, field, control)?.into_iter();
    Ok(factors
        .map(|(factor, multiplicity)| (factor, multiplicity * prime as u32))
        .collect())
}

/// For a polynomial whose derivative by the first variable is not zero.
fn by_first_derivative(
    polynomial: &Sparse<Number>,
    field: Field<'_>,
    control: &Control,
) -> Result<SparseFactors> {
    let count = polynomial.variables();
    // The divisor holds the factors without the first variable, and all but one copy of the others. In
    // characteristic p it holds every copy of those whose derivative or multiplicity vanishes.
    let repeated = common_divisor(polynomial, &polynomial.derivative(&Numbers, 0), control)?;
    let (mut rest, [separable, _]) = (repeated.divisor, repeated.cofactors);
    let used: Vec<usize> = (0..count)
        .filter(|&x| separable.0.iter().any(|term| term.0[x] > 0))
        .collect();
    let mut found = SparseFactors::new();
    for factor in separable_factors(&separable.in_variables(&used), field, control)? {
        let factor = factor.out_of_variables(&used, count);
        let multiplicity = 1 + remove_factor(&mut rest, &factor, control)?;
        found.push((factor, multiplicity));
    }
    found.extend(factor_sparse(&rest, field, control)?);
    Ok(found)
}

/// Over algebraic moduli, common divisors in several variables are slow. But a factor of multiplicity m
/// is a simple factor of the (m - 1)-th derivative, and a point shows m. `None` if that finds no factor.
fn by_high_derivative(
    polynomial: &Sparse<Number>,
    field: Field<'_>,
    control: &Control,
) -> Result<Option<SparseFactors>> {
    if !field.has_moduli() || polynomial.variables() == 1 {
        return Ok(None);
    }
    let mut samples = Samples::new(field.ground, field.levels, FIRST_RANGE);
    let point: Vec<Number> = (0..polynomial.variables())
        .map(|_| samples.next())
        .collect();
    let at_point = |polynomial: &Sparse<Number>| {
        polynomial.clone().restrictions(&Numbers, &point)[0].to_univariate()
    };
    let (mut derivative, mut repeated) = (polynomial.clone(), at_point(polynomial));
    loop {
        let next = derivative.derivative(&Numbers, 0);
        repeated = POLYNOMIALS.gcd(&repeated, &at_point(&next), control)?;
        if repeated.len() <= 1 || next.is_constant() {
            break;
        }
        derivative = next;
    }
    if derivative == *polynomial {
        return Ok(None);
    }
    let candidates = match factor_sparse(&derivative, field, control) {
        // The derivative can have a p-th power that the polynomial has not.
        Err(Error::SmallCharacteristic { .. }) => return Ok(None),
        candidates => candidates?,
    };
    let (mut rest, mut found) = (polynomial.clone(), SparseFactors::new());
    for (candidate, _) in candidates {
        let multiplicity = remove_factor(&mut rest, &candidate, control)?;
        found.extend((multiplicity > 0).then_some((candidate, multiplicity)));
    }
    if found.is_empty() {
        return Ok(None);
    }
    found.extend(factor_sparse(&rest, field, control)?);
    Ok(Some(found))
}

/// Of a polynomial that is not zero.
pub fn factor_sparse(
    polynomial: &Sparse<Number>,
    field: Field<'_>,
    control: &Control,
) -> Result<SparseFactors> {
    let (count, monomial) = (polynomial.variables(), polynomial.monomial_content());
    let mut factors = SparseFactors::new();
    for (variable, &multiplicity) in monomial.iter().enumerate().filter(|entry| *entry.1 > 0) {
        let exponents: Exponents = (0..count)
            .map(|other| u32::from(other == variable))
            .collect();
        factors.push((Sparse(vec![(exponents, field.ground.one())]), multiplicity));
    }
    let polynomial = polynomial.over_monomial(&monomial);
    if polynomial.is_constant() {
        return Ok(factors);
    }
    // The lowest degree gives the cheapest factoring in one variable, and the fewest false factors.
    let degrees = polynomial.degrees();
    let mut variables: Vec<usize> = (0..count)
        .filter(|&variable| degrees[variable] > 0)
        .collect();
    variables.sort_by_key(|&variable| degrees[variable]);
    let has_derivative =
        |&variable: &usize| !polynomial.derivative(&Numbers, variable).0.is_empty();
    let Some(place) = variables.iter().position(has_derivative) else {
        factors.extend(factors_of_frobenius_image(&polynomial, field, control)?);
        return Ok(factors);
    };
    variables[..=place].rotate_right(1);
    let polynomial = polynomial.in_variables(&variables);

    let found = match by_high_derivative(&polynomial, field, control)? {
        Some(found) => found,
        None => by_first_derivative(&polynomial, field, control)?,
    };
    for (factor, multiplicity) in found {
        factors.push((
            factor.out_of_variables(&variables, count).monic(&Numbers)?,
            multiplicity,
        ));
    }
    Ok(factors)
}
