//! A linear differential operator in z whose coefficients are polynomials over the complex numbers.

use super::error::{Error, Result};
use crate::algebra::{
    Number, POLYNOMIALS, Tower, clearing_multiplier, has_decimals, univariate_gcd,
};
use crate::control::Control;
use crate::periods::{self, PicardFuchs, by_derivatives, sorted_factors};

/// A polynomial in z, as the list of its coefficients from the constant one up.
pub type InZ = Vec<Number>;

pub struct DifferentialOperator {
    /// The c_k of the sum of c_k(z) theta^k.
    pub by_theta: Vec<InZ>,
    /// The a_k of the sum of a_k(z) (d/dz)^k, which is the same operator over a factor. They have no
    /// common factor and no denominators.
    pub by_derivatives: Vec<InZ>,
    /// The irreducible factors of the last a_k. Their roots are the finite singular points.
    pub singular_factors: Vec<InZ>,
    /// The field over which polynomials are factored.
    pub constants: Tower,
}

/// Some polynomials without their common factor and their denominators. The last must not be zero.
pub fn primitive(polynomials: Vec<InZ>, control: &Control) -> Result<Vec<InZ>> {
    let mut common = Vec::new();
    for polynomial in polynomials.iter().rev() {
        if common.len() != 1 {
            common = univariate_gcd(&common, polynomial, control)?;
        }
    }
    let divided = |polynomial: &InZ| POLYNOMIALS.divide(polynomial, &common).0;
    let divided: Vec<InZ> = polynomials.iter().map(divided).collect();
    let multiplier = clearing_multiplier(divided.iter().flatten());
    Ok(divided
        .iter()
        .map(|polynomial| POLYNOMIALS.scaled(polynomial, &multiplier))
        .collect())
}

/// Some polynomials in w = 1/z, all times the least power of w that makes them polynomials again.
pub fn reversed(polynomials: &[InZ]) -> Vec<InZ> {
    let length = polynomials.iter().map(Vec::len).max().unwrap_or(0);
    let in_w = |polynomial: &InZ| {
        let mut reversed = polynomial.clone();
        reversed.resize(length, Number::ZERO);
        reversed.reverse();
        POLYNOMIALS.trimmed(reversed)
    };
    polynomials.iter().map(in_w).collect()
}

/// The coefficients of the powers of theta in w = 1/z, where theta changes its sign. They come with the
/// exponent of the power of w by which they were multiplied.
pub fn inverted(by_theta: &[InZ]) -> (Vec<InZ>, usize) {
    let signed = |(power, polynomial): (usize, InZ)| {
        POLYNOMIALS.scaled(&polynomial, &Number::sign(power % 2 == 1))
    };
    let degree = by_theta.iter().map(Vec::len).max().unwrap_or(1) - 1;
    (
        reversed(by_theta)
            .into_iter()
            .enumerate()
            .map(signed)
            .collect(),
        degree,
    )
}

impl DifferentialOperator {
    pub fn new(by_theta: Vec<InZ>, constants: Tower, control: &Control) -> Result<Self> {
        let by_derivatives = primitive(by_derivatives(&by_theta), control)?;
        let factors = sorted_factors(&by_derivatives[by_theta.len() - 1], &constants, control)?;
        Ok(DifferentialOperator {
            by_theta,
            by_derivatives,
            singular_factors: factors.into_iter().map(|(factor, _)| factor).collect(),
            constants,
        })
    }

    /// The left side of an equation in one modulus.
    pub fn of_equation(equation: &PicardFuchs, tower: &Tower, control: &Control) -> Result<Self> {
        if equation.coordinates.count() > 1 {
            return Err(periods::Error::SeveralModuli.into());
        }
        let operators = equation
            .operators
            .as_ref()
            .ok_or(periods::Error::NotRational)?;
        if !operators[0].numbers().all(has_decimals) {
            return Err(Error::FreeModuli);
        }
        DifferentialOperator::new(
            operators[0].coefficients(),
            equation.constants(tower),
            control,
        )
    }

    pub fn order(&self) -> usize {
        self.by_theta.len() - 1
    }
}
