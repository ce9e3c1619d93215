//! A polynomial effective superpotential for exact F-terms, from the linear system
//!
//! ```text
//! d W_eff / d u_i = sum over k of (-eta_ik + M_ik(u)) f_k,     M(0) = 0.
//! ```
//!
//! Here u_i is the parameter of a fermion, f_k the F-term of a boson, and eta_ik their Kapustin-Li
//! pairing. Where weights do not bound it, the closed formula is an infinite series even if the
//! F-terms are polynomials. The unknowns are the coefficients of M, found by following the
//! monomials of W_eff at which the mixed derivatives disagree, so every grading of the system is
//! respected without being known.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::pairing::leading_gradient;
use super::series::expansion::Expansion;
use crate::algebra::{
    CONSTANT, Combination, Kind, Monomial, Number, Polynomial, Variable, Word, echelon,
};
use crate::control::Control;
use crate::deformation::error::Result;
use crate::deformation::massey::obstructions::FTerms;
use crate::deformation::system::structure::System;
use crate::sorting::Sorting;

/// The search at one degree is given up beyond this many unknowns, or monomials of W_eff. Both are
/// rough guesses at what an exact elimination solves quickly. If they are too low, the user gets a
/// truncated series where a polynomial exists; if too high, a search that fails takes long.
const MOST_UNKNOWNS: usize = 3_000;
const MOST_MONOMIALS: usize = 50_000;
/// How far the degree of W_eff may exceed that of u times the highest F-term. It is a rough guess,
/// with the same costs as the limits above.
const EXTRA_DEGREES: u32 = 2;

/// A polynomial W_eff that solves the linear system.
pub struct Integral {
    pub polynomial: Polynomial,
    /// The derivative by each fermion's parameter, with the F-terms as placeholders.
    pub gradient: Vec<Polynomial>,
}

/// For each monomial m of W_eff and each fermion i: the coefficient of m/u_i in the i-th
/// derivative, as a linear expression in the unknowns.
type Contributions = IndexMap<Monomial, FxHashMap<usize, Vec<(usize, Number)>>, FxBuildHasher>;

/// A term of M_ik: the index i of the fermion, the place k of the F-term in its list, and a
/// monomial.
type Unknown = (usize, usize, Monomial);

struct Search<'a> {
    parameters: Vec<Variable>,
    /// All variables, in an order that depends on the system alone.
    variables: Vec<Variable>,
    fterms: &'a FTerms,
    /// The F-terms in which each monomial occurs.
    occurrences: FxHashMap<&'a Monomial, Vec<usize>>,
}

impl Search<'_> {
    /// Records that the derivative by a fermion's parameter contains `unknown * polynomial`.
    fn contribute(
        &self,
        contributions: &mut Contributions,
        fermion: usize,
        polynomial: &Polynomial,
        unknown: usize,
    ) -> Result<()> {
        for (monomial, value) in polynomial.iter() {
            let entry = contributions
                .entry(monomial.times(&self.parameters[fermion].into())?)
                .or_default();
            entry
                .entry(fermion)
                .or_default()
                .push((unknown, value.clone()));
        }
        Ok(())
    }

    fn fermions_in(&self, monomial: &Monomial) -> Vec<usize> {
        (0..self.parameters.len())
            .filter(|&fermion| monomial.exponent(self.parameters[fermion]) > 0)
            .collect()
    }

    /// The conditions that all derivatives ask for the same coefficient of `monomial`. The
    /// derivative by u_i asks for its coefficient of monomial/u_i, divided by the exponent of u_i.
    /// `parts` is the entry of `monomial` in the `Contributions`.
    fn equations(
        &self,
        monomial: &Monomial,
        parts: &FxHashMap<usize, Vec<(usize, Number)>>,
    ) -> Vec<Combination<usize>> {
        let coefficient = |&fermion: &usize| {
            let exponent = monomial.exponent(self.parameters[fermion]).into();
            Combination::from(parts.get(&fermion).cloned().unwrap_or_default())
                .scaled(&Number::ratio(1, exponent))
        };
        let coefficients: Vec<_> = self.fermions_in(monomial).iter().map(coefficient).collect();
        coefficients
            .windows(2)
            .map(|pair| &pair[0] - &pair[1])
            .filter(|equation| !equation.is_zero())
            .collect()
    }

    /// The terms of M for a W_eff of at most this total degree, or `None` if there is no solution
    /// within the limits. `leading` has the sum of -eta_ik f_k for each fermion i.
    fn solve(
        &self,
        leading: &[Polynomial],
        degree: u32,
        control: &Control,
    ) -> Result<Option<Vec<(Unknown, Number)>>> {
        let mut contributions = Contributions::default();
        for (fermion, polynomial) in leading.iter().enumerate() {
            self.contribute(&mut contributions, fermion, polynomial, CONSTANT)?;
        }
        let violated = contributions
            .iter()
            .filter(|(monomial, parts)| !self.equations(monomial, parts).is_empty());
        let mut visited: IndexSet<Monomial, FxBuildHasher> =
            violated.map(|(monomial, _)| monomial.clone()).collect();
        let mut unknowns: IndexSet<Unknown, FxBuildHasher> = IndexSet::default();
        let degrees: Vec<u32> = self
            .fterms
            .terms
            .iter()
            .map(|(_, fterm)| fterm.degree())
            .collect();
        // Each unknown that can change the coefficient of a visited monomial is added, and all
        // monomials that it changes are visited in turn.
        let mut next = 0;
        while let Some(monomial) = visited.get_index(next).cloned() {
            next += 1;
            if unknowns.len() > MOST_UNKNOWNS || visited.len() > MOST_MONOMIALS {
                return Ok(None);
            }
            for fermion in self.fermions_in(&monomial) {
                let (parameter, derivative) = (
                    Monomial::from(self.parameters[fermion]),
                    monomial.without(&self.parameters[fermion].into()),
                );
                for multiplier in divisors(&derivative)
                    .into_iter()
                    .filter(|divisor| divisor.order() > 0)
                {
                    control.check()?;
                    for &fterm in self
                        .occurrences
                        .get(&derivative.without(&multiplier))
                        .into_iter()
                        .flatten()
                    {
                        if multiplier.degree() + degrees[fterm] >= degree {
                            continue;
                        }
                        let is_new = unknowns.insert((fermion, fterm, multiplier.clone()));
                        if is_new {
                            let multiple = self.fterms.terms[fterm]
                                .1
                                .times_term(&multiplier, &Number::ONE)?;
                            self.contribute(
                                &mut contributions,
                                fermion,
                                &multiple,
                                unknowns.len() - 1,
                            )?;
                            visited.extend(
                                multiple
                                    .times_term(&parameter, &Number::ONE)?
                                    .keys()
                                    .cloned(),
                            );
                        }
                    }
                }
            }
        }
        // The first unknowns become pivots and the others zero, so this order picks the solution.
        let mut sorted: Vec<usize> = (0..unknowns.len()).collect();
        sorted.order_by_key(|&index| {
            let (fermion, fterm, multiplier) = &unknowns[index];
            (
                multiplier.degree(),
                *fermion,
                *fterm,
                self.variables
                    .iter()
                    .map(|&variable| multiplier.exponent(variable))
                    .collect::<Vec<_>>(),
            )
        });
        let ranks: FxHashMap<usize, usize> = sorted
            .iter()
            .copied()
            .zip(0..)
            .chain([(CONSTANT, CONSTANT)])
            .collect();
        let equations = visited
            .iter()
            .flat_map(|monomial| self.equations(monomial, &contributions[monomial]));
        let solution = echelon::solve(
            equations
                .map(|equation| equation.map_keys(|unknown| ranks[unknown]))
                .collect(),
            control,
        )?;
        Ok(solution.map(|solution| {
            solution
                .into_iter()
                .map(|(rank, value)| (unknowns[sorted[rank]].clone(), value))
                .collect()
        }))
    }
}

