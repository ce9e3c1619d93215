//! Dense polynomials in two variables, x and y.

use crate::algebra::error::Result;
use crate::algebra::ring::axioms::Ring;
use crate::algebra::univariate::arithmetic::{Polynomials, Univariate};
use crate::control::Control;
use crate::sorting::Sorting;

/// A polynomial in x and y, as the list of the coefficients of 1, x, x^2, ..., which are
/// polynomials in y.
pub type Bivariate<R> = Vec<Univariate<R>>;

/// One more than the degree in y.
pub fn width<E>(polynomial: &[Vec<E>]) -> usize {
    polynomial.iter().map(Vec::len).max().unwrap_or(0)
}

/// The polynomial in x at a value of y.
pub fn at_y<R: Ring>(ring: &R, polynomial: &[Univariate<R>], value: &R::Element) -> Univariate<R> {
    let powers = ring.powers(value, width(polynomial));
    let rows = polynomial
        .iter()
        .map(|row| ring.dot(row.iter().zip(&powers)));
    Polynomials(ring).trimmed(rows.collect())
}

/// The polynomial with x and y exchanged.
pub fn transposed<R: Ring>(ring: &R, polynomial: &[Univariate<R>]) -> Bivariate<R> {
    let column = |power: usize| {
        let entries = polynomial
            .iter()
            .map(|row| row.get(power).cloned().unwrap_or_default());
        Polynomials(ring).trimmed(entries.collect())
    };
    (0..width(polynomial)).map(column).collect()
}

/// The polynomial divided by its content, which is the gcd of its coefficients as polynomials in y.
pub fn primitive_part<R: Ring>(
    ring: &R,
    polynomial: Bivariate<R>,
    control: &Control,
) -> Result<Bivariate<R>> {
    let polynomials = Polynomials(ring);
    let mut rows: Vec<&Univariate<R>> = polynomial.iter().filter(|row| !row.is_empty()).collect();
    rows.order_by_key(|row| row.len());
    let mut content = Vec::new();
    for row in rows {
        content = polynomials.gcd(row, &content, control)?;
        if content.len() == 1 {
            return Ok(polynomial);
        }
    }
    Ok(polynomial
        .iter()
        .map(|row| polynomials.divide(row, &content).0)
        .collect())
}
