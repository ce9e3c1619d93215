//! The most general change of variables that respects the weights, and the equations on its unknown
//! coefficients, order by order.

use super::gradings::monomials_of_weight;
use super::unknowns::{cancelled, is_unknown, unknown};
use crate::algebra::error::Result;
use crate::algebra::linear::dependence::Independent;
use crate::algebra::linear::echelon::Echelon;
use crate::algebra::number::ground::GroundField;
use crate::algebra::polynomial::monomial::{Monomial, Word};
use crate::algebra::polynomial::sparse::Polynomial;
use crate::algebra::variable::Variable;
use crate::control::Control;
use crate::limits;

/// The problem source(images) = target, where each changing variable has an image of its own
/// weight. Both polynomials are in the same numbered parameters, so their order is their degree in
/// those.
pub struct Ansatz {
    pub source: Polynomial,
    pub target: Polynomial,
    /// All variables with their weights. The ones that change come first.
    pub weighted: Vec<(Variable, i64)>,
    /// How many variables change.
    pub changing: usize,
    /// Terms in the fixed variables alone need not agree.
    pub ignores_fixed_terms: bool,
}

impl Ansatz {
    pub fn variables(&self) -> impl Iterator<Item = Variable> + '_ {
        self.weighted[..self.changing]
            .iter()
            .map(|&(variable, _)| variable)
    }

    /// The indices of the changing variables that have the same weight as the one at `row`. The
    /// linear part of a change is block diagonal, with one block for each weight.
    pub fn block(&self, row: usize) -> Vec<usize> {
        (0..self.changing)
            .filter(|&other| self.weighted[other].1 == self.weighted[row].1)
            .collect()
    }

    /// The orders at which the two sides can have terms.
    pub fn orders(&self) -> std::ops::RangeInclusive<u32> {
        let weight_of = |variable: Variable| self.weighted[variable.index()].1;
        let lightest = self
            .weighted
            .iter()
            .map(|&(_, weight)| weight)
            .min()
            .unwrap_or(1);
        let lowest = self
            .source
            .lowest_order()
            .min(self.target.lowest_order())
            .unwrap_or(0);
        // All terms have the weight of the first, so none has more factors than that weight over
        // the lightest one.
        lowest..=(self.source[0].0.weight(weight_of) / lightest) as u32
    }

    /// For each variable, the terms of its image that are not linear in the changing variables. They take
    /// the unknowns after those of the linear part.
    pub fn higher_terms(&self, ground: GroundField, control: &Control) -> Result<Vec<Polynomial>> {
        let (mut count, mut images) = (self.linear_unknowns(), Vec::new());
        for &(_, weight) in &self.weighted[..self.changing] {
            let mut terms = Vec::new();
            for monomial in monomials_of_weight(weight, &self.weighted, control)? {
                if !self.variables().any(|variable| monomial == variable.into()) {
                    limits::CHANGE_UNKNOWNS.admit(count + 1)?;
                    terms.push((monomial.beside(&unknown(count)?.into()), ground.one()));
                    count += 1;
                }
            }
            images.push(terms.into());
        }
        Ok(images)
    }

    /// How many unknowns are set aside for the linear part: one for each entry of a square matrix.
    pub fn linear_unknowns(&self) -> usize {
        self.changing * self.changing
    }

    /// The unknown in a row and a column of the linear part.
    pub fn entry(&self, row: usize, column: usize) -> Result<Variable> {
        limits::CHANGE_UNKNOWNS.admit(self.linear_unknowns())?;
        unknown(row * self.changing + column)
    }

    /// Substitutes the images for the variables from index `place` on, through an order, by
    /// Horner's rule.
    fn substituted(
        &self,
        polynomial: &Polynomial,
        images: &[Polynomial],
        place: usize,
        order: u32,
        control: &Control,
    ) -> Result<Polynomial> {
        let Some(image) = images.get(place) else {
            return Ok(polynomial.through(Some(order)));
        };
        let variable = self.weighted[place].0;
        let (mut parts, mut sum) = (
            polynomial.collect_by(|other| other == variable),
            Polynomial::zero(),
        );
        for exponent in (0..=parts
            .keys()
            .map(Monomial::degree)
            .max()
            .unwrap_or(0)
            .min(order))
            .rev()
        {
            limits::EXPANSION.admit(sum.size() * image.size())?;
            // The sum will be multiplied by the image `exponent` more times, and each time raises
            // its order by at least one.
            sum = cancelled(&sum.times_through(image, Some(order - exponent), control)?);
            if let Some(part) = parts.remove(&Monomial::power(variable, exponent)) {
                sum = &sum
                    + &self.substituted(&part, images, place + 1, order - exponent, control)?;
            }
        }
        Ok(sum)
    }

    /// The coefficients that must vanish at one order.
    pub fn equations(
        &self,
        images: &[Polynomial],
        order: u32,
        control: &Control,
    ) -> Result<Vec<Polynomial>> {
        let must_agree = |monomial: &Monomial| {
            monomial.order() == order
                && (!self.ignores_fixed_terms
                    || self
                        .variables()
                        .any(|variable| monomial.exponent(variable) > 0))
        };
        let mut sums = vec![
            (&self.substituted(&self.source, images, 0, order, control)? - &self.target)
                .filtered(must_agree),
        ];
        // Only the linear part acts on the lowest terms. By the chain rule it takes each derivative of
        // those of the source into the span of the derivatives of those of the target. This gives
        // further equations, of a lower degree in the unknowns.
        if order == *self.orders().start() && order > 2 {
            let derivatives = |polynomial: &Polynomial| {
                let lowest = polynomial.through(Some(order));
                self.variables()
                    .map(move |variable| lowest.derivative(variable))
            };
            let span = Echelon::of(derivatives(&self.target), control)?;
            for derivative in derivatives(&self.source) {
                let mut remainder = Vec::new();
                for (unknowns, part) in self
                    .substituted(&derivative, images, 0, order - 1, control)?
                    .collect_by(is_unknown)
                {
                    remainder.extend(span.reduce(part, control)?.beside(&unknowns));
                }
                sums.push(remainder.into());
            }
        }
        Ok(sums
            .iter()
            .flat_map(|sum| {
                sum.collect_by(|variable| !is_unknown(variable))
                    .into_values()
            })
            .collect())
    }

    /// The inverse of a change: each variable as a combination of the products of the images.
    pub fn inverted(
        &self,
        images: &[Polynomial],
        ground: GroundField,
        control: &Control,
    ) -> Result<Vec<Polynomial>> {
        let (values, mut inverse) = (
            self.variables().zip(images.iter().cloned()).collect(),
            Vec::new(),
        );
        for &(variable, weight) in &self.weighted[..self.changing] {
            let (monomials, mut span) = (
                monomials_of_weight(weight, &self.weighted, control)?,
                Independent::new(),
            );
            for monomial in &monomials {
                span.add(
                    &Polynomial::term(monomial.clone(), ground.one())
                        .substitute(&values, control)?,
                    control,
                )?;
            }
            let coordinates =
                span.coordinates(&Polynomial::term(variable.into(), ground.one()), control)?;
            inverse.push(
                coordinates
                    .expect("the change is invertible")
                    .map_keys(|&index| monomials[index].clone()),
            );
        }
        Ok(inverse)
    }
}
