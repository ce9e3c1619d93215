//! Positive weights for all parameters, which bound the recursion.

use rustc_hash::FxHashMap;

use crate::algebra::{Monomial, Variable};

/// Weights scaled to positive integers, for a system in which everything is homogeneous.
#[derive(Clone)]
pub struct PositiveWeights {
    pub weights: FxHashMap<Variable, i64>,
    /// The lowest weight of a parameter.
    pub least: i64,
    /// The weight of W_eff.
    pub effective: i64,
}

impl PositiveWeights {
    /// A variable that has no weight here, such as a symbol, counts as 0.
    pub fn of_variable(&self, variable: Variable) -> i64 {
        self.weights.get(&variable).copied().unwrap_or(0)
    }

    pub fn of(&self, monomial: &Monomial) -> i64 {
        monomial.weight(|variable| self.of_variable(variable))
    }
}
