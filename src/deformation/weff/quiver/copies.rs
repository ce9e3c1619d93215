//! The effective superpotential of copies of branes, as the trace of the quiver potential.
//!
//! `system` is the system whose quiver has the potential, and each brane of the system `copies`
//! equals one of its nodes.

use rustc_hash::FxHashMap;

use super::potential::QuiverPotential;
use crate::algebra::{Matrix, Monomial, Number, Polynomial, Variable};
use crate::brane::Parity;
use crate::control::Control;
use crate::deformation::error::{Error, Result};
use crate::deformation::massey::products::expect_no_choice;
use crate::deformation::system::specification::{Clause, Filter};
use crate::deformation::system::structure::System;

/// The branes of `system` that are equal to one brane of `copies`.
fn equals_of(system: &System, copies: &System, brane: usize) -> Vec<usize> {
    let is_equal = |&node: &usize| {
        system.branes()[node].factorization == copies.branes()[brane].factorization
            && system.model() == copies.model()
    };
    (0..system.branes().len()).filter(is_equal).collect()
}

/// Whether equal branes are different nodes of the quiver, which only a list of declared fermions
/// can cause.
pub fn tells_equal_branes_apart(system: &System) -> bool {
    system
        .specification
        .clauses
        .contains(&Clause::Only(Filter::Declared))
        && (0..system.branes().len()).any(|brane| equals_of(system, system, brane).len() > 1)
}

/// For each brane of `copies`, the node of `system` that it is a copy of.
pub fn find_originals(system: &System, copies: &System) -> Result<Vec<usize>> {
    let count = copies.branes().len();
    let candidates: Vec<Vec<usize>> = (0..count)
        .map(|brane| equals_of(system, copies, brane))
        .collect();
    if count == system.branes().len() && (0..count).all(|brane| candidates[brane].contains(&brane))
    {
        return Ok((0..count).collect());
    }
    let are_different = tells_equal_branes_apart(system);
    // Among several equal nodes, the one with the brane's name wins. Failing that the first serves,
    // unless the quiver tells them apart.
    let original = |(brane, equals): (usize, &Vec<usize>)| {
        let is_namesake =
            |node: &&usize| system.specification.names[**node] == copies.specification.names[brane];
        match (
            &equals[..],
            &equals.iter().filter(is_namesake).collect::<Vec<_>>()[..],
        ) {
            ([], _) => Err(Error::NotACopy { brane }),
            ([only], _) | (_, &[only]) => Ok(*only),
            ([first, ..], _) if !are_different => Ok(*first),
            _ => Err(Error::AmbiguousCopy { brane }),
        }
    };
    candidates.iter().enumerate().map(original).collect()
}

/// Fails unless the trace of the potential of `system` is a W_eff of `copies`. That needs no chosen
/// corrections, the same bulk terms, and arrows that span the fermions of `copies`.
pub fn expect_same_deformations(
    system: &System,
    copies: &System,
    originals: &[usize],
    control: &Control,
) -> Result<()> {
    expect_no_choice(copies)?;
    if system.bulk != copies.bulk {
        return Err(Error::OtherBulk {
            of_potential: system.bulk.clone(),
            of_copies: copies.bulk.clone(),
        });
    }
    for fermion in copies.fermions() {
        let pair = (originals[fermion.sector.0], originals[fermion.sector.1]);
        if system
            .class(pair, &*copies.vector(fermion, control)?, control)?
            .keys()
            .any(|&index| !system.strings[index].is_on)
        {
            return Err(Error::MissingArrow {
                parameter: fermion.variable,
            });
        }
    }
    Ok(())
}

/// Puts matrices for the arrows in the potential of `system`, and takes the trace. The entries of
/// the matrices are linear in the parameters of `copies`, and `originals` tells the node of each of
/// its branes.
pub fn trace_over_copies(
    system: &System,
    potential: &QuiverPotential,
    copies: &System,
    originals: &[usize],
    control: &Control,
) -> Result<Polynomial> {
    let mut arrows: FxHashMap<Variable, Matrix> = FxHashMap::default();
    for fermion in copies.fermions() {
        let (left, right) = fermion.sector;
        for (index, value) in system.class(
            (originals[left], originals[right]),
            &*copies.vector(fermion, control)?,
            control,
        )? {
            debug_assert_eq!(system.strings[index].parity, Parity::Odd);
            let matrix = arrows
                .entry(system.strings[index].variable)
                .or_insert_with(|| Matrix::zero(originals.len(), originals.len()));
            matrix[(left, right)] =
                &matrix[(left, right)] + &Polynomial::term(fermion.variable.into(), value);
        }
    }
    let mut terms: Vec<(Monomial, Number)> = Vec::new();
    for (cycle, value) in potential
        .cycles
        .iter()
        .filter(|(cycle, _)| cycle.arrows.iter().all(|arrow| arrows.contains_key(arrow)))
    {
        let identity = Matrix::scalar(originals.len(), &Polynomial::one());
        let product = cycle.arrows.iter().try_fold(identity, |product, arrow| {
            product.times(&arrows[arrow], control)
        })?;
        terms.extend(product.trace().times_term(&cycle.central, value)?);
    }
    Ok(terms.into())
}
