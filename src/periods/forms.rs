//! The linear forms lambda_k of `equation.rs`, each as a vector of polynomials over one denominator.
//!
//! Let t be the modulus, and D_0 a denominator of lambda_0. Let D be a common denominator of
//! theta(t), of the connection and of theta(D_0)/D_0. Then lambda_k = v_k/(D_0 D^k), and the step
//! from v_k to v_(k+1) multiplies and adds polynomials with integer coefficients. No fraction has
//! to be cancelled, which would be nearly all the work.

use super::cohomology::Class;
use super::error::Result;
use crate::algebra::{Number, NumberField, clearing_multiplier, echelon, total_derivative};
use crate::control::Control;

/// The forms lambda_0, ..., lambda_k so far, with what the step to the next one needs.
pub struct Forms<'a> {
    /// v_0, v_1, ...
    pub numerators: Vec<Class>,
    /// D_0, D_0 D, ...
    denominators: Vec<Number>,
    /// The common denominator D.
    step: Number,
    /// D theta is this times d/dt.
    speed: Number,
    /// D times the connection along theta.
    connection: Vec<Class>,
    /// D theta(d)/d, for the last denominator d.
    logarithmic_derivative: Number,
    /// theta(D), by which each step raises `logarithmic_derivative`.
    increment: Number,
    modulus: &'a NumberField,
}

impl<'a> Forms<'a> {
    /// Starts with lambda_0 = `first`. theta is `speed` times d/dt.
    pub fn new(
        first: Class,
        connection: &[Class],
        speed: &Number,
        modulus: &'a NumberField,
    ) -> Result<Self> {
        let along_theta: Vec<Class> = connection.iter().map(|image| image.scaled(speed)).collect();
        let start = clearing_multiplier(first.iter().map(|(_, coefficient)| coefficient));
        let logarithmic_derivative_of_start =
            (speed * &total_derivative(&start, modulus)?).over(&start)?;
        let entries = along_theta
            .iter()
            .flat_map(|image| image.iter().map(|(_, coefficient)| coefficient));
        let step = clearing_multiplier(entries.chain([speed, &logarithmic_derivative_of_start]));
        Ok(Forms {
            numerators: vec![first.scaled(&start)],
            denominators: vec![start],
            speed: speed * &step,
            connection: along_theta
                .iter()
                .map(|image| image.scaled(&step))
                .collect(),
            logarithmic_derivative: &logarithmic_derivative_of_start * &step,
            increment: speed * &total_derivative(&step, modulus)?,
            step,
            modulus,
        })
    }

    /// Appends theta lambda - lambda nabla, for the last form lambda = v/d. Over the denominator
    /// d D, its numerator is D theta(v) - v D theta(d)/d - v D nabla.
    pub fn differentiate(&mut self, control: &Control) -> Result<()> {
        let (last, mut next) = (&self.numerators[self.numerators.len() - 1], Vec::new());
        for (index, image) in self.connection.iter().enumerate() {
            control.check()?;
            let entry = last.coefficient(&index);
            let derivative = &total_derivative(&entry, self.modulus)? * &self.speed;
            let change = &(&entry * &self.logarithmic_derivative) + &echelon::dot(last, image);
            next.push((index, &derivative - &change));
        }
        self.numerators.push(next.into());
        self.denominators
            .push(&self.denominators[self.denominators.len() - 1] * &self.step);
        self.logarithmic_derivative += &self.increment;
        Ok(())
    }

    /// The value of the last form on a class.
    pub fn last_on(&self, class: &Class) -> Result<Number> {
        let last = self.numerators.len() - 1;
        Ok(echelon::dot(&self.numerators[last], class).over(&self.denominators[last])?)
    }

    /// Turns a linear relation among the v_k into the same relation among the lambda_k.
    pub fn without_denominators(&self, relation: &[Number]) -> Vec<Number> {
        let pairs = relation.iter().zip(&self.denominators);
        pairs
            .map(|(coefficient, denominator)| coefficient * denominator)
            .collect()
    }
}
