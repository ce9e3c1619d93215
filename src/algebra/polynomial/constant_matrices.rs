//! Linear algebra on the value of a matrix at the origin.

use super::matrix::Matrix;
use super::monomial::Monomial;
use crate::algebra::error::Result;
use crate::algebra::linear::combination::Combination;
use crate::algebra::linear::dependence::{Independent, relations};
use crate::algebra::linear::echelon::Echelon;
use crate::algebra::number::coefficient::Number;
use crate::control::Control;

impl Matrix {
    pub fn at_origin(&self) -> Matrix {
        self.map(|entry| entry.filtered(Monomial::is_one))
    }

    /// The columns at the origin.
    pub fn constant_columns(&self) -> Vec<Combination<usize>> {
        let mut columns = vec![Vec::new(); self.columns()];
        self.support().for_each(|(row, column, entry)| {
            columns[column].push((row, entry.coefficient(&Monomial::one())))
        });
        columns.into_iter().map(Combination::from).collect()
    }

    /// A basis of the kernel of the matrix at the origin.
    pub fn constant_kernel(&self, control: &Control) -> Result<Vec<Combination<usize>>> {
        relations(&self.constant_columns(), control)
    }

    /// The first columns that are independent at the origin.
    pub fn independent_columns(&self, control: &Control) -> Result<Vec<usize>> {
        let (mut span, mut independent) = (Echelon::new(), Vec::new());
        for (index, column) in self.constant_columns().into_iter().enumerate() {
            if span.insert(column, control)?.is_some() {
                independent.push(index);
            }
        }
        Ok(independent)
    }

    /// The inverse of a matrix C (1 - N), where C is constant and invertible and N is nilpotent and
    /// vanishes at the origin. It is the finite sum (1 + N + N^2 + ...) C^-1.
    pub fn unipotent_inverse(&self, control: &Control) -> Result<Matrix> {
        let (size, mut span) = (self.rows(), Independent::new());
        for column in self.constant_columns() {
            span.add(&column, control)?;
        }
        // This starts as C^-1, whose columns are the coordinates of the unit vectors in the columns
        // of C.
        let mut inverse = Matrix::zero(size, size);
        for column in 0..size {
            for (row, value) in span
                .coordinates(&Combination::term(column, Number::ONE), control)?
                .unwrap_or_default()
            {
                inverse[(row, column)] = value.into();
            }
        }
        // N = C^-1 (C - self), and its power N^size vanishes.
        let nilpotent = inverse.times(
            &self.at_origin().plus_multiple(&Number::MINUS_ONE, self),
            control,
        )?;
        let mut term = inverse.clone();
        for _ in 1..size {
            term = nilpotent.times(&term, control)?;
            inverse = inverse.plus_multiple(&Number::ONE, &term);
        }
        Ok(inverse)
    }
}
