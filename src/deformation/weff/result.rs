//! An effective superpotential, with how far it is known and how it was found.

use std::sync::Arc;

use super::formula::Formula;
use super::pairing::{leading_gradient, spans_ideal};
use super::series::filtration::Filtration;
use super::series::matrix_series::Cutoff;
use crate::algebra::{Monomial, Polynomial};
use crate::control::Control;
use crate::deformation::error::Result;
use crate::deformation::extent::Extent;
use crate::deformation::massey::obstructions::FTerms;
use crate::deformation::massey::recursion::Obstructions;
use crate::deformation::system::structure::System;

#[derive(Clone)]
pub struct EffectiveSuperpotential {
    pub extent: Extent,
    pub polynomial: Polynomial,
    /// False if, with some fermions off, the gradient generates less than the F-terms.
    pub generates_ideal: bool,
    /// Whether the polynomial is a normal form. It can then differ from the integral of its formula
    /// by an element of N, as `normal_form.rs` defines it.
    pub is_reduced: bool,
    pub(super) origin: Origin,
}

/// How a W_eff was found. From this, `verify` gets the gradient with the F-terms as placeholders.
#[derive(Clone)]
pub enum Origin {
    /// A closed formula, bounded by positive weights or by a truncation.
    Series(Formula),
    /// The formula with derivatives, which this filtration proves to end.
    FilteredSeries(Arc<Filtration>),
    /// There is no fermion, or no F-term.
    Nothing,
    /// The search of `integration.rs`, with the gradient that it found.
    LinearSystem { gradient: Vec<Polynomial> },
}

impl EffectiveSuperpotential {
    /// Whether its values at vacua are the physical ones.
    pub fn is_canonical(&self) -> bool {
        !matches!(self.origin, Origin::LinearSystem { .. })
    }

    /// This W_eff, which must be exact, cut off at an order. The result is marked as exact if the
    /// order drops no term.
    pub(super) fn through(&self, order: Option<u32>) -> EffectiveSuperpotential {
        let truncation = order.filter(|&order| order < self.extent.order);
        EffectiveSuperpotential {
            extent: Extent::new(truncation, self.extent.order),
            polynomial: self.polynomial.through(truncation),
            ..self.clone()
        }
    }
}

/// Adds to a polynomial how far it is known, and whether its gradient generates the F-terms.
pub fn from_polynomial(
    system: &System,
    polynomial: Polynomial,
    truncation: Option<u32>,
    origin: Origin,
    fterms: &FTerms,
    control: &Control,
) -> Result<EffectiveSuperpotential> {
    let generates_ideal = system.has_all_fermions()
        || spans_ideal(
            system,
            &leading_gradient(system, fterms, control)?,
            fterms,
            control,
        )?;
    let extent = Extent::new(truncation, polynomial.highest_order());
    Ok(EffectiveSuperpotential {
        extent,
        polynomial,
        generates_ideal,
        is_reduced: false,
        origin,
    })
}

/// `from_polynomial` for the integral of a closed formula, whose F-terms are known through one
/// order less than its truncation.
pub fn from_series(
    cutoff: Cutoff<'_>,
    polynomial: Polynomial,
    formula: Formula,
    fterms: Obstructions<Monomial>,
    control: &Control,
) -> Result<EffectiveSuperpotential> {
    let Cutoff {
        system, truncation, ..
    } = cutoff;
    let fterms = FTerms::new(fterms, truncation.map(|order| order.saturating_sub(1)));
    from_polynomial(
        system,
        polynomial,
        truncation,
        Origin::Series(formula),
        &fterms,
        control,
    )
}
