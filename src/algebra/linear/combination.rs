//! Finite linear combinations of keys: the storage behind polynomials, vectors and equations.

use std::collections::hash_map::Entry;
use std::hash::Hash;
use std::ops::{Add, Neg, Sub};

use rayon::slice::ParallelSliceMut;
use rustc_hash::FxHashMap;

use crate::algebra::error::Result;
use crate::algebra::number::coefficient::Number;
use crate::algebra::number::ground::GroundField;
use crate::algebra::number::lazy_sum::LazySum;

/// A sum of keys times coefficients. The keys are distinct and ascending, and no coefficient is
/// zero.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Combination<K>(Vec<(K, Number)>);

impl<K> Combination<K> {
    pub const ZERO: Self = Combination(Vec::new());
}

impl<K> Default for Combination<K> {
    fn default() -> Self {
        Combination(Vec::new())
    }
}

impl<K> std::ops::Deref for Combination<K> {
    type Target = [(K, Number)];
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<K: Ord + Clone> Combination<K> {
    pub fn zero() -> Self {
        Self::default()
    }

    pub fn term(key: K, coefficient: Number) -> Self {
        Combination(if coefficient.is_zero() {
            Vec::new()
        } else {
            vec![(key, coefficient)]
        })
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn keys(&self) -> impl Iterator<Item = &K> + Clone {
        self.0.iter().map(|(key, _)| key)
    }

    pub fn coefficient(&self, key: &K) -> Number {
        self.0
            .binary_search_by(|(other, _)| other.cmp(key))
            .map_or(Number::ZERO, |index| self.0[index].1.clone())
    }

    pub fn scaled(&self, factor: &Number) -> Self {
        let terms = self
            .0
            .iter()
            .map(|(key, coefficient)| (key.clone(), coefficient * factor));
        Combination(
            terms
                .filter(|(_, coefficient)| !coefficient.is_zero())
                .collect(),
        )
    }

    /// Scaled so that the first coefficient is one.
    pub fn monic(self) -> Result<Self> {
        match self.0.first() {
            Some((_, first)) if !first.is_one() => Ok(self.scaled(&first.inverse()?)),
            _ => Ok(self),
        }
    }

    /// The combination with its rational coefficients mapped to a ground field.
    pub fn image(&self, field: GroundField) -> Result<Self> {
        let mut terms = Vec::with_capacity(self.len());
        for (key, coefficient) in &self.0 {
            terms.push((key.clone(), field.image(coefficient)?));
        }
        terms.retain(|(_, coefficient)| !coefficient.is_zero());
        Ok(Combination(terms))
    }

    pub fn filtered(&self, keep: impl Fn(&K) -> bool) -> Self {
        Combination(
            self.0
                .iter()
                .filter(|(key, _)| keep(key))
                .cloned()
                .collect(),
        )
    }

    pub fn map_keys<L: Ord + Send>(&self, map: impl Fn(&K) -> L) -> Combination<L> {
        self.0
            .iter()
            .map(|(key, coefficient)| (map(key), coefficient.clone()))
            .collect()
    }

    /// `self + factor * other`.
    pub fn plus_multiple(&self, factor: &Number, other: &Self) -> Self {
        let mut sum = Vec::with_capacity(self.len() + other.len());
        let mut left = self.0.iter().peekable();
        for (key, coefficient) in &other.0 {
            while let Some(term) = left.next_if(|term| term.0 < *key) {
                sum.push(term.clone());
            }
            let mut coefficient = coefficient * factor;
            if let Some(term) = left.next_if(|term| term.0 == *key) {
                coefficient += &term.1;
            }
            if !coefficient.is_zero() {
                sum.push((key.clone(), coefficient));
            }
        }
        sum.extend(left.cloned());
        Combination(sum)
    }
}

/// From this many terms on, a sort uses threads. The value is a rough guess at where the sort
/// outweighs waking them. A wrong one costs only time.
const PARALLEL_SORT: usize = 30_000;

fn sort_by_keys<K: Ord + Send, T: Send>(terms: &mut [(K, T)]) {
    if terms.len() >= PARALLEL_SORT {
        terms.par_sort_unstable_by(|a, b| a.0.cmp(&b.0));
    } else {
        terms.sort_unstable_by(|a, b| a.0.cmp(&b.0));
    }
}

impl<K: Ord + Clone + Send> Combination<K> {
    /// The sum of a b k over the entries (k, [a, b]), in which keys may repeat.
    pub fn sum_of_products(mut products: Vec<(K, [&Number; 2])>) -> Self {
        sort_by_keys(&mut products);
        let term = |run: &[(K, [&Number; 2])]| {
            let sum = match run {
                [(_, [left, right])] => *left * *right,
                _ => LazySum::of_products(run.iter().map(|&(_, [left, right])| (left, right))),
            };
            (!sum.is_zero()).then(|| (run[0].0.clone(), sum))
        };
        Combination(
            products
                .chunk_by(|a, b| a.0 == b.0)
                .filter_map(term)
                .collect(),
        )
    }
}

impl<K: Ord + Send> From<Vec<(K, Number)>> for Combination<K> {
    fn from(mut terms: Vec<(K, Number)>) -> Self {
        sort_by_keys(&mut terms);
        terms.dedup_by(|later, kept| {
            let same = later.0 == kept.0;
            if same {
                kept.1 += &later.1;
            }
            same
        });
        terms.retain(|(_, coefficient)| !coefficient.is_zero());
        Combination(terms)
    }
}

impl<K: Ord + Send> FromIterator<(K, Number)> for Combination<K> {
    fn from_iter<I: IntoIterator<Item = (K, Number)>>(terms: I) -> Self {
        Vec::from_iter(terms).into()
    }
}

impl<K> IntoIterator for Combination<K> {
    type Item = (K, Number);
    type IntoIter = std::vec::IntoIter<(K, Number)>;
    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<K: Ord + Clone> Add for &Combination<K> {
    type Output = Combination<K>;
    fn add(self, other: Self) -> Combination<K> {
        self.plus_multiple(&Number::ONE, other)
    }
}

impl<K: Ord + Clone> Sub for &Combination<K> {
    type Output = Combination<K>;
    fn sub(self, other: Self) -> Combination<K> {
        self.plus_multiple(&Number::MINUS_ONE, other)
    }
}

impl<K: Ord + Clone> Neg for &Combination<K> {
    type Output = Combination<K>;
    fn neg(self) -> Combination<K> {
        self.scaled(&Number::MINUS_ONE)
    }
}

/// A sum under construction, for terms that arrive in any order and often have equal keys.
#[derive(Clone, Debug)]
pub struct Accumulator<K> {
    sums: FxHashMap<K, Number>,
    /// The products of long numbers, which are cheaper to add up lazily. A key can be in both maps.
    lazy_sums: FxHashMap<K, LazySum>,
}

impl<K> Default for Accumulator<K> {
    fn default() -> Self {
        Accumulator {
            sums: FxHashMap::default(),
            lazy_sums: FxHashMap::default(),
        }
    }
}

impl<K: Hash + Ord + Clone + Send> Accumulator<K> {
    #[inline]
    pub fn add(&mut self, key: K, coefficient: Number) {
        match self.sums.entry(key) {
            Entry::Occupied(mut entry) => *entry.get_mut() += &coefficient,
            Entry::Vacant(entry) => drop(entry.insert(coefficient)),
        }
    }

    #[inline]
    pub fn add_product(&mut self, key: K, left: &Number, right: &Number) {
        if LazySum::is_long(left, right) {
            self.lazy_sums
                .entry(key)
                .or_default()
                .add_product(left, right);
        } else {
            self.sums.entry(key).or_default().add_product(left, right);
        }
    }

    pub fn add_multiple(&mut self, factor: &Number, terms: &[(K, Number)]) {
        for (key, coefficient) in terms {
            self.add_product(key.clone(), coefficient, factor);
        }
    }

    /// Empties the sum and returns its nonzero terms, in no particular order.
    pub fn take(&mut self) -> Vec<(K, Number)> {
        for (key, sum) in std::mem::take(&mut self.lazy_sums) {
            self.add(key, sum.finish());
        }
        let sums = &mut self.sums;
        let mut terms = Vec::with_capacity(sums.values().filter(|value| !value.is_zero()).count());
        let used = sums.len();
        terms.extend(
            sums.drain()
                .filter(|(_, coefficient)| !coefficient.is_zero()),
        );
        // Draining takes time in proportion to the capacity, so one large sum must not slow down
        // all later ones. The wide gap between the two factors keeps sums of similar sizes from
        // shrinking and growing the map in turn.
        if sums.capacity() > 8 * used + 64 {
            sums.shrink_to(2 * used);
        }
        terms
    }

    pub fn finish(mut self) -> Combination<K> {
        self.take().into()
    }
}
