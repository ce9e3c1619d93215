//! The Kapustin-Li pairing of a system's states.

use super::formula::finite_diagonal;
use super::series::expansion::Expansion;
use crate::algebra::{Echelon, Monomial, Number, Polynomial};
use crate::brane::{Correlator, Parity};
use crate::control::Control;
use crate::deformation::error::{Error, Result};
use crate::deformation::massey::obstructions::FTerms;
use crate::deformation::massey::reduced::{Reduction, multiples_of_fterms};
use crate::deformation::system::structure::{OpenString, System};
use crate::model::Weights;

#[derive(Clone, Debug)]
pub struct Pairing {
    /// The nonzero correlators of a product of two strings. For an odd number of variables the
    /// first is a fermion.
    pub entries: Vec<(OpenString, OpenString, Number)>,
    /// The orbifold does not preserve the volume form, so invariant states pair with states that
    /// are not.
    pub is_twisted: bool,
}

fn is_twisted(system: &System) -> bool {
    system.branes()[0]
        .factorization
        .group()
        .is_some_and(|group| !group.preserves_volume_form())
}

/// Fails unless fermions pair with bosons, as any kind of potential needs.
pub fn expect_duality(system: &System, control: &Control) -> Result<()> {
    if !system.model().has_odd_dimension() {
        return Err(Error::EvenDimension);
    }
    if is_twisted(system) {
        return Err(Error::TwistedPairing);
    }
    expect_residues(system, control)
}

/// Fails unless residues can be taken. They need a finite spectrum, as every isolated singularity
/// has. Without one, asking for the Jacobi ring gives the error that the singularity is not
/// isolated.
fn expect_residues(system: &System, control: &Control) -> Result<()> {
    if finite_diagonal(system).is_none() {
        system.model().jacobi_ring(control)?;
    }
    Ok(())
}

/// The nonzero correlators of each of `firsts` with the strings that `select` accepts.
fn correlators<'a>(
    system: &'a System,
    firsts: &[&OpenString],
    select: impl Fn(&OpenString) -> bool,
    control: &Control,
) -> Result<Vec<Vec<(&'a OpenString, Number)>>> {
    let mut correlators: Vec<Option<Correlator<'_>>> =
        system.branes().iter().map(|_| None).collect();
    // Two states pair only if their parities add up to that of the number of coordinates, and their
    // charges to the central charge.
    let shift = if system.model().has_odd_dimension() {
        Parity::Odd
    } else {
        Parity::Even
    };
    let central_charge = system.model().weights.as_ref().map(Weights::central_charge);
    let mut row = |first: &&OpenString| {
        let wanted = first
            .charge
            .as_ref()
            .zip(central_charge.as_ref())
            .map(|(charge, total)| total - charge);
        let may_pair = |second: &&OpenString| {
            select(second)
                && (wanted.is_none() || second.charge.is_none() || second.charge == wanted)
        };
        let seconds: Vec<_> = system
            .strings_in((first.sector.1, first.sector.0), first.parity.plus(shift))
            .iter()
            .filter(may_pair)
            .collect();
        if seconds.is_empty() {
            return Ok(Vec::new());
        }
        let partners = seconds
            .iter()
            .map(|second| system.vector(second, control))
            .collect::<Result<Vec<_>>>()?;
        let brane = first.sector.0;
        let correlator = match &mut correlators[brane] {
            Some(known) => known,
            unknown => unknown.insert(Correlator::of_sector(
                system.sector((brane, brane)),
                control,
            )?),
        };
        control.enter("pairing", None);
        let values = correlator.pair(
            &*system.vector(first, control)?,
            partners.iter().map(|partner| &**partner),
            control,
        )?;
        Ok(seconds
            .into_iter()
            .zip(values)
            .filter(|(_, value)| !value.is_zero())
            .collect())
    };
    firsts.iter().map(&mut row).collect()
}

pub fn kapustin_li_pairing(system: &System, control: &Control) -> Result<Pairing> {
    expect_residues(system, control)?;
    let firsts: Vec<_> = system
        .strings
        .iter()
        .filter(|string| string.parity == Parity::Odd || !system.model().has_odd_dimension())
        .collect();
    let rows = firsts
        .iter()
        .zip(correlators(system, &firsts, |_| true, control)?);
    let entries = rows.flat_map(|(&first, row)| {
        row.into_iter()
            .map(move |(second, value)| (first.clone(), second.clone(), value))
    });
    Ok(Pairing {
        entries: entries.collect(),
        is_twisted: is_twisted(system),
    })
}

/// For each fermion that is on, the sum of -eta_ik f_k, with the F-terms as placeholders. eta_ik is
/// the pairing of the fermion i with the boson k.
pub fn leading_gradient(
    system: &System,
    fterms: &FTerms,
    control: &Control,
) -> Result<Vec<Polynomial>> {
    let hit: rustc_hash::FxHashSet<_> = fterms
        .terms
        .iter()
        .map(|(index, _)| system.strings[*index].variable)
        .collect();
    let rows = correlators(
        system,
        &system.fermions().collect::<Vec<_>>(),
        |boson| hit.contains(&boson.variable),
        control,
    )?;
    Ok(rows
        .iter()
        .map(|row| {
            row.iter()
                .map(|(boson, value)| (Monomial::from(boson.variable), -value))
                .collect()
        })
        .collect())
}

/// Whether a gradient with this leading part generates the F-term ideal near the origin. By
/// Nakayama's lemma it does if it spans I/mI, where m is the ideal of the parameters.
pub fn spans_ideal(
    system: &System,
    leading: &[Polynomial],
    fterms: &FTerms,
    control: &Control,
) -> Result<bool> {
    let rank = Echelon::of(leading.iter().cloned(), control)?.rank();
    if rank == fterms.terms.len() || rank == 0 {
        return Ok(rank == fterms.terms.len());
    }
    let expansion = Expansion::new(system, &fterms.terms, None, control)?;
    let mut generators = leading
        .iter()
        .map(|placeholders| expansion.apply(placeholders, control))
        .collect::<Result<Vec<_>>>()?;
    generators.extend(multiples_of_fterms(system, fterms)?);
    let monomials = fterms.terms.iter().flat_map(|(_, fterm)| fterm.keys());
    let span = Reduction::new(
        system,
        &generators,
        fterms.extent.truncation(),
        monomials,
        None,
        control,
    )?;
    fterms.terms.iter().try_fold(true, |so_far, (_, fterm)| {
        Ok(so_far && span.contains(fterm, control)?)
    })
}
