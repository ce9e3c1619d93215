//! Coordinates z_1, ..., z_m on the moduli space, and their derivations theta_i = z_i d/dz_i.

use std::sync::Arc;

use crate::algebra::{
    Combination, Independent, Number, NumberField, Tier, VaryingModuli, total_derivative,
};
use crate::control::Control;
use crate::periods::error::{Error, Result};

#[derive(Clone)]
pub struct Coordinates {
    /// The moduli t_j that vary.
    pub moduli: VaryingModuli,
    /// The z_i, as functions of the moduli.
    pub functions: Vec<Number>,
    /// theta_i is the sum over j of `speeds[i][j]` d/dt_j.
    pub speeds: Vec<Combination<usize>>,
}

/// The transcendental moduli that some numbers depend on, in the order of their declaration.
pub fn transcendental_moduli<'a>(
    numbers: impl Iterator<Item = &'a Number>,
) -> Vec<Arc<NumberField>> {
    let mut levels = NumberField::used_by(numbers);
    levels.retain(|field| field.tier == Tier::Transcendental);
    levels
}

impl Coordinates {
    /// Without `functions`, the moduli are their own coordinates.
    pub fn new(
        moduli: Vec<Arc<NumberField>>,
        functions: Option<Vec<Number>>,
        control: &Control,
    ) -> Result<Coordinates> {
        let functions =
            functions.unwrap_or_else(|| moduli.iter().map(NumberField::generator_value).collect());
        let dependent = || match functions.len() {
            1 => Error::ConstantCoordinate,
            _ => Error::DependentCoordinates,
        };
        if moduli.is_empty() || moduli.len() > functions.len() {
            return Err(Error::Moduli {
                moduli: moduli.iter().map(|field| field.generator).collect(),
                coordinates: functions.len(),
            });
        } else if moduli.len() < functions.len() {
            return Err(dependent());
        }
        // The speeds are the inverse of the matrix of the d log z_i/dt_j.
        let mut gradients = Independent::new();
        for modulus in &moduli {
            let mut gradient = Vec::new();
            for (index, z) in functions.iter().enumerate() {
                let slope = total_derivative(z, modulus)?.over(z);
                gradient.push((index, slope.map_err(|_| dependent())?));
            }
            if gradients.add(&gradient.into(), control)?.is_some() {
                return Err(dependent());
            }
        }
        let mut speeds = Vec::new();
        for index in 0..functions.len() {
            let unit = Combination::term(index, Number::ONE);
            speeds.extend(gradients.coordinates(&unit, control)?);
        }
        Ok(Coordinates {
            moduli: VaryingModuli(moduli),
            functions,
            speeds,
        })
    }

    pub fn count(&self) -> usize {
        self.functions.len()
    }

    /// The derivative of a function along the sum of `speeds[j]` d/dt_j.
    pub fn derivative(&self, speeds: &Combination<usize>, function: &Number) -> Result<Number> {
        let mut sum = Number::ZERO;
        for (modulus, speed) in speeds.iter() {
            sum += &(speed * &total_derivative(function, &self.moduli.0[*modulus])?);
        }
        Ok(sum)
    }

    pub fn theta(&self, index: usize, function: &Number) -> Result<Number> {
        self.derivative(&self.speeds[index], function)
    }

    /// theta_i log f, for each i.
    pub fn logarithmic_derivatives(&self, function: &Number) -> Result<Vec<Number>> {
        let derivative = |index| Ok(self.theta(index, function)?.over(function)?);
        (0..self.count()).map(derivative).collect()
    }
}
