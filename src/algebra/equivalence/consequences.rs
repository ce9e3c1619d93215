//! What a Groebner basis tells about equations that have no easy step left.

use std::collections::{BTreeMap, BTreeSet};

use super::unknowns::{cleared, inverse, is_inverse, unknown};
use crate::algebra::error::Result;
use crate::algebra::ideal::f4::reduced_basis_within;
use crate::algebra::ideal::monomial_table::WeightOrder;
use crate::algebra::linear::dependence::Independent;
use crate::algebra::number::coefficient::Number;
use crate::algebra::polynomial::monomial::{Monomial, Word};
use crate::algebra::polynomial::sparse::Polynomial;
use crate::algebra::variable::Variable;
use crate::control::Control;
use crate::limits;

/// Where the solutions are not isolated, an unknown need not satisfy any equation of its own, so
/// the search for one stops at this degree. The value is a rough guess. A missed equation can leave
/// the verdict undecided, but never makes it wrong.
const HIGHEST_RELATION: usize = 24;

/// The reduced Groebner basis of the equations of a case. For each u that must not vanish, they
/// include u v = 1 with a new variable v (Rabinowitsch's trick).
pub struct Consequences {
    order: WeightOrder,
    basis: Vec<(Monomial, Polynomial)>,
    /// The unknowns that occur in the equations, without the inverses.
    unknowns: Vec<Variable>,
}

impl Consequences {
    /// Computes the basis, given that neither the units nor the determinants vanish. `None` if the
    /// budget runs out.
    pub fn of(
        equations: &[Polynomial],
        determinants: &[Polynomial],
        units: &BTreeSet<Variable>,
        budget: &mut u64,
        control: &Control,
    ) -> Result<Option<Self>> {
        let unknowns = Variable::distinct(equations.iter().flat_map(Polynomial::variables));
        let (mut generators, one) = (equations.to_vec(), equations[0].ground_field().one());
        let mut nonzero: Vec<(Polynomial, Variable)> = Vec::new();
        for &unit in units.iter().filter(|unit| unknowns.contains(unit)) {
            nonzero.push((unit.into(), inverse(unit)));
        }
        // The inverse of a determinant takes an index beyond those of all unknowns of a change.
        for (determinant, index) in determinants
            .iter()
            .zip(limits::CHANGE_UNKNOWNS.most as usize..)
        {
            let determinant = cleared(determinant, units)?;
            if determinant.degree() > 0
                && determinant
                    .variables()
                    .all(|variable| unknowns.contains(&variable))
            {
                nonzero.push((determinant, inverse(unknown(index)?)));
            }
        }
        for (value, reciprocal) in &nonzero {
            generators.push(&value.times_term(&(*reciprocal).into(), &one)? - &one.clone().into());
        }
        let variables = nonzero
            .iter()
            .map(|&(_, reciprocal)| reciprocal)
            .chain(unknowns.iter().rev().copied());
        let order = WeightOrder::heaviest_first(variables.map(|variable| (variable, 1)).collect());
        let basis = reduced_basis_within(&generators, order.clone(), budget, control)?;
        Ok(basis.map(|basis| Consequences {
            order,
            basis,
            unknowns,
        }))
    }

    /// The elements that are equations on the unknowns alone, or on them and inverses of units.
    pub fn equations(&self) -> impl Iterator<Item = &Polynomial> {
        let is_unknown_or_inverse = |variable: Variable| {
            self.unknowns.contains(&if is_inverse(variable) {
                inverse(variable)
            } else {
                variable
            })
        };
        self.basis
            .iter()
            .map(|(_, element)| element)
            .filter(move |element| element.variables().all(is_unknown_or_inverse))
    }

    /// Whether a power of the variable is a leading monomial. The solutions are finite in number
    /// exactly if this holds for all variables.
    fn has_leading_power(&self, variable: Variable) -> bool {
        self.basis
            .iter()
            .any(|(leading, _)| leading.variables().all(|other| other == variable))
    }

    /// An unknown of which no power is a leading monomial. Its powers are independent, so it takes
    /// all but finitely many values.
    pub fn free_unknown(&self) -> Option<Variable> {
        self.unknowns
            .iter()
            .copied()
            .find(|&unknown| !self.has_leading_power(unknown))
    }

    fn normal_form(&self, polynomial: Polynomial, control: &Control) -> Result<Polynomial> {
        let keyed = |monomial: Monomial| (self.order.key(&monomial), monomial);
        let mut sum: BTreeMap<_, Number> = polynomial
            .into_iter()
            .map(|(monomial, value)| (keyed(monomial), value))
            .collect();
        let mut remainder = Vec::new();
        while let Some(((_, monomial), value)) = sum.pop_last() {
            control.check()?;
            match self
                .basis
                .iter()
                .find(|(leading, _)| leading.divides(&monomial))
            {
                _ if value.is_zero() => {}
                Some((leading, element)) => {
                    for (other, factor) in element.iter().filter(|(other, _)| other != leading) {
                        sum.entry(keyed(other.times(&monomial.without(leading))?))
                            .or_default()
                            .add_product(&-&value, factor);
                    }
                }
                None => remainder.push((monomial, value)),
            }
        }
        Ok(remainder.into())
    }

    /// An equation in one unknown, of the lowest degree: the first linear relation among the normal
    /// forms of the powers of an unknown.
    pub fn relation(&self, one: &Number, control: &Control) -> Result<Option<Polynomial>> {
        let is_finite = self
            .order
            .variables
            .iter()
            .all(|&variable| self.has_leading_power(variable));
        let candidates = self
            .unknowns
            .iter()
            .filter(|&&unknown| self.has_leading_power(unknown));
        // Each candidate comes with the normal form of its current power, and the span of the lower
        // ones.
        let mut powers: Vec<_> = candidates
            .map(|&unknown| (unknown, Polynomial::from(one.clone()), Independent::new()))
            .collect();
        let highest_degree = if is_finite {
            limits::SOLUTIONS.most as usize
        } else {
            HIGHEST_RELATION
        };
        for degree in 0..=highest_degree {
            for (unknown, power, span) in &mut powers {
                if let Some(lower) = span.add(power, control)? {
                    let monomial = |degree: &usize| Monomial::power(*unknown, *degree as u32);
                    return Ok(Some(
                        &Polynomial::term(monomial(&degree), one.clone())
                            - &lower.map_keys(monomial),
                    ));
                }
                *power = self.normal_form(power.times_term(&(*unknown).into(), one)?, control)?;
            }
        }
        Ok(None)
    }
}
