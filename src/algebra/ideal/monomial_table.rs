//! The monomials of F4. Each is stored once in a hash table and known by its index. The hash is
//! linear in the exponents, so a product is found by one sum of hashes and one look-up.

use std::cmp::{Ordering, Reverse};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::algebra::error::Result;
use crate::algebra::polynomial::monomial::Monomial;
use crate::algebra::ring::prime::Pseudorandom;
use crate::algebra::variable::{Kind, Variable};
use crate::limits;
use crate::sorting::Sorting;

/// The index of a monomial in its `MonomialTable`.
pub type MonomialId = u32;

/// A monomial order in which the higher weight leads. Ties go by the reverse lexicographic order of
/// the variables.
#[derive(Clone)]
pub struct WeightOrder {
    pub variables: Vec<Variable>,
    pub weights: Vec<i64>,
    /// Among equal weights, let the lower degree lead first. Auxiliary variables do not count
    /// toward that degree. This is the order of Lazard's method for tangent cones.
    pub counts_degree: bool,
}

impl WeightOrder {
    /// A sort key, of which the larger leads. It ignores `counts_degree`.
    pub fn key(&self, monomial: &Monomial) -> (i64, Reverse<Vec<u32>>) {
        let exponents = || {
            self.variables
                .iter()
                .map(|&variable| monomial.exponent(variable))
        };
        let weight = exponents()
            .zip(&self.weights)
            .map(|(exponent, weight)| i64::from(exponent) * weight)
            .sum();
        (weight, Reverse(exponents().rev().collect()))
    }

    /// The order with these weights in which the heaviest variable comes first. That keeps the
    /// bases of F-terms far smaller.
    pub fn heaviest_first(mut weighted: Vec<(Variable, i64)>) -> WeightOrder {
        weighted.order_by_key(|&(_, weight)| Reverse(weight));
        let (variables, weights) = weighted.into_iter().unzip();
        WeightOrder {
            variables,
            weights,
            counts_degree: false,
        }
    }
}

/// What is computed once for each monomial.
struct Summary {
    /// The weight, and minus the degree if the order counts it.
    keys: [i64; 2],
    /// The sum of the exponents times the `hash_factors`, modulo 2^64.
    hash: u64,
    /// The divisor mask: each variable has a few bits, of which the k-th tells whether its exponent
    /// exceeds k. A divisor has no bit that its multiple lacks.
    mask: u64,
    /// An earlier monomial with the same hash.
    collides_with: Option<MonomialId>,
}

/// Candidate divisors, with their masks side by side so that a search reads little memory.
pub struct Divisors {
    masks: Vec<u64>,
    ids: Vec<MonomialId>,
}

pub struct MonomialTable {
    pub order: WeightOrder,
    /// The exponent vectors of all monomials, one after another.
    exponents: Vec<u16>,
    summaries: Vec<Summary>,
    /// The latest monomial with each hash.
    by_hash: FxHashMap<u64, MonomialId>,
    /// A pseudorandom number for each variable.
    hash_factors: Vec<u64>,
}

impl MonomialTable {
    pub fn new(order: WeightOrder) -> MonomialTable {
        // The seed is arbitrary, and no result depends on it.
        let mut sequence = Pseudorandom::new(7);
        let hash_factors = order.variables.iter().map(|_| sequence.step()).collect();
        MonomialTable {
            order,
            exponents: Vec::new(),
            summaries: Vec::new(),
            by_hash: FxHashMap::default(),
            hash_factors,
        }
    }

    pub fn count(&self) -> usize {
        self.summaries.len()
    }

    #[inline]
    pub fn exponents(&self, id: MonomialId) -> &[u16] {
        &self.exponents[id as usize * self.hash_factors.len()..][..self.hash_factors.len()]
    }

    pub fn weight(&self, id: MonomialId) -> i64 {
        self.summaries[id as usize].keys[0]
    }

    /// The monomial with this hash whose exponents `is_wanted` accepts.
    #[inline]
    fn find(&self, hash: u64, is_wanted: impl Fn(&[u16]) -> bool) -> Option<MonomialId> {
        let first = self.by_hash.get(&hash).copied();
        std::iter::successors(first, |&id| self.summaries[id as usize].collides_with)
            .find(|&id| is_wanted(self.exponents(id)))
    }

    /// The index of the monomial with these exponents, which is added if it is new.
    pub fn id(&mut self, exponents: &[u16]) -> Result<MonomialId> {
        let terms = exponents.iter().zip(&self.hash_factors);
        let hash = terms.fold(0u64, |sum, (&exponent, factor)| {
            sum.wrapping_add(factor.wrapping_mul(exponent.into()))
        });
        if let Some(known) = self.find(hash, |other| other == exponents) {
            return Ok(known);
        }
        // The variables share the 64 bits of the mask, with at most 8 for each. Beyond 64
        // variables, several use one bit.
        let (mut keys, mut mask, bits_per_variable) =
            ([0, 0], 0, (64 / exponents.len().max(1)).clamp(1, 8));
        for (index, &exponent) in exponents.iter().enumerate() {
            limits::DEGREE.admit(exponent)?;
            keys[0] += self.order.weights[index] * i64::from(exponent);
            if self.order.counts_degree && self.order.variables[index].kind() != Kind::Auxiliary {
                keys[1] -= i64::from(exponent);
            }
            mask |= ((1u64 << bits_per_variable.min(exponent.into())) - 1)
                << (index * bits_per_variable % 64);
        }
        let id = self.summaries.len() as MonomialId;
        let collides_with = self.by_hash.insert(hash, id);
        self.summaries.push(Summary {
            keys,
            hash,
            mask,
            collides_with,
        });
        self.exponents.extend(exponents);
        Ok(id)
    }

