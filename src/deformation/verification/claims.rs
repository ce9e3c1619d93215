//! What `verify` is given to check: the results as a user sees them, and the cofactors that write
//! them as combinations of F-terms. The check assumes neither to be right.

use super::ideal_square::{NamedFTerm, as_products_of_fterms, total_derivative};
use crate::algebra::{Matrix, Monomial, Polynomial, Word};
use crate::brane::Pair;
use crate::control::Control;
use crate::deformation::error::{Error, Result};
use crate::deformation::extent::Extent;
use crate::deformation::massey::deformed::{Deformed, read_deformed};
use crate::deformation::massey::obstructions::FTerms;
use crate::deformation::massey::progress::Massey;
use crate::deformation::massey::sparse_matrix::SparseMatrix;
use crate::deformation::weff::gradient::claimed_gradient;
use crate::deformation::weff::methods::{Representative, Superpotentials};
use crate::deformation::weff::primitive::integral_of_gradient;
use crate::deformation::weff::result::EffectiveSuperpotential;
use crate::deformation::weff::series::curvature::curvature;
use crate::deformation::weff::series::matrix_series::Cutoff;

/// A bound on weights that no correction reaches, and to which weights can be added without
/// overflow.
const UNBOUNDED: i64 = i64::MAX / 4;

pub struct Claims {
    pub deformed: Deformed,
    pub fterms: FTerms,
    /// The blocks of Q_def^2 - W - bulk, with the F-terms as placeholders.
    pub curvature: Vec<(Pair, Matrix)>,
    /// The order at which that series was cut off, if it was.
    pub curvature_truncation: Option<u32>,
    /// W_eff, and its gradient with the F-terms as placeholders; or why there is none.
    pub superpotential: std::result::Result<(Polynomial, Extent, Vec<Polynomial>), Error>,
    pub is_canonical: bool,
}

/// The gradient of W_eff with the F-terms as placeholders. For a normal form, we subtract from the
/// gradient of the formula that of the products of two F-terms which the normal form has removed.
fn gradient(
    massey: &Massey,
    weff: &EffectiveSuperpotential,
    fterms: &FTerms,
    control: &Control,
) -> Result<Vec<Polynomial>> {
    let mut gradient = claimed_gradient(massey, weff, control)?;
    if !weff.is_reduced {
        return Ok(gradient);
    }
    control.enter("cofactors", None);
    let (system, truncation) = (&massey.system, weff.extent.truncation());
    let named = fterms.terms.iter();
    let named: Vec<_> = named
        .map(|(index, fterm)| (system.strings[*index].variable, fterm))
        .collect();
    let integral = integral_of_gradient(system, &gradient, &fterms.terms, truncation, control)?;
    let removed = &integral - &weff.polynomial;
    // Without such products the gradient stays as it is, and the check fails.
    if let Some(products) = as_products_of_fterms(&removed, &named, truncation, control)? {
        for (derivative, fermion) in gradient.iter_mut().zip(system.fermions()) {
            let change = total_derivative(&products, fermion.variable, &named, control)?;
            // W_eff is known through the order `highest`, so its gradient only below that. Each placeholder
            // counts with the lowest order of its F-term.
            let is_visible = |term: &Monomial| {
                let lowest = |&(placeholder, fterm): &NamedFTerm<'_>| {
                    term.exponent(placeholder) * fterm.lowest_order().unwrap_or(0)
                };
                let order = term.order() + named.iter().map(lowest).sum::<u32>();
                truncation.is_none_or(|highest| order < highest)
            };
            *derivative = &*derivative - &change.filtered(is_visible);
        }
    }
    Ok(gradient)
}

pub fn gather_claims(
    massey: &Massey,
    superpotentials: &Superpotentials,
    order: Option<u32>,
    representative: Representative,
    control: &Control,
) -> Result<Claims> {
    let system = &*massey.system;
    let reduced = false;
    let deformed = read_deformed(massey, order, reduced, control)?;
    let truncation = deformed.extent.truncation();
    let recursion = massey.recursion();
    let fterms = FTerms::new(recursion.fterms(truncation), truncation);
    // Without positive weights the cofactors need not end, even for an exact Q_def. They are then
    // cut off at an order that Q_def^2 - W - bulk cannot exceed.
    let cut = truncation.or(system
        .positive
        .is_none()
        .then_some(2 * deformed.extent.order + system.bulk.highest_order()));
    let cutoff = Cutoff::new(system, cut);
    control.enter("cofactors", None);
    let series = curvature(
        cutoff,
        recursion.corrections(None),
        &fterms.terms,
        cutoff.bound(UNBOUNDED),
        control,
    )?;
    drop(recursion);
    // A derivative lowers the order by one, so W_eff is needed through one order more.
    let weff = superpotentials.get(
        massey,
        truncation.or(order).map(|order| order + 1),
        representative,
        control,
    );
    let is_canonical = weff.as_ref().is_ok_and(|weff| weff.is_canonical());
    let superpotential = match weff {
        Ok(weff) => Ok((
            weff.polynomial.clone(),
            weff.extent,
            gradient(massey, &weff, &fterms, control)?,
        )),
        Err(reason) if reason.is_absence_of_potential() => Err(reason),
        Err(error) => return Err(error),
    };
    Ok(Claims {
        deformed,
        fterms,
        curvature: SparseMatrix::sum(series.0.into_values()).blocks(system, control)?,
        curvature_truncation: cut,
        superpotential,
        is_canonical,
    })
}
