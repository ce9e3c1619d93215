//! Builds a system from its specification.

use rustc_hash::FxHashMap;

use super::basis::{add_basis, apply_filters, check_choices};
use super::listing::find_listing;
use super::specification::{Clause, Specification};
use super::structure::System;
use super::weights::{bulk_weights, find_positive_weights};
use crate::algebra::{Kind, Names, Polynomial, Variable};
use crate::brane::{Parity, Sectors};
use crate::control::Control;
use crate::deformation::error::{Error, Result, in_clause};
use crate::limits;
use crate::model::Weight;

/// Finds the sectors, the basis of strings and the weights. `is_taken` tells the names that
/// automatic ones must avoid, besides those in the specification.
pub fn build_system(
    specification: Specification,
    names: Names,
    sectors: &Sectors,
    is_taken: &dyn Fn(&str) -> bool,
    control: &Control,
) -> Result<System> {
    let branes = &specification.branes;
    limits::BRANES.admit(branes.len())?;
    limits::SYSTEM_SIZE.admit(branes.iter().map(|brane| brane.size()).sum::<usize>())?;
    let brane_of_row: Vec<usize> = branes
        .iter()
        .enumerate()
        .flat_map(|(index, brane)| vec![index; brane.size()])
        .collect();
    let mut system = System {
        sectors: sectors
            .all(branes, control)
            .map_err(|(pair, error)| Error::InSector(pair, Box::new(error.into())))?,
        offsets: (0..branes.len())
            .map(|index| brane_of_row.partition_point(|&brane| brane < index))
            .collect(),
        brane_of_row,
        specification,
        names,
        strings: Vec::new(),
        bulk: Polynomial::zero(),
        bulk_parameters: Vec::new(),
        coordinates: FxHashMap::default(),
        positive: None,
        listing: None,
    };
    add_bulk(&mut system, control)?;
    system.listing = find_listing(&system, control)?;
    let declared: Vec<String> = system
        .declared_states()
        .map(|(_, variable, _, _)| system.names.of(variable).to_owned())
        .collect();
    for pair in system.pairs() {
        for parity in [Parity::Odd, Parity::Even] {
            add_basis(
                &mut system,
                pair,
                parity,
                &|name| declared.iter().any(|declared| declared == name) || is_taken(name),
                control,
            )?;
            limits::STATES.admit(system.strings.len())?;
        }
    }
    apply_filters(&mut system)?;
    check_choices(&system)?;
    system.positive = find_positive_weights(&system);
    Ok(system)
}

/// Checks the bulk clauses, adds up their polynomials, and gives each of their parameters its
/// weight.
fn add_bulk(system: &mut System, control: &Control) -> Result<()> {
    let mut parameters = Vec::new();
    for (index, clause) in system.specification.clauses.iter().enumerate() {
        let Clause::Bulk(bulk) = clause else { continue };
        let coordinates = bulk
            .polynomial
            .variables()
            .filter(|variable| variable.kind() == Kind::Coordinate);
        system
            .model()
            .expect_no_foreign_variables(coordinates)
            .map_err(in_clause(index))?;
        if let Some(group) = system.branes()[0].factorization.group() {
            group
                .expect_invariant(&bulk.polynomial)
                .map_err(in_clause(index))?;
        }
        system.bulk = &system.bulk + &bulk.polynomial;
        let new: Vec<Variable> = bulk
            .parameters
            .iter()
            .copied()
            .filter(|parameter| !parameters.contains(parameter))
            .collect();
        parameters.extend(new);
    }
    let weights = bulk_weights(system, &parameters, control)?;
    let weigh = |(index, &parameter): (usize, &Variable)| {
        (
            parameter,
            weights
                .as_ref()
                .and_then(|weights| weights.coefficient(&index).to_rational())
                .map(Weight),
        )
    };
    system.bulk_parameters = parameters.iter().enumerate().map(weigh).collect();
    Ok(())
}
