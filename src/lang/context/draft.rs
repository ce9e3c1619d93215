//! A system under construction, with the places that errors about it point to.

use crate::algebra::{Names, Variable};
use crate::deformation;
use crate::deformation::{Clause, Specification};
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Result};
use crate::lang::source::Span;
use crate::lang::values::value::Value;
use crate::render::sector_text;

/// The specification of a system while its branes and clauses are collected, with their places in
/// the source.
#[derive(Default)]
pub struct Draft {
    pub specification: Specification,
    /// Two places for each clause: that of its subject, such as the name of a state, and the one
    /// that an error in its value points at.
    pub places: Vec<(Span, Span)>,
    /// Where each brane was written.
    pub brane_places: Vec<Span>,
    /// The names that the system is built from, with their values at this time. They tell later
    /// whether it is outdated.
    pub ingredients: Vec<(String, Value)>,
}

impl Draft {
    /// Adds a clause. It replaces an earlier one for the same state, or for the same monomial and
    /// sector, or an equal one. `place` is its entry for `places`.
    pub fn add(&mut self, clause: Clause, place: (Span, Span), names: &Names) {
        let replaces = |old: &Clause| match (old, &clause) {
            (Clause::State { variable: a, .. }, Clause::State { variable: b, .. }) => {
                names.of(a) == names.of(b)
            }
            (
                Clause::Choice {
                    monomial: a,
                    sector: s,
                    ..
                },
                Clause::Choice {
                    monomial: b,
                    sector: t,
                    ..
                },
            ) => (a, s) == (b, t),
            _ => *old == clause,
        };
        match self.specification.clauses.iter().position(replaces) {
            Some(index) => {
                (self.specification.clauses[index], self.places[index]) = (clause, place)
            }
            None => {
                self.specification.clauses.push(clause);
                self.places.push(place);
            }
        }
    }

    /// Points an error from building the system at the clause or the branes that caused it.
    pub fn explain(&self, error: deformation::Error) -> Diagnostic {
        match error {
            deformation::Error::InClause(index, cause) => {
                // For a dependent state, the clauses of the states that it depends on are shown
                // too.
                let others: Vec<Variable> =
                    if let deformation::Error::Dependent { combination } = &*cause {
                        combination.variables().collect()
                    } else {
                        Vec::new()
                    };
                let is_involved = |clause: &&Clause| match clause {
                    Clause::State { variable, .. } => others.contains(variable),
                    _ => false,
                };
                let involved = self
                    .specification
                    .clauses
                    .iter()
                    .zip(&self.places)
                    .filter(|(clause, _)| is_involved(clause));
                let (_, value_place) = &self.places[index];
                involved.fold(
                    Diagnostic::from(*cause).at(value_place),
                    |diagnostic, (_, (subject, _))| diagnostic.label(subject, "declared here"),
                )
            }
            deformation::Error::InSector((left, right), cause) => {
                let diagnostic = Diagnostic::from(*cause).at(&self.brane_places[right]);
                // Branes from one list share a place, which is labelled only once.
                let is_apart = self.brane_places[left].start != self.brane_places[right].start;
                let diagnostic = diagnostic.also(
                    is_apart.then(|| &self.brane_places[left]),
                    "the other brane",
                );
                if diagnostic.code == Code::InfiniteSpectrum {
                    diagnostic.extended(&format!(", in the sector {}", sector_text((left, right))))
                } else {
                    diagnostic
                }
            }
            error => error.into(),
        }
    }

    /// Refuses a system in which two different variables would print alike.
    pub fn expect_distinct_names(&self, names: &Names) -> Result<()> {
        let mut named: Vec<(Variable, &Span)> = Vec::new();
        for (clause, (subject, _)) in self.specification.clauses.iter().zip(&self.places) {
            let variables = match clause {
                Clause::State { variable, .. } => vec![*variable],
                Clause::Choice { matrix, .. } => names.sorted(matrix.variables()),
                Clause::Bulk(bulk) => names.sorted(
                    bulk.polynomial
                        .variables()
                        .chain(bulk.parameters.iter().copied()),
                ),
                Clause::Only(_) => Vec::new(),
            };
            named.extend(variables.into_iter().map(|variable| (variable, subject)));
        }
        named.extend(
            self.specification.branes[0]
                .superpotential
                .variables()
                .iter()
                .map(|&variable| (variable, &self.brane_places[0])),
        );
        let mut first_by_name = std::collections::HashMap::new();
        for (variable, span) in named {
            let (earlier, place) = *first_by_name
                .entry(names.of(variable))
                .or_insert((variable, span));
            if earlier != variable {
                return Err(Diagnostic::new(
                    Code::DuplicateName,
                    format!(
                        "`{}` names two different things in this system",
                        names.of(variable)
                    ),
                )
                .at(span)
                .label(place, "also here"));
            }
        }
        Ok(())
    }
}
