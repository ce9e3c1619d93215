//! Sparse polynomials in a session's variables, with `Number`s as coefficients.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::monomial::{Monomial, Word};
use crate::algebra::error::{Error, Result};
use crate::algebra::linear::combination::{Accumulator, Combination};
use crate::algebra::number::coefficient::{Number, NumberField};
use crate::algebra::number::ground::GroundField;
use crate::algebra::number::size::BITS_PER_TERM;
use crate::algebra::variable::Variable;
use crate::control::Control;
use crate::limits;

pub type Polynomial = Combination<Monomial>;

impl From<Number> for Polynomial {
    fn from(number: Number) -> Polynomial {
        Polynomial::term(Monomial::one(), number)
    }
}

impl From<Variable> for Polynomial {
    fn from(variable: Variable) -> Polynomial {
        Polynomial::term(variable.into(), Number::ONE)
    }
}

impl NumberField {
    pub fn minimal_polynomial(&self) -> Polynomial {
        Polynomial::univariate(&self.relation, self.generator)
    }
}

impl<W: Word> Combination<W> {
    /// The terms with at most `order` parameters; all of them for `None`.
    pub fn through(&self, order: Option<u32>) -> Self {
        self.filtered(|word| order.is_none_or(|order| word.order() <= order))
    }

    pub fn lowest_order(&self) -> Option<u32> {
        self.keys().map(W::order).min()
    }

    pub fn highest_order(&self) -> u32 {
        self.keys().map(W::order).max().unwrap_or(0)
    }
}

impl Polynomial {
    pub fn one() -> Polynomial {
        Number::ONE.into()
    }

    /// The polynomial in one variable with these coefficients, lowest first.
    pub fn univariate(coefficients: &[Number], variable: Variable) -> Polynomial {
        let terms = coefficients.iter().zip(0..);
        terms
            .map(|(coefficient, degree)| (Monomial::power(variable, degree), coefficient.clone()))
            .collect()
    }

    /// The coefficients, lowest first, of a polynomial in this variable alone.
    pub fn coefficients_in(&self, variable: Variable) -> Vec<Number> {
        (0..=self.degree())
            .map(|degree| self.coefficient(&Monomial::power(variable, degree)))
            .collect()
    }

    /// The ground field of the coefficients. For zero it is the rationals.
    pub fn ground_field(&self) -> GroundField {
        self.first()
            .map_or(GroundField::Rationals, |(_, coefficient)| {
                GroundField::of(coefficient)
            })
    }

    pub fn as_number(&self) -> Option<Number> {
        match &self[..] {
            [] => Some(Number::ZERO),
            [(monomial, coefficient)] if monomial.is_one() => Some(coefficient.clone()),
            _ => None,
        }
    }

    pub fn as_monomial(&self) -> Option<&Monomial> {
        match &self[..] {
            [(monomial, coefficient)] if coefficient.is_one() => Some(monomial),
            _ => None,
        }
    }

    pub fn as_variable(&self) -> Option<Variable> {
        self.as_monomial()
            .filter(|monomial| monomial.degree() == 1)?
            .variables()
            .next()
    }

