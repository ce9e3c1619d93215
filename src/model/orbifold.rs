//! Finite diagonal abelian symmetries, as gradings, so that no root of unity is needed.

use std::collections::BTreeSet;

use num_integer::Integer;

use super::error::{Error, Result};
use crate::algebra::{Monomial, Polynomial, Variable};
use crate::limits;

/// For each generator of order N, the k with which it acts as exp(2 pi i k / N).
pub type Character = Vec<i64>;

/// A finite abelian group that multiplies each variable by a phase.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Orbifold {
    pub variables: Vec<Variable>,
    /// The order of each generator.
    pub orders: Vec<i64>,
    /// The character of each variable.
    pub charges: Vec<Character>,
}

impl Orbifold {
    /// Each generator is a list of numerators, one for each variable, over a positive denominator.
    pub fn new(variables: &[Variable], generators: &[(Vec<i64>, i64)]) -> Orbifold {
        let (mut orders, mut charges) = (Vec::new(), vec![Vec::new(); variables.len()]);
        for (numerators, denominator) in generators {
            let common = numerators
                .iter()
                .fold(*denominator, |common, numerator| common.gcd(numerator));
            orders.push(denominator / common);
            for (charge, numerator) in charges.iter_mut().zip(numerators) {
                charge.push(numerator.rem_euclid(*denominator) / common);
            }
        }
        Orbifold {
            variables: variables.to_vec(),
            orders,
            charges,
        }
    }

    pub fn trivial(&self) -> Character {
        vec![0; self.orders.len()]
    }

    /// The character left + factor * right.
    pub fn combine(&self, left: &[i64], factor: i64, right: &[i64]) -> Character {
        let sum = |((&a, &b), &order): ((&i64, &i64), &i64)| {
            (i128::from(a) + i128::from(factor) * i128::from(b)).rem_euclid(order.into()) as i64
        };
        left.iter().zip(right).zip(&self.orders).map(sum).collect()
    }

    pub fn difference(&self, left: &[i64], right: &[i64]) -> Character {
        self.combine(left, -1, right)
    }

    pub fn character(&self, monomial: &Monomial) -> Character {
        let charged = self.variables.iter().zip(&self.charges);
        charged.fold(self.trivial(), |sum, (&variable, charge)| {
            self.combine(&sum, monomial.exponent(variable).into(), charge)
        })
    }

    /// The exponent of the lowest power of a variable that is invariant.
    pub fn order_of(&self, variable: Variable) -> i64 {
        let phases = self
            .character(&variable.into())
            .into_iter()
            .zip(&self.orders);
        // A generator of order N that acts by k/N needs a multiple of N/gcd(N, k). The result is
        // the least common multiple of these.
        let order = |common: i64, (phase, order): (i64, &i64)| {
            common.saturating_mul(
                order / order.gcd(&phase) / common.gcd(&(order / order.gcd(&phase))),
            )
        };
        phases.fold(1, order)
    }

    /// Whether the character of a monomial depends on its weight alone. The weights are coprime.
    pub fn follows(&self, variables: &[Variable], weights: &[i64]) -> bool {
        // That holds exactly if x_i^(w_j) and x_j^(w_i) have the same character, for all i and j.
        let power = |base: usize, other: usize| {
            self.combine(
                &self.trivial(),
                weights[other],
                &self.character(&variables[base].into()),
            )
        };
        (0..weights.len()).all(|i| (0..i).all(|j| power(i, j) == power(j, i)))
    }

    /// The error names the lowest term that is not invariant, and the first generator that moves
    /// it.
    pub fn expect_invariant(&self, polynomial: &Polynomial) -> Result<()> {
        for monomial in Monomial::ascending(polynomial.keys(), &self.variables) {
            if let Some(generator) = self
                .character(monomial)
                .iter()
                .position(|&phase| phase != 0)
            {
                return Err(Error::NotInvariant {
                    generator,
                    monomial: monomial.clone(),
                });
            }
        }
        Ok(())
    }

    /// Whether dx_1 ... dx_n is invariant. It has the character of the product of all variables.
    pub fn preserves_volume_form(&self) -> bool {
        self.character(
            &self
                .variables
                .iter()
                .map(|&variable| (variable, 1))
                .collect(),
        ) == self.trivial()
    }

    /// Every character, in lexicographic order. The group acts faithfully, so the variables
    /// generate them.
    pub fn characters(&self) -> Result<Vec<Character>> {
        let (mut found, mut pending) = (BTreeSet::from([self.trivial()]), vec![self.trivial()]);
        while let Some(character) = pending.pop() {
            limits::BRANES.admit(found.len())?;
            for charge in &self.charges {
                let neighbour = self.combine(&character, 1, charge);
                if found.insert(neighbour.clone()) {
                    pending.push(neighbour);
                }
            }
        }
        Ok(found.into_iter().collect())
    }

    /// Whether the labels are a character, which means that they respect the relations among the
    /// generators. Euclid's algorithm runs down the columns, to write them in the characters of the
    /// variables.
    pub fn is_character(&self, labels: &[i64]) -> bool {
        let (mut rows, mut remainder) = (self.charges.clone(), labels.to_vec());
        for (column, &order) in self.orders.iter().enumerate() {
            // The pivot starts as the relation that the generator's order gives, which is zero as a
            // character. `size` is its entry in this column before reduction, and ends as the
            // greatest common divisor of the order and the column.
            let (mut pivot, mut size) = (self.trivial(), order);
            for row in &mut rows {
                while row[column] != 0 {
                    let (reduced, next) = (
                        self.combine(&pivot, -(size / row[column]), row),
                        row[column],
                    );
                    (pivot, size) = (std::mem::replace(row, reduced), next);
                }
            }
            if remainder[column] % size != 0 {
                return false;
            }
            remainder = self.combine(&remainder, -(remainder[column] / size), &pivot);
        }
        true
    }
}
