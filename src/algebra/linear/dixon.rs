//! Solves large linear systems over the rationals by Dixon's p-adic lifting: one elimination modulo
//! a prime p gives the solution digit by digit in base p, and rational reconstruction turns it into
//! fractions. A solution is returned only after an exact check.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::Zero;

use super::gauss::{Lu, SparseRow};
use crate::algebra::error::{Error, Result};
use crate::algebra::number::chinese_remainders::Reconstruction;
use crate::algebra::number::coefficient::Number;
use crate::algebra::number::ground::GroundField;
use crate::algebra::number::rational::in_lowest_terms;
use crate::algebra::number::size::lcm_of_denominators;
use crate::algebra::ring::prime::Prime;
use crate::algebra::ring::prime_field::PrimeField;
use crate::control::Control;

/// Columns with their nonzero entries, which are rationals or residues.
pub type Row = SparseRow<Number>;

/// A row modulo a prime. It is an error if the prime divides a denominator.
fn residue_row(row: &[(usize, Number)], prime: Prime) -> Result<SparseRow<u64>> {
    let mut residues = Vec::with_capacity(row.len());
    for (column, value) in row {
        let residue = GroundField::Prime(prime).image(value)?.as_residue();
        residues.extend(residue.map(|(value, _)| (*column, value)));
    }
    Ok(residues)
}

/// The LU decomposition of a matrix modulo a prime.
pub struct Elimination {
    prime: Prime,
    lu: Lu<u64>,
}

impl Elimination {
    pub fn new(rows: &[Row], width: usize, prime: Prime, control: &Control) -> Result<Self> {
        let (field, mut lu) = (PrimeField::new(prime), Lu::new(width));
        for row in rows {
            control.check()?;
            lu.insert(&field, &residue_row(row, prime)?)?;
        }
        lu.drop_dependent_columns();
        Ok(Elimination { prime, lu })
    }

    fn is_independent(&self, column: usize) -> bool {
        self.lu.row_of_column(column).is_some()
    }

    /// The decomposition of a matrix of known rank, modulo a prime that is very likely lucky.
    /// Modulo an unlucky one the rank falls, or a pivot comes later. So a prime must reach the
    /// rank, and two primes must agree on the earliest pivots.
    pub fn of_rank(
        rows: &[Row],
        (width, rank): (usize, usize),
        mut primes: impl Iterator<Item = Prime>,
        control: &Control,
    ) -> Result<Self> {
        let mut best: Option<Elimination> = None;
        while let (Some(first), Some(second)) = (primes.next(), primes.next()) {
            let modulo = |prime| Elimination::new(rows, width, prime, control);
            let (first, second) = rayon::join(|| modulo(first), || modulo(second));
            for found in [first, second] {
                let found = match found {
                    Ok(found) if found.lu.rank() == rank => found,
                    Ok(_) | Err(Error::DivisionByCharacteristic(_)) => continue,
                    Err(error) => return Err(error),
                };
                match best
                    .as_ref()
                    .map(|best| found.profile().cmp(&best.profile()))
                {
                    Some(Ordering::Equal) => return Ok(found),
                    Some(Ordering::Greater) => {}
                    _ => best = Some(found),
                }
            }
        }
        unreachable!("the primes do not end")
    }

    /// The rank profile: the independent rows and the independent columns, in order.
    pub fn profile(&self) -> [Vec<usize>; 2] {
        let columns = (0..self.lu.width()).filter(|&column| self.is_independent(column));
        [self.lu.independent_rows().collect(), columns.collect()]
    }

    /// The solution modulo the prime, as a factor for each independent row.
    fn solve_modulo(&self, wanted: &[Number]) -> Result<Vec<u64>> {
        let entries: Row = wanted.iter().cloned().enumerate().collect();
        let residues = residue_row(&entries, self.prime)?;
        Ok(self.lu.solve(&PrimeField::new(self.prime), &residues))
    }

    /// Subtracts a combination of the independent rows, at the independent columns.
    fn subtract(&self, sum: &mut [Number], rows: &[Row], factors: impl Iterator<Item = Number>) {
        let terms = self.lu.independent_rows().zip(factors);
        for (row, factor) in terms.filter(|(_, factor)| !factor.is_zero()) {
            let factor = -&factor;
            for (column, value) in &rows[row] {
                if self.is_independent(*column) {
                    sum[*column] += &(&factor * value);
                }
            }
        }
    }

