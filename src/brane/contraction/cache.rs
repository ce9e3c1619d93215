//! The cache of sectors.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use super::graded_dimensions::{GradedDimensions, count_by_ranks, is_dense, word_primes};
use super::graph::is_large;
use super::order_rule::MonomialOrder;
use super::sector::Sector;
use crate::algebra::Matrix;
use crate::brane::error::{Error, Result};
use crate::brane::factorization::Parity;
use crate::brane::grading::Brane;
use crate::cache::{Cache, Fingerprint};
use crate::choices::Choice;
use crate::control::{Control, lock};
use crate::model::Charge;
use crate::parallel;

/// Up to so many entries of a state, which are those between two Koszul branes in five variables, the rule's
/// attempt with the position first takes at most a second. Beyond, it mostly fails, after three quarters of
/// the whole time.
const MOST_ENTRIES_FOR_THE_RULE: usize = 32 * 32;

/// An error, with the indices of the two branes whose sector gave it.
type PairFailure = ((usize, usize), Error);

/// Whether the branes are equal apart from their orbifold labels.
fn is_same_matrix(a: &Brane, b: &Brane) -> bool {
    std::ptr::eq(a, b)
        || a.vector == b.vector
            && a.factorization.parities == b.factorization.parities
            && a.superpotential == b.superpotential
}

/// The sectors computed so far. Branes with equal matrices share them, whatever their orbifold
/// labels.
#[derive(Default)]
pub struct Sectors {
    /// Each cache keeps what is held elsewhere, and so many of its most recently used values.
    sectors: Mutex<Cache<Sector, 256>>,
    /// Large sectors with the degree first, whatever the rule would pick. They must not pass for the others.
    in_any_basis: Mutex<Cache<Sector, 16>>,
    counted: Mutex<Cache<Counted, 16>>,
}

/// The result of `count_by_ranks` for two branes.
struct Counted {
    branes: [Arc<Brane>; 2],
    dimensions: Option<GradedDimensions>,
}

impl Sectors {
    /// The sector from `left` to `right`, in the monomial order that the rule picks.
    pub fn get(
        &self,
        left: &Arc<Brane>,
        right: &Arc<Brane>,
        control: &Control,
    ) -> Result<Arc<Sector>> {
        self.in_order(left, right, None, control)
    }

    /// The sector for a question whose answer does not depend on the basis of states.
    pub fn in_any_basis(
        &self,
        left: &Arc<Brane>,
        right: &Arc<Brane>,
        control: &Control,
    ) -> Result<Arc<Sector>> {
        let is_graded = left.grading.is_some() && right.grading.is_some();
        let is_large = left.size() * right.size() > MOST_ENTRIES_FOR_THE_RULE;
        match is_graded && control.decide(Choice::DegreeFirst, is_large) {
            true => Sectors::cached(
                &self.in_any_basis,
                [left, right],
                Some(MonomialOrder::DegreeFirst),
                control,
            ),
            false => self.get(left, right, control),
        }
    }

    /// Whether the identity is exact, and with it every state.
    pub fn is_trivial(&self, brane: &Arc<Brane>, control: &Control) -> Result<bool> {
        let (sector, one) = (
            self.get(brane, brane, control)?,
            brane.superpotential.ground_field().one(),
        );
        let identity = sector
            .packing()
            .vector(&Matrix::scalar(brane.size(), &one.into()))?;
        Ok(sector.class(&identity, control)?.is_zero())
    }

    /// The number of bosons minus that of the fermions.
    pub fn index(&self, left: &Arc<Brane>, right: &Arc<Brane>, control: &Control) -> Result<i64> {
        if let Some(dimensions) = self.graded_dimensions(left, right, control)? {
            let signed = |((parity, _), count): ((Parity, Charge), usize)| {
                if parity == Parity::Even {
                    count as i64
                } else {
                    -(count as i64)
                }
            };
            return Ok(dimensions.into_iter().map(signed).sum());
        }
        let sector = self.in_any_basis(left, right, control)?;
        let count = |parity| {
            sector
                .states(parity, left, right, control)
                .map(|states| states.len() as i64)
        };
        Ok(count(Parity::Even)? - count(Parity::Odd)?)
    }

