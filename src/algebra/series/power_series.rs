//! Power series in z_1, ..., z_m through a total degree.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::multi_index::MultiIndex;
use crate::algebra::error::Result;
use crate::algebra::number::coefficient::{Number, Numbers};
use crate::algebra::number::numbers::denominator_of_rationals;
use crate::algebra::ring::axioms::Ring;
use crate::control::Control;
use crate::{limits, parallel};

/// The ring of the series. A series is the list of its coefficients, in the order of `monomials`.
/// So one that is known through a lower degree is a shorter list.
pub struct PowerSeries {
    pub monomials: Vec<MultiIndex>,
    places: FxHashMap<MultiIndex, usize>,
    /// For each variable, the place of its product with each monomial below the highest degree.
    successors: Vec<Vec<usize>>,
}

/// The series times the least number that clears its rationals of denominators, and that number.
/// Sums of products of integers need no gcd.
fn cleared(series: &[Number]) -> (Vec<Number>, Number) {
    let denominator = denominator_of_rationals(series);
    (PowerSeries::scaled(series, &denominator), denominator)
}

impl PowerSeries {
    pub fn new(variables: usize, degree: u32) -> Result<PowerSeries> {
        limits::SERIES_TERMS.admit(MultiIndex::count_through(variables, degree))?;
        let monomials = MultiIndex::through(variables, degree);
        let places: FxHashMap<_, _> = monomials.iter().cloned().zip(0..).collect();
        let successors_by = |variable| {
            let place = |monomial: &MultiIndex| places.get(&monomial.raised(variable)).copied();
            monomials.iter().map_while(place).collect()
        };
        Ok(PowerSeries {
            successors: (0..variables).map(successors_by).collect(),
            monomials,
            places,
        })
    }

    pub fn variables(&self) -> usize {
        self.successors.len()
    }

    /// The length of a series that is known through a degree.
    pub fn length(&self, degree: u32) -> usize {
        MultiIndex::count_through(self.variables(), degree)
    }

    pub fn place(&self, monomial: &MultiIndex) -> Option<usize> {
        self.places.get(monomial).copied()
    }

    pub fn scaled(series: &[Number], factor: &Number) -> Vec<Number> {
        series.iter().map(|value| value * factor).collect()
    }

    /// Adds `factor` times a series to another, as far as both go.
    pub fn add_multiple(sum: &mut [Number], factor: &Number, series: &[Number]) {
        for (total, value) in sum.iter_mut().zip(series) {
            total.add_product(factor, value);
        }
    }

    /// The places of the divisors of a monomial, in lexicographic order. So the list read backwards
    /// has their cofactors.
    pub fn divisors(&self, place: usize) -> Vec<usize> {
        let mut divisors = vec![0];
        for (successors, &exponent) in self.successors.iter().zip(self.monomials[place].iter()) {
            let mut longer = Vec::with_capacity(divisors.len() * (exponent as usize + 1));
            for mut divisor in divisors {
                longer.push(divisor);
                for _ in 0..exponent {
                    divisor = successors[divisor];
                    longer.push(divisor);
                }
            }
            divisors = longer;
        }
        divisors
    }

    /// Some coefficients of a product. Those beyond the end of a factor count as zero.
    fn convolutions(
        &self,
        [left, right]: [&[Number]; 2],
        places: Range<usize>,
        control: &Control,
    ) -> Result<Vec<Number>> {
        let places = Vec::from_iter(places);
        let divisor_count = |&place: &usize| -> u64 {
            let exponents = self.monomials[place].iter();
            exponents.map(|&exponent| u64::from(exponent) + 1).product()
        };
        // A product of long numbers is worth about ten of the short ones that the threshold counts.
        let work = 10 * places.iter().map(divisor_count).sum::<u64>();
        parallel::try_map(&places, control.is_worth_threads(work), |&place| {
            control.check()?;
            let divisors = self.divisors(place);
            let pairs = divisors.iter().zip(divisors.iter().rev());
            Ok(Numbers.dot(pairs.filter_map(|(&a, &b)| left.get(a).zip(right.get(b)))))
        })
    }

