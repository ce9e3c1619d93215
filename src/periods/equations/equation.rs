//! One equation L T = f, whose coefficients are any functions of the moduli.

use super::coordinates::Coordinates;
use crate::algebra::{Combination, MultiIndex, Number};
use crate::control::Control;
use crate::periods::error::Result;

/// A polynomial in theta_1, ..., theta_m. Its coefficients stand on the left.
pub type ThetaPolynomial = Combination<MultiIndex>;

#[derive(Clone)]
pub struct Equation {
    /// L.
    pub operator: ThetaPolynomial,
    /// f.
    pub right_side: Number,
}

/// theta_i L, by the product rule: theta_i c = c theta_i + (theta_i c).
pub fn theta_times(
    index: usize,
    operator: &ThetaPolynomial,
    coordinates: &Coordinates,
    control: &Control,
) -> Result<ThetaPolynomial> {
    let mut terms = Vec::new();
    for (monomial, coefficient) in operator.iter() {
        control.check()?;
        terms.push((monomial.raised(index), coefficient.clone()));
        terms.push((monomial.clone(), coordinates.theta(index, coefficient)?));
    }
    Ok(terms.into())
}

impl Equation {
    /// An equation in one modulus, from the coefficients of 1, theta, theta^2, ...
    pub fn ordinary(coefficients: Vec<Number>, right_side: Number) -> Equation {
        let powers = (0..).map(|power| MultiIndex::from_iter([power]));
        Equation {
            operator: powers.zip(coefficients).collect(),
            right_side,
        }
    }

    pub fn homogeneous(operator: ThetaPolynomial) -> Equation {
        Equation {
            operator,
            right_side: Number::ZERO,
        }
    }

    pub fn order(&self) -> u32 {
        self.operator
            .last()
            .map_or(0, |(monomial, _)| monomial.degree())
    }

    /// The coefficients of 1, theta, theta^2, ... of an equation in one modulus.
    pub fn coefficients(&self) -> Vec<Number> {
        let coefficient = |power| self.operator.coefficient(&MultiIndex::from_iter([power]));
        (0..=self.order()).map(coefficient).collect()
    }

    pub fn numbers(&self) -> impl Iterator<Item = &Number> {
        let coefficients = self.operator.iter().map(|(_, coefficient)| coefficient);
        coefficients.chain([&self.right_side])
    }

    pub fn scaled(&self, factor: &Number) -> Equation {
        Equation {
            operator: self.operator.scaled(factor),
            right_side: &self.right_side * factor,
        }
    }

    pub fn plus_multiple(&self, factor: &Number, other: &Equation) -> Equation {
        Equation {
            operator: self.operator.plus_multiple(factor, &other.operator),
            right_side: &self.right_side + &(factor * &other.right_side),
        }
    }

    /// The multiple in which the highest monomial has this coefficient. L must not be zero.
    pub fn with_leading_coefficient(&self, coefficient: &Number) -> Result<Equation> {
        let (_, leading) = &self.operator[self.operator.len() - 1];
        Ok(self.scaled(&coefficient.over(leading)?))
    }

    /// Applies theta_i to both sides.
    pub fn differentiated(
        &self,
        index: usize,
        coordinates: &Coordinates,
        control: &Control,
    ) -> Result<Equation> {
        Ok(Equation {
            operator: theta_times(index, &self.operator, coordinates, control)?,
            right_side: coordinates.theta(index, &self.right_side)?,
        })
    }

    /// Puts another operator for each theta_i. `times(i, M)` is the product of that operator with M.
    pub fn substituted(
        &self,
        times: impl Fn(usize, &ThetaPolynomial) -> Result<ThetaPolynomial>,
    ) -> Result<Equation> {
        let mut operator = ThetaPolynomial::zero();
        for (monomial, coefficient) in self.operator.iter() {
            let mut product = ThetaPolynomial::term(MultiIndex::zero(monomial.len()), Number::ONE);
            for (index, &exponent) in monomial.iter().enumerate() {
                for _ in 0..exponent {
                    product = times(index, &product)?;
                }
            }
            operator = operator.plus_multiple(coefficient, &product);
        }
        Ok(Equation {
            operator,
            right_side: self.right_side.clone(),
        })
    }
}