    /// The graded dimensions of a sector between dense branes, from ranks alone. `None` if the
    /// caller has to compute the sector and count its states.
    pub fn graded_dimensions(
        &self,
        left: &Arc<Brane>,
        right: &Arc<Brane>,
        control: &Control,
    ) -> Result<Option<GradedDimensions>> {
        left.factorization.expect_same_model(&right.factorization)?;
        if !control.decide(Choice::CountingByDegrees, is_dense(left) || is_dense(right)) {
            return Ok(None);
        }
        let fingerprint = Fingerprint::of((&left.vector, &right.vector));
        let is_same = |known: &Brane, other: &Brane| {
            known.factorization == other.factorization
                && known.superpotential == other.superpotential
        };
        let is_wanted =
            |known: &Counted| is_same(&known.branes[0], left) && is_same(&known.branes[1], right);
        if let Some(known) = lock(&self.counted).find(fingerprint, is_wanted) {
            return Ok(known.dimensions.clone());
        }
        let dimensions = count_by_ranks(left, right, word_primes(), control)?;
        let branes = [left.clone(), right.clone()];
        Ok(lock(&self.counted)
            .insert(fingerprint, Counted { branes, dimensions })
            .dimensions
            .clone())
    }

    /// The sector in the given monomial order. Without one, any cached sector of these branes will
    /// do, and for a new one the rule picks the order.
    pub fn in_order(
        &self,
        left: &Arc<Brane>,
        right: &Arc<Brane>,
        order: Option<MonomialOrder>,
        control: &Control,
    ) -> Result<Arc<Sector>> {
        Sectors::cached(&self.sectors, [left, right], order, control)
    }

    fn cached<const KEPT: usize>(
        cache: &Mutex<Cache<Sector, KEPT>>,
        [left, right]: [&Arc<Brane>; 2],
        order: Option<MonomialOrder>,
        control: &Control,
    ) -> Result<Arc<Sector>> {
        left.expect_same_model(right)?;
        let fingerprint = Fingerprint::of((&left.vector, &right.vector));
        let is_wanted = |sector: &Sector| {
            is_same_matrix(&sector.left, left)
                && is_same_matrix(&sector.right, right)
                && order.is_none_or(|order| order == sector.order)
                && sector.labels_tell_characters(left, right)
        };
        if let Some(sector) = lock(cache).find(fingerprint, is_wanted) {
            return Ok(sector);
        }
        control.enter("spectrum", None);
        let sector = Sector::new(left, right, order, control)?;
        Ok(lock(cache).insert(fingerprint, sector))
    }

    /// The sectors of all pairs, row by row. A failure comes with the pair at fault.
    pub fn all(
        &self,
        branes: &[Arc<Brane>],
        control: &Control,
    ) -> std::result::Result<Vec<Arc<Sector>>, PairFailure> {
        // For each brane, the first one with the same matrix.
        let representatives: Vec<usize> = branes
            .iter()
            .map(|brane| {
                branes
                    .iter()
                    .take_while(|other| !is_same_matrix(other, brane))
                    .count()
            })
            .collect();
        for (index, brane) in branes.iter().enumerate() {
            branes[0]
                .factorization
                .expect_same_model(&brane.factorization)
                .map_err(|error| ((0, index), error))?;
        }
        let distinct: BTreeSet<usize> = representatives.iter().copied().collect();
        let pairs: Vec<(usize, usize)> = distinct
            .iter()
            .flat_map(|&a| distinct.iter().map(move |&b| (a, b)))
            .collect();
        let compute = |&(a, b): &(usize, usize)| {
            self.get(&branes[a], &branes[b], control)
                .map_err(|error| ((a, b), error))
        };
        let is_parallel = pairs
            .iter()
            .any(|&(a, b)| is_large(branes[a].size() * branes[b].size(), control));
        let results = parallel::map(&pairs, is_parallel, compute);
        let sectors = results
            .into_iter()
            .collect::<std::result::Result<Vec<_>, _>>()?;
        let find =
            |a: usize, b: usize| sectors[pairs.partition_point(|&pair| pair < (a, b))].clone();
        Ok(representatives
            .iter()
            .flat_map(|&a| representatives.iter().map(move |&b| find(a, b)))
            .collect())
    }
}

/// Two branes of a system, counted from 0.
pub type Pair = (usize, usize);
