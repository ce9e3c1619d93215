//! The equation between two functions of one modulus.

use num_rational::Ratio;

use crate::algebra::error::Result;
use crate::algebra::factor::norm::characteristic_polynomial;
use crate::algebra::linear::dependence::Independent;
use crate::algebra::number::coefficient::{Number, NumberField, POLYNOMIALS};
use crate::algebra::number::extension::Tier;
use crate::algebra::number::flattening::common_denominator;
use crate::algebra::polynomial::sparse::Polynomial;
use crate::control::Control;
use crate::limits;

/// A polynomial in z and y: for each power of y, a polynomial in z.
pub type PlaneCurve = Vec<Vec<Number>>;

/// The number of poles of a function, over the number of sheets above the transcendental modulus.
fn height(function: &Number, control: &Control) -> Result<Ratio<usize>> {
    let mut levels = NumberField::used_by([function].into_iter());
    levels.retain(|field| field.tier == Tier::AlgebraicModulus);
    let norm = characteristic_polynomial(&levels, function, control)?;
    let denominator = common_denominator(&norm);
    let degrees = norm
        .iter()
        .map(|coefficient| (coefficient * &denominator).degree_in_moduli());
    Ok(Ratio::new(
        degrees.max().unwrap_or(0) as usize,
        norm.len() - 1,
    ))
}

/// The irreducible F over the constants with F(z, y) = 0, for a z that is not constant. Its degrees
/// in z and y are in the ratio of the numbers of poles of y and z.
pub fn plane_curve(z: &Number, y: &Number, control: &Control) -> Result<PlaneCurve> {
    if !y.has_moduli() {
        return Ok(vec![POLYNOMIALS.trimmed(vec![-y]), vec![Number::ONE]]);
    }
    let ratio = height(y, control)? / height(z, control)?;
    for multiple in 1.. {
        let (width, rows) = (multiple * ratio.numer() + 1, multiple * ratio.denom() + 1);
        limits::DEGREE.admit(width * rows)?;
        let mut monomials: Vec<Number> = Vec::new();
        for index in 0..width * rows {
            control.check()?;
            monomials.push(match index {
                0 => Number::ONE,
                _ if index % width == 0 => &monomials[index - width] * y,
                _ => &monomials[index - 1] * z,
            });
        }
        let (denominator, mut earlier) = (common_denominator(&monomials), Independent::new());
        for (index, monomial) in monomials.iter().enumerate() {
            let spelled = Polynomial::from(monomial * &denominator).with_moduli_spelled_out();
            if let Some(combination) = earlier.add(&spelled, control)? {
                let mut coefficients: Vec<Number> = (0..index)
                    .map(|own| -&combination.coefficient(&own))
                    .collect();
                coefficients.push(Number::ONE);
                return Ok(coefficients
                    .chunks(width)
                    .map(|row| POLYNOMIALS.trimmed(row.to_vec()))
                    .collect());
            }
        }
    }
    unreachable!("two functions of one modulus are related")
}
