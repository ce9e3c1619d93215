//! The moduli along which a family is differentiated. All others count as coefficients.

use std::sync::Arc;

use crate::algebra::linear::combination::Accumulator;
use crate::algebra::number::coefficient::{Number, NumberField};
use crate::algebra::number::extension::Tier;
use crate::algebra::polynomial::monomial::Monomial;
use crate::algebra::polynomial::sparse::Polynomial;

/// Some transcendental moduli. An algebraic modulus varies with them if its relation has one.
#[derive(Clone)]
pub struct VaryingModuli(pub Vec<Arc<NumberField>>);

impl VaryingModuli {
    /// Whether the generator of a level varies.
    pub fn moves(&self, field: &NumberField) -> bool {
        match field.tier {
            Tier::Constant => false,
            Tier::Transcendental => self.0.iter().any(|modulus| modulus.level == field.level),
            Tier::AlgebraicModulus => {
                let levels = NumberField::used_by(field.relation.iter());
                levels.iter().any(|lower| self.moves(lower))
            }
        }
    }

    /// Whether a number is written with an algebraic modulus that varies.
    pub fn is_algebraic(&self, number: &Number) -> bool {
        let levels = NumberField::used_by([number].into_iter());
        levels
            .iter()
            .any(|field| field.tier == Tier::AlgebraicModulus && self.moves(field))
    }

    /// A number as a polynomial in the generators that vary. It may have no denominator with moduli.
    pub fn spelled_out(&self, number: &Number) -> Polynomial {
        let Some(value) = number.algebraic().filter(|_| number.has_moduli()) else {
            return number.clone().into();
        };
        let (field, mut sum) = (&value.field, Accumulator::default());
        let (moves, mut fixed_power) = (self.moves(field), Number::ONE);
        for (exponent, coefficient) in (0..).zip(&value.coefficients) {
            let part = self.spelled_out(coefficient);
            if moves {
                let power = Monomial::power(field.generator, exponent);
                sum.add_multiple(&Number::ONE, &part.beside(&power));
            } else {
                sum.add_multiple(&fixed_power, &part);
                fixed_power = &fixed_power * &field.generator_value();
            }
        }
        sum.finish()
    }
}
