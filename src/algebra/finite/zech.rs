//! A small finite field by tables of logarithms, in which every operation is one look-up.

use super::tower::FiniteTower;
use crate::algebra::error::{Error, Result};
use crate::algebra::ring::axioms::{Coordinates, FiniteRing, Ring};
use crate::algebra::ring::prime::Prime;

/// The element k > 0 is g^(k-1), for a generator g of the units, and 0 is zero. A sum is
/// g^i + g^j = g^i (1 + g^(j-i)), and the second factor is in Zech's table.
pub struct ZechField {
    prime: Prime,
    dimension: usize,
    relations: Vec<Vec<Coordinates>>,
    /// For each element, its coordinates as the digits of a number in base p.
    digits: Vec<u32>,
    /// The inverse of the table `digits`.
    elements: Vec<u32>,
    /// 1 + g^k, for each k.
    successors: Vec<u32>,
}

/// The coordinates that are the digits of a number in base p, the lowest first.
fn from_digits(mut number: u64, prime: Prime) -> Coordinates {
    let mut coordinates = Coordinates::new();
    while number > 0 {
        coordinates.push(number % prime.0);
        number /= prime.0;
    }
    coordinates
}

fn to_digits(coordinates: &[u64], prime: Prime) -> u32 {
    coordinates
        .iter()
        .rev()
        .fold(0, |number, digit| number * prime.0 + digit) as u32
}

impl ZechField {
    /// Builds the tables. The tower must be a field of fewer than 2^31 elements.
    pub fn new(tower: &FiniteTower) -> ZechField {
        let (prime, dimension) = (tower.characteristic(), tower.dimension());
        let size = prime.0.pow(dimension as u32);
        // The table `digits` for a candidate g, if its powers are all the units.
        let powers_of = |candidate: u64| {
            let (generator, mut power) = (from_digits(candidate, prime), tower.one());
            let mut digits = vec![0];
            while digits.len() == 1 || power != tower.one() {
                digits.push(to_digits(&power, prime));
                power = tower.times(&generator, &power);
            }
            (digits.len() as u64 == size).then_some(digits)
        };
        let digits = (1..size).find_map(powers_of).expect("the units are cyclic");
        let mut elements = vec![0; digits.len()];
        for (element, &number) in (0..).zip(&digits) {
            elements[number as usize] = element;
        }
        // Adding 1 changes only the lowest coordinate, with no carry.
        let successor = |&number: &u32| {
            let (number, lowest) = (u64::from(number), u64::from(number) % prime.0);
            elements[(number - lowest + prime.plus(lowest, 1)) as usize]
        };
        let successors = digits[1..].iter().map(successor).collect();
        ZechField {
            prime,
            dimension,
            relations: tower.relations(),
            digits,
            elements,
            successors,
        }
    }

    /// The number of nonzero elements.
    #[inline]
    fn units(&self) -> u32 {
        self.successors.len() as u32
    }
}

impl Ring for ZechField {
    type Element = u32;
    type Sum = u32;

    fn integer(&self, value: i64) -> u32 {
        self.elements[self.prime.of_word(value) as usize]
    }

    #[inline]
    fn plus(&self, &a: &u32, &b: &u32) -> u32 {
        let (low, high) = (a.min(b), a.max(b));
        if low == 0 {
            return high;
        }
        self.times(&low, &self.successors[(high - low) as usize])
    }

    #[inline]
    fn negated(&self, a: &u32) -> u32 {
        // The element -1 has the single digit p - 1.
        self.times(a, &self.elements[self.prime.0 as usize - 1])
    }

    #[inline]
    fn times(&self, &a: &u32, &b: &u32) -> u32 {
        // g^(a-1) g^(b-1) is the element a + b - 1, where exponents count modulo the number of
        // units.
        match a + b {
            _ if a == 0 || b == 0 => 0,
            sum if sum - 1 > self.units() => sum - 1 - self.units(),
            sum => sum - 1,
        }
    }

    fn inverse(&self, a: &u32) -> Result<u32> {
        match a {
            0 => Err(Error::DivisionByZero),
            1 => Ok(1),
            // The inverse of g^(a-1) is g^(units - a + 1).
            _ => Ok(self.units() + 2 - a),
        }
    }

    #[inline]
    fn add_product(&self, sum: &mut u32, a: &u32, b: &u32) {
        *sum = self.plus(sum, &self.times(a, b));
    }

    #[inline]
    fn total(&self, sum: u32) -> u32 {
        sum
    }
}

impl FiniteRing for ZechField {
    fn characteristic(&self) -> Prime {
        self.prime
    }

    fn dimension(&self) -> usize {
        self.dimension
    }

    fn element(&self, coordinates: &[u64]) -> u32 {
        self.elements[to_digits(coordinates, self.prime) as usize]
    }

    fn coordinates(&self, element: &u32) -> Coordinates {
        from_digits(self.digits[*element as usize].into(), self.prime)
    }

    fn relations(&self) -> Vec<Vec<Coordinates>> {
        self.relations.clone()
    }
}
