//! The resultant of two polynomials in y whose coefficients are polynomials in x, by Collins's sequence of
//! subresultants.
//!
//! This is Euclid's algorithm without fractions. Each pseudo-remainder has a known factor that comes from the
//! earlier leading coefficients, and without it its coefficients are minors of Sylvester's matrix.

use crate::algebra::error::Result;
use crate::algebra::multivariate::sparse::Sparse;
use crate::algebra::number::coefficient::{Number, POLYNOMIALS};
use crate::algebra::number::numbers::sparse_quotient;
use crate::control::Control;

/// The coefficients of the powers of x.
type InX = Vec<Number>;

fn power(base: &InX, exponent: usize) -> InX {
    POLYNOMIALS.product(std::iter::repeat_n(base, exponent))
}

fn exact_quotient(dividend: &InX, divisor: &InX, control: &Control) -> Result<InX> {
    let [dividend, divisor] =
        [dividend, divisor].map(|polynomial| Sparse::univariate(polynomial, 1));
    let quotient = sparse_quotient(&dividend, &divisor, control)?;
    Ok(quotient
        .expect("a subresultant is a polynomial")
        .to_univariate())
}

/// The remainder of c^(k+1) times the dividend, where c leads the divisor and k is the gap between their
/// degrees.
fn pseudo_remainder(
    mut dividend: Vec<InX>,
    divisor: &[InX],
    control: &Control,
) -> Result<Vec<InX>> {
    let (leading, tail) = divisor.split_last().expect("the divisor is not zero");
    while dividend.len() > tail.len() {
        let top = dividend.pop().unwrap_or_default();
        let shift = dividend.len() - tail.len();
        for (degree, coefficient) in dividend.iter_mut().enumerate() {
            control.check()?;
            *coefficient = POLYNOMIALS.multiply(coefficient, leading);
            if degree >= shift {
                *coefficient = POLYNOMIALS.difference(
                    coefficient,
                    &POLYNOMIALS.multiply(&top, &tail[degree - shift]),
                );
            }
        }
    }
    while dividend.last().is_some_and(Vec::is_empty) {
        dividend.pop();
    }
    Ok(dividend)
}

/// The resultant up to its sign. Both lists go by the powers of y and end with a coefficient that is not
/// zero, and the first must be the longer.
pub fn resultant(mut first: Vec<InX>, mut second: Vec<InX>, control: &Control) -> Result<InX> {
    // The leading coefficient of `first`, and the subresultant of its degree. Both start at 1.
    let (mut leading, mut subresultant) = (vec![Number::ONE], vec![Number::ONE]);
    while let Some(next_leading) = second.last().cloned() {
        let gap = first.len() - second.len();
        // With g = `leading`, h = `subresultant` and the leading coefficient c of `second`, the
        // next h is c^gap/h^(gap-1), and g h^gap divides the pseudo-remainder.
        let next_subresultant = exact_quotient(
            &power(&next_leading, gap),
            &power(&subresultant, gap - 1),
            control,
        )?;
        if second.len() == 1 {
            return Ok(next_subresultant);
        }
        let known_factor = POLYNOMIALS.multiply(&leading, &power(&subresultant, gap));
        let remainder = pseudo_remainder(first, &second, control)?;
        let reduced = remainder
            .iter()
            .map(|coefficient| exact_quotient(coefficient, &known_factor, control));
        (first, second) = (second, reduced.collect::<Result<_>>()?);
        (leading, subresultant) = (next_leading, next_subresultant);
    }
    // A remainder vanished, so the two have a common factor and the resultant is zero.
    Ok(Vec::new())
}
