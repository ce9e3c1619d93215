//! Whether a gradient generates the F-terms everywhere, and not only near the origin.

use rustc_hash::FxHashSet;

use crate::algebra::{Combination, Echelon, Monomial, Number, Polynomial, Variable};
use crate::control::Control;
use crate::deformation::error::Result;

/// A sufficient test that a gradient, given with placeholders, generates every F-term. An F-term is
/// in the ideal of the gradient if some combination of the derivatives is its placeholder alone, up
/// to multiples of the placeholders that are known to be in that ideal.
pub fn generates_every_fterm(
    gradient: &[Polynomial],
    placeholders: &[Variable],
    control: &Control,
) -> Result<bool> {
    let mut generated: FxHashSet<Variable> = FxHashSet::default();
    loop {
        let is_free_of_generated = |monomial: &Monomial| {
            !monomial
                .variables()
                .any(|variable| generated.contains(&variable))
        };
        let span = Echelon::of(
            gradient
                .iter()
                .map(|derivative| derivative.filtered(is_free_of_generated)),
            control,
        )?;
        let before = generated.len();
        for &placeholder in placeholders {
            if span
                .reduce(Combination::term(placeholder.into(), Number::ONE), control)?
                .is_zero()
            {
                generated.insert(placeholder);
            }
        }
        if generated.len() == before {
            return Ok(before == placeholders.len());
        }
    }
}
