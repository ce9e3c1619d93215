//! Compares two polynomials for every choice of weights that they could share.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::ansatz::Ansatz;
use super::gradings::{Assignments, common_weights, has_unique_weights, shows_all_gradings};
use super::search::{Effort, Search};
use crate::algebra::error::Result;
use crate::algebra::number::coefficient::Number;
use crate::algebra::polynomial::monomial::Monomial;
use crate::algebra::polynomial::sparse::Polynomial;
use crate::algebra::polynomial::weights::{positive_weights, smallest_integers};
use crate::algebra::tower::Tower;
use crate::algebra::variable::{Kind, Variable};
use crate::control::Control;
use crate::sorting::Sorting;

/// What each choice of weights takes from the budget of `search.rs`, which thus allows fewer than
/// 1,000 choices. The value is a rough guess. Too high a one gives `Undecided` early, and too low a
/// one makes the user wait.
const COST_OF_WEIGHTS: u64 = 1_000_000;

/// One of the two polynomials that are compared.
#[derive(Clone)]
pub struct Side {
    pub polynomial: Polynomial,
    /// The variables of the polynomial that may change.
    pub variables: Vec<Variable>,
}

/// The question whether an invertible weighted change of variables turns the first side into the
/// second.
pub struct Comparison {
    pub sides: [Side; 2],
    /// The variables that both sides share, and that do not change.
    pub fixed: Vec<Variable>,
    /// Terms in the fixed variables alone need not agree.
    pub ignores_fixed_terms: bool,
    /// Further variables for the side with fewer of them. Its polynomial does not depend on these.
    pub padding: Vec<Variable>,
    /// Names for new constants.
    pub spare: Vec<Variable>,
}

pub enum Verdict {
    /// The images of the variables of the first side, and the tower that they need.
    Change(Vec<Polynomial>, Tower),
    /// No weights of one side fit the other.
    OtherWeights,
    /// Some weights fit both sides, but the equations for a change have no solution.
    NoSolution,
    /// No change was found, but the search was not complete.
    Undecided,
    /// The side with this index is not homogeneous in positive weights.
    NotHomogeneous(usize),
}

/// Variables with their weights.
type Weighted = Vec<(Variable, i64)>;

impl Comparison {
    /// Whether the coefficients of a monomial must agree.
    fn must_agree(&self, monomial: &Monomial) -> bool {
        !self.ignores_fixed_terms
            || monomial
                .variables()
                .any(|variable| !self.fixed.contains(&variable))
    }

    /// The terms of a polynomial that must agree.
    fn compared(&self, polynomial: &Polynomial) -> Polynomial {
        polynomial.filtered(|monomial| self.must_agree(monomial))
    }

    pub fn verdict(mut self, tower: &Tower, control: &Control) -> Result<Verdict> {
        [self.sides[0].polynomial, self.sides[1].polynomial] = self
            .sides
            .each_ref()
            .map(|side| self.compared(&side.polynomial));
        self.fixed.retain(|&fixed| {
            self.sides.iter().any(|side| {
                side.polynomial
                    .variables()
                    .any(|variable| variable == fixed)
            })
        });
        let [first, second] = &self.sides;
        if first.polynomial == second.polynomial {
            let identity = first
                .variables
                .iter()
                .map(|&variable| Polynomial::term(variable.into(), tower.ground.one()));
            return Ok(Verdict::Change(identity.collect(), tower.clone()));
        }
        if first.variables.is_empty() || second.variables.is_empty() {
            return Ok(Verdict::NoSolution);
        }
        let (mut weighted, mut are_unique) = (Vec::<Weighted>::new(), Vec::new());
        for (
            index,
            Side {
                polynomial,
                variables,
            },
        ) in self.sides.iter().enumerate()
        {
            let occurring = self
                .fixed
                .iter()
                .filter(|&&fixed| polynomial.variables().any(|variable| variable == fixed));
            let ring: Vec<Variable> = variables.iter().chain(occurring).copied().collect();
            let Some(weights) = positive_weights(std::slice::from_ref(polynomial), &ring, control)?
            else {
                return Ok(Verdict::NotHomogeneous(index));
            };
            are_unique.push(has_unique_weights(polynomial, &ring, control)?);
            weighted.push(ring.into_iter().zip(weights).collect());
        }
        // One side offers its weights, and the other takes them in every possible way. A side may
        // offer if it has at least as many variables, and one with unique weights goes first.
        let mut offering = Vec::from_iter((0..2).filter(|&side| {
            self.sides[side].variables.len() >= self.sides[1 - side].variables.len()
        }));
        offering.order_by_key(|&side| !are_unique[side]);
        for &side in &offering {
            let verdict = self.with_weights_of(side, &weighted[side], tower, control)?;
            let Side {
                polynomial,
                variables,
            } = &self.sides[1 - side];
            // A refusal is final only if no other weights need a try: the offered ones are unique,
            // or the taking side shows all its gradings in its own coordinates.
            if matches!(verdict, Verdict::Change(..) | Verdict::Undecided)
                || are_unique[side]
                || shows_all_gradings(
                    polynomial,
                    &weighted[1 - side],
                    variables.len(),
                    |monomial| self.must_agree(monomial),
                    control,
                )?
            {
                return Ok(verdict);
            }
        }
        self.with_common_weights(offering[0], tower, control)
    }

