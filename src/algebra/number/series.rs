//! Truncated power series in one variable z, as lists of coefficients from the constant term up.
//! Coefficients beyond the end of a list are zero.

use super::coefficient::Number;
use crate::algebra::error::{Error, Result};
use crate::control::Control;

/// The coefficient of z^degree in the product of two series.
pub fn convolution(left: &[Number], right: &[Number], degree: usize) -> Number {
    let indices = (degree + 1).saturating_sub(right.len())..left.len().min(degree + 1);
    indices
        .map(|index| &left[index] * &right[degree - index])
        .sum()
}

/// The first `length` coefficients of the product.
pub fn product(
    left: &[Number],
    right: &[Number],
    length: usize,
    control: &Control,
) -> Result<Vec<Number>> {
    let coefficient = |degree| Ok(control.check().map(|()| convolution(left, right, degree))?);
    (0..length).map(coefficient).collect()
}

/// The first `length` coefficients of the quotient. The divisor needs a nonzero constant term.
pub fn quotient(
    dividend: &[Number],
    divisor: &[Number],
    length: usize,
    control: &Control,
) -> Result<Vec<Number>> {
    let (inverse, mut quotient) = (
        divisor.first().ok_or(Error::DivisionByZero)?.inverse()?,
        Vec::new(),
    );
    for degree in 0..length {
        control.check()?;
        // q_n = (a_n - sum over k < n of q_k b_(n-k))/b_0, for the dividend a and the divisor b.
        let known = convolution(&quotient, divisor, degree);
        quotient.push(&(dividend.get(degree).unwrap_or(&Number::ZERO) - &known) * &inverse);
    }
    Ok(quotient)
}

/// Applies theta = z d/dz.
pub fn theta(series: &[Number]) -> Vec<Number> {
    series
        .iter()
        .zip(0..)
        .map(|(coefficient, degree)| coefficient * &degree.into())
        .collect()
}

/// The series E = exp(factor h) with h(0) = 0, from theta h. Its coefficients follow one by one
/// from theta E = factor (theta h) E.
pub fn exponential(
    theta_h: &[Number],
    factor: &Number,
    length: usize,
    control: &Control,
) -> Result<Vec<Number>> {
    let mut terms = vec![Number::ONE];
    for degree in 1..length {
        control.check()?;
        let scale = factor * &Number::ratio(1, degree as i64);
        terms.push(&convolution(&terms, theta_h, degree) * &scale);
    }
    Ok(terms)
}
