//! The reduction of one row of a Macaulay matrix by the others, for F4.

use crate::algebra::error::Result;
use crate::algebra::number::coefficient::Number;
use crate::control::Control;

/// A sparse row: its columns in ascending order, and the entries in them.
pub type RowView<'a, E> = (&'a [u32], &'a [E]);
pub type OwnedRow<E> = (Vec<u32>, Vec<E>);

pub fn view<E>((columns, entries): &OwnedRow<E>) -> RowView<'_, E> {
    (columns, entries)
}

/// A dense row under construction. It is all zero between reductions.
pub struct Workspace<S> {
    pub sums: Vec<S>,
    /// One bit for each column whose sum may not be zero.
    marks: Vec<u64>,
}

impl<S: Default + Clone> Workspace<S> {
    pub fn new(width: usize) -> Self {
        Workspace {
            sums: vec![S::default(); width],
            marks: vec![0; width.div_ceil(64)],
        }
    }

    /// The sum in a column, which is marked by this call.
    #[inline]
    pub fn at(&mut self, column: u32) -> &mut S {
        self.marks[column as usize / 64] |= 1 << (column % 64);
        &mut self.sums[column as usize]
    }

    /// Gives the first marked column, and unmarks it. No column before `start` may be marked.
    #[inline]
    pub fn next_from(&mut self, start: u32) -> Option<u32> {
        let word = (start as usize / 64..self.marks.len()).find(|&word| self.marks[word] != 0)?;
        let bit = self.marks[word].trailing_zeros();
        self.marks[word] ^= 1 << bit;
        Some(64 * word as u32 + bit)
    }

    pub fn for_each_marked(&mut self, mut visit: impl FnMut(&mut S)) {
        for (word, mut bits) in self.marks.iter().copied().enumerate() {
            while bits != 0 {
                visit(&mut self.sums[64 * word + bits.trailing_zeros() as usize]);
                bits &= bits - 1;
            }
        }
    }
}

/// The type of the entries of a row. A row matters only up to a factor, which each type fixes in
/// its way: `Number` makes it monic, and `LimbInteger` makes the entries coprime integers.
pub trait RowEntry: Clone + Send + Sync {
    /// An entry of a `Workspace`, to which products are added.
    type Sum: Default + Clone + Send;

    /// The entries of a row, scaled as this type requires.
    fn import(values: Vec<Number>) -> Result<Vec<Self>>;

    /// The entries of the monic multiple of a row.
    fn export(row: &[Self]) -> Vec<Number>;

    /// The remainder of a row, once every column that has a reducer is cleared. The reducer of a
    /// column is a row that starts there.
    fn reduced<'a>(
        row: RowView<'_, Self>,
        reducer: impl Fn(u32) -> Option<RowView<'a, Self>>,
        workspace: &mut Workspace<Self::Sum>,
        control: &Control,
    ) -> Result<OwnedRow<Self>>
    where
        Self: 'a;
}

/// Over any field, rows are monic.
impl RowEntry for Number {
    type Sum = Number;

    fn import(values: Vec<Number>) -> Result<Vec<Number>> {
        match values.first() {
            Some(first) if !first.is_one() => {
                let scale = first.inverse()?;
                Ok(values.iter().map(|value| value * &scale).collect())
            }
            _ => Ok(values),
        }
    }

    fn export(row: &[Number]) -> Vec<Number> {
        row.to_vec()
    }

    fn reduced<'a>(
        (columns, values): RowView<'_, Number>,
        reducer: impl Fn(u32) -> Option<RowView<'a, Number>>,
        workspace: &mut Workspace<Number>,
        control: &Control,
    ) -> Result<OwnedRow<Number>> {
        for (&column, value) in columns.iter().zip(values) {
            *workspace.at(column) = value.clone();
        }
        let (mut remainder, mut work, mut start) = (OwnedRow::default(), 0, 0);
        while let Some(column) = workspace.next_from(start) {
            start = column;
            let value = std::mem::take(&mut workspace.sums[column as usize]);
            if value.is_zero() {
                continue;
            }
            let Some((columns, values)) = reducer(column) else {
                remainder.extend([(column, value)]);
                continue;
            };
            control.check()?;
            let factor = -&value;
            for (&other, value) in columns.iter().zip(values).skip(1) {
                workspace.at(other).add_product(&factor, value);
            }
            work += values.len() as u64;
        }
        control.count_products(work);
        let (remaining_columns, remaining_values) = remainder;
        Ok((remaining_columns, Number::import(remaining_values)?))
    }
}
