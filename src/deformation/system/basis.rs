//! A system's basis of open strings: the declared states, completed and filtered.

use std::sync::Arc;

use super::naming;
use super::specification::{Clause, Filter};
use super::structure::{OpenString, StateOrigin, System};
use crate::algebra::{Combination, Echelon, Kind, Matrix, Monomial, Term, Variable, Word};
use crate::brane;
use crate::brane::{Pair, Parity};
use crate::control::Control;
use crate::deformation::error::{Error, Result, in_clause};
use crate::model::Charge;

/// A column of the elimination that changes the basis of a cohomology: a state of the contraction
/// by its label, or a string of the system by its index.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Coordinate {
    Label(Term),
    String(usize),
}

/// Fails unless a declared state or correction has the expected parity, and is invariant under the
/// orbifold group.
fn expect_state(
    system: &System,
    matrix: &Matrix,
    (left, right): Pair,
    expected: Parity,
) -> Result<()> {
    let (left, right) = (
        &system.branes()[left].factorization,
        &system.branes()[right].factorization,
    );
    if left
        .parity_of(matrix, right)?
        .is_some_and(|parity| parity != expected)
    {
        return Err(Error::WrongParity { expected });
    }
    Ok(left.expect_invariant(matrix, right)?)
}

/// Adds the strings of one sector and parity to a system: the declared states, completed to a basis
/// by those of the contraction. `is_taken` tells the names that automatic ones must avoid.
pub fn add_basis(
    system: &mut System,
    pair: Pair,
    parity: Parity,
    is_taken: &dyn Fn(&str) -> bool,
    control: &Control,
) -> Result<()> {
    control.check()?;
    let (sector, left, right) = (
        system.sector(pair).clone(),
        system.branes()[pair.0].clone(),
        system.branes()[pair.1].clone(),
    );
    // Infinitely many states get no `count`, so that their names do not depend on how many are
    // listed.
    let (computed, count) = match (
        sector.states(parity, &left, &right, control),
        &system.listing,
    ) {
        (Err(brane::Error::InfiniteSpectrum { .. }), Some(listing)) => (
            sector.states_through(&listing.highest_charge, parity, &left, &right, control)?,
            None,
        ),
        (states, _) => states.map(|states| (states.clone(), Some(states.len())))?,
    };
    let (first, mut echelon, mut strings) = (system.strings.len(), Echelon::new(), Vec::new());
    let string = |variable, origin, charge: Option<Charge>| {
        // Q_def has the charge 1, and its square has 2.
        let total = if parity == Parity::Odd { 1 } else { 2 };
        let weight = charge
            .as_ref()
            .zip(left.superpotential.weights.as_ref())
            .map(|(charge, weights)| charge.weight_to_reach(total, weights.degree));
        OpenString {
            variable,
            sector: pair,
            parity,
            origin,
            charge,
            weight,
            is_on: true,
        }
    };
    let one = system.model().ground_field().one();
    // Each row of the echelon form says that a class minus its string is zero. So a class that reduces to
    // strings alone depends on them.
    let string_column =
        |position: usize| Combination::term(Coordinate::String(first + position), one.clone());
    let in_earlier_strings = |reduced: Combination<Coordinate>| -> Option<Combination<usize>> {
        let index = |(key, value)| {
            if let Coordinate::String(index) = key {
                Some((index, value))
            } else {
                None
            }
        };
        reduced.into_iter().map(index).collect()
    };
    let kind = if parity == Parity::Odd {
        Kind::Parameter
    } else {
        Kind::Placeholder
    };
    for (index, variable, _, matrix) in system
        .declared_states()
        .filter(|(_, variable, sector, _)| *sector == pair && variable.kind() == kind)
    {
        let mut declare = || -> Result<()> {
            system
                .model()
                .expect_no_foreign_variables(matrix.variables())?;
            expect_state(system, matrix, pair, parity)?;
            left.factorization
                .expect_closed(matrix, &right.factorization, control)?;
            let vector = sector.packing().vector(matrix)?;
            let class = sector
                .class(&vector, control)?
                .map_keys(|&term| Coordinate::Label(term));
            if class.is_zero() {
                return Err(Error::Exact {
                    preimage: sector.matrix(&sector.homotopy(&vector, control)?),
                });
            }
            if let Some(known) = in_earlier_strings(echelon.reduce(class.clone(), control)?) {
                let variable_of = |index: &usize| {
                    Monomial::from((&strings[index - first] as &OpenString).variable)
                };
                return Err(Error::Dependent {
                    combination: known.map_keys(variable_of),
                });
            }
            echelon.insert(&class - &string_column(strings.len()), control)?;
            strings.push(string(
                variable,
                StateOrigin::Declared(Arc::new(vector)),
                left.charge(matrix, &right),
            ));
            Ok(())
        };
        declare().map_err(in_clause(index))?;
    }
    for state in &computed {
        let class = Combination::term(Coordinate::Label(state.label), one.clone());
        let combination = match in_earlier_strings(echelon.reduce(class.clone(), control)?) {
            Some(combination) => combination,
            None => {
                echelon.insert(&class - &string_column(strings.len()), control)?;
                let name = naming::automatic(
                    parity,
                    pair,
                    (strings.len(), count),
                    system.branes().len(),
                    is_taken,
                    &mut system.names,
                )?;
                strings.push(string(
                    name,
                    StateOrigin::Computed(state.label),
                    state.charge.clone(),
                ));
                Combination::term(first + strings.len() - 1, one.clone())
            }
        };
        system
            .coordinates
            .insert(system.global(pair, state.label), combination);
    }
    system.strings.extend(strings);
    Ok(())
}

/// Switches off the fermions that an `only` clause excludes.
pub fn apply_filters(system: &mut System) -> Result<()> {
    let declared: Vec<Variable> = system
        .declared_states()
        .map(|(_, variable, _, _)| variable)
        .collect();
    for (index, clause) in system.specification.clauses.iter().enumerate() {
        let Clause::Only(filter) = clause else {
            continue;
        };
        for fermion in system
            .strings
            .iter_mut()
            .filter(|string| string.parity == Parity::Odd)
        {
            fermion.is_on &= match filter {
                Filter::Declared => declared.contains(&fermion.variable),
                Filter::Charge(orderings, bound) => {
                    let ordering = fermion.charge.as_ref().map(|charge| charge.cmp(bound));
                    orderings.contains(&ordering.ok_or(Error::NoCharges).map_err(in_clause(index))?)
                }
            };
        }
    }
    Ok(())
}

/// Fails unless each chosen correction is an odd matrix for a monomial that can have one. Whether
/// it solves its equation is checked by the recursion.
pub fn check_choices(system: &System) -> Result<()> {
    let parameters = system.parameters();
    for (index, monomial, pair, matrix) in system.choices() {
        let check = || -> Result<()> {
            let is_fermion = monomial.order() == 1 && monomial.degree_in(Kind::Parameter) == 1;
            if monomial.is_one()
                || is_fermion
                || monomial
                    .variables()
                    .any(|variable| !parameters.contains(&variable))
            {
                return Err(Error::NoCorrection);
            }
            system.model().expect_no_foreign_variables(
                matrix
                    .variables()
                    .filter(|variable| variable.kind() != Kind::Symbol),
            )?;
            expect_state(system, matrix, pair, Parity::Odd)
        };
        check().map_err(in_clause(index))?;
    }
    Ok(())
}
