//! The periods at a point of maximal unipotent monodromy, and the coordinate q = z exp(h).
//!
//! The first three solutions of L are w, w (log z + h) and w (log^2 z/2 + h log z + g). Here w, h
//! and g are power series in z, and w starts with 1. It is called the period.

use rayon::prelude::*;

use super::equation::PicardFuchs;
use super::error::{Error, Result};
use super::operator::Operator;
use crate::algebra::{Number, POLYNOMIALS, series};
use crate::control::Control;

/// The first terms of the solutions w, w (log z + h) and w (log^2 z/2 + h log z + g).
pub struct Frobenius {
    /// The P_i with L = sum of z^i P_i(theta).
    pub by_powers: Vec<Vec<Number>>,
    pub period: Vec<Number>,
    h: Vec<Number>,
    theta_h: Vec<Number>,
    g: Vec<Number>,
}

impl PicardFuchs {
    /// The operator, if the origin has maximal unipotent monodromy: two exponents or more, all
    /// zero.
    pub fn expect_unipotent(&self) -> Result<&Operator> {
        let operator = self.operator.as_ref().ok_or(Error::NotRational)?;
        match &operator.singular_points[0].exponents {
            Some(exponents) if exponents.len() > 1 && exponents.iter().all(Number::is_zero) => {
                Ok(operator)
            }
            exponents => Err(Error::NotUnipotent(exponents.clone())),
        }
    }
}

impl Frobenius {
    /// Frobenius's method: finds `length` terms of the series sum of a_n(e) z^(n + e), through e^2.
    /// Its coefficients of 1, e and e^2 give the three solutions.
    pub fn new(operator: &Operator, length: usize, control: &Control) -> Result<Frobenius> {
        control.enter("periods", None);
        let (by_powers, mut terms) = (
            operator.by_powers(),
            vec![vec![Number::ONE, Number::ZERO, Number::ZERO]],
        );
        // P_0(n + e) a_n(e) = -sum over i > 0 of P_i(n - i + e) a_(n-i)(e). Each series in e has
        // the 3 coefficients of 1, e and e^2.
        for degree in 1..length {
            let shifted = |power: usize| {
                POLYNOMIALS.shifted(&by_powers[power], &((degree - power) as i64).into())
            };
            let mut sum = Vec::new();
            for power in 1..by_powers.len().min(degree + 1) {
                sum = POLYNOMIALS.difference(
                    &sum,
                    &series::product(&shifted(power), &terms[degree - power], 3, control)?,
                );
            }
            terms.push(series::quotient(&sum, &shifted(0), 3, control)?);
        }
        let [period, first, second] = [0, 1, 2].map(|power| {
            terms
                .iter()
                .map(|term| term[power].clone())
                .collect::<Vec<_>>()
        });
        let (h, g) = (
            series::quotient(&first, &period, length, control)?,
            series::quotient(&second, &period, length, control)?,
        );
        Ok(Frobenius {
            by_powers,
            period,
            theta_h: series::theta(&h),
            h,
            g,
        })
    }

    /// Rewrites a series f in q. Its `terms` are the coefficients of t^start, t^(start + 1), ...,
    /// where z = t^ramification, and the result has the same powers of q as f has of z. The
    /// coefficient of q^e is that of z^e in f (1 + theta h) exp(-e h), by Lagrange's formula.
    pub fn in_q(
        &self,
        terms: &[Number],
        start: i64,
        ramification: usize,
        control: &Control,
    ) -> Result<Vec<Number>> {
        let jacobian = spaced(
            &POLYNOMIALS.add(&self.theta_h, &[Number::ONE]),
            ramification,
        );
        let terms = series::product(terms, &jacobian, terms.len(), control)?;
        let coefficient = |index: usize| {
            // exp(-e h) has only whole powers of z, so only the terms that lie a whole power below
            // this one count. It is needed as far as the last of them that is not zero.
            let below: Vec<&Number> = terms[..=index].iter().rev().step_by(ramification).collect();
            let length = below
                .iter()
                .rposition(|value| !value.is_zero())
                .map_or(0, |last| last + 1);
            let exponent = Number::ratio(-start - index as i64, ramification as i64);
            let factors = series::exponential(&self.theta_h, &exponent, length, control)?;
            Ok(below.into_iter().zip(&factors).map(|(a, b)| a * b).sum())
        };
        (0..terms.len())
            .into_par_iter()
            .with_max_len(1)
            .map(coefficient)
            .collect()
    }
}

