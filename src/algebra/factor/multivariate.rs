//! Factors in any number of variables. Monomials, repeated factors and p-th powers are split off
//! here, and `separable.rs` factors what is left.

use super::frobenius_roots::FrobeniusRoots;
use super::separable::{Field, separable_factors};
use crate::algebra::error::Result;
use crate::algebra::gcd::multivariate::common_divisor;
use crate::algebra::multivariate::sparse::{Exponents, Sparse};
use crate::algebra::number::coefficient::{Number, Numbers};
use crate::algebra::number::numbers::sparse_quotient;
use crate::control::Control;
use crate::sorting::Sorting;

/// Monic irreducible polynomials with their multiplicities.
pub type SparseFactors = Vec<(Sparse<Number>, u32)>;

/// Divides the polynomial by a factor as often as possible, and returns how often.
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

/// The factors of a polynomial whose derivatives all vanish, so that it is g(x^p, y^p, ...). An
/// irreducible factor of g gives a p-th power if all its coefficients are p-th powers, and
/// otherwise stays irreducible.
fn factors_of_frobenius_image(
    polynomial: &Sparse<Number>,
    field: Field<'_>,
    control: &Control,
) -> Result<SparseFactors> {
    let prime = field.ground.characteristic() as u32;
    let deflated = polynomial
        .map_exponents(|exponents| exponents.iter().map(|exponent| exponent / prime).collect());
    let (roots, mut factors) = (
        FrobeniusRoots::new(field.levels, prime, control)?,
        SparseFactors::new(),
    );
    for (factor, multiplicity) in factor_sparse(&deflated, field, control)? {
        let root_of_term = |(exponents, value): &(Exponents, Number)| {
            Ok(roots
                .of(value, control)?
                .map(|root| (exponents.clone(), root)))
        };
        factors.push(
            match factor.0.iter().map(root_of_term).collect::<Result<_>>()? {
                Some(terms) => (Sparse(terms), multiplicity * prime),
                None => (
                    factor.map_exponents(|exponents| {
                        exponents.iter().map(|exponent| exponent * prime).collect()
                    }),
                    multiplicity,
                ),
            },
        );
    }
    Ok(factors)
}

/// The factors of a polynomial whose derivative by the first variable is not zero.
fn by_first_derivative(
    polynomial: &Sparse<Number>,
    field: Field<'_>,
    control: &Control,
) -> Result<SparseFactors> {
    let count = polynomial.variables();
    // The divisor holds the factors without the first variable, and all but one copy of the others. In
    // characteristic p it holds every copy of those whose derivative or multiplicity vanishes.
    let repeated = common_divisor(polynomial, &polynomial.derivative(&Numbers, 0), control)?;
    let (mut remaining, [separable, _]) = (repeated.divisor, repeated.cofactors);
    let used: Vec<usize> = (0..count)
        .filter(|&x| separable.0.iter().any(|(exponents, _)| exponents[x] > 0))
        .collect();
    let mut found = SparseFactors::new();
    for factor in separable_factors(&separable.in_variables(&used), field, control)? {
        let factor = factor.out_of_variables(&used, count);
        let multiplicity = 1 + remove_factor(&mut remaining, &factor, control)?;
        found.push((factor, multiplicity));
    }
    found.extend(factor_sparse(&remaining, field, control)?);
    Ok(found)
}

/// The monic irreducible factors of a nonzero polynomial, with their multiplicities.
pub fn factor_sparse(
    polynomial: &Sparse<Number>,
    field: Field<'_>,
    control: &Control,
) -> Result<SparseFactors> {
    let (count, monomial) = (polynomial.variables(), polynomial.monomial_content());
    let mut factors = SparseFactors::new();
    for (variable, &multiplicity) in monomial
        .iter()
        .enumerate()
        .filter(|&(_, &exponent)| exponent > 0)
    {
        let exponents: Exponents = (0..count)
            .map(|other| u32::from(other == variable))
            .collect();
        factors.push((Sparse(vec![(exponents, field.ground.one())]), multiplicity));
    }
    let polynomial = polynomial.over_monomial(&monomial);
    if polynomial.is_constant() {
        return Ok(factors);
    }
    // The first variable is the one of the lowest degree among those with a nonzero derivative.
    // That gives the cheapest factoring in one variable, and the fewest false factors.
    let degrees = polynomial.degrees();
    let mut variables: Vec<usize> = (0..count)
        .filter(|&variable| degrees[variable] > 0)
        .collect();
    variables.order_by_key(|&variable| degrees[variable]);
    let has_derivative =
        |&variable: &usize| !polynomial.derivative(&Numbers, variable).0.is_empty();
    let Some(place) = variables.iter().position(has_derivative) else {
        factors.extend(factors_of_frobenius_image(&polynomial, field, control)?);
        return Ok(factors);
    };
    // That variable moves to the front, and the others keep their order.
    variables[..=place].rotate_right(1);
    let polynomial = polynomial.in_variables(&variables);

    for (factor, multiplicity) in by_first_derivative(&polynomial, field, control)? {
        factors.push((
            factor.out_of_variables(&variables, count).monic(&Numbers)?,
            multiplicity,
        ));
    }
    Ok(factors)
}
