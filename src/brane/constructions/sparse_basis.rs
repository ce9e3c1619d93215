//! Looks for a basis in which a brane is sparse, and so homogeneous if it can be.
//!
//! A shear adds a multiple of row j to row i, and subtracts the same multiple of column i from
//! column j. The cost of Q counts its terms, and may count those of higher degree for more. Each
//! step takes the shear that lowers the cost most, among those that cancel one of the highest terms
//! of an entry. This finds most gradings that shears have hidden, but not all.

use std::hash::Hash;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::algebra::{Matrix, Number, Packing, Term, Vector};
use crate::brane::error::Result;
use crate::brane::factorization::Factorization;
use crate::brane::grading::Brane;
use crate::control::Control;

/// So many shears, of those that cancel the most, have their gain computed; more only if none of
/// them gains. The value is a rough guess, and a smaller one takes worse steps. It decides which
/// basis is found, so it shows in results.
const CANDIDATES: usize = 6;

/// Row `target` gains `factor` times row `source`.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Shear {
    target: usize,
    source: usize,
    /// A monomial with its coefficient.
    factor: (Term, Number),
}

/// The entries of a square matrix. The terms of each have the position (0, 0), and come by
/// descending degree.
#[derive(Clone)]
struct Entries {
    rows: Vec<Vec<Vector>>,
}

impl Entries {
    fn of(vector: &Vector, size: usize) -> Entries {
        let mut entries = vec![vec![Vector::zero(); size]; size];
        for terms in vector.chunk_by(|a, b| a.0.position() == b.0.position()) {
            entries[terms[0].0.row()][terms[0].0.column()] = terms
                .iter()
                .map(|(term, value)| (term.at(0, 0), value.clone()))
                .collect();
        }
        Entries { rows: entries }
    }

    fn vector(&self) -> Vector {
        let positions = (0..self.rows.len())
            .flat_map(|row| (0..self.rows.len()).map(move |column| (row, column)));
        positions
            .flat_map(|(row, column)| self.rows[row][column].map_keys(|term| term.at(row, column)))
            .collect()
    }
}

/// The position of an entry that a shear changes, the position of the entry of which it gains a
/// multiple, and whether that multiple is subtracted.
type Change = ((usize, usize), (usize, usize), bool);

fn row_changes(target: usize, source: usize, size: usize) -> impl Iterator<Item = Change> {
    (0..size).map(move |column| ((target, column), (source, column), false))
}

fn column_changes(target: usize, source: usize, size: usize) -> impl Iterator<Item = Change> {
    (0..size).map(move |row| ((row, source), (row, target), true))
}

impl Shear {
    fn changes(&self, size: usize) -> impl Iterator<Item = Change> + use<> {
        row_changes(self.target, self.source, size).chain(column_changes(
            self.target,
            self.source,
            size,
        ))
    }

    /// The new value of the entry that a change affects.
    fn image(
        &self,
        entries: &Entries,
        ((row, column), (from_row, from_column), is_subtracted): Change,
        packing: &Packing,
    ) -> Result<Vector> {
        let (monomial, coefficient) = &self.factor;
        let multiple = entries.rows[from_row][from_column]
            .iter()
            .map(|(term, value)| Ok((packing.times(*term, *monomial)?, value.clone())));
        let factor = coefficient * &Number::sign(is_subtracted);
        Ok(
            entries.rows[row][column]
                .plus_multiple(&factor, &multiple.collect::<Result<Vector>>()?),
        )
    }

    fn apply(
        &self,
        entries: &mut Entries,
        changes: impl Iterator<Item = Change>,
        packing: &Packing,
    ) -> Result<()> {
        for change @ ((row, column), ..) in changes {
            entries.rows[row][column] = self.image(entries, change, packing)?;
        }
        Ok(())
    }
}

/// A greedy search for shears that lower the cost of Q, which is the sum of the costs of its terms.
struct Search<'a> {
    brane: &'a Brane,
    packing: &'a Packing,
    entries: Entries,
    /// A term costs this to the power of its degree.
    steepness: i128,
    /// So many terms of an entry, from the highest, propose shears.
    depth: usize,
}

