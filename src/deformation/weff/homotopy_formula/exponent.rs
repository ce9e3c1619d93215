//! The exponent of the Chern character, dy h + E, in the coordinates of the residue.
//!
//! `mod.rs` defines the letters, and dy h is the sum of dy_i h_i. The coordinates of the residue,
//! or adapted coordinates, are those of `RegularSequence::adapted_monomial`.

use rustc_hash::FxHashMap;

use super::budget::{AvailableFactors, Budget};
use super::multidegree::{Multidegree, Multigraded, sum};
use crate::algebra::{Number, Term, Vector, Word};
use crate::brane::Homotopies;
use crate::control::Control;
use crate::deformation::error::Result;
use crate::deformation::massey::sparse_matrix::SparseMatrix;
use crate::deformation::system::structure::System;
use crate::deformation::weff::series::factors::CommonFactors;
use crate::deformation::weff::series::matrix_series::Series;
use crate::deformation::weff::series::subset::Subset;

/// The exponent as a matrix plus a multiple of the identity. The multiple commutes with all else,
/// so its exponential is a separate factor. If Q and Q_def are Koszul matrices, all of E is such a
/// multiple, and the long products are those of polynomials.
pub struct Exponent<W> {
    /// dy h plus the matrix part of E. Each h_i has the multidegree with `homotopies` equal to {i}.
    pub matrix: Multigraded<W>,
    /// The multiple of the identity, stored as the entry (0, 0).
    pub scalar: Multigraded<W>,
    pub available: AvailableFactors,
}

/// The parts of a matrix that can contribute, in the adapted coordinates.
pub fn adapted<'a, W: Word + 'a>(
    parts: impl Iterator<Item = (Multidegree, &'a SparseMatrix<W>)>,
    budget: Budget<'_>,
    control: &Control,
) -> Result<Multigraded<W>> {
    let mut images = Vec::new();
    for (degree, component) in parts {
        let can_contribute = budget.term_filter(&degree);
        let image = |term: Term| {
            let mut terms = Vec::new();
            for (monomial, value) in budget.sequence.adapted_monomial(term, control)?.iter() {
                if can_contribute(*monomial) {
                    terms.push((monomial.at(term.row(), term.column()), value.clone()));
                }
            }
            Ok(terms)
        };
        images.push((degree, component.substituted(image, control)?));
    }
    Ok(sum(images))
}

/// The components of a series, each with its bidegree and otherwise with the multidegree `start`.
pub fn by_bidegree<W>(
    series: &Series<W>,
    start: Multidegree,
) -> impl Iterator<Item = (Multidegree, &SparseMatrix<W>)> {
    let components = series.0.iter();
    components.map(move |(&bidegree, component)| (Multidegree { bidegree, ..start }, component))
}

/// Each h_i as a block-diagonal matrix on the sum of all branes.
fn homotopy_matrices<W: Word>(system: &System, homotopies: &Homotopies) -> Vec<SparseMatrix<W>> {
    let on_all_branes = |matrices: &Vec<Vector>| {
        let mut entries = Vec::new();
        for (brane, matrix) in matrices.iter().enumerate() {
            for (term, value) in matrix.iter() {
                let term = system.global((brane, brane), *term);
                entries.push((term, W::default(), value.clone()));
            }
        }
        entries.into_iter().collect()
    };
    homotopies.matrices.iter().map(on_all_branes).collect()
}

/// Takes out of a matrix the entries that the whole diagonal shares, if they commute with all words.
fn take_scalar_part<W: Word>(component: &mut SparseMatrix<W>, size: usize) -> SparseMatrix<W> {
    let mut counts: FxHashMap<(Term, W), (Number, usize)> = FxHashMap::default();
    for (term, word, value) in component.entries() {
        if term.row() == term.column() && word.is_central() {
            let key = (term.at(0, 0), word.clone());
            let (first_value, count) = counts.entry(key).or_insert_with(|| (value.clone(), 0));
            *count += usize::from(first_value == value);
        }
    }
    counts.retain(|_, (_, count)| *count == size);
    if !counts.is_empty() {
        component.retain(|term, word| {
            term.row() != term.column() || !counts.contains_key(&(term.at(0, 0), word.clone()))
        });
    }
    let entries = counts.into_iter();
    entries
        .map(|((term, word), (value, _))| (term, word, value))
        .collect()
}

impl<W: Word> Exponent<W> {
    /// `corrections` is a = Q_def - Q.
    pub fn new(
        system: &System,
        homotopies: &Homotopies,
        corrections: &Series<W>,
        factors: &CommonFactors<W>,
        control: &Control,
    ) -> Result<Exponent<W>> {
        let (packing, zero) = (system.packing(), Multidegree::zero(system.packing()));
        // Until the parts of E are known, each kind may come.
        let mut budget = Budget {
            sequence: &homotopies.sequence,
            packing,
            bound: factors.bound - factors.lowest_variation,
            available: AvailableFactors {
                curvature: Some(factors.lowest_curvature),
                commutator: corrections.lowest(),
                has_square: true,
            },
        };

        let components = homotopy_matrices::<W>(system, homotopies);
        let (mut with_differentials, mut with_letters) = (Vec::new(), Vec::new());
        for (index, component) in components.iter().enumerate() {
            let homotopies = Subset(1 << index);
            with_differentials.push((Multidegree { homotopies, ..zero }, component));
            let poles = packing.times_variable(zero.poles, index)?;
            with_letters.push((Multidegree { poles, ..zero }, component));
        }
        let dy_h = adapted(with_differentials.into_iter(), budget, control)?;
        // a and H are no factors of E yet: each will meet an H, which adds a y and so a pole. A
        // bound that allows one more F, and so one more H^2, keeps the terms that need that pole.
        let wider_budget = Budget {
            bound: budget.bound + factors.lowest_curvature,
            ..budget
        };
        // This is H, the sum of y_i h_i.
        let h = adapted(with_letters.into_iter(), wider_budget, control)?;
        let a = adapted(by_bidegree(corrections, zero), wider_budget, control)?;
        let curvature = by_bidegree(&factors.curvature, Multidegree { excess: 1, ..zero });

        // The excess of H^2 is -1, which its left factor carries.
        let as_factor_of_square = |(degree, component): (&Multidegree, &SparseMatrix<W>)| {
            (
                Multidegree {
                    excess: -1,
                    ..*degree
                },
                component.clone(),
            )
        };
        let left_factor_of_square = h.iter().map(as_factor_of_square).collect();
        let parts = [
            adapted(curvature, budget, control)?,
            budget.product(&left_factor_of_square, &h, |_| true, control)?,
            budget.product(&a, &h, |_| true, control)?,
            budget.product(&h, &a, |_| true, control)?,
        ];
        let mut matrix = sum(parts.into_iter().flatten());

        budget.available = AvailableFactors::of(&matrix);
        budget.trim(&mut matrix);
        let mut scalar = Vec::new();
        for (degree, component) in &mut matrix {
            scalar.push((*degree, take_scalar_part(component, system.size())));
        }
        Ok(Exponent {
            matrix: sum(matrix.into_iter().chain(dy_h)),
            scalar: sum(scalar),
            available: budget.available,
        })
    }
}
