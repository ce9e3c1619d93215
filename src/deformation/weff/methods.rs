//! Chooses the method that gives the effective superpotential, and caches the results of a system.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use super::formula::{Formula, advise_reduced, needs_no_residue};
use super::pairing::expect_duality;
use super::reduced::{reduced_integral, reduced_polynomial, reduced_series};
use super::result::{EffectiveSuperpotential, Origin, from_polynomial, from_series};
use super::series::matrix_series::Cutoff;
use super::termination::find_filtration;
use super::{integration, primitive};
use crate::algebra::{GroundField, Polynomial};
use crate::control::{Control, lock};
use crate::deformation::error::Result;
use crate::deformation::massey::fterms::read_fterms;
use crate::deformation::massey::progress::Massey;

/// Which W_eff is asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Representative {
    /// The W_eff whose values at vacua are the physical ones.
    Canonical,
    /// The canonical W_eff if its series is shown to end. Otherwise a polynomial for the F-terms
    /// near the origin, if one is found, and else the truncated canonical series.
    Shortest,
    /// The normal form of the canonical one.
    Reduced,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Method {
    /// The closed formula, bounded by positive weights or by the order asked for.
    Series(Option<u32>),
    /// The closed formula, bounded by a filtration.
    FilteredSeries,
    /// The search for a polynomial in `integration.rs`.
    LinearSystem,
    /// The normal form, from whichever formula is cheaper.
    Reduced(Option<u32>),
}

/// The effective superpotentials of one system that have been computed. `None` says that a method
/// does not apply.
#[derive(Default)]
pub struct Superpotentials(Mutex<BTreeMap<Method, Option<Arc<EffectiveSuperpotential>>>>);

impl Superpotentials {
    /// W_eff through an order, or as far as the default goes.
    pub fn get(
        &self,
        massey: &Massey,
        order: Option<u32>,
        representative: Representative,
        control: &Control,
    ) -> Result<Arc<EffectiveSuperpotential>> {
        expect_duality(&massey.system, control)?;
        let mut exact = None;
        let method = if representative == Representative::Reduced {
            Method::Reduced(order)
        } else {
            exact = self.without_truncation(massey, order, representative, control)?;
            Method::Series(order)
        };
        let weff = match exact {
            Some(exact) => Arc::new(exact.through(order)),
            None => self
                .by(method, massey, control)?
                .expect("a series can always be truncated"),
        };
        control.advise(None);
        Ok(weff)
    }

    /// An exact W_eff for a recursion that ends although no positive weights make it end, or `None`
    /// if there is no such recursion or no method finds one.
    fn without_truncation(
        &self,
        massey: &Massey,
        order: Option<u32>,
        representative: Representative,
        control: &Control,
    ) -> Result<Option<Arc<EffectiveSuperpotential>>> {
        let system = &*massey.system;
        // Modulo a prime the recursion can end by accident, and nothing bounds what is divided by.
        let may_end =
            system.positive.is_none() && system.model().ground_field() == GroundField::Rationals;
        if !may_end || !massey.recursion().is_seen_to_end(system, order, control)? {
            return Ok(None);
        }
        match self.by(Method::FilteredSeries, massey, control)? {
            None if representative == Representative::Shortest => {
                self.by(Method::LinearSystem, massey, control)
            }
            exact => Ok(exact),
        }
    }

    /// The result of one method, from the cache if it is there.
    fn by(
        &self,
        method: Method,
        massey: &Massey,
        control: &Control,
    ) -> Result<Option<Arc<EffectiveSuperpotential>>> {
        if let Some(known) = lock(&self.0).get(&method) {
            return Ok(known.clone());
        }
        let found = match method {
            Method::Series(order) => Some(series_superpotential(massey, order, control)?),
            Method::FilteredSeries => filtered_superpotential(massey, control)?,
            Method::LinearSystem => linear_superpotential(massey, control)?,
            Method::Reduced(order) => Some(self.reduced(massey, order, control)?),
        };
        let found = found.map(Arc::new);
        lock(&self.0).insert(method, found.clone());
        Ok(found)
    }

    /// The normal form of W_eff: that of the exact polynomial if one is found, and else that of the
    /// series.
    fn reduced(
        &self,
        massey: &Massey,
        order: Option<u32>,
        control: &Control,
    ) -> Result<EffectiveSuperpotential> {
        let system = &*massey.system;
        // The proof that a series ends needs the Jacobi ring.
        if system.fermions().next().is_none() || system.model().has_small_jacobi_ring(control)? {
            let canonical = Representative::Canonical;
            if let Some(exact) = self.without_truncation(massey, order, canonical, control)? {
                return reduced_polynomial(massey, &exact, order, control);
            }
        }
        reduced_series(massey, order, control)
    }
}

/// W_eff with the coefficients of the formula with derivatives. A singularity that is not isolated
/// has no such formula, and gets the normal form.
fn series_superpotential(
    massey: &Massey,
    order: Option<u32>,
    control: &Control,
) -> Result<EffectiveSuperpotential> {
    let system = &*massey.system;
    let mut recursion = massey.recursion();
    let (truncation, fterms) = recursion.prepare_potential(system, order, control)?;
    let (cutoff, corrections) = (Cutoff::new(system, truncation), recursion.corrections(None));
    let formula =
        Formula::with_fixed_coefficients(cutoff, &fterms, || advise_reduced(control), control)?;
    if matches!(formula, Formula::Homotopies(_)) {
        control.advise(None);
        return reduced_integral(formula, cutoff, corrections, fterms, control);
    }
    let polynomial =
        primitive::integral_along_axes(&formula, cutoff, corrections, &fterms, control)?;
    from_series(cutoff, polynomial, formula, fterms, control)
}

/// The exact canonical W_eff, if a filtration proves that its series ends.
fn filtered_superpotential(
    massey: &Massey,
    control: &Control,
) -> Result<Option<EffectiveSuperpotential>> {
    let system = &*massey.system;
    let reduced = false;
    let fterms = read_fterms(massey, None, reduced, control)?;
    if needs_no_residue(system, &fterms.terms) {
        return from_polynomial(
            system,
            Polynomial::zero(),
            None,
            Origin::Nothing,
            &fterms,
            control,
        )
        .map(Some);
    }
    let recursion = massey.recursion();
    let corrections = recursion.corrections(None);
    let Some(filtration) = find_filtration(system, corrections, &fterms.terms, control)? else {
        return Ok(None);
    };
    let cutoff = Cutoff {
        filtration: Some(&filtration),
        ..Cutoff::new(system, None)
    };
    let polynomial = primitive::integral_along_axes(
        &Formula::Derivatives,
        cutoff,
        corrections,
        &fterms.terms,
        control,
    )?;
    from_polynomial(
        system,
        polynomial,
        None,
        Origin::FilteredSeries(Arc::new(filtration)),
        &fterms,
        control,
    )
    .map(Some)
}

/// A polynomial with the right gradient, if `integration.rs` finds one. It need not be the
/// canonical W_eff.
fn linear_superpotential(
    massey: &Massey,
    control: &Control,
) -> Result<Option<EffectiveSuperpotential>> {
    let system = &*massey.system;
    let reduced = false;
    let fterms = read_fterms(massey, None, reduced, control)?;
    let Some(integral) = integration::integrate(system, &fterms, control)? else {
        return Ok(None);
    };
    let origin = Origin::LinearSystem {
        gradient: integral.gradient,
    };
    from_polynomial(system, integral.polynomial, None, origin, &fterms, control).map(Some)
}
