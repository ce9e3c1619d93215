//! Endomorphisms that are not invertible, for a sum of equal branes.
//!
//! The endomorphisms of such a sum form a matrix algebra, in which a random rational element has an
//! irreducible minimal polynomial, and so gives no idempotent. But at the origin the endomorphisms
//! commute with the lowest coefficients of Q, so they preserve the kernels and images of those
//! coefficients. A vector in a small such subspace is annihilated by some endomorphisms.

use std::collections::BTreeSet;

use indexmap::IndexSet;

use crate::algebra::{Combination, Matrix, Monomial, Number, Polynomial, Variable, relations};
use crate::brane::error::Result;
use crate::control::Control;

/// So many subspaces are examined. Kernels and images can give new ones without end, so a bound is
/// needed. It is a rough guess: too small a one leaves the search to random bosons, which may fail.
const MOST_SUBSPACES: usize = 200;

type Column = Combination<usize>;

/// The matrix with these columns, times a vector.
fn applied(columns: &[Column], vector: &Column) -> Column {
    vector.iter().fold(Column::zero(), |sum, (index, factor)| {
        sum.plus_multiple(factor, &columns[*index])
    })
}

/// The coefficient matrices of the monomials of which no proper divisor occurs, and then the sum
/// and the difference of each two consecutive ones. Each matrix is given by its columns.
fn lowest_coefficients(matrix: &Matrix, variables: &[Variable]) -> Vec<Vec<Column>> {
    let all: BTreeSet<&Monomial> = matrix.nonzero().flat_map(Polynomial::keys).collect();
    let lowest = all.iter().copied().filter(|monomial| {
        all.iter()
            .all(|other| other == monomial || !other.divides(monomial))
    });
    let coefficient = |monomial: &Monomial| matrix.map(|entry| entry.coefficient(monomial).into());
    let mut coefficients: Vec<Matrix> = Monomial::ascending(lowest, variables)
        .into_iter()
        .map(coefficient)
        .collect();
    for (later, sign) in
        (1..coefficients.len()).flat_map(|later| [(later, Number::ONE), (later, Number::MINUS_ONE)])
    {
        coefficients.push(coefficients[later - 1].plus_multiple(&sign, &coefficients[later]));
    }
    coefficients.iter().map(Matrix::constant_columns).collect()
}

/// Combinations of the endomorphisms that annihilate some vector at the origin. The search has
/// succeeded if one of them is not nilpotent.
pub fn singular_elements(
    matrix: &Matrix,
    endomorphisms: &[Matrix],
    variables: &[Variable],
    control: &Control,
) -> Result<Vec<Combination<usize>>> {
    let (maps, actions) = (
        lowest_coefficients(matrix, variables),
        Vec::from_iter(endomorphisms.iter().map(Matrix::constant_columns)),
    );
    let units: Vec<Column> = (0..matrix.rows())
        .map(|row| Column::term(row, Number::ONE))
        .collect();
    let (mut spaces, mut found) = (IndexSet::from([units]), IndexSet::new());
    for next in 0..MOST_SUBSPACES {
        let Some(space) = spaces.get_index(next).cloned() else {
            break;
        };
        // Each relation among the images of a vector is an endomorphism that annihilates it.
        for vector in [space.first(), space.last()].into_iter().flatten() {
            found.extend(relations(
                &Vec::from_iter(actions.iter().map(|action| applied(action, vector))),
                control,
            )?);
        }
        for map in &maps {
            let images: Vec<Column> = space.iter().map(|vector| applied(map, vector)).collect();
            let kernel = relations(&images, control)?;
            // The last image in each relation depends on the earlier ones. The others are a basis.
            let independent = (0..).zip(images).filter(|(index, _)| {
                kernel
                    .iter()
                    .all(|relation| relation[relation.len() - 1].0 != *index)
            });
            let image = independent
                .map(|(_, vector)| vector.monic())
                .collect::<Result<Vec<_>, _>>()?;
            spaces.extend([
                kernel
                    .iter()
                    .map(|relation| applied(&space, relation))
                    .collect(),
                image,
            ]);
        }
    }
    Ok(found.into_iter().collect())
}
