//! Removes the trivial summands of a factorization, by Gaussian elimination.
//!
//! An entry that is a nonzero number u, in row r and column c, splits off the factorization u * (W/u).
//! What remains on the other rows is the Schur complement: Q minus column c times row r, over u.

use std::collections::{BTreeMap, BTreeSet};

use crate::algebra::{Matrix, Polynomial};
use crate::brane::error::Result;
use crate::brane::factorization::Factorization;
use crate::control::Control;
use crate::sorting::Sorting;

/// A square matrix that is changed in place, and that can be read by rows and by columns.
struct Elimination<F> {
    rows: Vec<BTreeMap<usize, Polynomial>>,
    /// For each column, the rows of its nonzero entries.
    columns: Vec<BTreeSet<usize>>,
    /// The positions of the numbers that may be pivots.
    units: BTreeSet<(usize, usize)>,
    may_cancel: F,
}

impl<F: Fn(usize, usize) -> bool> Elimination<F> {
    fn take(&mut self, row: usize, column: usize) -> Polynomial {
        self.columns[column].remove(&row);
        self.units.remove(&(row, column));
        self.rows[row].remove(&column).unwrap_or_default()
    }

    /// Fills a position that is empty.
    fn put(&mut self, row: usize, column: usize, entry: Polynomial) {
        if entry.is_zero() {
            return;
        }
        if entry.as_number().is_some() && (self.may_cancel)(row, column) {
            self.units.insert((row, column));
        }
        self.columns[column].insert(row);
        self.rows[row].insert(column, entry);
    }

    fn take_row(&mut self, row: usize) -> Vec<(usize, Polynomial)> {
        let columns: Vec<usize> = self.rows[row].keys().copied().collect();
        let taken = |column| (column, self.take(row, column));
        columns.into_iter().map(taken).collect()
    }

    fn take_column(&mut self, column: usize) -> Vec<(usize, Polynomial)> {
        let rows = self.columns[column].clone();
        let taken = |row| (row, self.take(row, column));
        rows.into_iter().map(taken).collect()
    }

    /// Leaves the Schur complement, with zeros in the rows and columns of both indices of the pivot.
    fn eliminate(&mut self, pivot: (usize, usize), control: &Control) -> Result<()> {
        let (pivot_row, pivot_column) = pivot;
        let unit = self.take(pivot_row, pivot_column).as_number();
        let factor = -&unit.unwrap_or_default().inverse()?;
        self.take_row(pivot_column);
        self.take_column(pivot_row);
        let across = self.take_row(pivot_row);
        for (row, left) in self.take_column(pivot_column) {
            control.check()?;
            let left = left.scaled(&factor);
            for (column, right) in &across {
                let entry = &self.take(row, *column) + &left.times(right, control)?;
                self.put(row, *column, entry);
            }
        }
        Ok(())
    }
}

impl Factorization {
    /// Splits off a trivial summand for every constant entry.
    pub fn minimal(&self, control: &Control) -> Result<Factorization> {
        Ok(self.without_units(|_, _| true, control)?.0)
    }

    /// The same for the constant entries in those rows and columns that `may_cancel` admits. It also
    /// gives the old index of each row that is left.
    pub fn without_units(
        &self,
        may_cancel: impl Fn(usize, usize) -> bool,
        control: &Control,
    ) -> Result<(Factorization, Vec<usize>)> {
        // The order of the pivots fixes the basis of the result. The first is the first in the user's
        // order of rows, and each later one is the first in the order with the even rows first.
        let size = self.size();
        let mut old_index: Vec<usize> = (0..size).collect();
        old_index.order_by_key(|&row| self.parities[row]);
        let mut new_index = vec![0; size];
        for (new, &old) in old_index.iter().enumerate() {
            new_index[old] = new;
        }
        let mut elimination = Elimination {
            rows: vec![BTreeMap::new(); size],
            columns: vec![BTreeSet::new(); size],
            units: BTreeSet::new(),
            may_cancel: |row: usize, column: usize| may_cancel(old_index[row], old_index[column]),
        };
        let mut next_pivot = None;
        for (row, column, entry) in self.matrix.support() {
            elimination.put(new_index[row], new_index[column], entry.clone());
            next_pivot = next_pivot.or(elimination.units.first().copied());
        }

        let mut is_left = vec![true; size];
        while let Some((row, column)) = next_pivot {
            elimination.eliminate((row, column), control)?;
            (is_left[row], is_left[column]) = (false, false);
            next_pivot = elimination.units.first().copied();
        }

        let mut matrix = Matrix::zero(size, size);
        for (row, entries) in elimination.rows.into_iter().enumerate() {
            for (column, entry) in entries {
                matrix[(old_index[row], old_index[column])] = entry;
            }
        }
        let remaining: Vec<usize> = (0..size)
            .filter(|&row| is_left[row])
            .map(|row| old_index[row])
            .collect();
        let reduced = Factorization {
            matrix,
            parities: self.parities.clone(),
            potential: self.potential.clone(),
            equivariance: self.equivariance.clone(),
        };
        Ok((reduced.restricted(remaining.clone()), remaining))
    }
}
