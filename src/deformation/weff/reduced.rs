//! The reduced W_eff: the normal form of whichever integral is cheaper.

use std::sync::Arc;

use super::formula::Formula;
use super::normal_form::normal_form;
use super::primitive;
use super::result::{EffectiveSuperpotential, describe_series};
use super::series::matrix_series::Cutoff;
use super::series::pruning::Pruning;
use crate::algebra::Monomial;
use crate::control::Control;
use crate::deformation::error::Result;
use crate::deformation::extent::Extent;
use crate::deformation::massey::fterms::read_fterms;
use crate::deformation::massey::layer::Layer;
use crate::deformation::massey::progress::Massey;
use crate::deformation::massey::recursion::{DEFAULT_ORDER, Obstructions, Recursion};
use crate::deformation::massey::shortfall::Shortfall;

/// The normal form of a W_eff that is a polynomial, though without positive weights. It is that
/// polynomial again, or else a series that need not end.
pub fn reduced_polynomial(
    massey: &Massey,
    whole: &EffectiveSuperpotential,
    order: Option<u32>,
    control: &Control,
) -> Result<EffectiveSuperpotential> {
    let fterms = read_fterms(massey, None, false, control)?;
    let truncation = Some(order.unwrap_or(DEFAULT_ORDER.max(whole.extent.order)));
    let unreduced = whole.polynomial.through(truncation);
    let cutoff = Cutoff::new(&massey.system, truncation);
    let polynomial = normal_form(cutoff, &unreduced, &fterms.terms, control)?;
    if polynomial == unreduced {
        return Ok(whole.through(order));
    }
    Ok(EffectiveSuperpotential {
        extent: Extent::new(truncation, 0),
        polynomial,
        is_reduced: true,
        ..whole.clone()
    })
}

/// The bound within which a recursion of its own may run for a normal form. With some fermions off,
/// the whole F-terms are needed, to tell whether the gradient generates them.
fn shortfall(massey: &Massey, order: u32, control: &Control) -> Result<Option<Shortfall>> {
    let system = &*massey.system;
    let applies =
        system.positive.is_none() && system.has_all_fermions() && system.choices().next().is_none();
    match Shortfall::through(system, order).filter(|_| applies) {
        Some(_)
            if massey
                .recursion()
                .is_seen_to_end(system, Some(order), control)? =>
        {
            Ok(None)
        }
        shortfall => Ok(shortfall),
    }
}

pub fn reduced_series(
    massey: &Massey,
    order: Option<u32>,
    control: &Control,
) -> Result<EffectiveSuperpotential> {
    let system = &*massey.system;
    if let Some(order) = order
        && let Some(shortfall) = shortfall(massey, order, control)?.map(Arc::new)
    {
        let mut recursion = Recursion::within(shortfall.clone());
        let (_, fterms) = recursion.prepare_potential(system, Some(order), control)?;
        let pruning = Pruning::Shortfall(shortfall);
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

pub fn reduced_integral(
    formula: Formula,
    cutoff: Cutoff<'_>,
    corrections: &[Layer<Monomial>],
    fterms: Obstructions<Monomial>,
    control: &Control,
) -> Result<EffectiveSuperpotential> {
    let system = cutoff.system;
    let truncation = cutoff.truncation.filter(|_| system.positive.is_none());
    let modulo_square = truncation.and_then(|order| Pruning::modulo_square(system, &fterms, order));
    let pruning = match formula {
        Formula::Homotopies(_) => modulo_square.as_ref().or(cutoff.pruning),
        Formula::Derivatives => None,
    };
    let pruned = Cutoff { pruning, ..cutoff };
    let integral = primitive::integral_along_axes(&formula, pruned, corrections, &fterms, control)?;
    let polynomial = normal_form(cutoff, &integral, &fterms, control)?;
    Ok(EffectiveSuperpotential {
        is_reduced: true,
        ..describe_series(cutoff, polynomial, formula, fterms, control)?
    })
}
