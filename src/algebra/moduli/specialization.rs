//! Gives values to moduli, and differentiates by them.

use std::sync::Arc;

use crate::algebra::error::Result;
use crate::algebra::number::coefficient::{Number, NumberField, POLYNOMIALS};
use crate::algebra::number::extension::Tier;
use crate::algebra::number::fraction::Fraction;
use crate::algebra::polynomial::sparse::Polynomial;
use crate::control::Control;

/// Values for the generators of some levels of a tower, which are substituted simultaneously.
#[derive(Default)]
pub struct Specialization(pub Vec<(Arc<NumberField>, Number)>);

/// A denominator that the values make zero.
pub struct Pole(pub Number);

impl Specialization {
    pub fn value_of(&self, field: &NumberField) -> Option<&Number> {
        let entry = self.0.iter().find(|(known, _)| known.level == field.level);
        entry.map(|(_, value)| value)
    }

    /// Substitutes the values into a number. The caller must make sure that they obey the
    /// relations.
    pub fn apply(&self, number: &Number) -> Result<Number, Pole> {
        if let Some(fraction) = number.fraction() {
            let denominator = self.apply(&fraction.denominator)?;
            let quotient = self.apply(&fraction.numerator)?.over(&denominator);
            return quotient.map_err(|_| Pole(fraction.denominator.clone()));
        }
        let Some(value) = number.algebraic() else {
            return Ok(number.clone());
        };
        let given = self.value_of(&value.field).cloned();
        let point = given.unwrap_or_else(|| value.field.generator_value());
        Ok(POLYNOMIALS.value_at(&self.apply_to_all(&value.coefficients)?, &point))
    }

    pub fn apply_to_all(&self, numbers: &[Number]) -> Result<Vec<Number>, Pole> {
        numbers.iter().map(|number| self.apply(number)).collect()
    }

    /// The isomorphism that makes the algebraic constants among some levels into algebraic moduli.
    /// They then rank above the fractions, so that no denominator holds one.
    pub fn clearing_constants(levels: &[Arc<NumberField>]) -> Specialization {
        let mut moved = Specialization::default();
        for field in levels
            .iter()
            .filter(|field| field.tier != Tier::Transcendental)
        {
            let image = Arc::new(NumberField {
                relation: field
                    .relation
                    .iter()
                    .map(|coefficient| moved.apply_without_poles(coefficient))
                    .collect(),
                tier: Tier::AlgebraicModulus,
                root: Default::default(),
                control: None,
                ..**field
            });
            moved.0.push((field.clone(), image.generator_value()));
        }
        moved
    }

    /// Like `apply`, where no denominator can vanish, as under an isomorphism.
    pub fn apply_without_poles(&self, number: &Number) -> Number {
        self.apply(number).ok().expect("no denominator vanishes")
    }
}

/// `total_derivative` of each coefficient.
pub fn derivative_by_modulus(
    polynomial: &Polynomial,
    by: &NumberField,
    control: &Control,
) -> Result<Polynomial> {
    let mut terms = Vec::new();
    for (monomial, value) in polynomial.iter() {
        control.check()?;
        terms.push((monomial.clone(), total_derivative(value, by)?));
    }
    Ok(terms.into())
}

/// The total derivative by a transcendental modulus t. For r with p(r, t) = 0, dr/dt = -p_t/p_r.
pub fn total_derivative(number: &Number, by: &NumberField) -> Result<Number> {
    if let Some(Fraction {
        numerator,
        denominator,
    }) = number.fraction()
    {
        // (n/d)' = (n' - (n/d) d')/d.
        let change =
            &total_derivative(numerator, by)? - &(number * &total_derivative(denominator, by)?);
        return change.over(denominator);
    }
    let Some(value) = number.algebraic().filter(|_| number.has_moduli()) else {
        return Ok(Number::ZERO);
    };
    let (field, generator) = (&value.field, value.field.generator_value());
    // By the chain rule, a polynomial in the generator changes through its coefficients and through
    // the generator.
    let by_coefficients = |polynomial: &[Number]| -> Result<Number> {
        let derivatives = polynomial
            .iter()
            .map(|coefficient| total_derivative(coefficient, by));
        let derivatives = POLYNOMIALS.trimmed(derivatives.collect::<Result<_>>()?);
        Ok(Number::in_extension(field, derivatives))
    };
    let by_generator = |polynomial: &[Number]| {
        POLYNOMIALS.value_at(&POLYNOMIALS.derivative(polynomial), &generator)
    };
    let generator_derivative = match field.tier {
        Tier::AlgebraicModulus => {
            -&by_coefficients(&field.relation)?.over(&by_generator(&field.relation))?
        }
        _ => Number::from(i64::from(field.level == by.level)),
    };
    Ok(&by_coefficients(&value.coefficients)?
        + &(&by_generator(&value.coefficients) * &generator_derivative))
}
