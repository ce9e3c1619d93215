//! Which monomials are too light to be factors of a truncated W_eff, where some weight is not
//! positive.
//!
//! W_eff has a fixed weight. Let w be the highest weight of a parameter, or 0 if that is higher.
//! The deficit of a parameter is w less its weight, so it is never negative. Through order N, the
//! deficits in a term of W_eff add up to at most N w, less the weight of W_eff. The monomials
//! beyond that bound form an ideal, so the recursion may work modulo them. They are the costly
//! ones, since they multiply high powers of the coordinates.

use crate::algebra::{Monomial, Term};
use crate::deformation::system::structure::System;
use crate::deformation::system::weights::{IntegerWeights, integer_weights};
use crate::model::Charge;

/// The deficit of monomials, with the bound on it for one order of W_eff.
pub struct WeightDeficit {
    grading: IntegerWeights,
    highest_weight: i64,
    pub bound: i64,
}

impl WeightDeficit {
    /// The bound for a W_eff through this order. Gives `None` if the system is not homogeneous, or
    /// if the bound would drop nothing.
    pub fn through(system: &System, order: u32) -> Option<WeightDeficit> {
        let grading = integer_weights(system)?;
        let parameters = grading
            .weights
            .iter()
            .filter(|(variable, _)| variable.is_parameter());
        let weights: Vec<i64> = parameters.map(|(_, weight)| *weight).collect();
        let highest_weight = weights.iter().copied().fold(0, i64::max);
        // The bound drops something only if a word of this order can be lighter than W_eff.
        let lowest_total = weights.iter().min()?.checked_mul(order.into())?;
        let bound = highest_weight
            .checked_mul(order.into())?
            .checked_sub(grading.effective)?;
        (lowest_total < grading.effective).then_some(WeightDeficit {
            grading,
            highest_weight,
            bound,
        })
    }

    /// The deficit of a monomial of this order, or of a placeholder for terms of at least this
    /// order.
    pub fn of(&self, order: u32, monomial: &Monomial) -> i64 {
        let weights = &self.grading.weights;
        let weight = monomial.weight(|variable| weights.get(&variable).copied().unwrap_or(0));
        i64::from(order) * self.highest_weight - weight
    }

    /// Whether the monomials of one order that multiply a term of Q_def^2 keep the bound. Their
    /// weight is what the term lacks to the charge of W.
    pub fn admits_product(&self, system: &System, order: u32, term: Term) -> bool {
        let ((left, right), local) = system.locate(term);
        let (branes, monomial) = (system.branes(), system.packing().monomial(local));
        let charge =
            branes[left].term_charge(local.row(), local.column(), &monomial, &branes[right]);
        let Some(weights) = &system.model().weights else {
            return true;
        };
        let lowest_weight =
            i128::from(order) * i128::from(self.highest_weight) - i128::from(self.bound);
        let weight_of_w = i128::from(self.grading.unit) * i128::from(weights.degree);
        // W has the charge 2, so a word of the weight v multiplies terms of the charge 2 (1 -
        // v/weight of W). The lightest word within the bound gives the highest charge.
        let highest_charge = Charge::ratio(2 * (weight_of_w - lowest_weight), weight_of_w);
        charge.is_none_or(|charge| charge <= highest_charge)
    }
}
