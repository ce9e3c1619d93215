//! Finds positive weights for which given polynomials are homogeneous.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::monomial::Monomial;
use super::sparse::Polynomial;
use crate::algebra::error::Result;
use crate::algebra::linear::combination::Combination;
use crate::algebra::linear::echelon;
use crate::algebra::linear::echelon::{CONSTANT, Echelon};
use crate::algebra::number::coefficient::Number;
use crate::algebra::variable::Variable;
use crate::control::Control;

/// Larger weights count as none, which keeps every weighted degree far inside a machine word.
pub const LARGEST_WEIGHT: i64 = 1 << 30;

/// The smallest positive integer weights for which all the polynomials are homogeneous, if there
/// are any. Where they are not determined, the choice is the orthogonal projection of equal weights
/// if that is positive, and otherwise the vertex that `feasible_vertex` finds.
pub fn positive_weights(
    polynomials: &[Polynomial],
    variables: &[Variable],
    control: &Control,
) -> Result<Option<Vec<i64>>> {
    let weights = rational_weights(polynomials, variables, control)?;
    Ok(weights.and_then(|weights| {
        smallest_integers(
            &weights
                .into_iter()
                .map(|(_, weight)| weight)
                .collect::<Vec<_>>(),
        )
    }))
}

/// Whether the polynomial is homogeneous for some positive weights, however large.
pub fn has_positive_weights(
    polynomial: &Polynomial,
    variables: &[Variable],
    control: &Control,
) -> Result<bool> {
    Ok(rational_weights(std::slice::from_ref(polynomial), variables, control)?.is_some())
}

/// Positive rational weights, by the index of the variable. They must be orthogonal to the
/// difference of the exponents of any two terms of one polynomial.
fn rational_weights(
    polynomials: &[Polynomial],
    variables: &[Variable],
    control: &Control,
) -> Result<Option<Combination<usize>>> {
    let count = variables.len();
    let exponents = |monomial: &Monomial| -> Combination<usize> {
        variables
            .iter()
            .enumerate()
            .map(|(index, &variable)| (index, i64::from(monomial.exponent(variable)).into()))
            .collect()
    };
    let (mut conditions, mut span) = (Vec::new(), Echelon::new());
    let ordered: Vec<Vec<&Monomial>> = polynomials
        .iter()
        .map(|polynomial| Monomial::ascending(polynomial.keys(), variables))
        .collect();
    for pair in ordered.iter().flat_map(|monomials| monomials.windows(2)) {
        let difference = &exponents(pair[0]) - &exponents(pair[1]);
        if span.insert(difference.clone(), control)?.is_some() {
            conditions.push(difference);
        }
    }
    // As many independent conditions as variables leave only zero.
    if count > 0 && conditions.len() == count {
        return Ok(None);
    }
    let ones: Combination<usize> = (0..count).map(|index| (index, Number::ONE)).collect();
    // With the conditions as the rows of C, the projection of e = (1, ..., 1) onto their solutions
    // is e + C^T m, where the multipliers m solve C C^T m + C e = 0.
    let normal_equations = conditions.iter().map(|row| {
        let gram = conditions
            .iter()
            .enumerate()
            .map(|(index, other)| (index, echelon::dot(row, other)));
        gram.chain([(CONSTANT, echelon::dot(row, &ones))]).collect()
    });
    let multipliers = echelon::solve(normal_equations.collect(), control)?.unwrap_or_default();
    let nearest = multipliers
        .iter()
        .fold(ones.clone(), |sum, (index, factor)| {
            sum.plus_multiple(factor, &conditions[*index])
        });
    if nearest.len() == count && nearest.iter().all(|(_, weight)| weight.is_positive()) {
        return Ok(Some(nearest));
    }
    feasible_vertex(&conditions, &ones, control)
}

/// Solves conditions * w = 0 with w >= 1, by the least-index criss-cross rule on w = 1 + slack.
fn feasible_vertex(
    conditions: &[Combination<usize>],
    ones: &Combination<usize>,
    control: &Control,
) -> Result<Option<Combination<usize>>> {
    let with_constant =
        |row: &Combination<usize>| row + &Combination::term(CONSTANT, echelon::dot(row, ones));
    let mut rows: Vec<Combination<usize>> = conditions.iter().map(with_constant).collect();
    // For each row, the variable that it is solved for. The slacks of all other variables are zero.
    let mut basic = vec![0; rows.len()];
    let pivot = |rows: &mut Vec<Combination<usize>>, row: usize, column: usize| -> Result<usize> {
        let scaled = rows[row].scaled(&rows[row].coefficient(&column).inverse()?);
        for other in rows.iter_mut() {
            *other = other.plus_multiple(&-&other.coefficient(&column), &scaled);
        }
        rows[row] = scaled;
        Ok(column)
    };
    for (row, basic) in basic.iter_mut().enumerate() {
        let column = rows[row][0].0;
        *basic = pivot(&mut rows, row, column)?;
    }
    // A basic slack is minus the constant of its row, so a positive constant must be mended. Only a
    // variable with a negative entry can do that, and without one there is no solution.
    while let Some(row) = (0..rows.len())
        .filter(|&row| rows[row].coefficient(&CONSTANT).is_positive())
        .min_by_key(|&row| basic[row])
    {
        control.check()?;
        let Some(column) = rows[row]
            .iter()
            .find(|(_, entry)| entry.is_negative())
            .map(|&(column, _)| column)
        else {
            return Ok(None);
        };
        basic[row] = pivot(&mut rows, row, column)?;
    }
    let slack: Combination<usize> = basic
        .iter()
        .zip(&rows)
        .map(|(&index, row)| (index, -&row.coefficient(&CONSTANT)))
        .collect();
    Ok(Some(ones + &slack))
}

/// The smallest integers in the same ratios as some positive rationals, unless they are too large.
pub fn smallest_integers(weights: &[Number]) -> Option<Vec<i64>> {
    let rationals: Vec<_> = weights
        .iter()
        .map(|weight| weight.to_rational().filter(|_| weight.is_positive()))
        .collect::<Option<_>>()?;
    let denominator = rationals
        .iter()
        .fold(BigInt::from(1), |common, value| common.lcm(value.denom()));
    let integers: Vec<BigInt> = rationals
        .iter()
        .map(|value| (value * &denominator).to_integer())
        .collect();
    let common = integers
        .iter()
        .fold(BigInt::from(0), |common, value| common.gcd(value));
    integers
        .iter()
        .map(|value| {
            (value / &common)
                .to_i64()
                .filter(|&weight| weight <= LARGEST_WEIGHT)
        })
        .collect()
}