    /// The combination of the independent rows that agrees with `wanted` at the independent columns.
    /// `rows` must be the matrix that was decomposed. If its entries are residues, they must be
    /// modulo the prime of the decomposition, and nothing is lifted.
    pub fn solve(
        &self,
        rows: &[Row],
        wanted: &[(usize, Number)],
        control: &Control,
    ) -> Result<Row> {
        let wanted = wanted
            .iter()
            .filter(|(column, _)| self.is_independent(*column));
        let scale = lcm_of_denominators(wanted.clone().map(|(_, value)| value));
        let mut scaled_wanted = vec![Number::ZERO; self.lu.width()];
        for (column, value) in wanted {
            scaled_wanted[*column] = value * &scale.clone().into();
        }
        let is_modular = self
            .lu
            .independent_rows()
            .any(|row| rows[row][0].1.as_residue().is_some());
        let factors: Vec<Number> = if is_modular {
            let residue = |value| Number::residue(value, self.prime);
            self.solve_modulo(&scaled_wanted)?
                .into_iter()
                .map(residue)
                .collect()
        } else {
            let (numerators, denominator) = self.lifted(rows, &scaled_wanted, control)?;
            let denominator = denominator * scale;
            numerators
                .iter()
                .map(|numerator| in_lowest_terms(numerator, &denominator).into())
                .collect()
        };
        let entries = self.lu.independent_rows().zip(factors);
        Ok(entries.filter(|(_, factor)| !factor.is_zero()).collect())
    }

    /// The solution over the rationals, as numerators and their common denominator. After k steps,
    /// wanted = values * rows + p^k residual.
    fn lifted(
        &self,
        rows: &[Row],
        wanted: &[Number],
        control: &Control,
    ) -> Result<(Vec<BigInt>, BigInt)> {
        let (mut residual, mut modulus) = (wanted.to_vec(), BigInt::from(1));
        let mut values = vec![BigInt::zero(); self.lu.rank()];
        let (over_prime, mut next_trial) = (Number::ratio(1, self.prime.0 as i64), 1);
        for step in 1u64.. {
            control.check()?;
            let digits = self.solve_modulo(&residual)?;
            self.subtract(
                &mut residual,
                rows,
                digits.iter().map(|&digit| (digit as i64).into()),
            );
            residual
                .iter_mut()
                .for_each(|value| *value = &*value * &over_prime);
            for (value, digit) in values.iter_mut().zip(digits) {
                *value += &modulus * digit;
            }
            modulus *= self.prime.0;
            if step < next_trial {
                continue;
            }
            // A reconstruction costs more than a digit. Trying at geometrically growing steps
            // computes at most about a quarter more digits than are needed.
            next_trial = step + 1 + step / 4;
            if let Some((numerators, denominator)) = Reconstruction::new(&modulus).of_all(&values) {
                let scale = Number::from(denominator.clone());
                let mut error: Vec<Number> = wanted.iter().map(|value| value * &scale).collect();
                self.subtract(
                    &mut error,
                    rows,
                    numerators.iter().cloned().map(Number::from),
                );
                if error.iter().all(Number::is_zero) {
                    return Ok((numerators, denominator));
                }
            }
        }
        unreachable!("the digits do not end")
    }
}

/// Modulo 7 the rank falls, and modulo 11 the second pivot moves to the last column.
#[cfg(test)]
#[test]
fn unlucky_primes_are_passed_over() {
    let row =
        |entries: [i64; 3]| -> Row { entries.map(Number::from).into_iter().enumerate().collect() };
    let (rows, control) = ([row([1, 1, 0]), row([1, 78, 7])], Control::default());
    let primes = [7, 11, 13, 17].map(Prime).into_iter();
    let elimination = Elimination::of_rank(&rows, (3, 2), primes, &control).unwrap();
    assert_eq!(elimination.profile(), [[0, 1], [0, 1]]);
    let solution = elimination.solve(&rows, &row([0, 1, 5]), &control).unwrap();
    assert_eq!(
        solution,
        [(0, Number::ratio(-1, 77)), (1, Number::ratio(1, 77))]
    );
}
