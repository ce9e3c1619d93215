//! Small matrices and short power series of balls. A matrix is the list of its rows.

use crate::algebra::Ball;

pub type Rows = Vec<Vec<Ball>>;

pub fn identity(size: usize) -> Rows {
    let row = |row| {
        (0..size)
            .map(|column| Ball::exact(u8::from(row == column)))
            .collect()
    };
    (0..size).map(row).collect()
}

pub fn dot<'a>(pairs: impl Iterator<Item = (&'a Ball, &'a Ball)>, bits: u64) -> Ball {
    let mut sum = Ball::exact(0);
    pairs.for_each(|(left, right)| sum += &(left * right));
    sum.rounded(bits)
}

pub fn product(left: &[Vec<Ball>], right: &[Vec<Ball>], bits: u64) -> Rows {
    let entry = |row: &[Ball], column: usize| {
        dot(row.iter().zip(right.iter().map(|row| &row[column])), bits)
    };
    let row = |row: &Vec<Ball>| {
        (0..right[0].len())
            .map(|column| entry(row, column))
            .collect()
    };
    left.iter().map(row).collect()
}

/// The X with X `basis` = `rows`, by Gauss-Jordan elimination on the columns. `None` if the balls are too
/// wide to show that the basis is one.
pub fn in_basis(rows: &[Vec<Ball>], basis: &[Vec<Ball>], bits: u64) -> Option<Rows> {
    let size = basis.len();
    let mut all = [basis, rows].concat();
    for index in 0..size {
        let pivots = (index..size).filter_map(|column| Some((column, all[index][column].least()?)));
        let (column, _) = pivots.max_by(|a, b| a.1.total_cmp(&b.1))?;
        all.iter_mut().for_each(|row| row.swap(index, column));
        let pivot_row = all[index].clone();
        for row in &mut all[index + 1..] {
            let factor = row[index].quotient(&pivot_row[index], bits)?;
            for (entry, above) in row.iter_mut().zip(&pivot_row) {
                *entry = (&*entry - &(&factor * above)).rounded(bits);
            }
            row[index] = factor;
        }
    }
    Some(all.split_off(size))
}

/// The product of two power series of one length, to that length.
pub fn series_product(left: &[Ball], right: &[Ball], bits: u64) -> Vec<Ball> {
    let term = |power: usize| {
        dot(
            left[..=power].iter().zip(right[..=power].iter().rev()),
            bits,
        )
    };
    (0..left.len()).map(term).collect()
}

/// The coefficients of p(x + shift) in place of those of p(x), by Horner's rule.
pub fn taylor_shift(polynomial: &mut [Ball], shift: &Ball, bits: u64) {
    for first in 0..polynomial.len() {
        for power in (first..polynomial.len() - 1).rev() {
            polynomial[power] =
                (&polynomial[power] + &(shift * &polynomial[power + 1])).rounded(bits);
        }
    }
}
