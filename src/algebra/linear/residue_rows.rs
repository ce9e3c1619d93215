//! Sparse row reduction modulo a prime, in machine words.

use crate::algebra::ring::prime::Prime;

/// Columns with their nonzero residues.
pub type ResidueRow = Vec<(usize, u64)>;

/// Below this a product of two residues leaves room in a word, so sums are reduced only when read.
const SMALL_PRIME: u64 = 1 << 31;

/// The columns from `width` on are labels: they are carried along, and hold no pivot.
pub struct ResidueEchelon {
    prime: Prime,
    /// For each column that has a pivot, what follows the 1 in its row.
    tails: Vec<Option<ResidueRow>>,
    /// The row that is being reduced. It is zero between calls.
    sum: Vec<u64>,
}

impl ResidueEchelon {
    pub fn new(prime: Prime, width: usize, labels: usize) -> Self {
        ResidueEchelon {
            prime,
            tails: vec![None; width],
            sum: vec![0; width + labels],
        }
    }

    pub fn has_pivot(&self, column: usize) -> bool {
        self.tails[column].is_some()
    }

    /// A row that depends on the earlier ones is not kept, and gives what is left of the labels.
    pub fn insert(&mut self, row: &[(usize, u64)]) -> Option<ResidueRow> {
        let (prime, width) = (self.prime, self.tails.len());
        for &(column, value) in row {
            self.sum[column] = prime.plus(self.sum[column], value);
        }
        let mut remainder = ResidueRow::new();
        for column in 0..self.sum.len() {
            if self.sum[column] == 0 {
                continue;
            }
            let value = std::mem::take(&mut self.sum[column]) % prime.0;
            match self.tails.get(column) {
                _ if value == 0 => {}
                Some(Some(tail)) => add_multiple(&mut self.sum, prime.negated(value), tail, prime),
                _ => remainder.push((column, value)),
            }
        }
        let Some(&(pivot, leading)) = remainder.first().filter(|first| first.0 < width) else {
            return Some(remainder);
        };
        let scale = prime.inverse(leading);
        let tail = remainder[1..]
            .iter()
            .map(|&(column, value)| (column, prime.times(value, scale)));
        self.tails[pivot] = Some(tail.collect());
        None
    }
}

/// The entries of the sum are left unreduced if the prime is small.
#[inline]
pub fn add_multiple(sum: &mut [u64], factor: u64, row: &[(usize, u64)], prime: Prime) {
    if prime.0 >= SMALL_PRIME {
        for &(column, value) in row {
            sum[column] = prime.plus(sum[column], prime.times(factor, value));
        }
        return;
    }
    // Every entry stays below p^2, which is less than 2^62.
    let square = prime.0 * prime.0;
    for &(column, value) in row {
        let total = sum[column] + factor * value;
        sum[column] = total.checked_sub(square).unwrap_or(total);
    }
}
