//! What the operators do to a series, term by term.
//!
//! The series is the sum of c_n z^(s + n + e), where n runs over whole exponents and s is a fixed
//! shift. Each c_n is a truncated series in e. For L = sum of z^b P_b(theta), the coefficient of
//! z^(s + n + e) in the image is the sum over b of P_b(s + n - b + e) c_(n-b).

use crate::algebra::{LazySum, MultiIndex, Number, PowerSeries};
use crate::periods::equations::equation::ThetaPolynomial;
use crate::periods::equations::operator::Operator;
use crate::periods::error::Result;

/// P(x + e), as the coefficient of each monomial in e. Each is a polynomial in x.
type Taylor = Vec<ThetaPolynomial>;

pub struct Recurrence<'a> {
    /// The ring of the series in z.
    ring: &'a PowerSeries,
    /// The ring of the series in e.
    pub logarithms: PowerSeries,
    shift: Vec<Number>,
    /// For each operator, each b with the expansion of P_b.
    operators: Vec<Vec<(MultiIndex, Taylor)>>,
}

/// The coefficient of e^c in P(x + e). A term x^a gives the binomial coefficient of a and c.
fn taylor_coefficient(polynomial: &ThetaPolynomial, monomial: &MultiIndex) -> ThetaPolynomial {
    let term = |(power, value): &(MultiIndex, Number)| {
        let lower = power.over(monomial)?;
        let binomials = power.iter().zip(monomial.iter());
        let factor = binomials.fold(value.clone(), |product, (&a, &c)| {
            &product * &num_integer::binomial(i64::from(a), i64::from(c)).into()
        });
        Some((lower, factor))
    };
    polynomial.iter().filter_map(term).collect()
}

impl<'a> Recurrence<'a> {
    /// `depth` is the highest degree in e.
    pub fn new(
        operators: &[Operator],
        ring: &'a PowerSeries,
        depth: u32,
        shift: Vec<Number>,
    ) -> Result<Self> {
        let logarithms = PowerSeries::new(ring.variables(), depth)?;
        let expanded = |(power, polynomial): (&MultiIndex, &ThetaPolynomial)| {
            let monomials = logarithms.monomials.iter();
            (
                power.clone(),
                monomials
                    .map(|monomial| taylor_coefficient(polynomial, monomial))
                    .collect(),
            )
        };
        Ok(Recurrence {
            operators: operators
                .iter()
                .map(|operator| operator.0.iter().map(expanded).collect())
                .collect(),
            ring,
            logarithms,
            shift,
        })
    }

    /// P(s + n + e), as a series in e.
    fn value(&self, taylor: &Taylor, exponent: &MultiIndex) -> Result<Vec<Number>> {
        let powers = exponent.iter().zip(&self.shift);
        let point = Vec::from_iter(powers.map(|(&n, s)| s + &i64::from(n).into()));
        let mut series = Vec::new();
        for polynomial in taylor {
            let mut sum = Number::ZERO;
            for (monomial, value) in polynomial.iter() {
                sum.add_product(value, &monomial.value_at(&point)?);
            }
            series.push(sum);
        }
        Ok(series)
    }

    /// The first operator that determines c_n, with its P_0(s + n + e). That has a constant term.
    pub fn pivot(&self, exponent: &MultiIndex) -> Result<Option<(usize, Vec<Number>)>> {
        for (place, operator) in self.operators.iter().enumerate() {
            let (power, taylor) = &operator[0];
            let value = self.value(taylor, exponent)?;
            if power.degree() == 0 && !value[0].is_zero() {
                return Ok(Some((place, value)));
            }
        }
        Ok(None)
    }

    /// The coefficient at n in the image under one operator. The c_n beyond `terms` count as zero.
    pub fn image(
        &self,
        operator: usize,
        exponent: &MultiIndex,
        terms: &[Vec<Number>],
    ) -> Result<Vec<Number>> {
        let mut sums = vec![LazySum::default(); self.logarithms.monomials.len()];
        for (power, taylor) in &self.operators[operator] {
            let lower = exponent.over(power);
            let term = lower
                .as_ref()
                .and_then(|lower| terms.get(self.ring.place(lower)?));
            let (Some(lower), Some(term)) = (&lower, term) else {
                continue;
            };
            let factor = self.value(taylor, lower)?;
            for (place, sum) in sums.iter_mut().enumerate() {
                let divisors = self.logarithms.divisors(place);
                for (&left, &right) in divisors.iter().zip(divisors.iter().rev()) {
                    sum.add_product(&factor[left], &term[right]);
                }
            }
        }
        Ok(sums.into_iter().map(LazySum::finish).collect())
    }
}
