//! Reduction modulo a prime: converts between the numbers of a tower of constants and their
//! coordinates over a prime field.

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use crate::algebra::error::{Error, Result};
use crate::algebra::finite::tower::FiniteTower;
use crate::algebra::number::coefficient::{Number, NumberField, POLYNOMIALS};
use crate::algebra::number::extension::Tier;
use crate::algebra::ring::axioms::{Coordinates, FiniteRing};
use crate::algebra::ring::prime::Prime;

/// Some of the levels of a tower, lowest first, with all those that they are written in.
pub type Levels = [Arc<NumberField>];

/// The degree of some levels over the field below them.
pub fn degree(levels: &Levels) -> usize {
    levels.iter().map(|field| field.degree()).product()
}

pub fn of_tier(levels: &Levels, tier: Tier) -> Vec<Arc<NumberField>> {
    levels
        .iter()
        .filter(|field| field.tier == tier)
        .cloned()
        .collect()
}

/// The residue of an element of the ground field. It fails if the prime divides the denominator.
pub fn residue(number: &Number, prime: Prime) -> Result<u64> {
    let residue = match (
        number.as_residue(),
        number.to_integer(),
        number.large_rational(),
    ) {
        (Some((residue, _)), ..) => Some(residue),
        (_, Some(integer), _) => Some(prime.of_word(integer)),
        (.., Some(rational)) => prime.of_rational(rational),
        _ => number
            .to_rational()
            .and_then(|rational| prime.of_rational(&rational)),
    };
    residue.ok_or(Error::DivisionByZero)
}

/// The coordinates of a number over the field below some levels. The lowest level runs fastest, and zeros
/// at the end are left out.
pub fn coordinates(number: &Number, levels: &Levels) -> SmallVec<[Number; 4]> {
    let Some((top, lower)) = levels.split_last() else {
        return smallvec![number.clone()];
    };
    let mut flat = SmallVec::new();
    for (power, coefficient) in number.coordinates(top).iter().enumerate() {
        flat.resize(power * degree(lower), Number::ZERO);
        flat.extend(coordinates(coefficient, lower));
    }
    flat
}

/// The image of a number in a finite ring whose lowest levels are the images of `levels`.
pub fn image<R: FiniteRing>(ring: &R, levels: &Levels, number: &Number) -> Result<R::Element> {
    let mut residues = Coordinates::new();
    for value in &coordinates(number, levels) {
        residues.push(residue(value, ring.characteristic())?);
    }
    Ok(ring.element(&residues))
}

/// Undoes `coordinates`.
pub fn with_coordinates(coordinates: &[Number], levels: &Levels) -> Number {
    let Some((top, lower)) = levels.split_last() else {
        return coordinates.first().cloned().unwrap_or_default();
    };
    let parts = coordinates
        .chunks(degree(lower))
        .map(|part| with_coordinates(part, lower));
    Number::in_extension(top, POLYNOMIALS.trimmed(parts.collect()))
}

/// Undoes `image`, in positive characteristic.
pub fn preimage<R: FiniteRing>(ring: &R, levels: &Levels, element: &R::Element) -> Number {
    let residues = ring.coordinates(element).into_iter();
    let residues: Vec<Number> = residues
        .map(|value| Number::residue(value, ring.characteristic()))
        .collect();
    with_coordinates(&residues, levels)
}

/// The levels with their relations modulo a prime.
pub fn tower_modulo(levels: &Levels, prime: Prime) -> Result<FiniteTower> {
    let mut tower = FiniteTower::new(prime);
    for (place, field) in levels.iter().enumerate() {
        let relation = field
            .relation
            .iter()
            .map(|value| image(&tower, &levels[..place], value));
        let relation = relation.collect::<Result<_>>()?;
        tower = tower.extended(relation);
    }
    Ok(tower)
}