    /// Tries weights that fit both sides, when no refusal was final. It may miss some, so it never
    /// refuses. `larger` is the index of a side with at least as many variables as the other.
    fn with_common_weights(
        &self,
        larger: usize,
        tower: &Tower,
        control: &Control,
    ) -> Result<Verdict> {
        let (offering, taking) = (&self.sides[larger], &self.sides[1 - larger]);
        let ring = [&offering.variables[..], &self.fixed].concat();
        let candidates = common_weights(
            [&offering.polynomial, &taking.polynomial],
            (&ring, offering.variables.len()),
            &taking.variables,
            control,
        )?;
        for weights in candidates {
            let weighted = ring.iter().copied().zip(weights).collect();
            // One search that has spent its budget is as long as a user should wait.
            if let verdict @ (Verdict::Change(..) | Verdict::Undecided) =
                self.with_weights_of(larger, &weighted, tower, control)?
            {
                return Ok(verdict);
            }
        }
        Ok(Verdict::Undecided)
    }

    /// Gives the weights of one side to the variables of the other in every way that makes it
    /// homogeneous, and searches for a change each time. `weighted` lists the changing variables of
    /// the offering side, and then the fixed ones whose weights are known.
    fn with_weights_of(
        &self,
        offering_side: usize,
        weighted: &Weighted,
        tower: &Tower,
        control: &Control,
    ) -> Result<Verdict> {
        let (offering, taking) = (&self.sides[offering_side], &self.sides[1 - offering_side]);
        let (offered, known) = weighted.split_at(offering.variables.len());
        let degree = weighted
            .iter()
            .map(|&(variable, weight)| {
                weight * i64::from(offering.polynomial[0].0.exponent(variable))
            })
            .sum();
        let (ring, changing) = (
            [&taking.variables[..], &self.fixed].concat(),
            taking.variables.len(),
        );
        let mut assignments = Assignments::new(
            &taking.polynomial,
            (ring, changing),
            degree,
            offered.iter().map(|&(_, weight)| weight).collect(),
            known,
            control,
        )?;
        let (mut effort, mut refusal) = (Effort::new(), Verdict::OtherWeights);
        while let Some((taken, left_over)) = assignments.next(control)?
            && effort.spend(COST_OF_WEIGHTS)
        {
            // The weight of a fixed variable can be a fraction.
            let weights: Vec<Number> = taken
                .into_iter()
                .chain(
                    left_over
                        .into_iter()
                        .chain(offered.iter().map(|&(_, weight)| weight))
                        .map(Number::from),
                )
                .collect();
            let Some(integer_weights) = smallest_integers(&weights) else {
                return Ok(Verdict::Undecided);
            };
            // The variables are listed in the order of `weights`. The padding takes the weights
            // that are left over.
            let variables = taking
                .variables
                .iter()
                .chain(&self.fixed)
                .chain(&self.padding[..offered.len() - changing])
                .chain(&offering.variables);
            let mut both_rings: Weighted = variables.copied().zip(integer_weights).collect();
            let fixed: Weighted = both_rings
                .drain(changing..changing + self.fixed.len())
                .collect();
            // The rings are at first [offering, taking], and are rotated into the order of the
            // sides.
            let mut rings = [both_rings.split_off(offered.len()), both_rings];
            rings.rotate_left(offering_side);
            if let Some(change) = self.search(rings, &fixed, &mut effort, tower, control)? {
                return Ok(change);
            }
            refusal = Verdict::NoSolution;
        }
        Ok(if effort.is_complete && !assignments.has_gaps {
            refusal
        } else {
            Verdict::Undecided
        })
    }

    /// Searches for a change between two weighted rings, whose changing variables have the same
    /// weights in some order. `rings` holds those of each side, and `fixed` the shared variables. `None`
    /// if no change is found.
    fn search(
        &self,
        mut rings: [Weighted; 2],
        fixed: &Weighted,
        effort: &mut Effort,
        tower: &Tower,
        control: &Control,
    ) -> Result<Option<Verdict>> {
        let changing = rings[0].len();
        for ring in &mut rings {
            ring.order_by_key(|&(_, weight)| Reverse(weight));
            ring.extend(fixed);
        }
        let numbered = |(index, &(_, weight)): (usize, &(Variable, i64))| {
            Ok((Variable::numbered(Kind::Parameter, index)?, weight))
        };
        let weighted: Weighted = rings[0]
            .iter()
            .enumerate()
            .map(numbered)
            .collect::<Result<_>>()?;
        let [first, second] =
            [0, 1].map(|side| renamed(&self.sides[side].polynomial, &rings[side], &weighted));
        // The shorter polynomial tends to show its symmetries, and so gives the easier equations.
        let is_reversed = second.len() < first.len();
        let (source, target) = if is_reversed {
            (second, first)
        } else {
            (first, second)
        };
        let ansatz = Ansatz {
            source,
            target,
            weighted,
            changing,
            ignores_fixed_terms: self.ignores_fixed_terms,
        };
        let Some(case) = Search::new(&ansatz, &self.spare, effort, control).run(tower)? else {
            return Ok(None);
        };
        let images = if is_reversed {
            ansatz.inverted(&case.images, tower.ground, control)?
        } else {
            case.images
        };
        let images = images
            .iter()
            .map(|image| renamed(image, &ansatz.weighted, &rings[1]));
        let values: FxHashMap<Variable, Polynomial> = rings[0]
            .iter()
            .map(|&(variable, _)| variable)
            .zip(images)
            .collect();
        let [first, second] = &self.sides;
        assert!(
            self.compared(&first.polynomial.substitute(&values, control)?) == second.polynomial,
            "a change solves its equations"
        );
        Ok(Some(Verdict::Change(
            first
                .variables
                .iter()
                .map(|variable| values[variable].clone())
                .collect(),
            case.tower,
        )))
    }
}

/// Replaces each variable of `old` by the one at the same place in `new`.
fn renamed(polynomial: &Polynomial, old: &Weighted, new: &Weighted) -> Polynomial {
    polynomial.map_keys(|monomial| {
        old.iter()
            .zip(new)
            .map(|(&(old, _), &(new, _))| (new, monomial.exponent(old)))
            .collect()
    })
}
