//! The F-terms of a system.

use crate::algebra::{Ideal, Polynomial};
use crate::brane::Parity;
use crate::deformation::extent::Extent;
use crate::deformation::system::structure::System;

/// The obstructions f_k to a deformation: the part of Q_def^2 - W - bulk in cohomology is the sum
/// of f_k Phi_k over the bosons Phi_k.
#[derive(Clone, Debug)]
pub struct FTerms {
    pub extent: Extent,
    /// Each nonzero f_k, with the index of its boson among the system's strings.
    pub terms: Vec<(usize, Polynomial)>,
}

impl FTerms {
    pub fn new(mut terms: Vec<(usize, Polynomial)>, truncation: Option<u32>) -> FTerms {
        terms.retain(|(_, fterm)| !fterm.is_zero());
        let highest = terms
            .iter()
            .map(|(_, fterm)| fterm.highest_order())
            .max()
            .unwrap_or(0);
        FTerms {
            extent: Extent::new(truncation, highest),
            terms,
        }
    }

    pub fn polynomials(&self) -> Vec<Polynomial> {
        self.terms.iter().map(|(_, fterm)| fterm.clone()).collect()
    }

    /// The ideal of the F-terms. If it is truncated, it also gets a bound on the number of
    /// generators that it has at all orders.
    pub fn ideal(&self, system: &System) -> Ideal {
        let mut ideal = Ideal::new(
            self.polynomials(),
            system.parameters(),
            self.extent.truncation(),
        );
        ideal.is_ring_named = true;
        if !self.extent.exact {
            // With marginal parameters alone, only F-terms of weight zero can appear later.
            let weights = system
                .fermions()
                .map(|fermion| &fermion.weight)
                .chain(system.bulk_parameters.iter().map(|(_, weight)| weight));
            let is_marginal = system.choices().next().is_none()
                && weights
                    .into_iter()
                    .all(|weight| weight.as_ref().is_some_and(|weight| weight.is_zero()));
            let bosons = system
                .strings
                .iter()
                .filter(|string| string.parity == Parity::Even);
            ideal.most_generators = bosons
                .filter(|boson| {
                    !is_marginal || boson.weight.as_ref().is_none_or(|weight| weight.is_zero())
                })
                .count();
            // Higher orders can hit bosons that are not listed, so nothing bounds their number.
            if system
                .listing
                .as_ref()
                .is_some_and(|listing| listing.highest_order.is_some())
            {
                ideal.most_generators = Ideal::ANY_NUMBER;
            }
        }
        ideal
    }
}
