//! Matrices of polynomials. Only the entries that were set are stored, so a state of a large direct
//! sum stays small.

use std::collections::BTreeMap;
use std::ops::{Index, IndexMut};

use super::sparse::Polynomial;
use crate::algebra::error::Result;
use crate::algebra::linear::combination::Accumulator;
use crate::algebra::number::coefficient::Number;
use crate::algebra::variable::Variable;
use crate::control::Control;
use crate::limits;

#[derive(Clone, Debug)]
pub struct Matrix {
    rows: usize,
    columns: usize,
    /// Writing through an index can leave a zero here, so all reading goes through `support`.
    entries: BTreeMap<(usize, usize), Polynomial>,
}

static ZERO: Polynomial = Polynomial::ZERO;

impl PartialEq for Matrix {
    fn eq(&self, other: &Matrix) -> bool {
        self.shape() == other.shape() && self.support().eq(other.support())
    }
}

impl Matrix {
    fn from_entries(
        (rows, columns): (usize, usize),
        entries: impl Iterator<Item = ((usize, usize), Polynomial)>,
    ) -> Matrix {
        Matrix {
            rows,
            columns,
            entries: entries.filter(|(_, entry)| !entry.is_zero()).collect(),
        }
    }

    pub fn from_fn(
        rows: usize,
        columns: usize,
        mut entry: impl FnMut(usize, usize) -> Polynomial,
    ) -> Matrix {
        let places = (0..rows * columns).map(|index| (index / columns, index % columns));
        Matrix::from_entries(
            (rows, columns),
            places.map(|(row, column)| ((row, column), entry(row, column))),
        )
    }

    pub fn zero(rows: usize, columns: usize) -> Matrix {
        Matrix {
            rows,
            columns,
            entries: BTreeMap::new(),
        }
    }

    /// A multiple of the identity.
    pub fn scalar(size: usize, value: &Polynomial) -> Matrix {
        Matrix::from_entries(
            (size, size),
            (0..size).map(|index| ((index, index), value.clone())),
        )
    }

    /// The matrix of the second derivatives.
    pub fn hessian(polynomial: &Polynomial, variables: &[Variable]) -> Matrix {
        let gradient: Vec<Polynomial> = variables
            .iter()
            .map(|&variable| polynomial.derivative(variable))
            .collect();
        Matrix::from_fn(variables.len(), variables.len(), |row, column| {
            gradient[row].derivative(variables[column])
        })
    }

    /// The matrix [[a, b], [c, d]] of blocks that fit.
    pub fn from_blocks([[a, b], [c, d]]: [[&Matrix; 2]; 2]) -> Matrix {
        let corners = [
            (a, 0, 0),
            (b, 0, a.columns),
            (c, a.rows, 0),
            (d, a.rows, a.columns),
        ];
        let entries = corners.into_iter().flat_map(|(block, top, left)| {
            block
                .support()
                .map(move |(row, column, entry)| ((top + row, left + column), entry.clone()))
        });
        Matrix::from_entries((a.rows + d.rows, a.columns + d.columns), entries)
    }

    /// Copies the nonzero entries of a block, whose first entry goes to the given row and column.
    pub fn set_block(&mut self, (top, left): (usize, usize), block: &Matrix) {
        for (row, column, entry) in block.support() {
            self[(top + row, left + column)] = entry.clone();
        }
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn columns(&self) -> usize {
        self.columns
    }

    pub fn shape(&self) -> (usize, usize) {
        (self.rows, self.columns)
    }

    /// Whether the matrix has no rows or no columns.
    pub fn is_empty(&self) -> bool {
        self.rows * self.columns == 0
    }

    pub fn row(&self, row: usize) -> impl Iterator<Item = &Polynomial> {
        (0..self.columns).map(move |column| &self[(row, column)])
    }

    /// All entries, row by row.
    pub fn entries(&self) -> impl Iterator<Item = &Polynomial> {
        (0..self.rows).flat_map(|row| self.row(row))
    }

    /// The nonzero entries with their rows and columns, row by row.
    pub fn support(&self) -> impl Iterator<Item = (usize, usize, &Polynomial)> {
        let nonzero = self.entries.iter().filter(|(_, entry)| !entry.is_zero());
        nonzero.map(|(&(row, column), entry)| (row, column, entry))
    }

    pub fn nonzero(&self) -> impl Iterator<Item = &Polynomial> {
        self.support().map(|(_, _, entry)| entry)
    }

    fn support_of_row(&self, row: usize) -> impl Iterator<Item = (usize, &Polynomial)> {
        let nonzero = self
            .entries
            .range((row, 0)..(row + 1, 0))
            .filter(|(_, entry)| !entry.is_zero());
        nonzero.map(|(&(_, column), entry)| (column, entry))
    }

    pub fn variables(&self) -> impl Iterator<Item = Variable> + '_ {
        self.nonzero().flat_map(Polynomial::variables)
    }

