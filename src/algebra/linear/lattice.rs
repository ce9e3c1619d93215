//! Classes of integer vectors modulo a lattice, by an echelon form over the integers like
//! Hermite's.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

/// A sublattice of Z^n, by an echelon basis. Entry k is the basis vector whose first nonzero entry
/// is in column k, if there is one.
pub struct Lattice(Vec<Option<Vec<BigInt>>>);

/// Subtracts the multiple of `pivot` that leaves in `column` the remainder of a floor division.
fn reduce_by(row: &mut [BigInt], pivot: &[BigInt], column: usize) {
    let factor = row[column].div_floor(&pivot[column]);
    if factor.is_zero() {
        return;
    }
    for (entry, pivot_entry) in row.iter_mut().zip(pivot) {
        if !pivot_entry.is_zero() {
            *entry -= &factor * pivot_entry;
        }
    }
}

impl Lattice {
    pub fn spanned_by(vectors: impl Iterator<Item = Vec<i64>>, dimension: usize) -> Lattice {
        let mut pivots: Vec<Option<Vec<BigInt>>> = vec![None; dimension];
        for vector in vectors {
            let mut row: Vec<BigInt> = vector.into_iter().map(BigInt::from).collect();
            for (column, pivot) in pivots.iter_mut().enumerate() {
                // Euclid's algorithm, on whole rows: the row becomes the pivot, and the earlier pivot
                // is reduced by it.
                while !row[column].is_zero() {
                    let earlier = pivot.replace(row);
                    row = earlier.unwrap_or(vec![BigInt::ZERO; dimension]);
                    if let Some(pivot) = &*pivot {
                        reduce_by(&mut row, pivot, column);
                    }
                }
            }
        }
        Lattice(pivots)
    }

    /// The canonical representative of a vector modulo the lattice.
    pub fn class(&self, vector: impl Iterator<Item = i64>) -> Vec<BigInt> {
        let mut row: Vec<BigInt> = vector.map(BigInt::from).collect();
        for (column, pivot) in self.0.iter().enumerate() {
            if let Some(pivot) = pivot {
                reduce_by(&mut row, pivot, column);
            }
        }
        row
    }
}
