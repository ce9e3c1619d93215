//! The field that the coefficients of a value lie in.

use std::sync::Arc;

use super::document::{Block, Math};
use super::item::Item;
use super::phrases::genericity;
use crate::algebra::{GroundField, Names, Number, NumberField, Polynomial, Tier};

/// The prime field of a characteristic, extended by each of the `levels` in turn.
pub struct CoefficientField {
    pub characteristic: u64,
    pub levels: Vec<Arc<NumberField>>,
}

/// Collects the coefficients that are not rational. These include the residues modulo a prime, so
/// they also tell the characteristic.
fn collect_irrationals<'a>(item: &'a Item, numbers: &mut Vec<&'a Number>) {
    let polynomials: Vec<&Polynomial> = match item {
        Item::Polynomial(polynomial, _) => vec![polynomial],
        Item::Matrix(matrix, _) | Item::Cokernel(matrix, _) => matrix.nonzero().collect(),
        Item::Brane(factorization, ..) => factorization.matrix.nonzero().collect(),
        Item::Ideal(ideal) => ideal.generators.iter().collect(),
        Item::List(items, origin) => {
            numbers.extend(
                origin
                    .annotations
                    .unit
                    .iter()
                    .filter(|unit| !unit.is_rational()),
            );
            return items
                .iter()
                .for_each(|item| collect_irrationals(item, numbers));
        }
        Item::Line(items) => {
            return items
                .iter()
                .for_each(|item| collect_irrationals(item, numbers));
        }
        Item::Equation(shown) => {
            let defining = shown.equation.defining_numbers();
            return numbers.extend(defining.filter(|number| !number.is_rational()));
        }
        Item::Vacua(vacua) => {
            return numbers.extend(vacua.numbers().filter(|number| !number.is_rational()));
        }
        Item::Report(report) => {
            return numbers.extend(
                report
                    .system
                    .numbers()
                    .filter(|number| !number.is_rational()),
            );
        }
        Item::Text(_)
        | Item::Truth(..)
        | Item::Orbifold(_)
        | Item::Summands(_)
        | Item::Approximate(_)
        | Item::Figure(_) => return,
    };
    let coefficients = polynomials
        .into_iter()
        .flat_map(|polynomial| polynomial.iter().map(|(_, coefficient)| coefficient));
    numbers.extend(coefficients.filter(|number| !number.is_rational()));
}

impl CoefficientField {
    /// The field that is needed to write a value. For a report it is the field of its system.
    pub fn of(item: &Item) -> CoefficientField {
        let mut numbers = Vec::new();
        collect_irrationals(item, &mut numbers);
        let ground = numbers.first().map(|&number| GroundField::of(number));
        CoefficientField {
            characteristic: ground.unwrap_or_default().characteristic(),
            levels: NumberField::used_by(numbers.into_iter()),
        }
    }

    pub fn has_moduli(&self) -> bool {
        self.levels.iter().any(|level| level.tier != Tier::Constant)
    }

    /// What a reader of a file needs to know of moduli and the characteristic.
    pub fn remarks(&self, names: &Names) -> Vec<Block<'static>> {
        let mut blocks = Vec::new();
        if self.characteristic > 0 {
            blocks.push(Block::Note(format!(
                "Coefficients are modulo {}.",
                self.characteristic
            )));
        }
        if let Some(words) = genericity(names, &self.levels) {
            blocks.push(Block::Note(format!("This holds {words}.")));
        }
        for level in self
            .levels
            .iter()
            .filter(|level| level.tier == Tier::AlgebraicModulus)
        {
            blocks.push(Block::Equation(
                Math::marks(0),
                Math::polynomial(level.minimal_polynomial()),
            ));
        }
        blocks
    }
}