    /// The places below `length`, in one range for each degree from 1 on.
    fn degrees(&self, length: usize) -> impl Iterator<Item = (u32, Range<usize>)> {
        let ranges = (1..).map(|degree| (degree, self.length(degree - 1)..self.length(degree)));
        ranges.take_while(move |(_, places)| places.end <= length)
    }

    /// The product, as far as the shorter factor goes.
    pub fn times(
        &self,
        left: &[Number],
        right: &[Number],
        control: &Control,
    ) -> Result<Vec<Number>> {
        let length = left.len().min(right.len());
        let [(left, first), (right, second)] = [&left[..length], &right[..length]].map(cleared);
        let product = self.convolutions([&left, &right], 0..length, control)?;
        Ok(Self::scaled(&product, &(&first * &second).inverse()?))
    }

    /// The quotient, as far as the dividend goes. The divisor needs a nonzero constant term.
    pub fn over(
        &self,
        dividend: &[Number],
        divisor: &[Number],
        control: &Control,
    ) -> Result<Vec<Number>> {
        let ((dividend, denominator), inverse) = (cleared(dividend), divisor[0].inverse()?);
        // q_n = (a_n - sum over k other than n of q_k b_(n-k))/b_0, for the dividend a and the
        // divisor b.
        let mut quotient = vec![&dividend[0] * &inverse];
        for (_, places) in self.degrees(dividend.len()) {
            let known = self.convolutions([&quotient, divisor], places.clone(), control)?;
            let terms = dividend[places].iter().zip(&known);
            quotient.extend(terms.map(|(value, known)| &(value - known) * &inverse));
        }
        Ok(Self::scaled(&quotient, &denominator.inverse()?))
    }

    /// E = exp(h), for a series h without a constant term. With the Euler operator D, which
    /// multiplies each term by its degree, the coefficients follow from D E = (D h) E.
    pub fn exponential(&self, exponent: &[Number], control: &Control) -> Result<Vec<Number>> {
        let derivative: Vec<Number> = exponent
            .iter()
            .zip(&self.monomials)
            .map(|(value, monomial)| value * &i64::from(monomial.degree()).into())
            .collect();
        let mut series = vec![Number::ONE];
        for (degree, places) in self.degrees(exponent.len()) {
            let sums = self.convolutions([&series, &derivative], places, control)?;
            series.extend(Self::scaled(&sums, &Number::ratio(1, degree.into())));
        }
        Ok(series)
    }

    /// The series times one variable, through the same degree.
    pub fn times_variable(&self, series: &[Number], variable: usize) -> Vec<Number> {
        let mut product = vec![Number::ZERO; series.len()];
        for (value, &place) in series.iter().zip(&self.successors[variable]) {
            if let Some(slot) = product.get_mut(place) {
                *slot = value.clone();
            }
        }
        product
    }

    /// The terms that a variable divides, over that variable. They are known through one degree less.
    pub fn over_variable(&self, series: &[Number], variable: usize) -> Vec<Number> {
        let places = self.successors[variable].iter();
        places
            .map_while(|&place| series.get(place).cloned())
            .collect()
    }
}

/// With s = x + 2 y + 3 z, exp(s)^2 is exp(2 s), whose coefficient of x y^2 z is 2^4 * 4 * 3/2.
#[cfg(test)]
#[test]
fn the_square_of_an_exponential_is_that_of_the_double() {
    let (ring, control) = (PowerSeries::new(3, 5).unwrap(), Control::default());
    let mut sum = vec![Number::ZERO; ring.length(5)];
    sum[1..4].clone_from_slice(&[3, 2, 1].map(Number::from));
    let single = ring.exponential(&sum, &control).unwrap();
    let square = ring.times(&single, &single, &control).unwrap();
    let double = PowerSeries::scaled(&sum, &2.into());
    assert_eq!(square, ring.exponential(&double, &control).unwrap());
    let place = ring.place(&MultiIndex::from_iter([1, 2, 1])).unwrap();
    assert_eq!(square[place], Number::from(96));
    assert_eq!(ring.over(&square, &single, &control).unwrap(), single);
}
