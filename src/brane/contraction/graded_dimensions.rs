//! Counts the states between dense graded branes, degree by degree, without finding a basis.
//!
//! If W has an isolated singularity, Serre duality pairs the degree k of (A, B) with the degree
//! top - k of (B, A). So only the lower half of each is computed, where the matrices are small.
//!
//! Rationals go through a prime. The rank of D can only fall there, and if it does, it adds states
//! at both of its ends. So the counts are exact once, for each map with states at both ends, those
//! at its start are lifted to closed ones over the rationals.

use std::collections::BTreeMap;

use super::state::State;
use super::strand::{GradedPair, Place, Strand};
use crate::algebra::{FreeModule, GroundField, ModuleBasis, Prime, Term, primes_from};
use crate::brane::error::{Error, Result};
use crate::brane::factorization::Parity;
use crate::brane::grading::Brane;
use crate::control::Control;
use crate::model::{Charge, Superpotential, Weights};
use crate::{algebra, limits, model};

/// With a degree that has more terms, the Groebner basis is the better way.
const LARGEST_STRAND: u64 = 20_000;

/// So many primes get a chance to show that the singularity is isolated, and to be lucky.
const PRIMES_TRIED: usize = 8;

/// Products of their residues fit a word.
pub fn word_primes() -> impl Iterator<Item = Prime> {
    primes_from(1 << 30)
}

/// How many states there are of each parity and charge.
pub type GradedDimensions = BTreeMap<(Parity, Charge), usize>;

/// The lower half of one sector, modulo a prime.
struct Half<'a> {
    strands: &'a BTreeMap<Place, Strand>,
    /// The terms that lead the exact states of each place.
    exact: BTreeMap<Place, Vec<Term>>,
    counts: BTreeMap<Place, usize>,
}

impl<'a> Half<'a> {
    fn new(
        strands: &'a BTreeMap<Place, Strand>,
        step: i64,
        prime: Prime,
        control: &Control,
    ) -> Result<Self> {
        let (mut exact, mut counts) = (BTreeMap::new(), BTreeMap::new());
        for (&(degree, parity), strand) in strands {
            let pivots = strand.pivots(prime, control)?;
            let incoming = exact.get(&(degree, parity)).map_or(0, Vec::len);
            counts.insert(
                (degree, parity),
                strand.terms.len() - pivots.len() - incoming,
            );
            exact.insert((degree + step, parity.opposite()), pivots);
        }
        counts.retain(|_, count| *count > 0);
        Ok(Half {
            strands,
            exact,
            counts,
        })
    }

    /// Whether the states of a place lift. They are sought among the terms that lead no exact one.
    fn lifts(&self, place: Place, control: &Control) -> Result<bool> {
        let exact = self.exact.get(&place).map_or(&[][..], Vec::as_slice);
        self.strands[&place].has_closed_states(self.counts[&place], exact, control)
    }
}

fn is_bad_denominator(error: &Error) -> bool {
    matches!(
        error,
        Error::Model(model::Error::Algebra(
            algebra::Error::DivisionByCharacteristic(_)
        ))
    )
}

/// If it is so modulo a prime, it is over the rationals.
fn is_isolated(
    model: &Superpotential,
    weights: &Weights,
    prime: Prime,
    control: &Control,
) -> Result<bool> {
    let (packing, potential) = (
        &model.packing,
        model.polynomial.image(GroundField::Prime(prime))?,
    );
    let mut gradient = Vec::new();
    for &variable in model.variables() {
        gradient.push(packing.entry(0, 0, &potential.derivative(variable))?);
    }
    let module = FreeModule {
        weights: weights.variables.clone(),
        ..FreeModule::ungraded(packing)
    };
    let leading = ModuleBasis::by_degree(&module, gradient, control)?.leading_terms();
    let has_power = |index| {
        leading
            .iter()
            .any(|&term| packing.exponent(term, index) == packing.degree(term))
    };
    Ok((0..model.variables().len()).all(has_power))
}

/// The strands of the degrees through `highest`. `None` if one of them is too large.
fn strands(
    pair: GradedPair<'_>,
    highest: i64,
    control: &Control,
) -> Result<Option<BTreeMap<Place, Strand>>> {
    let entries = pair.entries();
    let lowest = entries.iter().map(|entry| entry.0).min().unwrap_or(0);
    let room = (highest - lowest).max(0) as usize / 2;
    if room as u64 > limits::DEGREE.most {
        return Ok(None);
    }
    // The number of monomials of each weight.
    let mut monomials = vec![0u64; room + 1];
    monomials[0] = 1;
    for &weight in &pair.weights.variables {
        for total in weight as usize..=room {
            monomials[total] = monomials[total].saturating_add(monomials[total - weight as usize]);
        }
    }
    let mut sizes: BTreeMap<Place, u64> = BTreeMap::new();
    for (own, _, parity) in entries {
        control.check()?;
        for (degree, &count) in (own..=highest).step_by(2).zip(&monomials) {
            let size = sizes.entry((degree, parity)).or_default();
            *size = size.saturating_add(count);
        }
    }
    if sizes.values().any(|&size| size > LARGEST_STRAND) {
        return Ok(None);
    }
    let mut strands = BTreeMap::new();
    for (degree, parity) in sizes.into_keys() {
        strands.insert((degree, parity), pair.strand(degree, parity, control)?);
    }
    Ok(Some(strands))
}

