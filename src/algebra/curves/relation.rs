//! The polynomial equation between two functions of one modulus, as the first linear relation among
//! their monomials.

use num_rational::Ratio;

use crate::algebra::error::Result;
use crate::algebra::factor::norm::characteristic_polynomial;
use crate::algebra::modular::relations::first_relation;
use crate::algebra::number::coefficient::{Number, NumberField, Numbers, POLYNOMIALS};
use crate::algebra::number::extension::Tier;
use crate::algebra::number::flattening::common_denominator;
use crate::algebra::number::numbers::clearing_multiplier;
use crate::algebra::polynomial::varying_moduli::VaryingModuli;
use crate::algebra::ring::axioms::Ring;
use crate::control::Control;
use crate::limits;

/// A polynomial in z and y: for each power of y, a polynomial in z.
pub type PlaneCurve = Vec<Vec<Number>>;

/// The number of poles of a function, over the number of sheets above the transcendental modulus.
fn height(function: &Number, modulus: &VaryingModuli, control: &Control) -> Result<Ratio<usize>> {
    let mut levels = NumberField::used_by([function].into_iter());
    levels.retain(|field| field.tier == Tier::AlgebraicModulus);
    // Cleared of denominators, the characteristic polynomial has the number of poles as its degree
    // in the modulus. Its degree in its own variable is the number of sheets.
    let norm = characteristic_polynomial(&levels, function, control)?;
    let denominator = common_denominator(&norm);
    let degrees = norm
        .iter()
        .map(|coefficient| modulus.spelled_out(&(coefficient * &denominator)).degree());
    Ok(Ratio::new(
        degrees.max().unwrap_or(0) as usize,
        norm.len() - 1,
    ))
}

/// a^k b^(count-1-k) for each k below the count, where the function is a/b with no fraction in a or b.
fn homogeneous_powers(function: &Number, count: usize) -> Vec<Number> {
    let denominator = clearing_multiplier([function].into_iter());
    let [numerator_powers, denominator_powers] =
        [function * &denominator, denominator].map(|half| Numbers.powers(&half, count - 1));
    numerator_powers
        .iter()
        .zip(denominator_powers.iter().rev())
        .map(|(a, b)| a * b)
        .collect()
}

/// The irreducible F with F(z, y) = 0, for functions of one varying modulus. The coefficients of F do
/// not vary, and z must. Its degrees in z and y are in the ratio of the numbers of poles of y and z.
pub fn plane_curve(
    z: &Number,
    y: &Number,
    modulus: &VaryingModuli,
    control: &Control,
) -> Result<PlaneCurve> {
    if !y.has_moduli() {
        return Ok(vec![POLYNOMIALS.trimmed(vec![-y]), vec![Number::ONE]]);
    }
    // If z is the modulus itself and y = c(z)/d(z), the curve is d(z) y - c(z).
    let field = &modulus.0[0];
    if field.generator_value() == *z && !modulus.is_algebraic(y) {
        let denominator = common_denominator([y]);
        let halves = [-&(y * &denominator), denominator];
        let in_z = |half| modulus.spelled_out(&half).coefficients_in(field.generator);
        return Ok(halves.map(in_z).into());
    }
    let ratio = height(y, modulus, control)? / height(z, modulus, control)?;
    // The degrees in z and y run through the multiples of that ratio, until a relation appears.
    for multiple in 1.. {
        let (z_powers, y_powers) = (multiple * ratio.numer() + 1, multiple * ratio.denom() + 1);
        limits::DEGREE.admit(z_powers * y_powers)?;
        // With z = a/b and y = c/d, each monomial is multiplied by the highest powers of b and d.
        let (in_z, in_y) = (
            homogeneous_powers(z, z_powers),
            homogeneous_powers(y, y_powers),
        );
        let mut monomials = Vec::new();
        for power_of_y in &in_y {
            for power_of_z in &in_z {
                control.check()?;
                monomials.push(power_of_y * power_of_z);
            }
        }
        let denominator = common_denominator(&monomials);
        let spelled = |monomial: &Number| modulus.spelled_out(&(monomial * &denominator));
        if let Some(relation) =
            first_relation(&monomials.iter().map(spelled).collect::<Vec<_>>(), control)?
        {
            let coefficients = POLYNOMIALS.monic(&relation)?;
            let rows = coefficients.chunks(z_powers);
            return Ok(rows.map(|row| POLYNOMIALS.trimmed(row.to_vec())).collect());
        }
    }
    unreachable!("two functions of one modulus are related")
}