/// A series in z, written in t for z = t^ramification.
pub fn spaced(terms: &[Number], ramification: usize) -> Vec<Number> {
    let mut spaced = vec![Number::ZERO; terms.len() * ramification];
    spaced
        .iter_mut()
        .step_by(ramification)
        .zip(terms)
        .for_each(|(slot, value)| *slot = value.clone());
    spaced
}

/// Solves a_m = sum over k d = m of weight(k) n_d/k^power for the n_d, where `terms` are the a_m
/// and weight(1) is 1. Both lists start with the entry for the degree 1.
pub fn without_multiple_covers(
    mut terms: Vec<Number>,
    power: u64,
    weight: impl Fn(usize) -> i64,
) -> Result<Vec<Number>> {
    for degree in 1..=terms.len() {
        for cover in 2..=terms.len() / degree {
            let share = terms[degree - 1].over(&Number::from(cover as i64).power(power)?)?;
            terms[cover * degree - 1] += &(&share * &(-weight(cover)).into());
        }
    }
    Ok(terms)
}

/// Whether the first coefficients of the period are integers, as they are in a well scaled
/// coordinate.
pub fn has_integral_period(
    equation: &PicardFuchs,
    count: usize,
    control: &Control,
) -> Result<bool> {
    let periods = Frobenius::new(equation.expect_unipotent()?, count + 1, control)?;
    let is_integer = |value: &Number| value.to_rational().is_some_and(|value| value.is_integer());
    Ok(periods.period.iter().all(is_integer))
}

/// The coefficients of z(q), from q on.
pub fn mirror_map(equation: &PicardFuchs, count: usize, control: &Control) -> Result<Vec<Number>> {
    let periods = Frobenius::new(equation.expect_unipotent()?, count, control)?;
    let z: Vec<Number> = (0..count)
        .map(|index| i64::from(index == 0).into())
        .collect();
    periods.in_q(&z, 1, 1, control)
}

/// The numbers n_d of rational curves. With the triple intersection number k = `degree`, the Yukawa
/// coupling is both k (1 + (q d/dq)^2 (g - h^2/2)) and k + sum of n_d d^3 q^d/(1 - q^d).
pub fn sphere_invariants(
    equation: &PicardFuchs,
    degree: &Number,
    count: usize,
    control: &Control,
) -> Result<Vec<Number>> {
    let operator = equation.expect_unipotent()?;
    if operator.order() != 4 {
        return Err(Error::NotAThreefold {
            order: operator.order(),
        });
    }
    let periods = Frobenius::new(operator, count + 1, control)?;
    let square = series::product(&periods.h, &periods.h, count + 1, control)?;
    let instantons: Vec<Number> = periods
        .g
        .iter()
        .zip(&square)
        .map(|(g, square)| g - &(square * &Number::ratio(1, 2)))
        .collect();
    let in_q = periods.in_q(&instantons[1..], 1, 1, control)?;
    // If c_m is the coefficient of q^m in g - h^2/2, then k c_m/m is the sum over j d = m of
    // n_d/j^3.
    let prepotential = in_q
        .iter()
        .zip(1..)
        .map(|(value, m)| &(value * degree) * &Number::ratio(1, m));
    without_multiple_covers(prepotential.collect(), 3, |_| 1)
}
