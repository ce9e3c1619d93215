//! The contraction of a dense graded sector by linear algebra, in each degree when it is first
//! read.
//!
//! The maps p and h of `sector.rs` are the same as those from Groebner bases with the degree first.
//! Apply D to the terms of one degree, from the lowest in the monomial order up. A term leads a
//! closed state if its image depends on the earlier images. The first independent columns of the
//! images lead the exact states. h(y) is the combination of the independent terms whose image
//! agrees with y at those columns.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex};

use dashmap::DashMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::graded_dimensions::{counts_by_bidegree, graded_pair, word_primes};
use super::state::{Contraction, packed_differential};
use super::strand::{Bidegree, GradedPair};
use crate::algebra::{Accumulator, Elimination, GroundField, Number, Row, Term, Vector};
use crate::brane::error::Result;
use crate::brane::factorization::Parity;
use crate::brane::grading::Brane;
use crate::choices::Choice;
use crate::control::{Control, lock};
use crate::limits;

/// The matrix of D on the terms of one degree and parity that lead no exact state.
struct DifferentialBlock {
    /// The terms that number the rows, from the lowest in the monomial order up.
    sources: Vec<Term>,
    /// The terms that number the columns, from the highest down.
    targets: Vec<Term>,
    columns: FxHashMap<Term, usize>,
    rows: Vec<Row>,
    elimination: Elimination,
    /// The leading terms of the states, in their order.
    leading: Vec<Term>,
}

impl DifferentialBlock {
    /// The combination of the independent sources whose image agrees with `vector` at every term
    /// that leads an exact state.
    fn preimage(&self, vector: &Vector, control: &Control) -> Result<Vector> {
        let entry =
            |(term, value): &(Term, Number)| Some((*self.columns.get(term)?, value.clone()));
        let right_side: Row = vector.iter().filter_map(entry).collect();
        let factors = self.elimination.solve(&self.rows, &right_side, control)?;
        Ok(factors
            .into_iter()
            .map(|(row, factor)| (self.sources[row], factor))
            .collect())
    }
}

/// A contraction whose numbers of states are known at once, and whose maps are found on demand.
pub struct DenseContraction {
    branes: [Arc<Brane>; 2],
    /// For each bidegree with states, as many of its terms as it has states. They serve as labels,
    /// since the true leading terms are not known before the elimination.
    labels: BTreeMap<Bidegree, Vec<Term>>,
    blocks: Mutex<BTreeMap<Bidegree, Arc<DifferentialBlock>>>,
    /// The images of single terms, for each of the two maps.
    known: [DashMap<Term, Arc<Vector>, FxBuildHasher>; 2],
}

impl DenseContraction {
    /// Counts the states. `None` if that cannot be done degree by degree.
    pub fn new(left: &Arc<Brane>, right: &Arc<Brane>, control: &Control) -> Result<Option<Self>> {
        let Some(pair) = graded_pair(left, right) else {
            return Ok(None);
        };
        let Some(counts) =
            counts_by_bidegree(pair, Choice::StatesByDegrees, word_primes(), control)?
        else {
            return Ok(None);
        };
        let mut labels = BTreeMap::new();
        for (bidegree, count) in counts {
            limits::STATES.admit(count)?;
            let mut terms = pair.terms(bidegree)?;
            terms.sort_unstable();
            terms.truncate(count);
            labels.insert(bidegree, terms);
        }
        let branes = [left.clone(), right.clone()];
        Ok(Some(DenseContraction {
            branes,
            labels,
            blocks: Mutex::default(),
            known: Default::default(),
        }))
    }

