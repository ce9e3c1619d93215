//! A second bound on the terms of a truncated dW_eff, beside that on their order.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::algebra::{Monomial, Polynomial, Variable, Word};
use crate::deformation::massey::reduced::has_brane_parameter;
use crate::deformation::massey::weight_deficit::WeightDeficit;
use crate::deformation::system::structure::System;

/// An additive weight on monomials, with a bound beyond which a term cannot affect the result.
pub enum Pruning {
    /// The bound of `massey/weight_deficit.rs`, for a homogeneous system.
    WeightDeficit(Arc<WeightDeficit>),
    /// For a normal form. Take the F-term f = -s + u^3, with a bulk parameter s and a brane
    /// parameter u. Modulo f^2, s^2 is 2 s u^3 - u^6, so in a product every factor s or f but one
    /// counts as order 3. In general the gap, here 2, is how far the brane parameters of an F-term
    /// lie above its lowest order. Each such letter counts its order plus the gap, and the bound
    /// rises by one gap for the factor that stays.
    OrderModuloSquare {
        /// The letters that count for more than their order, and how much more.
        surplus: FxHashMap<Variable, i64>,
        bound: i64,
    },
}

impl Pruning {
    /// The pruning for a result that matters only modulo the square of the F-term ideal. Gives
    /// `None` if no letter has a gap.
    pub fn modulo_square(
        system: &System,
        fterms: &[(usize, Polynomial)],
        truncation: u32,
    ) -> Option<Pruning> {
        let mut gaps: Vec<(Variable, u32)> = Vec::new();
        for (index, fterm) in fterms {
            // The F-terms are known through one order less than the truncation.
            let lowest_among = |select: &dyn Fn(&Monomial) -> bool| {
                let orders = fterm.keys().filter(|term| select(term)).map(Word::order);
                orders.fold(truncation, u32::min)
            };
            let gap = lowest_among(&has_brane_parameter) - lowest_among(&|_| true);
            gaps.push((system.strings[*index].variable, gap));
            // A bulk parameter that is a term by itself has a gap too: how far the other terms lie
            // above the order 1.
            for (parameter, _) in &system.bulk_parameters {
                let letter = Monomial::from(*parameter);
                if !fterm.coefficient(&letter).is_zero() {
                    gaps.push((
                        *parameter,
                        lowest_among(&|term| *term != letter).saturating_sub(1),
                    ));
                }
            }
        }
        // A smaller gap is valid too, and one that all share keeps the bound low.
        gaps.retain(|&(_, gap)| gap > 0);
        let gap = i64::from(gaps.iter().map(|&(_, gap)| gap).min()?);
        Some(Pruning::OrderModuloSquare {
            surplus: gaps.into_iter().map(|(letter, _)| (letter, gap)).collect(),
            bound: i64::from(truncation) + gap,
        })
    }

    /// The weight of a monomial of this order, or of a placeholder for terms of at least this
    /// order.
    pub fn weight(&self, order: u32, monomial: &Monomial) -> i64 {
        match self {
            Pruning::WeightDeficit(deficit) => deficit.of(order, monomial),
            Pruning::OrderModuloSquare { surplus, .. } => {
                let surplus = monomial.weight(|letter| surplus.get(&letter).copied().unwrap_or(0));
                i64::from(order) + surplus
            }
        }
    }

    pub fn bound(&self) -> i64 {
        match self {
            Pruning::WeightDeficit(deficit) => deficit.bound,
            Pruning::OrderModuloSquare { bound, .. } => *bound,
        }
    }
}
