//! The exponents of a monomial in a fixed list of variables.

use std::cmp::Ordering;
use std::ops::{Add, Deref};

use smallvec::SmallVec;

use crate::algebra::error::Result;
use crate::algebra::number::coefficient::Number;

/// One exponent for each variable. They are ordered by their sum, and then lexicographically.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct MultiIndex(SmallVec<[u32; 4]>);

impl MultiIndex {
    pub fn zero(variables: usize) -> MultiIndex {
        MultiIndex(SmallVec::from_elem(0, variables))
    }

    /// All of one degree, in ascending order.
    pub fn of_degree(variables: usize, degree: u32) -> Vec<MultiIndex> {
        if variables == 1 {
            return vec![MultiIndex::from_iter([degree])];
        }
        let mut all = Vec::new();
        for first in 0..=degree {
            for others in MultiIndex::of_degree(variables - 1, degree - first) {
                all.push([first].into_iter().chain(others.0).collect());
            }
        }
        all
    }

    /// All up to a degree, in ascending order.
    pub fn through(variables: usize, degree: u32) -> Vec<MultiIndex> {
        let parts = (0..=degree).map(|degree| MultiIndex::of_degree(variables, degree));
        parts.flatten().collect()
    }

    /// The length of `through`, or `usize::MAX` if it is too large to count.
    pub fn count_through(variables: usize, degree: u32) -> usize {
        let binomial = (1..=variables).try_fold(1, |count: usize, k| {
            Some(count.checked_mul(degree as usize + k)? / k)
        });
        binomial.unwrap_or(usize::MAX)
    }

    pub fn degree(&self) -> u32 {
        self.iter().sum()
    }

    /// This monomial times one variable.
    pub fn raised(&self, variable: usize) -> MultiIndex {
        let mut raised = self.clone();
        raised.0[variable] += 1;
        raised
    }

    /// This monomial over one variable, if that divides it.
    pub fn lowered(&self, variable: usize) -> Option<MultiIndex> {
        let mut lowered = self.clone();
        lowered.0[variable] = self[variable].checked_sub(1)?;
        Some(lowered)
    }

    /// The first variable of the monomial, and the quotient by it. The monomial 1 has none.
    pub fn split_off_variable(&self) -> Option<(usize, MultiIndex)> {
        (0..self.len()).find_map(|variable| Some((variable, self.lowered(variable)?)))
    }

    pub fn over(&self, divisor: &MultiIndex) -> Option<MultiIndex> {
        let pairs = self.iter().zip(divisor.iter());
        pairs.map(|(a, b)| a.checked_sub(*b)).collect()
    }

    pub fn divides(&self, multiple: &MultiIndex) -> bool {
        self.iter().zip(multiple.iter()).all(|(a, b)| a <= b)
    }

    pub fn lcm(&self, other: &MultiIndex) -> MultiIndex {
        let pairs = self.iter().zip(other.iter());
        pairs.map(|(a, b)| *a.max(b)).collect()
    }

    /// The value of the monomial at a point.
    pub fn value_at(&self, point: &[Number]) -> Result<Number> {
        let mut product = Number::ONE;
        for (value, &exponent) in point.iter().zip(self.iter()) {
            product = &product * &value.power(exponent.into())?;
        }
        Ok(product)
    }
}

impl Deref for MultiIndex {
    type Target = [u32];
    fn deref(&self) -> &[u32] {
        &self.0
    }
}

impl FromIterator<u32> for MultiIndex {
    fn from_iter<I: IntoIterator<Item = u32>>(exponents: I) -> MultiIndex {
        MultiIndex(exponents.into_iter().collect())
    }
}

impl Ord for MultiIndex {
    fn cmp(&self, other: &MultiIndex) -> Ordering {
        (self.degree(), &self.0).cmp(&(other.degree(), &other.0))
    }
}

impl PartialOrd for MultiIndex {
    fn partial_cmp(&self, other: &MultiIndex) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Add for &MultiIndex {
    type Output = MultiIndex;
    fn add(self, other: &MultiIndex) -> MultiIndex {
        self.iter().zip(other.iter()).map(|(a, b)| a + b).collect()
    }
}
