//! The two factors that every term of dW_eff has: a variation of Q_def, and a curvature.

use super::bidegree::Bidegree;
use super::curvature::{curvature, placeholder_bidegrees};
use super::matrix_series::{Cutoff, Series, unchanged};
use crate::algebra::{Combination, Number, Word};
use crate::control::Control;
use crate::deformation::error::Result;
use crate::deformation::massey::sparse_matrix::SparseMatrix;

/// The variation and the curvature, each without the terms that would take their product past
/// `bound`.
pub struct CommonFactors<W> {
    /// delta Q_def.
    pub variation: Series<W>,
    /// F, with placeholders for the F-terms.
    pub curvature: Series<W>,
    /// The highest bidegree of a term of the result.
    pub bound: Bidegree,
    /// A lower bound on the bidegrees in delta Q_def.
    pub lowest_variation: Bidegree,
    /// A lower bound on the bidegrees in F.
    pub lowest_curvature: Bidegree,
}

impl<W: Word> CommonFactors<W> {
    /// Computes both factors; `vary` gives the variation of a word. Gives `None` if dW_eff vanishes
    /// because there is no F-term or nothing varies.
    pub fn new(
        cutoff: Cutoff<'_>,
        corrections: &[SparseMatrix<W>],
        fterms: &[(usize, Combination<W>)],
        vary: impl Fn(&W) -> Vec<(W, Number)>,
        control: &Control,
    ) -> Result<Option<Self>> {
        let bound = cutoff.bound_on_potential();
        let lowest_curvature = match cutoff.filtration {
            Some(filtration) => Some(filtration.lowest_curvature),
            None => Bidegree::infimum(placeholder_bidegrees(cutoff, fterms).into_iter()),
        };
        let Some(lowest_curvature) = lowest_curvature else {
            return Ok(None);
        };
        let variation = cutoff.split(corrections, bound - lowest_curvature, vary);
        let Some(lowest_variation) = variation.lowest() else {
            return Ok(None);
        };
        control.enter("effective superpotential", None);
        let highest = bound - lowest_variation;
        let curvature = match cutoff.filtration {
            Some(filtration) => cutoff.split(&[filtration.curvature()], highest, unchanged),
            None => curvature(cutoff, corrections, fterms, highest, control)?,
        };
        Ok(Some(CommonFactors {
            variation,
            curvature,
            bound,
            lowest_variation,
            lowest_curvature,
        }))
    }

    /// The highest bidegree that all other factors of a term can have together.
    pub fn bound_on_other_factors(&self) -> Bidegree {
        self.bound - self.lowest_curvature - self.lowest_variation
    }
}