    fn pair(&self) -> GradedPair<'_> {
        GradedPair::of(&self.branes[0], &self.branes[1]).expect("the branes are graded")
    }

    pub fn labels(&self, parity: Parity) -> Vec<Term> {
        let bidegrees = self
            .labels
            .iter()
            .filter(|((_, other), _)| *other == parity);
        bidegrees.flat_map(|(_, labels)| labels).copied().collect()
    }

    pub fn has_states_in_bidegree_of(&self, term: Term) -> bool {
        self.labels.contains_key(&self.pair().bidegree_of(term))
    }

    fn differential(&self, vector: &Vector) -> Result<Vector> {
        Ok(packed_differential(
            vector,
            &self.branes[0],
            &self.branes[1],
        )?)
    }

    fn unit(&self, term: Term) -> Vector {
        Vector::term(term, self.branes[0].superpotential.ground_field().one())
    }

    /// The block of D whose images have this bidegree.
    fn block_into(
        &self,
        (degree, parity): Bidegree,
        control: &Control,
    ) -> Result<Arc<DifferentialBlock>> {
        self.block(
            (degree - self.pair().weights.degree, parity.opposite()),
            control,
        )
    }

    /// The block of D that starts from this bidegree.
    fn block(&self, bidegree: Bidegree, control: &Control) -> Result<Arc<DifferentialBlock>> {
        if let Some(known) = lock(&self.blocks).get(&bidegree) {
            return Ok(known.clone());
        }
        let model = &self.branes[0].superpotential;
        let sort_key = |&term: &Term| (model.packing.reversed_exponents(term), term);
        let mut sources = self.pair().terms(bidegree)?;
        if !sources.is_empty() {
            // Each block needs the one before it. That recursion can be deep, so the stack gains 4
            // MiB whenever less than 64 KiB is left.
            let before =
                stacker::maybe_grow(1 << 16, 1 << 22, || self.block_into(bidegree, control))?;
            let [_, exact] = before.elimination.profile();
            let exact: FxHashSet<Term> =
                exact.iter().map(|&column| before.targets[column]).collect();
            sources.retain(|term| !exact.contains(term));
        }
        sources.sort_unstable_by_key(|term| Reverse(sort_key(term)));
        let mut images = Vec::new();
        for &term in &sources {
            control.check()?;
            images.push(self.differential(&self.unit(term))?);
        }
        let mut targets: Vec<Term> = images.iter().flat_map(Vector::keys).copied().collect();
        targets.sort_unstable_by_key(sort_key);
        targets.dedup();
        let columns: FxHashMap<Term, usize> = targets.iter().copied().zip(0..).collect();
        let numbered = |image: Vector| {
            image
                .into_iter()
                .map(|(term, value)| (columns[&term], value))
                .collect()
        };
        let rows: Vec<Row> = images.into_iter().map(numbered).collect();
        let elimination = match model.ground_field() {
            GroundField::Prime(prime) => Elimination::new(&rows, targets.len(), prime, control)?,
            GroundField::Rationals => {
                // The counts are exact, and so they tell the rank.
                let rank = sources.len() - self.labels.get(&bidegree).map_or(0, Vec::len);
                Elimination::of_rank(&rows, (targets.len(), rank), word_primes(), control)?
            }
        };
        let [independent, _] = elimination.profile();
        let dependent = (0..sources.len()).filter(|row| independent.binary_search(row).is_err());
        let mut leading: Vec<Term> = dependent.map(|row| sources[row]).collect();
        leading.sort_unstable();
        let block = Arc::new(DifferentialBlock {
            sources,
            targets,
            columns,
            rows,
            elimination,
            leading,
        });
        lock(&self.blocks).insert(bidegree, block.clone());
        Ok(block)
    }

    /// The matrix of a state: its leading term, minus the independent terms with the same image.
    pub fn vector(&self, label: Term, control: &Control) -> Result<Vector> {
        let bidegree = self.pair().bidegree_of(label);
        let block = self.block(bidegree, control)?;
        // The k-th label of a bidegree stands for its k-th leading term.
        let index = self.labels[&bidegree].partition_point(|&other| other < label);
        let unit = self.unit(block.leading[index]);
        Ok(&unit - &block.preimage(&self.differential(&unit)?, control)?)
    }

    /// p(y) or -h(y), one bidegree at a time. p(y) is read off y - D h(y) at the leading terms.
    pub fn apply(&self, vector: &Vector, map: Contraction, control: &Control) -> Result<Vector> {
        // The elimination works over the ground field, so other coefficients are taken out first.
        if !vector
            .iter()
            .all(|(_, coefficient)| coefficient.is_in_ground_field())
        {
            let mut sum = Accumulator::default();
            for (term, factor) in vector.iter() {
                sum.add_multiple(factor, &self.image(*term, map, control)?);
            }
            return Ok(sum.finish());
        }
        let pair = self.pair();
        let bidegrees: BTreeSet<Bidegree> =
            vector.keys().map(|&term| pair.bidegree_of(term)).collect();
        let mut terms = Vec::new();
        for bidegree in bidegrees {
            let part = vector.filtered(|&term| pair.bidegree_of(term) == bidegree);
            let preimage = || self.block_into(bidegree, control)?.preimage(&part, control);
            match (map, self.labels.get(&bidegree)) {
                (Contraction::Homotopy, _) => {
                    terms.extend(-&preimage()?.map_keys(|term| term.as_preimage()))
                }
                (Contraction::Projection, Some(labels)) => {
                    let remainder = &part - &self.differential(&preimage()?)?;
                    for (label, leading) in
                        labels.iter().zip(&self.block(bidegree, control)?.leading)
                    {
                        terms.push((*label, remainder.coefficient(leading)));
                    }
                }
                (Contraction::Projection, None) => {}
            }
        }
        Ok(terms.into())
    }

    pub fn image(&self, term: Term, map: Contraction, control: &Control) -> Result<Arc<Vector>> {
        let known = &self.known[map as usize];
        if let Some(image) = known.get(&term) {
            return Ok(image.clone());
        }
        let image = Arc::new(self.apply(&self.unit(term), map, control)?);
        known.insert(term, image.clone());
        Ok(image)
    }
}
