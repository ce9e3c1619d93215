//! Splits a defect into a brane of the inner variables alone, and a perturbation.

use crate::algebra::{Matrix, Monomial, Number, Variable};
use crate::brane::error::Result;
use crate::brane::factorization::Factorization;
use crate::control::Control;

/// Q = base + perturbation, where the base is a factorization in the inner variables alone.
pub struct Split {
    pub base: Factorization,
    pub perturbation: Matrix,
}

impl Split {
    /// The base has the terms without outer variables that `is_in_base` accepts, by their row,
    /// column and monomial. Its potential is read off the first entry of its square.
    fn new(
        defect: &Factorization,
        inner: &[Variable],
        is_in_base: impl Fn(usize, usize, &Monomial) -> bool,
        control: &Control,
    ) -> Result<Split> {
        let mut matrix = Matrix::zero(defect.size(), defect.size());
        for (row, column, entry) in defect.matrix.support() {
            matrix[(row, column)] = entry.filtered(|monomial| {
                monomial
                    .variables()
                    .all(|variable| inner.contains(&variable))
                    && is_in_base(row, column, monomial)
            });
        }
        let first_row = matrix.select(&[0], &Vec::from_iter(0..defect.size()));
        let potential = first_row.times(&matrix, control)?[(0, 0)].clone();
        let perturbation = defect.matrix.plus_multiple(&Number::MINUS_ONE, &matrix);
        Ok(Split {
            base: Factorization {
                matrix,
                potential,
                ..defect.clone()
            },
            perturbation,
        })
    }

    /// The base is what remains where the outer variables vanish.
    pub fn at_origin(
        defect: &Factorization,
        inner: &[Variable],
        control: &Control,
    ) -> Result<Split> {
        Split::new(defect, inner, |_, _, _| true, control)
    }

    /// Takes as the base the terms of top degree, for the given weights of the inner variables and
    /// for degrees of the rows that are found here. Let d be the highest weight in the potential.
    /// Each term of weight w must have 2 w + degree(row) - degree(column) <= d, strictly so if it
    /// has an outer variable, and the base has those with equality. `None` if no such degrees
    /// exist.
    pub fn by_weights(
        defect: &Factorization,
        inner: &[Variable],
        weights: &[i64],
        control: &Control,
    ) -> Result<Option<Split>> {
        let weigh = |monomial: &Monomial| {
            inner
                .iter()
                .zip(weights)
                .map(|(&variable, &weight)| {
                    i128::from(monomial.exponent(variable)) * i128::from(weight)
                })
                .sum::<i128>()
        };
        let degree = defect.potential.keys().map(weigh).max().unwrap_or(0);
        // A term with an outer variable gets 1 more, which makes its bound strict. A cycle has at
        // most as many entries as Q has rows, so all these together count for less than one unit.
        let unit = defect.size() as i128 + 1;
        let excess = |monomial: &Monomial| {
            unit * (2 * weigh(monomial) - degree)
                + i128::from(
                    monomial
                        .variables()
                        .any(|variable| !inner.contains(&variable)),
                )
        };
        let bounds: Vec<_> = defect
            .matrix
            .support()
            .filter_map(|(row, column, entry)| Some((row, column, entry.keys().map(excess).max()?)))
            .collect();
        let mut degrees = vec![0; defect.size()];
        // Bellman and Ford's method raises the degrees until all bounds hold. If they still change
        // after as many rounds as there are rows, a cycle has a positive excess and there is no
        // solution.
        for _ in 0..=defect.size() {
            control.check()?;
            let before = degrees.clone();
            for &(row, column, excess) in &bounds {
                degrees[column] = degrees[column].max(degrees[row] + excess);
            }
            if degrees == before {
                return Split::new(
                    defect,
                    inner,
                    |row, column, monomial| degrees[row] + excess(monomial) == degrees[column],
                    control,
                )
                .map(Some);
            }
        }
        Ok(None)
    }
}