    /// Every occurrence of a variable.
    pub fn variables(&self) -> impl Iterator<Item = Variable> + '_ {
        self.keys().flat_map(Monomial::variables)
    }

    pub fn degree(&self) -> u32 {
        self.keys().map(Monomial::degree).max().unwrap_or(0)
    }

    /// The number of bits of the longest integer in a coefficient.
    fn bits(&self) -> u64 {
        self.iter()
            .map(|(_, coefficient)| coefficient.bits())
            .max()
            .unwrap_or(0)
    }

    /// A size in terms, in which a long coefficient counts for several.
    pub fn size(&self) -> u64 {
        self.iter().map(|(_, coefficient)| coefficient.size()).sum()
    }

    fn degree_in_moduli(&self) -> u64 {
        let degrees = self
            .iter()
            .map(|(_, coefficient)| coefficient.degree_in_moduli());
        degrees.max().unwrap_or(0)
    }

    pub fn times_term(&self, monomial: &Monomial, coefficient: &Number) -> Result<Polynomial> {
        self.iter()
            .map(|(left, value)| Ok((left.times(monomial)?, value * coefficient)))
            .collect()
    }

    /// The product with a monomial in other variables.
    pub fn beside(&self, monomial: &Monomial) -> Polynomial {
        self.map_keys(|key| key.beside(monomial))
    }

    /// Adds `self * other` to a sum, within the limits.
    pub fn multiply_into(
        &self,
        other: &Polynomial,
        sum: &mut Accumulator<Monomial>,
        control: &Control,
    ) -> Result<()> {
        limits::DEGREE.admit(self.degree() + other.degree())?;
        limits::DEGREE.admit(self.degree_in_moduli() + other.degree_in_moduli())?;
        limits::NUMBER_BITS.admit(self.bits() + other.bits())?;
        limits::EXPANSION.admit(self.size().saturating_mul(other.size()))?;
        for (left, a) in self.iter() {
            control.check()?;
            for (right, b) in other.iter() {
                sum.add(left.times(right)?, a * b);
            }
        }
        Ok(())
    }

    pub fn times(&self, other: &Polynomial, control: &Control) -> Result<Polynomial> {
        let mut product = Accumulator::default();
        self.multiply_into(other, &mut product, control)?;
        Ok(product.finish())
    }

    /// The terms of a product with at most `order` parameters. No limit on the size applies.
    pub fn times_through(
        &self,
        other: &Polynomial,
        order: Option<u32>,
        control: &Control,
    ) -> Result<Polynomial> {
        let mut ascending: Vec<_> = other
            .iter()
            .map(|(monomial, value)| (monomial.order(), monomial, value))
            .collect();
        ascending.sort_by_key(|&(right_order, ..)| right_order);
        let mut product = Accumulator::default();
        for (left, a) in self.iter() {
            control.check()?;
            let left_order = left.order();
            for (_, right, b) in ascending.iter().take_while(|(right_order, ..)| {
                order.is_none_or(|highest| left_order + right_order <= highest)
            }) {
                product.add(left.times(right)?, a * b);
            }
        }
        Ok(product.finish())
    }

    pub fn power(&self, exponent: u64, control: &Control) -> Result<Polynomial> {
        if let Some(number) = self.as_number() {
            return Ok(number.power(exponent)?.into());
        }
        limits::DEGREE.admit(exponent.saturating_mul(self.degree().into()))?;
        if let [(monomial, coefficient)] = &self[..] {
            let monomial = monomial
                .factors()
                .map(|(variable, degree)| (variable, degree * exponent as u32))
                .collect();
            return Ok(Polynomial::term(monomial, coefficient.power(exponent)?));
        }
        limits::EXPANSION.admit(self.predicted_work_of_power(exponent))?;
        (0..exponent).try_fold(self.ground_field().one().into(), |power: Polynomial, _| {
            power.times(self, control)
        })
    }

    /// A bound on the work of a power by repeated multiplication, in products of terms. The k-th
    /// power has no more terms than there are choices of k terms, or monomials up to its degree.
    fn predicted_work_of_power(&self, exponent: u64) -> u64 {
        // The binomial coefficient, or `u64::MAX` if it overflows on the way.
        let choose = |top: u64, bottom: u64| {
            let steps = 1..=bottom.min(top - bottom);
            let step =
                |count: u64, k: u64| count.checked_mul(top + 1 - k).map(|product| product / k);
            steps.into_iter().try_fold(1, step).unwrap_or(u64::MAX)
        };
        let (terms, variables) = (
            self.len() as u64,
            Variable::distinct(self.variables()).len() as u64,
        );
        // The coefficients of the k-th power are at most (terms * largest coefficient)^k, so each
        // factor adds about this many bits.
        let bits_per_factor = self.bits() - 1 + u64::from(terms.ilog2());
        // The k-th power is multiplied by all the terms, and long coefficients count as in
        // `Number::size`.
        let work_at = |k: u64| {
            let size = choose(k + terms - 1, k)
                .min(choose(k * u64::from(self.degree()) + variables, variables));
            size.saturating_mul(terms)
                .saturating_mul(1 + k * bits_per_factor / BITS_PER_TERM)
        };
        (0..exponent).map(work_at).fold(0, u64::saturating_add)
    }

    /// The quotient, if the division leaves no remainder.
    pub fn exact_quotient(
        &self,
        divisor: &Polynomial,
        control: &Control,
    ) -> Result<Option<Polynomial>> {
        let ((leading, coefficient), tail) = divisor.split_last().ok_or(Error::DivisionByZero)?;
        // Two quick tests come first. In a product the lowest terms multiply, as the highest do.
        // And the widths add up, where the width in a variable is its highest exponent minus its
        // lowest.
        let width = |polynomial: &Polynomial, variable: Variable| {
            let exponents = polynomial
                .keys()
                .map(|monomial| monomial.exponent(variable));
            exponents.clone().max().unwrap_or(0) - exponents.min().unwrap_or(0)
        };
        let is_too_narrow = || {
            Variable::distinct(divisor.variables())
                .into_iter()
                .any(|variable| width(self, variable) < width(divisor, variable))
        };
        let (lowest_of_divisor, _) = &divisor[0];
        if self.first().is_some_and(|(lowest, _)| {
            !lowest_of_divisor.divides(lowest) || !tail.is_empty() && is_too_narrow()
        }) {
            return Ok(None);
        }
        let inverse = coefficient.inverse()?;
        let mut remainder: BTreeMap<Monomial, Number> = self.iter().cloned().collect();
        let mut quotient = Vec::new();
        let quotient_degree = self.degree().saturating_sub(divisor.degree());
        let mut work = 0;
        while let Some((monomial, value)) = remainder.pop_last() {
            control.check()?;
            if value.is_zero() {
                continue;
            }
            let Some(shift) = monomial
                .over(leading)
                .filter(|shift| shift.degree() <= quotient_degree)
            else {
                return Ok(None);
            };
            let factor = &value * &inverse;
            work += divisor.len() as u64 * (1 + factor.bits() / BITS_PER_TERM);
            limits::EXPANSION.admit(work)?;
            for (other, coefficient) in tail {
                *remainder.entry(other.times(&shift)?).or_default() += &-&(coefficient * &factor);
            }
            quotient.push((shift, factor));
        }
        Ok(Some(quotient.into()))
    }

    pub fn derivative(&self, variable: Variable) -> Polynomial {
        let divisor = Monomial::from(variable);
        let terms = self.iter().filter_map(|(monomial, coefficient)| {
            Some((
                monomial.over(&divisor)?,
                coefficient * &Number::from(i64::from(monomial.exponent(variable))),
            ))
        });
        terms.collect()
    }

    /// Substitutes the values for their variables simultaneously.
    pub fn substitute(
        &self,
        values: &FxHashMap<Variable, Polynomial>,
        control: &Control,
    ) -> Result<Polynomial> {
        let mut powers: FxHashMap<(Variable, u32), Polynomial> = FxHashMap::default();
        let mut sum = Accumulator::default();
        for (replaced, mut product) in self.collect_by(|variable| values.contains_key(&variable)) {
            for (variable, exponent) in replaced.factors() {
                if let std::collections::hash_map::Entry::Vacant(entry) =
                    powers.entry((variable, exponent))
                {
                    entry.insert(values[&variable].power(exponent.into(), control)?);
                }
                product = product.times(&powers[&(variable, exponent)], control)?;
            }
            sum.add_multiple(&Number::ONE, &product);
        }
        Ok(sum.finish())
    }

    /// The coefficient of each monomial in the selected variables.
    pub fn collect_by(&self, select: impl Fn(Variable) -> bool) -> BTreeMap<Monomial, Polynomial> {
        let mut groups: BTreeMap<Monomial, Vec<_>> = BTreeMap::new();
        for (monomial, coefficient) in self.iter() {
            let (selected, others) = monomial.split(&select);
            groups
                .entry(selected)
                .or_default()
                .push((others, coefficient.clone()));
        }
        groups
            .into_iter()
            .map(|(monomial, terms)| (monomial, terms.into()))
            .collect()
    }

    /// This polynomial with the algebraic constants turned into variables. A coefficient with
    /// moduli is left as it is.
    pub fn with_constants_spelled_out(&self) -> Polynomial {
        self.spelled_out(&|number| !number.has_moduli())
    }

    /// This polynomial with both the algebraic constants and the moduli turned into variables. No
    /// coefficient may have a denominator with moduli.
    pub fn with_all_spelled_out(&self) -> Polynomial {
        self.spelled_out(&|_| true)
    }

    /// This polynomial with the moduli turned into variables, while constants stay coefficients.
    pub fn with_moduli_spelled_out(&self) -> Polynomial {
        self.spelled_out(&Number::has_moduli)
    }

    /// Writes each coefficient that `is_spelled` accepts as a polynomial in its generator, and then
    /// does the same to the coefficients of that.
    fn spelled_out(&self, is_spelled: &dyn Fn(&Number) -> bool) -> Polynomial {
        let mut terms = Vec::with_capacity(self.len());
        for (monomial, coefficient) in self.iter() {
            match coefficient.algebraic().filter(|_| is_spelled(coefficient)) {
                Some(value) => {
                    let in_generator =
                        Polynomial::univariate(&value.coefficients, value.field.generator);
                    let spelled = in_generator.spelled_out(is_spelled);
                    terms.extend(spelled.map_keys(|generators| generators.lcm(monomial)));
                }
                None => terms.push((monomial.clone(), coefficient.clone())),
            }
        }
        terms.into()
    }
}
