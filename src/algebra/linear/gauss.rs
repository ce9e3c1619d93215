//! Gauss's elimination over any ring, one row at a time, as an LU decomposition.

use crate::algebra::error::Result;
use crate::algebra::ring::axioms::Ring;

/// The nonzero entries of a row, each after its index.
pub type SparseRow<E> = Vec<(usize, E)>;

/// An independent row r of the matrix, with (r - sum of multiples of earlier pivots) * scale = (1,
/// tail). So `multiples` and `scale` give a row of L, and `tail` a row of U.
struct Pivot<E> {
    /// The index of r among all rows that were inserted.
    row: usize,
    multiples: SparseRow<E>,
    scale: E,
    tail: SparseRow<E>,
}

/// The LU decomposition of the first independent rows of a matrix, with pivots in its first
/// independent columns.
pub struct Lu<E> {
    pivots: Vec<Pivot<E>>,
    pivot_of_column: Vec<Option<usize>>,
    /// How many rows were inserted, counting the dependent ones.
    rows: usize,
}

#[inline]
fn add_multiple<R: Ring>(
    ring: &R,
    sums: &mut [R::Sum],
    factor: &R::Element,
    row: &[(usize, R::Element)],
) {
    for (place, value) in row {
        ring.add_product(&mut sums[*place], factor, value);
    }
}

impl<E: Clone + Default + PartialEq> Lu<E> {
    pub fn new(width: usize) -> Self {
        Lu {
            pivots: Vec::new(),
            pivot_of_column: vec![None; width],
            rows: 0,
        }
    }

    pub fn rank(&self) -> usize {
        self.pivots.len()
    }

    pub fn width(&self) -> usize {
        self.pivot_of_column.len()
    }

    pub fn independent_rows(&self) -> impl Iterator<Item = usize> {
        self.pivots.iter().map(|pivot| pivot.row)
    }

    /// The independent row that has its pivot in a column.
    pub fn row_of_column(&self, column: usize) -> Option<usize> {
        Some(self.pivots[self.pivot_of_column[column]?].row)
    }

    /// Clears the pivot columns of a row. Gives the multiple of each pivot that was subtracted, and
    /// the remainder.
    fn reduce<R: Ring<Element = E>>(&self, ring: &R, row: &[(usize, E)]) -> [SparseRow<E>; 2] {
        let mut sums = vec![R::Sum::default(); self.width()];
        add_multiple(ring, &mut sums, &ring.one(), row);
        let (mut multiples, mut remainder) = (Vec::new(), Vec::new());
        for (column, pivot) in self.pivot_of_column.iter().enumerate() {
            let value = ring.total(std::mem::take(&mut sums[column]));
            match *pivot {
                _ if ring.is_zero(&value) => {}
                None => remainder.push((column, value)),
                Some(pivot) => {
                    add_multiple(
                        ring,
                        &mut sums,
                        &ring.negated(&value),
                        &self.pivots[pivot].tail,
                    );
                    multiples.push((pivot, value));
                }
            }
        }
        [multiples, remainder]
    }

    /// The one representative of a row modulo the span that has nothing in the columns with a pivot.
    pub fn remainder<R: Ring<Element = E>>(&self, ring: &R, row: &[(usize, E)]) -> SparseRow<E> {
        let [_, remainder] = self.reduce(ring, row);
        remainder
    }

    /// Adds the next row of the matrix, and tells whether it is independent of the earlier ones.
    pub fn insert<R: Ring<Element = E>>(&mut self, ring: &R, row: &[(usize, E)]) -> Result<bool> {
        let [multiples, mut tail] = self.reduce(ring, row);
        self.rows += 1;
        if tail.is_empty() {
            return Ok(false);
        }
        let (column, leading) = tail.remove(0);
        let scale = ring.inverse(&leading)?;
        for (_, value) in &mut tail {
            *value = ring.times(value, &scale);
        }
        self.pivot_of_column[column] = Some(self.pivots.len());
        self.pivots.push(Pivot {
            row: self.rows - 1,
            multiples,
            scale,
            tail,
        });
        Ok(true)
    }

    /// Frees the memory of the columns without a pivot, which `solve` does not look at. No row may
    /// be added afterwards.
    pub fn drop_dependent_columns(&mut self) {
        for pivot in &mut self.pivots {
            pivot
                .tail
                .retain(|&(column, _)| self.pivot_of_column[column].is_some());
            pivot.tail.shrink_to_fit();
        }
    }

    /// A factor for each independent row, such that their sum agrees with `wanted` in the independent
    /// columns.
    pub fn solve<R: Ring<Element = E>>(&self, ring: &R, wanted: &[(usize, E)]) -> Vec<E> {
        // The multiples are those of the rows of U. Back substitution through L turns them into
        // multiples of the rows of the matrix.
        let [multiples, _] = self.reduce(ring, wanted);
        let mut sums = vec![R::Sum::default(); self.rank()];
        add_multiple(ring, &mut sums, &ring.one(), &multiples);
        let mut factors = vec![E::default(); self.rank()];
        for (index, pivot) in self.pivots.iter().enumerate().rev() {
            let factor = ring.times(&ring.total(std::mem::take(&mut sums[index])), &pivot.scale);
            if !ring.is_zero(&factor) {
                add_multiple(ring, &mut sums, &ring.negated(&factor), &pivot.multiples);
            }
            factors[index] = factor;
        }
        factors
    }

    /// A basis of the vectors that all rows annihilate, one for each column without a pivot. Each ends
    /// with a 1 in that column.
    pub fn null_vectors<R: Ring<Element = E>>(&self, ring: &R) -> impl Iterator<Item = Vec<E>> {
        let free = (0..self.width()).filter(|&column| self.pivot_of_column[column].is_none());
        free.map(|last| {
            let mut vector = vec![E::default(); last];
            vector.push(ring.one());
            for column in (0..last).rev() {
                if let Some(pivot) = self.pivot_of_column[column] {
                    let tail = self.pivots[pivot].tail.iter();
                    let pairs = tail.map_while(|(later, value)| Some((value, vector.get(*later)?)));
                    vector[column] = ring.negated(&ring.dot(pairs));
                }
            }
            vector
        })
    }
}
