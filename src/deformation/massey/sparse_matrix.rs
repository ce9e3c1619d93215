//! A sparse matrix of a whole system, stored as one polynomial in the parameters for each term.
//!
//! A term is a row, a column and a monomial in the coordinates. Such a matrix mostly holds one
//! homogeneous component of a series, such as the corrections of one order.

use std::collections::BTreeMap;

use super::coefficient::{Coefficient, gather, scaled};
use crate::algebra::{Accumulator, Combination, Monomial, Number, Polynomial, Term, Word};
use crate::brane::{Contraction, Pair};
use crate::control::Control;
use crate::deformation::error::{Error, Result};
use crate::deformation::system::structure::System;
use crate::parallel;

/// The sum of c_t(u) t over the terms t. The terms are distinct and ascending, by row and then by
/// column, and no coefficient c_t is zero.
#[derive(Clone, Debug, Default)]
pub struct SparseMatrix<W>(pub(super) Vec<(Term, Coefficient<W>)>);

impl<W: Word> FromIterator<(Term, W, Number)> for SparseMatrix<W> {
    fn from_iter<I: IntoIterator<Item = (Term, W, Number)>>(entries: I) -> Self {
        let sum: Combination<(Term, W)> = entries
            .into_iter()
            .map(|(term, word, value)| ((term, word), value))
            .collect();
        let mut terms: Vec<(Term, Coefficient<W>)> = Vec::new();
        for ((term, word), value) in sum {
            match terms.last_mut() {
                Some(last) if last.0 == term => last.1.push((word, value)),
                _ => terms.push((term, vec![(word, value)])),
            }
        }
        SparseMatrix(terms)
    }
}

impl<W: Word> SparseMatrix<W> {
    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// Each term with its coefficient.
    pub fn terms(&self) -> &[(Term, Coefficient<W>)] {
        &self.0
    }

    /// Each term with each word of its coefficient, and the number that multiplies the two.
    pub fn entries(&self) -> impl Iterator<Item = (Term, &W, &Number)> {
        self.0.iter().flat_map(|(term, coefficient)| {
            coefficient
                .iter()
                .map(move |(word, value)| (*term, word, value))
        })
    }

    pub fn highest_order(&self) -> u32 {
        self.entries()
            .map(|(_, word, _)| word.order())
            .max()
            .unwrap_or(0)
    }

    /// The terms in one row.
    #[inline]
    pub fn row(&self, row: usize) -> &[(Term, Coefficient<W>)] {
        let from_row = &self.0[self.0.partition_point(|(term, _)| term.row() < row)..];
        &from_row[..from_row.partition_point(|(term, _)| term.row() == row)]
    }

    /// The terms in one row and column.
    pub fn at(&self, row: usize, column: usize) -> &[(Term, Coefficient<W>)] {
        let row = self.row(row);
        let from_column = &row[row.partition_point(|(term, _)| term.column() < column)..];
        &from_column[..from_column.partition_point(|(term, _)| term.column() == column)]
    }

    /// A copy of one row.
    pub fn of_row(&self, row: usize) -> SparseMatrix<W> {
        SparseMatrix(self.row(row).to_vec())
    }

    /// The sum of some matrices. A coefficient whose term occurs only once is moved, not copied.
    pub fn sum(summands: impl IntoIterator<Item = SparseMatrix<W>>) -> SparseMatrix<W> {
        let mut all: Vec<_> = summands.into_iter().flat_map(|summand| summand.0).collect();
        all.sort_by_key(|(term, _)| *term);
        all.dedup_by(|(term, coefficient), (kept_term, kept)| {
            if term != kept_term {
                return false;
            }
            let mut sum = Accumulator::default();
            for (word, value) in kept.drain(..).chain(coefficient.drain(..)) {
                sum.add(word, value);
            }
            *kept = sum.take();
            true
        });
        SparseMatrix::of_sorted(all)
    }

    /// The matrix with these terms, which must be distinct and ascending. Zero coefficients are
    /// dropped.
    pub(super) fn of_sorted(mut terms: Vec<(Term, Coefficient<W>)>) -> SparseMatrix<W> {
        terms.retain(|(_, coefficient)| !coefficient.is_empty());
        SparseMatrix(terms)
    }

    /// Replaces each term by another, or by nothing, with a factor. The replacement must keep their
    /// order.
    pub fn map_terms(&self, map: impl Fn(Term) -> Option<(Term, Number)>) -> SparseMatrix<W> {
        let mut terms = Vec::new();
        for (term, coefficient) in &self.0 {
            let Some((image, factor)) = map(*term) else {
                continue;
            };
            // In a prime field a whole number can vanish.
            if !(&coefficient[0].1 * &factor).is_zero() {
                terms.push((image, scaled(coefficient, &factor)));
            }
        }
        SparseMatrix(terms)
    }

