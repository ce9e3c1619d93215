//! Counts the states between dense graded branes, degree by degree, without finding a basis.
//!
//! Degrees are those of `strand.rs`. Let top be the sum of d - 2 w over the weights w of the
//! variables, where W has the weight d. If W has an isolated singularity, Serre duality pairs the
//! degree k of (A, B) with the degree top - k of (B, A). So only the lower half of each is
//! computed, where the matrices are small.
//!
//! Rationals go through a prime. The rank of D can only fall there, and if it does, it adds states
//! at both of its ends. So the counts are exact once, for each map with states at both ends, those
//! at its start are lifted to closed ones over the rationals.

use std::collections::BTreeMap;

use super::state::State;
use super::strand::{Bidegree, GradedPair, Strand};
use crate::algebra::{FreeModule, GroundField, ModuleBasis, Prime, Term, primes_from};
use crate::brane::error::{Error, Result};
use crate::brane::factorization::Parity;
use crate::brane::grading::Brane;
use crate::choices::Choice;
use crate::control::Control;
use crate::model::{Charge, Superpotential, Weights};
use crate::{algebra, limits, model};

/// If one degree and parity has more terms than this, the states are left to a Groebner basis.
///
/// Elimination on n dense rows of a like length takes about n^2 residues and n^3 operations, which
/// here is 4 * 10^8 and 8 * 10^12. So the value is a rough guess at where ranks stop being
/// affordable. A wrong one costs time or memory, and changes no result.
const MOST_TERMS_PER_STRAND: u64 = 20_000;

/// So many primes get a chance to show that the singularity is isolated, and to keep the ranks of
/// D. A prime fails only if it divides one of finitely many integers, which is rare near 2^30. So
/// repeated failure points to a singularity that is not isolated. Giving up costs only time, since
/// a Groebner basis then counts the states.
const PRIMES_TRIED: usize = 8;

/// The primes from 2^30 on. The product of two of their residues fits a machine word.
pub fn word_primes() -> impl Iterator<Item = Prime> {
    primes_from(1 << 30)
}

/// How many states there are of each parity and charge.
pub type GradedDimensions = BTreeMap<(Parity, Charge), usize>;

/// The cohomology of one sector modulo a prime, in the degrees through top/2.
struct LowerHalf<'a> {
    strands: &'a BTreeMap<Bidegree, Strand>,
    /// The terms that lead the exact states of each bidegree.
    exact: BTreeMap<Bidegree, Vec<Term>>,
    /// The numbers of states, where they are not zero.
    counts: BTreeMap<Bidegree, usize>,
}

impl<'a> LowerHalf<'a> {
    /// D raises the degree by `step`. The states of a strand are as many as its terms, minus the
    /// ranks of D out of it and into it.
    fn new(
        strands: &'a BTreeMap<Bidegree, Strand>,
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
        Ok(LowerHalf {
            strands,
            exact,
            counts,
        })
    }

