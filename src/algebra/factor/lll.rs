//! The lattice reduction of Lenstra, Lenstra and Lovasz, in integers alone.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

use crate::algebra::error::Result;
use crate::control::Control;

/// Independent rows with their Gram-Schmidt data, cleared of denominators.
struct Basis {
    rows: Vec<Vec<BigInt>>,
    /// The Gram determinants of the first 0, 1, 2, ... rows.
    gram_determinants: Vec<BigInt>,
    /// For j < k, `projections[k][j]` is the Gram-Schmidt coefficient mu_kj times
    /// `gram_determinants[j + 1]`, which makes it an integer.
    projections: Vec<Vec<BigInt>>,
}

impl Basis {
    /// Computes the Gram-Schmidt data of the first row that has none yet.
    fn orthogonalize_next(&mut self) {
        let (k, mut new_projections) = (self.projections.len(), Vec::<BigInt>::new());
        // With d_i = `gram_determinants[i]` and l = `projections`, the scalar product of the rows k
        // and j goes through u -> (d_(i+1) u - l_ki l_ji)/d_i for all i < j. Each division is
        // exact. The result is l_kj, or d_(k+1) for j = k.
        for j in 0..=k {
            let mut value: BigInt = self.rows[k]
                .iter()
                .zip(&self.rows[j])
                .map(|(a, b)| a * b)
                .sum();
            let others = if j == k {
                &new_projections
            } else {
                &self.projections[j]
            };
            for (i, (projection, other)) in new_projections.iter().zip(others).enumerate() {
                value = (&self.gram_determinants[i + 1] * value - projection * other)
                    / &self.gram_determinants[i];
            }
            new_projections.push(value);
        }
        self.gram_determinants.extend(new_projections.pop());
        self.projections.push(new_projections);
    }

    /// Subtracts the nearest multiple of row j from row k.
    fn size_reduce(&mut self, k: usize, j: usize) {
        let determinant = &self.gram_determinants[j + 1];
        // The lengths alone often show that |mu_kj| < 1/2. Otherwise the factor is floor(mu_kj +
        // 1/2).
        if self.projections[k][j].bits() + 1 < determinant.bits() {
            return;
        }
        let factor = (&self.projections[k][j] * 2u8 + determinant).div_floor(&(determinant * 2u8));
        if factor.is_zero() {
            return;
        }
        self.projections[k][j] -= &factor * determinant;
        for table in [&mut self.rows, &mut self.projections] {
            let (earlier, later) = table.split_at_mut(k);
            later[0]
                .iter_mut()
                .zip(&earlier[j])
                .for_each(|(value, other)| *value -= &factor * other);
        }
    }

    /// Exchanges the rows k - 1 and k if Lovasz's condition fails, that is, if the exchange shrinks
    /// the Gram determinant of the first k rows to less than 3/4 of its value. Returns whether it
    /// did.
    fn exchange(&mut self, k: usize) -> bool {
        let lambda = self.projections[k][k - 1].clone();
        // The Gram determinant that the first k rows would have after the exchange.
        let determinant = (&self.gram_determinants[k - 1] * &self.gram_determinants[k + 1]
            + &lambda * &lambda)
            / &self.gram_determinants[k];
        if &determinant * 4u8 >= &self.gram_determinants[k] * 3u8 {
            return false;
        }
        self.rows.swap(k - 1, k);
        let (earlier, later) = self.projections.split_at_mut(k);
        earlier[k - 1].swap_with_slice(&mut later[0][..k - 1]);
        for row in &mut later[1..] {
            let old = std::mem::take(&mut row[k]);
            row[k] = (&self.gram_determinants[k + 1] * &row[k - 1] - &lambda * &old)
                / &self.gram_determinants[k];
            row[k - 1] = (&determinant * old + &lambda * &row[k]) / &self.gram_determinants[k + 1];
        }
        self.gram_determinants[k] = determinant;
        true
    }
}

/// A reduced basis of a sublattice that holds every vector whose squared length is at most `bound`.
pub fn short_rows(
    rows: Vec<Vec<BigInt>>,
    bound: &BigInt,
    control: &Control,
) -> Result<Vec<Vec<BigInt>>> {
    let mut basis = Basis {
        rows,
        gram_determinants: vec![1.into()],
        projections: Vec::new(),
    };
    basis.orthogonalize_next();
    let mut k = 1;
    while k < basis.rows.len() {
        control.check()?;
        if k == basis.projections.len() {
            basis.orthogonalize_next();
        }
        basis.size_reduce(k, k - 1);
        if basis.exchange(k) {
            k = (k - 1).max(1);
        } else {
            (0..k - 1).rev().for_each(|j| basis.size_reduce(k, j));
            k += 1;
        }
    }
    // A vector that needs the last row is at least as long as the part of that row that is
    // orthogonal to the others.
    while basis.rows.len() > 1
        && basis.gram_determinants[basis.rows.len()]
            > bound * &basis.gram_determinants[basis.rows.len() - 1]
    {
        basis.rows.pop();
    }
    Ok(basis.rows)
}
