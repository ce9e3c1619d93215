//! One case of the search for a change of variables, and the easy steps that its equations allow.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::unknowns::{cancelled, inverse, inverted, signed_power};
use crate::algebra::error::Result;
use crate::algebra::number::coefficient::Number;
use crate::algebra::polynomial::monomial::Monomial;
use crate::algebra::polynomial::sparse::Polynomial;
use crate::algebra::tower::Tower;
use crate::algebra::variable::Variable;
use crate::control::Control;
use crate::sorting::Sorting;

/// A partly determined change. Its solutions are the values of the unknowns at which all equations
/// vanish, and no unit or determinant does.
#[derive(Clone)]
pub struct Case {
    /// The image of each changing variable. Only the first `rows` have their linear part yet.
    pub images: Vec<Polynomial>,
    pub rows: usize,
    /// The determinants of the finished blocks of the linear part.
    pub determinants: Vec<Polynomial>,
    pub equations: Vec<Polynomial>,
    /// The first order whose equations have not been added.
    pub order: u32,
    /// The unknowns that are assumed not to vanish.
    pub units: BTreeSet<Variable>,
    /// How many unknowns were given a guessed value.
    pub guesses: usize,
    pub tower: Tower,
}

pub enum Step {
    /// Replace the unknown by a polynomial.
    Substitute(Variable, Polynomial),
    /// Split into one case for each irreducible factor of a polynomial in the unknown.
    Roots(Variable, Vec<Number>),
    /// Split into the case in which the unknown is zero and the case in which it is a unit.
    ZeroOrUnit(Variable),
}

impl Case {
    /// Substitutes a value for an unknown. The value of a unit must be a single term in units, so
    /// that its inverse can be substituted too.
    pub fn substituted(
        mut self,
        unknown: Variable,
        value: Polynomial,
        control: &Control,
    ) -> Result<Case> {
        let mut values = FxHashMap::default();
        if let [(monomial, factor)] = &value[..]
            && self.units.contains(&unknown)
        {
            values.insert(
                inverse(unknown),
                Polynomial::term(inverted(monomial), factor.inverse()?),
            );
        }
        values.insert(unknown, value);
        for polynomial in self
            .images
            .iter_mut()
            .chain(&mut self.determinants)
            .chain(&mut self.equations)
        {
            if polynomial
                .variables()
                .any(|variable| values.contains_key(&variable))
            {
                *polynomial = cancelled(&polynomial.substitute(&values, control)?);
            }
        }
        Ok(self)
    }

    /// The step that an equation allows, with its rank. Lower ranks are taken first. An equation of
    /// degree d in one unknown has the rank 2d - 2, and solving for one of several unknowns has 1. A
    /// split into zero and unit has 5, and so comes between cubics and quartics. The first
    /// `linear_unknowns` unknowns are those of the linear part.
    fn step(&self, equation: &Polynomial, linear_unknowns: usize) -> Result<Option<(usize, Step)>> {
        let unknowns = Variable::distinct(equation.variables());
        if let [only] = unknowns[..] {
            return Ok(Some((
                equation.degree() as usize * 2 - 2,
                Step::Roots(only, equation.coefficients_in(only)),
            )));
        }
        let are_units = |monomial: &Monomial| {
            monomial
                .variables()
                .all(|variable| self.units.contains(&variable))
        };
        if let [(first, _), (second, _)] = &equation[..]
            && are_units(first)
            && are_units(second)
        {
            // A binomial in units says that u^a v^b ... is a constant. With |a| <= |b|, replacing u by
            // u v^-(b/a), in integer division, turns b into its remainder modulo a. This is Euclid's
            // algorithm on the exponents, and leaves one unit in the end.
            // This step ranks last, or it would undo itself on another equation.
            let mut exponents: Vec<_> = unknowns
                .iter()
                .map(|&unknown| {
                    (
                        unknown,
                        i64::from(first.exponent(unknown)) - i64::from(second.exponent(unknown)),
                    )
                })
                .collect();
            exponents.order_by_key(|(_, exponent)| exponent.abs());
            let ((unknown, least), (other, larger)) = (exponents[0], exponents[1]);
            let product = signed_power(other, -larger / least).beside(&unknown.into());
            return Ok(Some((
                usize::MAX,
                Step::Substitute(unknown, Polynomial::term(product, Number::ONE)),
            )));
        }
        // Solve for an unknown that occurs in one term only, linearly and times units.
        for &unknown in unknowns
            .iter()
            .rev()
            .filter(|unknown| !self.units.contains(unknown))
        {
            let [(factor, value)] = &equation.derivative(unknown)[..] else {
                continue;
            };
            let others = equation.filtered(|monomial| monomial.exponent(unknown) == 0);
            // An unknown of the linear part occurs in high powers, so its value must be one term or
            // linear. Unknown k has the index 2k.
            let stays_small =
                unknown.index() >= 2 * linear_unknowns || others.len() == 1 || others.degree() <= 1;
            if are_units(factor) && others.len() + 1 == equation.len() && stays_small {
                return Ok(Some((
                    1,
                    Step::Substitute(
                        unknown,
                        cancelled(&others.times_term(&inverted(factor), &-&value.inverse()?)?),
                    ),
                )));
            }
        }
        // An equation of at most two terms is split at an unknown that divides it.
        let divides = |unknown: &Variable| {
            equation.len() <= 2
                && equation
                    .keys()
                    .all(|monomial| monomial.exponent(*unknown) > 0)
        };
        Ok(unknowns
            .into_iter()
            .find(divides)
            .map(|unknown| (5, Step::ZeroOrUnit(unknown))))
    }

    /// The step of the lowest rank, and among those the one from the shortest equation.
    pub fn best_step(
        &self,
        equations: &[Polynomial],
        linear_unknowns: usize,
    ) -> Result<Option<Step>> {
        let mut steps = Vec::new();
        for equation in equations {
            steps.extend(
                self.step(equation, linear_unknowns)?
                    .map(|(rank, step)| ((rank, equation.len()), step)),
            );
        }
        Ok(steps
            .into_iter()
            .min_by_key(|&(priority, _)| priority)
            .map(|(_, step)| step))
    }
}
