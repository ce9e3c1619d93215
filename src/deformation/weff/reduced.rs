//! The reduced W_eff: the normal form of whichever integral is cheaper.

use std::sync::Arc;

use super::formula::Formula;
use super::normal_form::normal_form;
use super::primitive;
use super::result::{EffectiveSuperpotential, from_series};
use super::series::matrix_series::Cutoff;
use super::series::pruning::Pruning;
use crate::algebra::Monomial;
use crate::control::Control;
use crate::deformation::error::Result;
use crate::deformation::extent::Extent;
use crate::deformation::massey::fterms::read_fterms;
use crate::deformation::massey::progress::Massey;
use crate::deformation::massey::recursion::{DEFAULT_ORDER, Obstructions, Recursion};
use crate::deformation::massey::sparse_matrix::SparseMatrix;
use crate::deformation::massey::weight_deficit::WeightDeficit;

/// The normal form of a W_eff that is a polynomial, though without positive weights. It is that
/// polynomial again, or else a series that need not end.
pub fn reduced_polynomial(
    massey: &Massey,
    exact: &EffectiveSuperpotential,
    order: Option<u32>,
    control: &Control,
) -> Result<EffectiveSuperpotential> {
    let reduced = false;
    let fterms = read_fterms(massey, None, reduced, control)?;
    let truncation = Some(order.unwrap_or(DEFAULT_ORDER.max(exact.extent.order)));
    let unreduced = exact.polynomial.through(truncation);
    let cutoff = Cutoff::new(&massey.system, truncation);
    let polynomial = normal_form(cutoff, &unreduced, &fterms.terms, control)?;
    if polynomial == unreduced {
        return Ok(exact.through(order));
    }
    Ok(EffectiveSuperpotential {
        extent: Extent::new(truncation, 0),
        polynomial,
        is_reduced: true,
        ..exact.clone()
    })
}

/// The bound within which a separate, smaller recursion may run for a normal form, if one applies.
/// It does not with some fermions off: the full F-terms are then needed, to tell whether the
/// gradient generates them. Nor does it if the full recursion is seen to end.
fn deficit(massey: &Massey, order: u32, control: &Control) -> Result<Option<WeightDeficit>> {
    let system = &*massey.system;
    let applies =
        system.positive.is_none() && system.has_all_fermions() && system.choices().next().is_none();
    match WeightDeficit::through(system, order).filter(|_| applies) {
        Some(_)
            if massey
                .recursion()
                .is_seen_to_end(system, Some(order), control)? =>
        {
            Ok(None)
        }
        deficit => Ok(deficit),
    }
}

/// The normal form of W_eff, where positive weights or a truncation bound the series.
pub fn reduced_series(
    massey: &Massey,
    order: Option<u32>,
    control: &Control,
) -> Result<EffectiveSuperpotential> {
    let system = &*massey.system;
    if let Some(order) = order
        && let Some(deficit) = deficit(massey, order, control)?.map(Arc::new)
    {
        let mut recursion = Recursion::within(deficit.clone());
        let (_, fterms) = recursion.prepare_potential(system, Some(order), control)?;
        let pruning = Pruning::WeightDeficit(deficit);
        let cutoff = Cutoff {
            pruning: Some(&pruning),
            ..Cutoff::new(system, Some(order))
        };
        let formula = Formula::cheapest(cutoff, &fterms, control)?;
        return reduced_integral(
            formula,
            cutoff,
            recursion.corrections(None),
            fterms,
            control,
        );
    }
    let mut recursion = massey.recursion();
    let (truncation, fterms) = recursion.prepare_potential(system, order, control)?;
    let cutoff = Cutoff::new(system, truncation);
    let formula = Formula::cheapest(cutoff, &fterms, control)?;
    reduced_integral(
        formula,
        cutoff,
        recursion.corrections(None),
        fterms,
        control,
    )
}

/// Integrates a formula, and takes the normal form of the result.
pub fn reduced_integral(
    formula: Formula,
    cutoff: Cutoff<'_>,
    corrections: &[SparseMatrix<Monomial>],
    fterms: Obstructions<Monomial>,
    control: &Control,
) -> Result<EffectiveSuperpotential> {
    let system = cutoff.system;
    // A pruning drops terms that cannot affect the normal form. Its bound follows from the
    // truncation. A cutoff has room for only one weight beside the order, so positive weights
    // leave none for a pruning.
    let order_to_prune = cutoff.truncation.filter(|_| system.positive.is_none());
    let modulo_square =
        order_to_prune.and_then(|order| Pruning::modulo_square(system, &fterms, order));
    // Only the formula with homotopies is pruned: modulo I^2 if that applies, and else by the
    // caller's weight deficit. The formula with derivatives ignores even the caller's pruning, so
    // there the deficit saves work only through the smaller recursion.
    let pruning = match formula {
        Formula::Homotopies(_) => modulo_square.as_ref().or(cutoff.pruning),
        Formula::Derivatives => None,
    };
    let pruned = Cutoff { pruning, ..cutoff };
    let integral = primitive::integral_along_axes(&formula, pruned, corrections, &fterms, control)?;
    let polynomial = normal_form(cutoff, &integral, &fterms, control)?;
    Ok(EffectiveSuperpotential {
        is_reduced: true,
        ..from_series(cutoff, polynomial, formula, fterms, control)?
    })
}
