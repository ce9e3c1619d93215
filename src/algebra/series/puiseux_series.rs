//! Finitely many terms of a series in z_1, ..., z_m with rational exponents.

use std::ops::{Add, Sub};

use num_integer::Integer;
use num_rational::Ratio;
use smallvec::SmallVec;

use super::multi_index::MultiIndex;
use crate::algebra::linear::combination::Combination;
use crate::algebra::number::coefficient::Number;

/// The power of one variable, or a total degree.
pub type Power = Ratio<i64>;

/// The powers of the variables in one term. Exponents are ordered by their degree, and then
/// lexicographically.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Exponent {
    degree: Power,
    powers: SmallVec<[Power; 2]>,
}

pub type PuiseuxSeries = Combination<Exponent>;

impl Exponent {
    pub fn degree(&self) -> Power {
        self.degree
    }

    pub fn powers(&self) -> &[Power] {
        &self.powers
    }

    pub fn to_numbers(&self) -> Vec<Number> {
        let number = |power: &Power| Number::ratio(*power.numer(), *power.denom());
        self.powers.iter().map(number).collect()
    }

    pub fn scaled(&self, factor: Power) -> Exponent {
        self.powers.iter().map(|power| power * factor).collect()
    }

    pub fn has_negative_power(&self) -> bool {
        self.powers.iter().any(|power| *power.numer() < 0)
    }

    /// The least common denominator of the powers.
    pub fn denominator(&self) -> i64 {
        let denominators = self.powers.iter().map(Power::denom);
        denominators.fold(1, |common, denominator| common.lcm(denominator))
    }

    /// The class modulo whole exponents, by its member with powers from 0 to below 1.
    pub fn fractional_part(&self) -> Exponent {
        self.powers
            .iter()
            .map(|power| power - power.floor())
            .collect()
    }

    /// The lower of the two powers of each variable.
    pub fn gcd(&self, other: &Exponent) -> Exponent {
        let pairs = self.powers.iter().zip(&other.powers);
        pairs.map(|(a, b)| *a.min(b)).collect()
    }
}

impl FromIterator<Power> for Exponent {
    fn from_iter<I: IntoIterator<Item = Power>>(powers: I) -> Exponent {
        let powers: SmallVec<_> = powers.into_iter().collect();
        Exponent {
            degree: powers.iter().sum(),
            powers,
        }
    }
}

impl From<&MultiIndex> for Exponent {
    fn from(whole: &MultiIndex) -> Exponent {
        whole.iter().map(|&power| i64::from(power).into()).collect()
    }
}

impl Add for &Exponent {
    type Output = Exponent;
    fn add(self, other: &Exponent) -> Exponent {
        let pairs = self.powers.iter().zip(&other.powers);
        pairs.map(|(a, b)| a + b).collect()
    }
}

impl Sub for &Exponent {
    type Output = Exponent;
    fn sub(self, other: &Exponent) -> Exponent {
        let pairs = self.powers.iter().zip(&other.powers);
        pairs.map(|(a, b)| a - b).collect()
    }
}

impl PuiseuxSeries {
    /// The terms up to a degree.
    pub fn through_degree(&self, degree: Power) -> PuiseuxSeries {
        self.filtered(|exponent| exponent.degree <= degree)
    }

    /// Adds one term times another series.
    pub fn plus_term_times(
        &self,
        (exponent, factor): &(Exponent, Number),
        other: &PuiseuxSeries,
    ) -> PuiseuxSeries {
        self.plus_multiple(factor, &other.map_keys(|key| key + exponent))
    }

    /// The terms of the product up to a degree.
    pub fn product_through(&self, other: &PuiseuxSeries, degree: Power) -> PuiseuxSeries {
        let mut products = Vec::new();
        for (first, a) in self.iter() {
            let room = degree - first.degree;
            let partners = other.iter().take_while(|(second, _)| second.degree <= room);
            products.extend(partners.map(|(second, b)| (first + second, [a, b])));
        }
        Combination::sum_of_products(products)
    }
}