    /// Whether the states of a bidegree lift to closed ones over the rationals. They are sought
    /// among the terms that lead no exact state.
    fn lifts(&self, bidegree: Bidegree, control: &Control) -> Result<bool> {
        let exact = self.exact.get(&bidegree).map_or(&[][..], Vec::as_slice);
        self.strands[&bidegree].has_closed_states(self.counts[&bidegree], exact, control)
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

/// Whether W has an isolated singularity modulo the prime. It then has one over the rationals too.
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
    // The Jacobi ring is finite exactly if a power of each variable is a leading term.
    let has_power = |index| {
        leading
            .iter()
            .any(|&term| packing.exponent(term, index) == packing.degree(term))
    };
    Ok((0..model.variables().len()).all(has_power))
}

/// The strands of the degrees through `highest`. `None` if one of them is too large, which the
/// setting of `choice` can overrule.
fn strands(
    pair: GradedPair<'_>,
    highest: i64,
    choice: Choice,
    control: &Control,
) -> Result<Option<BTreeMap<Bidegree, Strand>>> {
    let entries = pair.entries();
    let lowest = entries
        .iter()
        .map(|&(degree, ..)| degree)
        .min()
        .unwrap_or(0);
    let highest_weight = (highest - lowest).max(0) as usize / 2;
    if highest_weight as u64 > limits::DEGREE.most {
        return Ok(None);
    }
    // The number of monomials of each weight.
    let mut monomials = vec![0u64; highest_weight + 1];
    monomials[0] = 1;
    for &weight in &pair.weights.variables {
        for total in weight as usize..=highest_weight {
            monomials[total] = monomials[total].saturating_add(monomials[total - weight as usize]);
        }
    }
    let mut sizes: BTreeMap<Bidegree, u64> = BTreeMap::new();
    for (constant_degree, _, parity) in entries {
        control.check()?;
        for (degree, &count) in (constant_degree..=highest).step_by(2).zip(&monomials) {
            let size = sizes.entry((degree, parity)).or_default();
            *size = size.saturating_add(count);
        }
    }
    let are_small = sizes.values().all(|&size| size <= MOST_TERMS_PER_STRAND);
    if !control.decide(choice, are_small) {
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
    let is_suitable = |brane: &Brane| {
        brane
            .factorization
            .group()
            .is_none_or(|group| group.follows(variables, weights))
            && brane.factorization.connected_blocks().len() == 1
            && brane
                .vector
                .iter()
                .all(|(_, coefficient)| coefficient.is_in_ground_field())
    };
    (left.superpotential == right.superpotential && is_suitable(left) && is_suitable(right))
        .then_some(pair)
}

/// Whether E and J have two rows or more, and on average two terms or more in each entry. Sparser
/// branes have small Groebner bases. The bound is a rough guess, but through `may_hide_a_grading`
/// it can show in the matrices of states.
pub fn is_dense(brane: &Brane) -> bool {
    brane.size() >= 4 && brane.vector.len() >= brane.size().pow(2)
}

/// The graded dimensions of the states that an orbifold keeps, from the ranks of D. `None` if this
/// method does not apply.
pub fn count_by_ranks(
    left: &Brane,
    right: &Brane,
    primes: impl Iterator<Item = Prime>,
    control: &Control,
) -> Result<Option<GradedDimensions>> {
    let Some(pair) = graded_pair(left, right) else {
        return Ok(None);
    };
    let Some(counts) = counts_by_bidegree(pair, Choice::CountingByDegrees, primes, control)? else {
        return Ok(None);
    };
    let mut dimensions = GradedDimensions::new();
    for (bidegree @ (_, parity), count) in counts {
        // All terms of a bidegree have the same charge and character, so any one of them will do.
        let term = pair.terms(bidegree)?[0];
        let monomial = left.superpotential.packing.monomial(term);
        if left
            .factorization
            .keeps(term.row(), term.column(), &monomial, &right.factorization)
        {
            dimensions.extend(
                State::new(term, left, right)
                    .charge
                    .map(|charge| ((parity, charge), count)),
            );
        }
    }
    Ok(Some(dimensions))
}

/// The nonzero numbers of states in each bidegree, without regard to an orbifold. Over the
/// rationals the given primes are tried in turn. `None` if a strand is too large or no prime
/// succeeds. `choice` names the method that needs the counts.
pub fn counts_by_bidegree(
    pair: GradedPair<'_>,
    choice: Choice,
    primes: impl Iterator<Item = Prime>,
    control: &Control,
) -> Result<Option<BTreeMap<Bidegree, usize>>> {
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
    for oriented in [pair, pair.reversed()]
        .into_iter()
        .take(if is_symmetric { 1 } else { 2 })
    {
        let Some(strands) = strands(oriented, top.div_euclid(2), choice, control)? else {
            return Ok(None);
        };
        sectors.push(strands);
    }
    let primes: Vec<Prime> = match model.ground_field() {
        GroundField::Prime(prime) => vec![prime],
        GroundField::Rationals => primes.take(PRIMES_TRIED).collect(),
    };
    for prime in primes {
        match counts_modulo_prime(&sectors, model, weights, top, prime, control) {
            Ok(None) => {}
            Err(error) if is_bad_denominator(&error) => {}
            counts => return counts,
        }
    }
    Ok(None)
}

/// The numbers of states of (A, B). `sectors` holds the strands of (A, B) and, unless A is B, those
/// of (B, A). `None` if the singularity is not isolated modulo the prime, or a rank of D falls
/// there.
fn counts_modulo_prime(
    sectors: &[BTreeMap<Bidegree, Strand>],
    model: &Superpotential,
    weights: &Weights,
    top: i64,
    prime: Prime,
    control: &Control,
) -> Result<Option<BTreeMap<Bidegree, usize>>> {
    let step = weights.degree;
    let halves = || {
        sectors
            .iter()
            .map(|strands| LowerHalf::new(strands, step, prime, control))
            .collect::<Result<Vec<_>>>()
    };
    let (isolated, halves) = rayon::join(|| is_isolated(model, weights, prime, control), halves);
    if !isolated? {
        return Ok(None);
    }
    let halves = halves?;
    let is_odd = model.variables().len() % 2 == 1;
    let dual = |(degree, parity): Bidegree| {
        (
            top - degree,
            if is_odd { parity.opposite() } else { parity },
        )
    };
    let with_upper_half = |half: &LowerHalf<'_>, opposite: &LowerHalf<'_>| {
        let mut counts = half.counts.clone();
        counts.extend(
            opposite
                .counts
                .iter()
                .map(|(&bidegree, &count)| (dual(bidegree), count)),
        );
        counts
    };
    let all_counts = || with_upper_half(&halves[0], &halves[halves.len() - 1]);
    // Over a prime field the counts are exact as they are.
    if model.ground_field() != GroundField::Rationals {
        return Ok(Some(all_counts()));
    }
    for (half, opposite) in halves.iter().zip(halves.iter().rev()) {
        let counts = with_upper_half(half, opposite);
        // A map that ends beyond the dual of its start is dual to one of the opposite sector.
        for &(degree, parity) in half
            .counts
            .keys()
            .filter(|(degree, _)| 2 * degree + step <= top)
        {
            let has_neighbour = counts.contains_key(&(degree + step, parity.opposite()));
            if has_neighbour && !half.lifts((degree, parity), control)? {
                return Ok(None);
            }
        }
    }
    Ok(Some(all_counts()))
}
