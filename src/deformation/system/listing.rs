//! Which states of an infinite spectrum a system needs.
//!
//! A filter bounds the charges q of the fermions that are on. A product of k of them hits a boson
//! of the charge 2 + k (q - 1) at most, and a bulk term of the charge b counts with b - 2.

use std::cmp::Ordering;

use num_bigint::BigInt;

use super::specification::{Clause, Filter};
use super::structure::{Listing, System};
use crate::algebra::Matrix;
use crate::brane;
use crate::brane::{Pair, Parity};
use crate::control::Control;
use crate::deformation::error::{Result, infinite_spectrum};
use crate::model::Charge;

/// The bosons are listed for at least this order. It must lie above `DEFAULT_ORDER`, at which a
/// result without `order` stops. The margin is a free choice, and a larger one lists more bosons.
const LEAST_ORDER: u32 = 8;

/// How much of an infinite spectrum must be listed, or `None` if the spectrum is finite. It fails
/// if no filter leaves finitely many fermions.
pub fn find_listing(system: &System, control: &Control) -> Result<Option<Listing>> {
    let branes = system.branes();
    let (mut witness, mut fermion_charges, mut has_finitely_many_fermions) =
        (None, Vec::new(), true);
    for pair in system.pairs() {
        for parity in [Parity::Even, Parity::Odd] {
            let sector = system.sector(pair);
            match sector.states(parity, &branes[pair.0], &branes[pair.1], control) {
                Ok(states) if parity == Parity::Odd => {
                    fermion_charges.extend(states.into_iter().last().and_then(|state| state.charge))
                }
                Ok(_) => {}
                Err(brane::Error::InfiniteSpectrum { direction }) => {
                    witness.get_or_insert((pair, direction));
                    has_finitely_many_fermions &= parity == Parity::Even;
                }
                Err(error) => return Err(error.into()),
            }
        }
    }
    let Some(witness) = witness else {
        return Ok(None);
    };
    let is_graded = branes.iter().all(|brane| brane.grading.is_some());
    let finite_bound =
        has_finitely_many_fermions.then(|| fermion_charges.into_iter().max().unwrap_or_default());
    let highest = highest_fermion(system, finite_bound).filter(|_| is_graded);
    let highest = highest.ok_or_else(|| infinite_spectrum(witness))?;

    let (one, two) = (Charge::ratio(1, 1), Charge::ratio(2, 1));
    let model = system.model();
    // A bulk term has the charge b = 2 weight/degree, and this is b - 2.
    let of_bulk = system.bulk.keys().filter_map(|monomial| {
        let degree = model.weights.as_ref()?.degree;
        Some(Charge::ratio(
            2 * (model.weight(monomial)? - degree),
            degree,
        ))
    });
    let of_choices = system
        .choices()
        .filter_map(|(_, _, pair, matrix)| highest_charge(system, pair, matrix));
    // The most that one more order can add to the charge of a boson. It is at least 0.
    let excess = of_choices
        .chain([highest.clone()])
        .map(|charge| &charge - &one)
        .chain(of_bulk)
        .fold(Charge::default(), Charge::max);
    let order = system.specification.order.max(LEAST_ORDER);
    let of_bosons = &two + &Charge(&excess.0 * BigInt::from(order));
    let declared = system
        .declared_states()
        .filter_map(|(_, _, pair, matrix)| highest_charge(system, pair, matrix));
    Ok(Some(Listing {
        highest_charge: declared.fold(of_bosons, Charge::max),
        highest_order: (!excess.is_zero()).then_some(order),
        witness,
    }))
}

/// A bound on the charges of the fermions that are on, or `None` if no filter gives one.
/// `without_filter` is the highest charge of all fermions, if they are finitely many.
fn highest_fermion(system: &System, without_filter: Option<Charge>) -> Option<Charge> {
    let bound = |clause: &Clause| match clause {
        Clause::Only(Filter::Charge(orderings, bound))
            if !orderings.contains(&Ordering::Greater) =>
        {
            Some(bound.clone())
        }
        Clause::Only(Filter::Charge(..)) => without_filter.clone(),
        Clause::Only(Filter::Declared) => {
            let fermions = system
                .declared_states()
                .filter(|(_, variable, _, _)| variable.is_parameter());
            let charges =
                fermions.filter_map(|(_, _, pair, matrix)| highest_charge(system, pair, matrix));
            Some(charges.max().unwrap_or_default())
        }
        _ => None,
    };
    system.specification.clauses.iter().filter_map(bound).min()
}

/// The highest charge of a term of a matrix. Gives `None` if no term has one, and for a matrix of
/// the wrong shape, which is refused later.
fn highest_charge(system: &System, (left, right): Pair, matrix: &Matrix) -> Option<Charge> {
    let (left, right) = (&system.branes()[left], &system.branes()[right]);
    let entries = matrix
        .support()
        .filter(|_| matrix.shape() == (left.size(), right.size()));
    let terms = entries
        .flat_map(|(row, column, entry)| entry.keys().map(move |monomial| (row, column, monomial)));
    terms
        .filter_map(|(row, column, monomial)| left.term_charge(row, column, monomial, right))
        .max()
}
