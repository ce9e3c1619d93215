//! Gaussian elimination on sparse vectors whose keys need not be known beforehand.

use std::collections::BTreeMap;

use super::combination::Combination;
use crate::algebra::error::Result;
use crate::algebra::number::coefficient::Number;
use crate::control::Control;
use crate::sorting::Sorting;

/// An echelon basis of a span. The smallest key of a row is its pivot, with coefficient one.
#[derive(Clone, Debug)]
pub struct Echelon<K>(BTreeMap<K, Combination<K>>);

impl<K: Ord + Clone + Send> Echelon<K> {
    pub fn new() -> Self {
        Echelon(BTreeMap::new())
    }

    pub fn of(rows: impl IntoIterator<Item = Combination<K>>, control: &Control) -> Result<Self> {
        let mut echelon = Echelon::new();
        for row in rows {
            echelon.insert(row, control)?;
        }
        Ok(echelon)
    }

    pub fn rank(&self) -> usize {
        self.0.len()
    }

    /// The one representative modulo the span that has no pivot among its keys.
    pub fn reduce(&self, vector: Combination<K>, control: &Control) -> Result<Combination<K>> {
        let mut pending: BTreeMap<K, Number> = vector.into_iter().collect();
        let mut remainder = Vec::new();
        while let Some((key, coefficient)) = pending.pop_first() {
            control.check()?;
            match self.0.get(&key) {
                _ if coefficient.is_zero() => {}
                Some(row) => {
                    let factor = -&coefficient;
                    for (other, value) in &row[1..] {
                        *pending.entry(other.clone()).or_default() += &(value * &factor);
                    }
                }
                None => remainder.push((key, coefficient)),
            }
        }
        Ok(remainder.into())
    }

    /// Adds a vector to the span. Returns the new pivot, or `None` if it was already in the span.
    pub fn insert(&mut self, vector: Combination<K>, control: &Control) -> Result<Option<K>> {
        let row = self.reduce(vector, control)?.monic()?;
        let pivot = row.first().map(|(key, _)| key.clone());
        if let Some(pivot) = &pivot {
            self.0.insert(pivot.clone(), row);
        }
        Ok(pivot)
    }

    /// The vector that all rows annihilate, with 1 at the key `free` and 0 at the other keys that
    /// are no pivots.
    pub fn null_vector(&self, free: K) -> Combination<K> {
        let mut values = BTreeMap::from([(free, Number::ONE)]);
        for (pivot, row) in self.0.iter().rev() {
            let sum: Number = row[1..]
                .iter()
                .filter_map(|(key, value)| Some(value * values.get(key)?))
                .sum();
            values.insert(pivot.clone(), -&sum);
        }
        values.into_iter().collect()
    }
}

/// The key of the constant term in an equation.
pub const CONSTANT: usize = usize::MAX;

/// A solution of `equation = 0` for all equations, with the free unknowns at zero, if there is one.
pub fn solve(
    mut equations: Vec<Combination<usize>>,
    control: &Control,
) -> Result<Option<Combination<usize>>> {
    // Short rows first keeps the fill-in low. The solution does not depend on the order of the
    // rows.
    equations.order_by_key(|equation| equation.len());
    let mut echelon = Echelon::new();
    for equation in equations {
        if echelon.insert(equation, control)? == Some(CONSTANT) {
            return Ok(None);
        }
    }
    Ok(Some(
        echelon
            .null_vector(CONSTANT)
            .filtered(|&key| key != CONSTANT),
    ))
}

pub fn dot<K: Ord + Clone>(left: &Combination<K>, right: &Combination<K>) -> Number {
    left.iter()
        .map(|(key, value)| value * &right.coefficient(key))
        .sum()
}