fn divisors(monomial: &Monomial) -> Vec<Monomial> {
    monomial
        .factors()
        .fold(vec![Monomial::one()], |divisors, (variable, exponent)| {
            (0..=exponent)
                .flat_map(|power| {
                    divisors
                        .iter()
                        .map(move |divisor| divisor.beside(&Monomial::power(variable, power)))
                })
                .collect()
        })
}

/// A polynomial solution of low degree, if the search finds one.
pub fn integrate(system: &System, fterms: &FTerms, control: &Control) -> Result<Option<Integral>> {
    let mut gradient = leading_gradient(system, fterms, control)?;
    control.enter("effective superpotential", None);
    let mut occurrences: FxHashMap<&Monomial, Vec<usize>> = FxHashMap::default();
    for (position, (_, fterm)) in fterms.terms.iter().enumerate() {
        fterm
            .keys()
            .for_each(|monomial| occurrences.entry(monomial).or_default().push(position));
    }
    let parameters = system.fermions().map(|fermion| fermion.variable).collect();
    let search = Search {
        parameters,
        variables: [system.parameters(), system.symbols()].concat(),
        fterms,
        occurrences,
    };
    let expansion = Expansion::new(system, &fterms.terms, None, control)?;
    let expand = |gradient: &[Polynomial]| {
        gradient
            .iter()
            .map(|derivative| expansion.apply(derivative, control))
            .collect::<Result<Vec<_>>>()
    };
    let leading = expand(&gradient)?;
    let least = fterms
        .terms
        .iter()
        .map(|(_, fterm)| fterm.degree())
        .max()
        .unwrap_or(0)
        + 1;
    for degree in least..=least + EXTRA_DEGREES {
        let Some(solution) = search.solve(&leading, degree, control)? else {
            continue;
        };
        for ((fermion, fterm, multiplier), value) in solution {
            let placeholder = system.strings[fterms.terms[fterm].0].variable;
            gradient[fermion] = &gradient[fermion]
                + &Polynomial::term(multiplier.beside(&placeholder.into()), value);
        }
        let derivatives = expand(&gradient)?;
        // The sum of u dW_eff/du has each term of W_eff times its degree in the brane parameters.
        let mut radial = Vec::new();
        for (derivative, &parameter) in derivatives.iter().zip(&search.parameters) {
            radial.extend(derivative.times_term(&parameter.into(), &Number::ONE)?);
        }
        let integrate = |(monomial, value): (Monomial, Number)| {
            let value = &value * &Number::ratio(1, monomial.degree_in(Kind::Parameter).into());
            (monomial, value)
        };
        return Ok(Some(Integral {
            polynomial: radial.into_iter().map(integrate).collect(),
            gradient,
        }));
    }
    Ok(None)
}
