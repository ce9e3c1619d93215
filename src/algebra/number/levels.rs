//! The generators of the levels of a tower, and which levels a number needs.

use std::sync::Arc;

use super::coefficient::{Number, NumberField};
use super::extension::Tier;
use crate::algebra::variable::Variable;
use crate::sorting::Sorting;

impl Number {
    /// Whether the test accepts every generator that the number needs.
    pub fn is_written_in(&self, accepts: impl Fn(Variable) -> bool) -> bool {
        let levels = NumberField::used_by([self].into_iter());
        levels.iter().all(|field| accepts(field.generator))
    }
}

impl NumberField {
    /// The generator of this level, as a number.
    pub fn generator_value(self: &Arc<Self>) -> Number {
        Number::in_extension(self, vec![Number::ZERO, self.one().clone()])
    }

    /// The levels whose generators are needed to write these numbers, directly or through a
    /// relation, in the order of declaration.
    pub fn used_by<'a>(numbers: impl Iterator<Item = &'a Number>) -> Vec<Arc<NumberField>> {
        let mut fields: Vec<Arc<NumberField>> = Vec::new();
        let mut pending: Vec<&Number> = numbers.filter(|number| !number.is_rational()).collect();
        while let Some(number) = pending.pop() {
            pending.extend(number.parts());
            if let Some(value) = number.algebraic()
                && fields.iter().all(|field| field.level != value.field.level)
            {
                fields.push(value.field.clone());
                pending.extend(&value.field.relation);
            }
        }
        fields.order_by_key(|field| field.level);
        fields
    }
}

/// Whether one of the numbers needs a modulus that obeys a relation.
pub fn has_algebraic_moduli<'a>(numbers: impl Iterator<Item = &'a Number>) -> bool {
    let levels = NumberField::used_by(numbers);
    levels
        .iter()
        .any(|field| field.tier == Tier::AlgebraicModulus)
}
