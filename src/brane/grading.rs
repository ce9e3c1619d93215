//! A brane: a factorization of a declared superpotential, with its R-charges.

use std::sync::Arc;

use super::error::{Error, Result};
use super::factorization::{Factorization, propagate};
use crate::algebra::{GroundField, Matrix, Monomial, Polynomial, Variable, Vector};
use crate::model::{Charge, Superpotential};

/// The diagonal charge matrix that gives Q the R-charge 1. A term of weight w in row r and column c
/// of Q has `2 w + degrees[r] - degrees[c] = d`, where d is the weight of W.
pub struct Grading {
    /// d times the charges, up to a constant on each connected block. They are integers.
    pub degrees: Vec<i64>,
    /// For each row, the sum of the degrees over its connected block and the size of that block.
    /// Their ratio is subtracted, which makes the charge matrix traceless on each block.
    means: Vec<(i128, i128)>,
}

/// A factorization Q of a declared superpotential W.
pub struct Brane {
    pub superpotential: Arc<Superpotential>,
    pub factorization: Factorization,
    /// Q as a sparse vector of packed terms.
    pub vector: Vector,
    /// `None` if W has no weights or Q is not homogeneous in this basis.
    pub grading: Option<Grading>,
}

impl Brane {
    pub fn new(
        superpotential: &Arc<Superpotential>,
        mut factorization: Factorization,
    ) -> Result<Brane> {
        superpotential.expect_no_foreign_variables(factorization.matrix.variables())?;
        let ground = superpotential.ground_field();
        if ground != GroundField::Rationals {
            factorization.matrix = factorization.matrix.try_map(|entry| entry.image(ground))?;
        }
        factorization.expect_potential(&superpotential.polynomial)?;
        let are_the_coordinates = |variables: &[Variable]| {
            Variable::distinct(variables.iter().copied())
                == Variable::distinct(superpotential.variables().iter().copied())
        };
        if factorization
            .group()
            .is_some_and(|group| !are_the_coordinates(&group.variables))
        {
            return Err(Error::ForeignGroup);
        }
        factorization.potential = superpotential.polynomial.clone();
        let vector = superpotential.packing.vector(&factorization.matrix)?;
        let grading = Grading::find(superpotential, &factorization.matrix);
        Ok(Brane {
            superpotential: superpotential.clone(),
            factorization,
            vector,
            grading,
        })
    }

    pub fn size(&self) -> usize {
        self.factorization.size()
    }

    /// Checks that open strings can run between the two. That needs the same variables and weights too.
    pub fn expect_same_model(&self, other: &Brane) -> Result<()> {
        self.factorization.expect_same_model(&other.factorization)?;
        if self.superpotential == other.superpotential {
            return Ok(());
        }
        let [ours, theirs] = [self, other].map(|brane| brane.factorization.potential.clone());
        Err(Error::MixedSuperpotentials(ours, theirs))
    }

    /// The R-charge of one term of a state with our rows and the columns of `right`. `None` unless
    /// both branes are graded.
    pub fn term_charge(
        &self,
        row: usize,
        column: usize,
        monomial: &Monomial,
        right: &Brane,
    ) -> Option<Charge> {
        let (model, rows, columns) = (
            &self.superpotential,
            self.grading.as_ref()?,
            right.grading.as_ref()?,
        );
        let degree =
            i128::from(2 * model.weight(monomial)? + rows.degrees[row] - columns.degrees[column]);
        let ((row_sum, row_count), (column_sum, column_count)) =
            (rows.means[row], columns.means[column]);
        // This is (degree - mean of the row's block + mean of the column's block)/d, over one
        // denominator.
        Some(Charge::ratio(
            degree * row_count * column_count - row_sum * column_count + column_sum * row_count,
            row_count * column_count * i128::from(model.weights.as_ref()?.degree),
        ))
    }

    /// The R-charge of a state, if all its terms have the same one.
    pub fn charge(&self, state: &Matrix, right: &Brane) -> Option<Charge> {
        let terms = state.support().flat_map(|(row, column, entry)| {
            entry.keys().map(move |monomial| (row, column, monomial))
        });
        let mut charges =
            terms.map(|(row, column, monomial)| self.term_charge(row, column, monomial, right));
        let first = charges.next()?;
        if charges.all(|charge| charge == first) {
            first
        } else {
            None
        }
    }
}

impl Grading {
    /// Solves for the degrees along the entries of Q. `None` if W has no weights, an entry is not
    /// homogeneous, or two paths to a row disagree.
    fn find(model: &Superpotential, matrix: &Matrix) -> Option<Grading> {
        let degree = model.weights.as_ref()?.degree;
        let step = |value: &i64, entry: &Polynomial, forward: bool| {
            let weight = model.weight(&entry[0].0)?;
            let jump = if forward {
                2 * weight - degree
            } else {
                degree - 2 * weight
            };
            entry
                .keys()
                .all(|monomial| model.weight(monomial) == Some(weight))
                .then_some(value + jump)
        };
        let found = propagate(matrix, |_| 0, step).ok()?;
        let mut means = vec![(0, 1); matrix.rows()];
        for block in &found.blocks {
            let total = block.iter().map(|&row| i128::from(found.values[row])).sum();
            block
                .iter()
                .for_each(|&row| means[row] = (total, block.len() as i128));
        }
        Some(Grading {
            degrees: found.values,
            means,
        })
    }
}
