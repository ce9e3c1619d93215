//! The gradient of W_eff as a combination of the F-terms, which `verify` checks.

use super::formula::Formula;
use super::result::{EffectiveSuperpotential, Origin};
use super::series::matrix_series::Cutoff;
use crate::algebra::{Kind, Monomial, Number, Polynomial, Variable};
use crate::control::Control;
use crate::deformation::error::Result;
use crate::deformation::massey::progress::Massey;

/// What the derivative of W_eff by each fermion's parameter should be before any normal form is
/// taken, with the F-terms as placeholders.
pub fn claimed_gradient(
    massey: &Massey,
    weff: &EffectiveSuperpotential,
    control: &Control,
) -> Result<Vec<Polynomial>> {
    let system = &*massey.system;
    let (formula, cutoff) = match &weff.origin {
        Origin::LinearSystem { gradient } => return Ok(gradient.clone()),
        Origin::Nothing => return Ok(vec![Polynomial::zero(); system.fermions().count()]),
        Origin::FilteredSeries(filtration) => {
            let filtration = Some(&**filtration);
            (
                &Formula::Derivatives,
                Cutoff {
                    filtration,
                    ..Cutoff::new(system, None)
                },
            )
        }
        Origin::Series(formula) => (formula, Cutoff::new(system, weff.extent.truncation())),
    };
    // An auxiliary variable stands for each du, so that one evaluation gives all components.
    let markers: rustc_hash::FxHashMap<Variable, Monomial> = system
        .fermions()
        .enumerate()
        .map(|(index, fermion)| Ok((fermion.variable, Variable::auxiliary(index)?.into())))
        .collect::<Result<_>>()?;
    let vary = |monomial: &Monomial| -> Vec<(Monomial, Number)> {
        let marked = |(variable, exponent): (Variable, u32)| {
            Some((
                monomial
                    .without(&variable.into())
                    .beside(markers.get(&variable)?),
                i64::from(exponent).into(),
            ))
        };
        monomial.factors().filter_map(marked).collect()
    };
    let mut recursion = massey.recursion();
    let fterms = match cutoff.truncation {
        None if system.positive.is_none() => recursion.fterms(None),
        truncation => {
            let (_, fterms) = recursion.prepare_potential(system, truncation, control)?;
            fterms
        }
    };
    let form = formula.one_form(
        cutoff,
        recursion.corrections(None),
        &fterms,
        vary,
        &|_| true,
        control,
    )?;
    let mut components = form.collect_by(|variable| variable.kind() == Kind::Auxiliary);
    Ok(system
        .fermions()
        .map(|fermion| {
            components
                .remove(&markers[&fermion.variable])
                .unwrap_or_default()
        })
        .collect())
}
