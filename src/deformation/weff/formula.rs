//! The two closed formulas for dW_eff, and the choice between them.
//!
//! Their integrals differ by an element of N: the square of the F-term ideal, plus the series in the
//! bulk parameters alone.

use std::sync::Arc;

use super::normal_form::is_trivial_on_potential;
use super::series::factors::CommonFactors;
use super::series::matrix_series::Cutoff;
use super::series::preparation::highest_order;
use super::{chern_simons, homotopy_formula};
use crate::algebra::{Combination, Number, Word};
use crate::brane::{Homotopies, Sector};
use crate::control::Control;
use crate::deformation::error::Result;
use crate::deformation::massey::sparse_matrix::SparseMatrix;
use crate::deformation::system::structure::System;

#[derive(Clone)]
pub enum Formula {
    /// With the derivatives of Q_def, and higher residues in the Jacobi ring.
    Derivatives,
    /// With homotopies for a regular sequence that acts trivially on the branes.
    Homotopies(Arc<Homotopies>),
}

/// The sectors (A, A), if all are finite. Every other sector is then finite too.
pub fn finite_diagonal(system: &System) -> Option<Vec<&Sector>> {
    let branes = 0..system.branes().len();
    let sectors: Vec<&Sector> = branes
        .map(|brane| &**system.sector((brane, brane)))
        .collect();
    sectors
        .iter()
        .all(|sector| sector.is_finite())
        .then_some(sectors)
}

/// Whether dW_eff is zero before any residue is taken.
pub fn needs_no_residue<W>(system: &System, fterms: &[(usize, Combination<W>)]) -> bool {
    fterms.is_empty() || system.fermions().next().is_none()
}

/// Lets the progress line and a time-out tell the user that `reduced` avoids a large Jacobi ring.
pub fn advise_reduced(control: &Control) {
    control.advise(Some(
        "with `reduced`, `weff` and `verify` need no Jacobi ring",
    ));
}

impl Formula {
    /// The quicker formula, for a result that matters only modulo N.
    pub fn cheapest<W: Word>(
        cutoff: Cutoff<'_>,
        fterms: &[(usize, Combination<W>)],
        control: &Control,
    ) -> Result<Formula> {
        let (system, model) = (cutoff.system, cutoff.system.model());
        if needs_no_residue(system, fterms) || model.has_small_jacobi_ring(control)? {
            return Ok(Formula::Derivatives);
        }
        // The formula with homotopies divides by m! for m factors, so the characteristic must
        // exceed m. With n coordinates and j curvatures F there are j - 1 factors H^2, which makes
        // n + 2 j - 1. Each factor a H + H a costs an order, and `prepare_potential` has checked n
        // plus the highest order.
        let lowest = fterms
            .iter()
            .filter_map(|(_, fterm)| fterm.lowest_order())
            .min();
        let highest = highest_order(system, cutoff.truncation);
        let curvatures = highest.saturating_sub(1) / lowest.unwrap_or(1).max(1);
        let factors = model.variables().len() as u64 + 2 * u64::from(curvatures);
        if let Err(error) = model
            .ground_field()
            .expect_characteristic_above(factors - 1)
        {
            return match model.is_isolated(control)? {
                true => Ok(Formula::Derivatives),
                false => Err(error.into()),
            };
        }
        let homotopies = match finite_diagonal(system) {
            Some(sectors) => Homotopies::find(&sectors, control)?,
            None => None,
        };
        Ok(homotopies.map_or(Formula::Derivatives, |found| {
            Formula::Homotopies(Arc::new(found))
        }))
    }

    /// The formula for plain `weff`. It is `Derivatives`, unless homotopies give the same
    /// coefficients or the singularity is not isolated. `before_large_ring` is called if a large
    /// Jacobi ring must be built.
    pub fn with_fixed_coefficients<W: Word>(
        cutoff: Cutoff<'_>,
        fterms: &[(usize, Combination<W>)],
        before_large_ring: impl FnOnce(),
        control: &Control,
    ) -> Result<Formula> {
        let (system, model) = (cutoff.system, cutoff.system.model());
        if needs_no_residue(system, fterms) || is_trivial_on_potential(cutoff, fterms) {
            return Formula::cheapest(cutoff, fterms, control);
        }
        if !model.has_small_jacobi_ring(control)? {
            before_large_ring();
        }
        if model.is_isolated(control)? {
            return Ok(Formula::Derivatives);
        }
        Formula::cheapest(cutoff, fterms, control)
    }

    /// The one-form with placeholders for the F-terms, evaluated on a variation: `vary` gives the
    /// change of a word. `is_needed` may be false for a word only if the caller reads neither it
    /// nor any multiple of it. Such words may be left out.
    pub fn one_form<W: Word>(
        &self,
        cutoff: Cutoff<'_>,
        corrections: &[SparseMatrix<W>],
        fterms: &[(usize, Combination<W>)],
        vary: impl Fn(&W) -> Vec<(W, Number)>,
        is_needed: &(dyn Fn(&W) -> bool + Sync),
        control: &Control,
    ) -> Result<Combination<W>> {
        let Some(factors) = CommonFactors::new(cutoff, corrections, fterms, vary, control)? else {
            return Ok(Combination::zero());
        };
        match self {
            Formula::Derivatives => chern_simons::differential::one_form(
                cutoff,
                corrections,
                factors,
                is_needed,
                control,
            ),
            Formula::Homotopies(homotopies) => homotopy_formula::one_form(
                homotopies,
                cutoff,
                corrections,
                factors,
                is_needed,
                control,
            ),
        }
    }
}
