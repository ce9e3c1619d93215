//! Converts polynomials in the transcendental moduli between their nested form, as `Number`s, and
//! their flat form, as sparse polynomials over the constants.
//!
//! As a `Number`, such a polynomial is one in its last modulus, whose coefficients are polynomials in
//! the earlier ones. Its leading term is the lexicographic one.

use std::sync::Arc;

use super::coefficient::{Algebraic, Number, NumberField};
use super::extension::Tier;
use super::fraction::Domain;
use crate::algebra::error::{Error, Result};
use crate::algebra::multivariate::sparse::{Exponents, Sparse};
use crate::control::Control;
use crate::sorting::Sorting;

/// A polynomial in the transcendental moduli, as one in the last modulus that it has. Constants,
/// fractions and numbers with algebraic moduli give `None`.
pub fn in_last_modulus(polynomial: &Number) -> Option<&Algebraic> {
    let value = polynomial.algebraic()?;
    (value.field.tier == Tier::Transcendental).then_some(value)
}

/// Whether a number has no fraction and no algebraic modulus.
pub fn is_polynomial(number: &Number) -> bool {
    !number.has_moduli() || in_last_modulus(number).is_some()
}

/// The coefficient of the lexicographically leading term of a polynomial in the moduli.
pub fn leading_constant(polynomial: &Number) -> &Number {
    match in_last_modulus(polynomial) {
        Some(value) => leading_constant(&value.coefficients[value.coefficients.len() - 1]),
        None => polynomial,
    }
}

/// The monic least common denominator, which is a polynomial in the transcendental moduli.
pub fn common_denominator<'a>(numbers: impl IntoIterator<Item = &'a Number>) -> Number {
    let mut common = Number::ONE;
    for number in numbers.into_iter().filter(|number| !is_polynomial(number)) {
        let denominator = match number.fraction() {
            Some(fraction) => fraction.denominator.clone(),
            None => common_denominator(number.parts()),
        };
        let (_, missing_factor, _) = denominator.cancel(&common);
        common = &common * &missing_factor;
    }
    common
}

/// Some transcendental moduli, the last one first. They are the last variables of a sparse polynomial.
#[derive(Default)]
pub struct Moduli(Vec<Arc<NumberField>>);

impl Moduli {
    /// The moduli that occur in some polynomials.
    pub fn of<'a>(polynomials: impl IntoIterator<Item = &'a Number>) -> Moduli {
        let mut moduli = Moduli::default();
        polynomials
            .into_iter()
            .for_each(|polynomial| moduli.collect(polynomial));
        moduli
            .0
            .order_by_key(|field| std::cmp::Reverse(field.level));
        moduli
    }

    fn collect(&mut self, polynomial: &Number) {
        if let Some(value) = in_last_modulus(polynomial) {
            if self.0.iter().all(|field| field.level != value.field.level) {
                self.0.push(value.field.clone());
            }
            value
                .coefficients
                .iter()
                .for_each(|part| self.collect(part));
        }
    }

    /// Runs `work` for the arithmetic of numbers, which cannot return an error. If the session is
    /// told to stop, this unwinds by `Control::escape`. Where nothing would catch that, the work is
    /// done again without interruption.
    pub fn interruptibly<T>(&self, work: impl Fn(&Control) -> Result<T>) -> T {
        if let Some(control) = self.0.first().and_then(|field| field.control.as_ref()) {
            match work(control) {
                Ok(result) => return result,
                Err(Error::Stopped(stop)) => control.escape(stop),
                Err(_) => {}
            }
        }
        work(&Control::default()).expect("over a field it cannot fail")
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// Turns the moduli into further variables. Each term is a distinct monomial in the other
    /// variables, with a polynomial in the moduli as its coefficient.
    pub fn flattened<'a>(
        &self,
        terms: impl IntoIterator<Item = (Exponents, &'a Number)>,
    ) -> Sparse<Number> {
        fn walk(
            moduli: &[Arc<NumberField>],
            exponents: &mut Exponents,
            polynomial: &Number,
            terms: &mut Vec<(Exponents, Number)>,
        ) {
            let Some((last, earlier)) = moduli.split_first() else {
                return terms.push((exponents.clone(), polynomial.clone()));
            };
            for (power, part) in polynomial.coordinates(last).iter().enumerate().rev() {
                if !part.is_zero() {
                    exponents.push(power as u32);
                    walk(earlier, exponents, part, terms);
                    exponents.pop();
                }
            }
        }
        let mut flat = Vec::new();
        for (mut exponents, polynomial) in terms {
            walk(&self.0, &mut exponents, polynomial, &mut flat);
        }
        Sparse::new(flat)
    }

    /// Undoes `flattened`: a polynomial in the other variables, over the moduli.
    pub fn nested(&self, flat: &Sparse<Number>) -> Sparse<Number> {
        // The terms are in descending order, and differ only in the exponents of these moduli,
        // which are their last ones. There is at least one term.
        fn build(moduli: &[Arc<NumberField>], terms: &[(Exponents, Number)]) -> Number {
            let Some((last, earlier)) = moduli.split_first() else {
                return terms[0].1.clone();
            };
            let place = terms[0].0.len() - moduli.len();
            let mut coefficients = vec![Number::ZERO; terms[0].0[place] as usize + 1];
            for run in terms.chunk_by(|a, b| a.0[place] == b.0[place]) {
                coefficients[run[0].0[place] as usize] = build(earlier, run);
            }
            Number::in_extension(last, coefficients)
        }
        let other_count = flat.0.first().map_or(0, |term| term.0.len() - self.count());
        let runs = flat
            .0
            .chunk_by(|a, b| a.0[..other_count] == b.0[..other_count]);
        Sparse(
            runs.map(|run| (run[0].0[..other_count].into(), build(&self.0, run)))
                .collect(),
        )
    }

    /// One polynomial in the moduli, with these as its only variables.
    pub fn flattened_number(&self, polynomial: &Number) -> Sparse<Number> {
        self.flattened([(Exponents::new(), polynomial)])
    }

    /// Undoes `flattened_number`.
    pub fn nested_number(&self, flat: &Sparse<Number>) -> Number {
        self.nested(flat)
            .0
            .pop()
            .map_or(Number::ZERO, |term| term.1)
    }

    /// Flattens a polynomial in one variable, which becomes the first variable of the result.
    pub fn flattened_univariate(&self, coefficients: &[Number]) -> Sparse<Number> {
        let terms = coefficients.iter().enumerate().rev();
        self.flattened(terms.map(|(power, value)| (Exponents::from_elem(power as u32, 1), value)))
    }
}