/// The pair with its degrees, if both branes are connected and graded, and have their coefficients
/// in the ground field. An orbifold must act alike on all terms of one degree.
pub fn graded_pair<'a>(left: &'a Brane, right: &'a Brane) -> Option<GradedPair<'a>> {
    let pair = GradedPair::of(left, right)?;
    let (variables, weights) = (left.superpotential.variables(), &pair.weights.variables);
    let is_plain = |brane: &Brane| {
        brane
            .factorization
            .group()
            .is_none_or(|group| group.follows(variables, weights))
            && brane.factorization.connected_blocks().len() == 1
            && brane.vector.iter().all(|term| term.1.is_in_ground_field())
    };
    (left.superpotential == right.superpotential && is_plain(left) && is_plain(right))
        .then_some(pair)
}

/// Whether the entries have two terms or more on average. Sparse branes have small Groebner bases.
pub fn is_dense(brane: &Brane) -> bool {
    brane.size() >= 4 && brane.vector.len() >= brane.size().pow(2)
}

/// `None` if this method does not apply.
pub fn census(
    left: &Brane,
    right: &Brane,
    primes: impl Iterator<Item = Prime>,
    control: &Control,
) -> Result<Option<GradedDimensions>> {
    let Some(pair) = graded_pair(left, right) else {
        return Ok(None);
    };
    let Some(counts) = counts_by_place(pair, primes, control)? else {
        return Ok(None);
    };
    let mut census = GradedDimensions::new();
    for (place, count) in counts {
        let term = pair.terms(place)?[0];
        let monomial = left.superpotential.packing.monomial(term);
        if left
            .factorization
            .keeps(term.row(), term.column(), &monomial, &right.factorization)
        {
            census.extend(
                State::new(term, left, right)
                    .charge
                    .map(|charge| ((place.1, charge), count)),
            );
        }
    }
    Ok(Some(census))
}

/// The numbers of states without regard to an orbifold. Rationals try the given primes in turn.
pub fn counts_by_place(
    pair: GradedPair<'_>,
    primes: impl Iterator<Item = Prime>,
    control: &Control,
) -> Result<Option<BTreeMap<Place, usize>>> {
    control.enter("count of the states", None);
    let [left, right] = pair.branes;
    let (model, weights) = (&left.superpotential, pair.weights);
    let top: i64 = weights
        .variables
        .iter()
        .map(|weight| weights.degree - 2 * weight)
        .sum();
    let is_symmetric = left.factorization == right.factorization;
    let mut sectors = Vec::new();
    for own in [pair, pair.reversed()]
        .into_iter()
        .take(if is_symmetric { 1 } else { 2 })
    {
        let Some(strands) = strands(own, top.div_euclid(2), control)? else {
            return Ok(None);
        };
        sectors.push(strands);
    }
    let primes: Vec<Prime> = match model.ground_field() {
        GroundField::Prime(prime) => vec![prime],
        GroundField::Rationals => primes.take(PRIMES_TRIED).collect(),
    };
    for prime in primes {
        match counts_by_degree(&sectors, model, weights, top, prime, control) {
            Ok(None) => {}
            Err(error) if is_bad_denominator(&error) => {}
            counts => return counts,
        }
    }
    Ok(None)
}

/// The counts in the first sector, whose opposite is the last. `None` if the prime is unlucky.
fn counts_by_degree(
    sectors: &[BTreeMap<Place, Strand>],
    model: &Superpotential,
    weights: &Weights,
    top: i64,
    prime: Prime,
    control: &Control,
) -> Result<Option<BTreeMap<Place, usize>>> {
    let step = weights.degree;
    let halves = || {
        sectors
            .iter()
            .map(|strands| Half::new(strands, step, prime, control))
    };
    let halves = || halves().collect::<Result<Vec<_>>>();
    let (isolated, halves) = rayon::join(|| is_isolated(model, weights, prime, control), halves);
    if !isolated? {
        return Ok(None);
    }
    let halves = halves?;
    let is_odd = model.variables().len() % 2 == 1;
    let dual = |(degree, parity): Place| {
        (
            top - degree,
            if is_odd { parity.opposite() } else { parity },
        )
    };
    let whole = |own: &Half<'_>, opposite: &Half<'_>| {
        let mut counts = own.counts.clone();
        counts.extend(
            opposite
                .counts
                .iter()
                .map(|(&place, &count)| (dual(place), count)),
        );
        counts
    };
    let is_rational = model.ground_field() == GroundField::Rationals;
    for (own, opposite) in halves
        .iter()
        .zip(halves.iter().rev())
        .filter(|_| is_rational)
    {
        let counts = whole(own, opposite);
        // A map that ends beyond the dual of its start is dual to one of the opposite sector.
        for &(degree, parity) in own.counts.keys().filter(|place| 2 * place.0 + step <= top) {
            let has_neighbour = counts.contains_key(&(degree + step, parity.opposite()));
            if has_neighbour && !own.lifts((degree, parity), control)? {
                return Ok(None);
            }
        }
    }
    Ok(Some(whole(&halves[0], &halves[halves.len() - 1])))
}