impl Search<'_> {
    fn cost_of_term(&self, term: Term) -> i128 {
        // The steepness is at most 4, and 4^40 = 2^80 leaves an i128 room for the sums.
        self.steepness.pow(self.packing.degree(term).min(40))
    }

    fn cost(&self, entry: &Vector) -> i128 {
        entry.keys().map(|&term| self.cost_of_term(term)).sum()
    }

    /// The shears that cancel a term, by descending cost of the terms that they are seen to cancel.
    fn candidates(&self) -> Result<Vec<Shear>> {
        let (parities, size) = (&self.brane.factorization.parities, self.brane.size());
        let mut votes: IndexMap<Shear, i128, FxBuildHasher> = IndexMap::default();
        for (target, source) in
            (0..size).flat_map(|target| (0..size).map(move |source| (target, source)))
        {
            // A shear between rows with different orbifold labels would have to transform too.
            if target == source
                || parities[target] != parities[source]
                || self.brane.factorization.group().is_some()
            {
                continue;
            }
            for ((row, column), (from_row, from_column), is_subtracted) in
                row_changes(target, source, size).chain(column_changes(target, source, size))
            {
                let Some((divisor, divisor_coefficient)) =
                    self.entries.rows[from_row][from_column].first()
                else {
                    continue;
                };
                let terms = self.entries.rows[row][column].iter().take(self.depth);
                for (term, value) in terms.filter(|(term, _)| self.packing.divides(*divisor, *term))
                {
                    let factor = (
                        self.packing.over(*term, *divisor)?,
                        &value.over(divisor_coefficient)? * &Number::sign(!is_subtracted),
                    );
                    *votes
                        .entry(Shear {
                            target,
                            source,
                            factor,
                        })
                        .or_default() += self.cost_of_term(*term);
                }
            }
        }
        votes.sort_by(|_, a, _, b| b.cmp(a));
        Ok(votes.into_keys().collect())
    }

    /// The best of the first few candidates that has a gain at all.
    fn best_shear(&self, control: &Control) -> Result<Option<Shear>> {
        let mut best = None;
        for (index, shear) in self.candidates()?.into_iter().enumerate() {
            control.check()?;
            if index >= CANDIDATES && best.is_some() {
                break;
            }
            let mut gain = 0;
            for change @ ((row, column), ..) in shear
                .changes(self.brane.size())
                .filter(|&(_, (row, column), _)| !self.entries.rows[row][column].is_zero())
            {
                gain += self.cost(&self.entries.rows[row][column])
                    - self.cost(&shear.image(&self.entries, change, self.packing)?);
            }
            if gain > best.as_ref().map_or(0, |(best, _)| *best) {
                best = Some((gain, shear));
            }
        }
        Ok(best.map(|(_, shear)| shear))
    }
}

/// A brane in another basis, with U and its inverse: its matrix is U Q U^-1.
pub struct Sparsified {
    pub brane: Arc<Brane>,
    pub forward: Vector,
    pub backward: Vector,
}

/// The brane in the sparsest basis that the search finds. Once a round leaves it homogeneous, the
/// search ends.
pub fn sparsified(brane: &Arc<Brane>, control: &Control) -> Result<Sparsified> {
    let (model, size) = (&brane.superpotential, brane.size());
    let packing = &model.packing;
    let identity = packing.vector(&Matrix::scalar(size, &model.ground_field().one().into()))?;
    let (mut forward, mut backward) = (Entries::of(&identity, size), Entries::of(&identity, size));
    let mut search = Search {
        brane,
        packing,
        entries: Entries::of(&brane.vector, size),
        steepness: 1,
        depth: 1,
    };
    let mut found = brane.clone();
    // Each cost has its own local minima, which another can leave. The rounds decide which basis is
    // found, so they show in results.
    for (steepness, depth) in [(2, 1), (1, 3), (4, 3), (1, 20), (2, 20), (1, 20)] {
        if found.grading.is_some() {
            break;
        }
        (search.steepness, search.depth) = (steepness, depth);
        while let Some(shear) = search.best_shear(control)? {
            shear.apply(&mut search.entries, shear.changes(size), packing)?;
            shear.apply(
                &mut forward,
                row_changes(shear.target, shear.source, size),
                packing,
            )?;
            shear.apply(
                &mut backward,
                column_changes(shear.target, shear.source, size),
                packing,
            )?;
        }
        let matrix = packing.matrix(&search.entries.vector(), (size, size));
        found = Arc::new(Brane::new(
            model,
            Factorization {
                matrix,
                ..brane.factorization.clone()
            },
        )?);
    }
    Ok(Sparsified {
        brane: found,
        forward: forward.vector(),
        backward: backward.vector(),
    })
}