    /// The monomial each of whose exponents is `combine` of those of the two others.
    fn combined(
        &mut self,
        left: MonomialId,
        right: MonomialId,
        combine: impl Fn(u16, u16) -> u16,
    ) -> Result<MonomialId> {
        let pairs = self.exponents(left).iter().zip(self.exponents(right));
        let exponents: SmallVec<[u16; 32]> = pairs.map(|(&a, &b)| combine(a, b)).collect();
        self.id(&exponents)
    }

    #[inline]
    pub fn product(&mut self, left: MonomialId, right: MonomialId) -> Result<MonomialId> {
        let hash = self.summaries[left as usize]
            .hash
            .wrapping_add(self.summaries[right as usize].hash);
        let (first, second) = (self.exponents(left), self.exponents(right));
        // The fold is zero exactly if c = a + b for every variable, and needs no branch. The limit on
        // the degree keeps these sums inside 16 bits.
        let is_product = |candidate: &[u16]| {
            candidate
                .iter()
                .zip(first)
                .zip(second)
                .fold(0, |error, ((&c, &a), &b)| error | c ^ a.wrapping_add(b))
                == 0
        };
        match self.find(hash, is_product) {
            Some(known) => Ok(known),
            None => self.combined(left, right, |a, b| a + b),
        }
    }

    pub fn quotient(&mut self, multiple: MonomialId, divisor: MonomialId) -> Result<MonomialId> {
        self.combined(multiple, divisor, |a, b| a - b)
    }

    pub fn lcm(&mut self, left: MonomialId, right: MonomialId) -> Result<MonomialId> {
        self.combined(left, right, u16::max)
    }

    #[inline]
    pub fn divides(&self, divisor: MonomialId, multiple: MonomialId) -> bool {
        self.summaries[divisor as usize].mask & !self.summaries[multiple as usize].mask == 0
            && self
                .exponents(divisor)
                .iter()
                .zip(self.exponents(multiple))
                .all(|(a, b)| a <= b)
    }

    /// Whether a monomial divides the least common multiple of two others.
    #[inline]
    pub fn divides_lcm(&self, divisor: MonomialId, left: MonomialId, right: MonomialId) -> bool {
        let mask = |id: MonomialId| self.summaries[id as usize].mask;
        let highest = || {
            self.exponents(left)
                .iter()
                .zip(self.exponents(right))
                .map(|(a, b)| a.max(b))
        };
        mask(divisor) & !(mask(left) | mask(right)) == 0
            && self
                .exponents(divisor)
                .iter()
                .zip(highest())
                .all(|(a, b)| a <= b)
    }

    /// Whether a common multiple of two monomials is their least one.
    pub fn is_lcm(&self, left: MonomialId, right: MonomialId, multiple: MonomialId) -> bool {
        self.divides_lcm(multiple, left, right)
    }

    /// The weight of lcm(monomial, other)/other.
    pub fn cofactor_weight(&self, monomial: MonomialId, other: MonomialId) -> i64 {
        let exponents = self.exponents(monomial).iter().zip(self.exponents(other));
        exponents
            .zip(&self.order.weights)
            .map(|((a, &b), weight)| i64::from(a.saturating_sub(b)) * weight)
            .sum()
    }

    pub fn divisors(&self, ids: impl Iterator<Item = MonomialId>) -> Divisors {
        let (masks, ids) = ids.map(|id| (self.summaries[id as usize].mask, id)).unzip();
        Divisors { masks, ids }
    }

    /// The position in the list of the first candidate that divides a monomial.
    pub fn first_divisor(&self, divisors: &Divisors, multiple: MonomialId) -> Option<usize> {
        let missing = !self.summaries[multiple as usize].mask;
        let mut masks = divisors.masks.iter().enumerate();
        masks.position(|(place, mask)| {
            mask & missing == 0 && self.divides(divisors.ids[place], multiple)
        })
    }

    /// Compares two monomials. The one that leads counts as the smaller.
    pub fn compare(&self, left: MonomialId, right: MonomialId) -> Ordering {
        let by_keys = self.summaries[right as usize]
            .keys
            .cmp(&self.summaries[left as usize].keys);
        by_keys.then_with(|| {
            self.exponents(left)
                .iter()
                .rev()
                .cmp(self.exponents(right).iter().rev())
        })
    }

    pub fn import(&mut self, monomial: &Monomial) -> Result<MonomialId> {
        let exponents: Vec<u16> = self
            .order
            .variables
            .iter()
            .map(|&variable| monomial.exponent(variable) as u16)
            .collect();
        self.id(&exponents)
    }

    pub fn export(&self, id: MonomialId) -> Monomial {
        self.order
            .variables
            .iter()
            .copied()
            .zip(self.exponents(id).iter().map(|&exponent| exponent.into()))
            .collect()
    }
}