    pub fn is_zero(&self) -> bool {
        self.support().next().is_none()
    }

    /// The sum of `Polynomial::size` over the entries.
    pub fn size(&self) -> u64 {
        self.nonzero().map(Polynomial::size).sum()
    }

    /// Applies a map to every entry. The map must send zero to zero.
    pub fn map(&self, mut map: impl FnMut(&Polynomial) -> Polynomial) -> Matrix {
        Matrix::from_entries(
            self.shape(),
            self.support()
                .map(|(row, column, entry)| ((row, column), map(entry))),
        )
    }

    pub fn try_map<E>(
        &self,
        mut map: impl FnMut(&Polynomial) -> std::result::Result<Polynomial, E>,
    ) -> std::result::Result<Matrix, E> {
        let images = self
            .support()
            .map(|(row, column, entry)| Ok(((row, column), map(entry)?)));
        Ok(Matrix::from_entries(
            self.shape(),
            images
                .collect::<std::result::Result<Vec<_>, E>>()?
                .into_iter(),
        ))
    }

    /// The submatrix of these rows and columns, in the given order. Neither list may have repeats.
    pub fn select(&self, rows: &[usize], columns: &[usize]) -> Matrix {
        let mut places = vec![None; self.columns];
        columns
            .iter()
            .enumerate()
            .for_each(|(place, &column)| places[column] = Some(place));
        let places = &places;
        let entries = rows.iter().enumerate().flat_map(|(place, &row)| {
            self.support_of_row(row)
                .filter_map(move |(column, entry)| Some(((place, places[column]?), entry.clone())))
        });
        Matrix::from_entries((rows.len(), columns.len()), entries)
    }

    pub fn transpose(&self) -> Matrix {
        Matrix::from_entries(
            (self.columns, self.rows),
            self.support()
                .map(|(row, column, entry)| ((column, row), entry.clone())),
        )
    }

    pub fn negated(&self) -> Matrix {
        self.map(|entry| -entry)
    }

    pub fn trace(&self) -> Polynomial {
        (0..self.rows)
            .flat_map(|index| self[(index, index)].iter().cloned())
            .collect()
    }

    /// `self + factor * other`, for equal shapes.
    pub fn plus_multiple(&self, factor: &Number, other: &Matrix) -> Matrix {
        let mut sum = self.clone();
        for (row, column, entry) in other.support() {
            sum[(row, column)] = self[(row, column)].plus_multiple(factor, entry);
        }
        sum
    }

    pub fn scaled(&self, factor: &Polynomial, control: &Control) -> Result<Matrix> {
        limits::EXPANSION.admit(self.size().saturating_mul(factor.size()))?;
        self.try_map(|entry| entry.times(factor, control))
    }

    /// The product, for shapes that fit.
    pub fn times(&self, other: &Matrix, control: &Control) -> Result<Matrix> {
        // Each entry in row k of `other` meets all of column k of this matrix, which gives the
        // work.
        let mut left_sizes = vec![0; self.columns];
        self.support()
            .for_each(|(_, column, entry)| left_sizes[column] += entry.size());
        let work = other
            .support()
            .map(|(row, _, entry)| entry.size().saturating_mul(left_sizes[row]));
        limits::EXPANSION.admit(work.fold(0, u64::saturating_add))?;
        let mut sums = BTreeMap::<(usize, usize), Accumulator<_>>::new();
        let mut entries = Vec::new();
        for row in 0..self.rows {
            for (inner, left) in self.support_of_row(row) {
                for (column, right) in other.support_of_row(inner) {
                    left.multiply_into(right, sums.entry((row, column)).or_default(), control)?;
                }
            }
            entries.extend(
                std::mem::take(&mut sums)
                    .into_iter()
                    .map(|(place, sum)| (place, sum.finish())),
            );
        }
        Ok(Matrix::from_entries(
            (self.rows, other.columns),
            entries.into_iter(),
        ))
    }

    pub fn power(&self, exponent: u64, control: &Control) -> Result<Matrix> {
        let mut result = Matrix::scalar(self.rows, &Polynomial::one());
        for bit in (0..64 - exponent.leading_zeros()).rev() {
            result = result.times(&result, control)?;
            if exponent >> bit & 1 == 1 {
                result = result.times(self, control)?;
            }
        }
        Ok(result)
    }

