//! Writes any coefficient as a rational combination of field monomials, so that matrices over a
//! number field or with moduli can have integer entries.
//!
//! A field monomial is a monomial in the generators of the field, over a denominator in the moduli.
//! They need not be linearly independent.

use std::hash::Hash;
use std::sync::Mutex;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::algebra::Number;
use crate::control::lock;
use crate::deformation::error::Result;

/// An index into `FieldMonomials`. The index 0 stands for the number 1.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FieldMonomial(usize);

#[derive(Default)]
struct Table {
    field_monomials: IndexSet<Number>,
    products: FxHashMap<(FieldMonomial, FieldMonomial), (FieldMonomial, Number)>,
}

/// The field monomials that have occurred, with their products. All threads share them.
pub struct FieldMonomials(Mutex<Table>);

/// The rational that multiplies the highest monomial.
fn leading_rational(number: &Number) -> &Number {
    match number.fraction() {
        Some(fraction) => leading_rational(&fraction.numerator),
        None => number.parts().last().map_or(number, leading_rational),
    }
}

/// Adds `factor` times a number to a sum, as one summand for each of its monomials.
fn expand_into(number: &Number, factor: &Number, summands: &mut Vec<Number>) -> Result<()> {
    if let Some(fraction) = number.fraction() {
        return expand_into(
            &fraction.numerator,
            &factor.over(&fraction.denominator)?,
            summands,
        );
    }
    let Some(value) = number.algebraic() else {
        summands.extend((!number.is_zero()).then(|| number * factor));
        return Ok(());
    };
    let (generator, mut factor) = (value.field.generator_value(), factor.clone());
    for coefficient in &value.coefficients {
        expand_into(coefficient, &factor, summands)?;
        factor = &factor * &generator;
    }
    Ok(())
}

impl Table {
    /// Writes a number as a field monomial times a rational.
    fn split(&mut self, number: &Number) -> Result<(FieldMonomial, Number)> {
        let rational = leading_rational(number);
        Ok((
            FieldMonomial(self.field_monomials.insert_full(number.over(rational)?).0),
            rational.clone(),
        ))
    }
}

impl FieldMonomials {
    pub fn new() -> FieldMonomials {
        FieldMonomials(Mutex::new(Table {
            field_monomials: IndexSet::from([Number::ONE]),
            ..Table::default()
        }))
    }

    pub fn value(&self, field_monomial: FieldMonomial) -> Number {
        if field_monomial == FieldMonomial::default() {
            Number::ONE
        } else {
            lock(&self.0).field_monomials[field_monomial.0].clone()
        }
    }

    /// Writes a number as a sum of field monomials, each times a rational.
    pub fn combination(&self, number: &Number) -> Result<SmallVec<[(FieldMonomial, Number); 1]>> {
        if number.is_rational() {
            return Ok([(FieldMonomial::default(), number.clone())].into());
        }
        let mut summands = Vec::new();
        expand_into(number, &Number::ONE, &mut summands)?;
        let mut table = lock(&self.0);
        summands
            .iter()
            .map(|summand| table.split(summand))
            .collect()
    }

    /// The product of two field monomials, as a field monomial times a rational.
    pub fn product(
        &self,
        left: FieldMonomial,
        right: FieldMonomial,
    ) -> Result<(FieldMonomial, Number)> {
        // If one factor is 1, whose index is 0, the sum of the indices is that of the other.
        if left.0 == 0 || right.0 == 0 {
            return Ok((FieldMonomial(left.0 + right.0), Number::ONE));
        }
        let mut table = lock(&self.0);
        if let Some(known) = table.products.get(&(left, right)) {
            return Ok(known.clone());
        }
        let product = &table.field_monomials[left.0] * &table.field_monomials[right.0];
        let found = table.split(&product)?;
        table.products.insert((left, right), found.clone());
        Ok(found)
    }
}