    /// Replaces each term by a combination of terms.
    pub fn substituted(
        &self,
        image: impl Fn(Term) -> Result<Vec<(Term, Number)>>,
        control: &Control,
    ) -> Result<SparseMatrix<W>> {
        let mut parts = Vec::new();
        for (term, coefficient) in &self.0 {
            for (new_term, factor) in image(*term)? {
                parts.push((new_term, factor, coefficient));
            }
        }
        Ok(SparseMatrix(gather(parts, control)?))
    }

    /// Drops the entries that fail a test.
    pub fn retain(&mut self, keep: impl Fn(Term, &W) -> bool) {
        self.0.retain_mut(|(term, coefficient)| {
            coefficient.retain(|(word, _)| keep(*term, word));
            !coefficient.is_empty()
        });
    }

    /// Applies the projection p, or minus the homotopy h, of each sector to the sum of some
    /// matrices. Both are linear over the parameters: the image of c(u) t is c(u) times the image
    /// of the term t.
    pub fn contracted(
        summands: &[&SparseMatrix<W>],
        map: Contraction,
        system: &System,
        control: &Control,
    ) -> Result<SparseMatrix<W>> {
        let is_solved_by_matrices =
            |(term, _): &&(Term, _)| system.sector(system.locate(*term).0).takes_whole_matrices();
        let (dense, terms): (Vec<_>, Vec<_>) = summands
            .iter()
            .flat_map(|summand| &summand.0)
            .partition(is_solved_by_matrices);
        // The image of a term counts as ten products, which is a rough guess.
        let is_parallel = control.is_worth_threads(10 * terms.len() as u64);
        let images = parallel::try_map::<_, _, Error>(&terms, is_parallel, |(term, _)| {
            let (pair, local) = system.locate(*term);
            Ok((pair, system.sector(pair).image(local, map, control)?))
        })?;

        let mut parts = Vec::new();
        for ((_, coefficient), (pair, image)) in terms.into_iter().zip(&images) {
            for (term, factor) in image.iter() {
                parts.push((system.global(*pair, *term), factor.clone(), coefficient));
            }
        }
        let sparse = SparseMatrix(gather(parts, control)?);
        if dense.is_empty() {
            return Ok(sparse);
        }
        Ok(SparseMatrix::sum([
            sparse,
            SparseMatrix::contracted_by_words(&dense, map, system, control)?,
        ]))
    }

    /// `contracted` for the sectors in which a matrix costs little more than one term. The map is
    /// applied once to the matrix that multiplies each word. `terms` must not be empty.
    fn contracted_by_words(
        terms: &[&(Term, Coefficient<W>)],
        map: Contraction,
        system: &System,
        control: &Control,
    ) -> Result<SparseMatrix<W>> {
        let mut matrices: BTreeMap<(Pair, &W), Vec<(Term, Number)>> = BTreeMap::new();
        for (term, coefficient) in terms {
            let (pair, local) = system.locate(*term);
            for (word, value) in coefficient {
                matrices
                    .entry((pair, word))
                    .or_default()
                    .push((local, value.clone()));
            }
        }
        let matrices = Vec::from_iter(matrices);
        let image = |((pair, word), terms): &((Pair, &W), Vec<(Term, Number)>)| {
            let image = system
                .sector(*pair)
                .apply(&terms.clone().into(), map, control)?;
            let entry = |(term, value)| (system.global(*pair, term), (*word).clone(), value);
            Ok(image.into_iter().map(entry).collect::<Vec<_>>())
        };
        // The first matrix is done alone, and only the others in parallel, since it finds the
        // elimination that the others share.
        let (first, others) = matrices.split_at(1);
        let images = [
            parallel::try_map::<_, _, Error>(first, false, image)?,
            parallel::try_map::<_, _, Error>(others, true, image)?,
        ];
        Ok(images.into_iter().flatten().flatten().collect())
    }
}

impl SparseMatrix<Monomial> {
    /// Applies a linear map to every coefficient.
    pub fn map_coefficients(
        &self,
        map: impl Fn(&Polynomial) -> Result<Polynomial> + Send + Sync,
        control: &Control,
    ) -> Result<Self> {
        // An entry counts as ten products, which is a rough guess.
        let is_parallel = control.is_worth_threads(10 * self.entries().count() as u64);
        let terms =
            parallel::try_map::<_, _, Error>(&self.0, is_parallel, |(term, coefficient)| {
                let image = map(&coefficient.clone().into())?;
                Ok((*term, image.into_iter().collect()))
            })?;
        Ok(SparseMatrix::of_sorted(terms))
    }
}
