//! Runs the recursion as far as the closed formula needs it.

use crate::algebra::{Combination, Word};
use crate::control::Control;
use crate::deformation::error::Result;
use crate::deformation::massey::recursion::{DEFAULT_ORDER, Obstructions, Recursion};
use crate::deformation::system::structure::System;

/// The highest order that a term of the potential can have: the truncation, or else the bound from
/// positive weights. With neither it gives 0.
pub fn highest_order(system: &System, truncation: Option<u32>) -> u32 {
    let by_weight = system.positive.as_ref().map(|weights| {
        let order = (weights.effective / weights.least).max(0);
        u32::try_from(order).unwrap_or(u32::MAX)
    });
    truncation.or(by_weight).unwrap_or(0)
}

impl<W: Word> Recursion<W> {
    /// Computes what the closed formula needs. Returns the truncation of the potential, and the
    /// F-terms.
    pub fn prepare_potential(
        &mut self,
        system: &System,
        order: Option<u32>,
        control: &Control,
    ) -> Result<(Option<u32>, Obstructions<W>)> {
        // Positive weights make the result exact from their bound on. Without them and without an
        // order, F-terms through the order that the search reached give W_eff through one more.
        let truncation = match &system.positive {
            Some(weights) => {
                order.filter(|&order| i64::from(order) < weights.effective / weights.least)
            }
            None if order.is_some() => order,
            None => Some(
                self.search_for_end(system, control)?
                    .map_or(DEFAULT_ORDER, |reached| DEFAULT_ORDER.min(reached + 1)),
            ),
        };
        // The formula divides by the order of a term, and by n + j for n coordinates and j
        // curvatures.
        let highest = u64::from(highest_order(system, truncation));
        let (model, coordinates) = (system.model(), system.model().variables().len() as u64);
        model
            .ground_field()
            .expect_characteristic_above(coordinates + highest)?;

        let needed = truncation.map(|order| order.saturating_sub(1));
        let truncation_of_fterms = self.prepare_fterms(system, needed, control)?;
        let fterms = self.fterms(needed);
        // If the F-terms vanish at all orders, the potential is exactly zero.
        if truncation_of_fterms.is_none() && self.fterms(None).is_empty() {
            return Ok((None, fterms));
        }
        // Every term of the formula has an F-term as a factor, which lowers the order that a
        // correction in it can have.
        let highest_correction = |(index, fterm): &(usize, Combination<W>)| {
            let by_order = truncation
                .map(|order| i64::from(order) - i64::from(fterm.lowest_order().unwrap_or(0)));
            let placeholder = system.strings[*index].variable;
            let by_weight = system.positive.as_ref().map(|weights| {
                (weights.effective - weights.of_variable(placeholder)) / weights.least
            });
            by_order
                .into_iter()
                .chain(by_weight)
                .min()
                .unwrap_or(0)
                .clamp(0, u32::MAX.into()) as u32
        };
        self.correct_through(
            system,
            fterms.iter().map(highest_correction).max().unwrap_or(0),
            control,
        )?;
        Ok((truncation, fterms))
    }
}