    /// The Kronecker product, whose block (i, j) is the entry (i, j) of this matrix times `other`.
    pub fn kronecker(&self, other: &Matrix, control: &Control) -> Result<Matrix> {
        limits::EXPANSION.admit(self.size().saturating_mul(other.size()))?;
        let mut product = Matrix::zero(self.rows * other.rows, self.columns * other.columns);
        let inner: Vec<_> = other.support().collect();
        for (i, j, left) in self.support() {
            for &(k, l, right) in &inner {
                product[(i * other.rows + k, j * other.columns + l)] =
                    left.times(right, control)?;
            }
        }
        Ok(product)
    }

    /// The determinant through an order in the parameters, from the minors of the first rows. It
    /// never divides, and suits matrices of at most 64 rows that are small or sparse.
    pub fn determinant_by_minors(
        &self,
        order: Option<u32>,
        control: &Control,
    ) -> Result<Polynomial> {
        // The key of a minor has one bit for each of its columns.
        let mut minors = std::collections::BTreeMap::from([(0u64, Polynomial::one())]);
        for row in 0..self.rows {
            for (columns, minor) in std::mem::take(&mut minors) {
                for column in (0..self.columns).filter(|column| columns >> column & 1 == 0) {
                    let product = minor.times_through(&self[(row, column)], order, control)?;
                    if !product.is_zero() {
                        // The sign counts the columns of the minor that lie to the right of the new
                        // one.
                        let sum = minors.entry(columns | 1 << column).or_default();
                        *sum = sum.plus_multiple(
                            &Number::sign((columns >> column).count_ones() % 2 == 1),
                            &product,
                        );
                    }
                }
            }
        }
        Ok(minors.into_values().next().unwrap_or_default())
    }

    /// The determinant of a square matrix.
    pub fn determinant(&self, control: &Control) -> Result<Polynomial> {
        let stops_without_pivot = true;
        let (rank, minor) = self.bareiss(stops_without_pivot, control)?;
        Ok(if rank == self.rows {
            minor
        } else {
            Polynomial::zero()
        })
    }

    pub fn rank(&self, control: &Control) -> Result<usize> {
        let stops_without_pivot = false;
        let (rank, _) = self.bareiss(stops_without_pivot, control)?;
        Ok(rank)
    }

    /// The number of pivots and their minor, by Bareiss's fraction-free elimination. With
    /// `stops_without_pivot` it ends at the first column that has none, where a determinant is
    /// known to vanish.
    fn bareiss(&self, stops_without_pivot: bool, control: &Control) -> Result<(usize, Polynomial)> {
        let mut rows: Vec<Vec<Polynomial>> = (0..self.rows)
            .map(|row| self.row(row).cloned().collect())
            .collect();
        let (mut previous_pivot, mut negative, mut work) = (Polynomial::one(), false, 0u64);
        for column in 0..self.columns {
            let candidates = (0..rows.len()).filter(|&row| !rows[row][column].is_zero());
            let Some(chosen) = candidates.min_by_key(|&row| rows[row][column].len()) else {
                if stops_without_pivot {
                    break;
                }
                continue;
            };
            // Moving the chosen row to the top passes `chosen` other rows.
            negative ^= chosen % 2 == 1;
            let pivot = rows.remove(chosen);
            let size = |entries: &[Polynomial]| entries.iter().map(Polynomial::size).sum::<u64>();
            for row in &rows {
                work += size(&row[column + 1..]) * pivot[column].size()
                    + row[column].size() * size(&pivot[column + 1..]);
                limits::EXPANSION.admit(work)?;
            }
            for row in &mut rows {
                control.check()?;
                let factor = -&row[column];
                for later in column + 1..self.columns {
                    if row[later].is_zero() && (factor.is_zero() || pivot[later].is_zero()) {
                        continue;
                    }
                    // With the pivot a_pc, the entry a_ij becomes (a_ij a_pc - a_ic a_pj) over the
                    // previous pivot.
                    let minor = &row[later].times(&pivot[column], control)?
                        + &factor.times(&pivot[later], control)?;
                    row[later] = minor
                        .exact_quotient(&previous_pivot, control)?
                        .expect("Sylvester's identity");
                }
            }
            previous_pivot = pivot[column].clone();
        }
        Ok((
            self.rows - rows.len(),
            previous_pivot.scaled(&Number::sign(negative)),
        ))
    }
}

impl Index<(usize, usize)> for Matrix {
    type Output = Polynomial;
    fn index(&self, place: (usize, usize)) -> &Polynomial {
        debug_assert!(place.0 < self.rows && place.1 < self.columns);
        self.entries.get(&place).unwrap_or(&ZERO)
    }
}

impl IndexMut<(usize, usize)> for Matrix {
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut Polynomial {
        assert!(row < self.rows && column < self.columns);
        self.entries.entry((row, column)).or_default()
    }
}
