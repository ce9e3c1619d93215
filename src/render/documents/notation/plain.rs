//! Polynomials and matrices on one line, in the syntax of scripts.

use std::fmt::Write;

use super::sums;
use super::sums::Notation;
use crate::algebra;
use crate::algebra::{Combination, Matrix, Names, Number, Polynomial, Variable};
use crate::brane::Pair;
use crate::model::Orbifold;

/// The notation of scripts, such as `1/2*x^2`.
pub struct Plain<'a>(pub &'a Names);

impl Notation for Plain<'_> {
    fn names(&self) -> &Names {
        self.0
    }

    fn times(&self) -> &'static str {
        "*"
    }

    fn variable(&self, variable: Variable) -> String {
        self.0.of(variable).to_owned()
    }

    fn power(&self, out: &mut String, base: &str, exponent: u32) {
        let _ = write!(out, "{base}^{exponent}");
    }

    fn number(&self, out: &mut String, numerator: &str, denominator: Option<&str>) {
        push_fraction(out, numerator, denominator);
    }
}

/// Appends `numerator/denominator`, or only the numerator for an integer.
pub fn push_fraction(out: &mut String, numerator: &str, denominator: Option<&str>) {
    out.push_str(numerator);
    if let Some(denominator) = denominator {
        out.push('/');
        out.push_str(denominator);
    }
}

pub fn polynomial(names: &Names, polynomial: &Polynomial) -> String {
    sums::joined(&sums::polynomial(polynomial, &Plain(names)))
}

pub fn paths(names: &Names, paths: &Combination<algebra::Path>) -> String {
    sums::joined(&sums::paths(paths, &Plain(names)))
}

pub fn number(names: &Names, number: &Number) -> String {
    polynomial(names, &number.clone().into())
}

pub fn matrix(names: &Names, matrix: &Matrix) -> String {
    let row = |row: usize| {
        format!(
            "[{}]",
            matrix
                .row(row)
                .map(|entry| polynomial(names, entry))
                .collect::<Vec<_>>()
                .join(", ")
        )
    };
    format!(
        "[{}]",
        (0..matrix.rows()).map(row).collect::<Vec<_>>().join(", ")
    )
}

/// The generators of an orbifold group, each as its charges over its order, such as `(1, 2)/3`.
pub fn generators(group: &Orbifold) -> String {
    let generator = |(index, order): (usize, &i64)| {
        let numerators: Vec<String> = group
            .charges
            .iter()
            .map(|charge| charge[index].to_string())
            .collect();
        format!("({})/{order}", numerators.join(", "))
    };
    group
        .orders
        .iter()
        .enumerate()
        .map(generator)
        .collect::<Vec<_>>()
        .join(", ")
}

/// A pair of branes as the user counts them, from 1.
pub fn sector_text((left, right): Pair) -> String {
    format!("({}, {})", left + 1, right + 1)
}
