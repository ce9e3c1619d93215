//! The factors of the closed formula of `differential.rs`.

use super::residues::HigherResidues;
use crate::algebra::{Number, Word};
use crate::control::Control;
use crate::deformation::error::Result;
use crate::deformation::massey::sparse_matrix::SparseMatrix;
use crate::deformation::system::structure::System;
use crate::deformation::weff::series::bidegree::Bidegree;
use crate::deformation::weff::series::factors::CommonFactors;
use crate::deformation::weff::series::matrix_series::{Cutoff, Series};

/// The factors of the formula, each without the terms that would take every product past `bound`.
pub struct Integrand<'a, W> {
    pub system: &'a System,
    /// delta Q_def.
    pub variation: Series<W>,
    /// d_i Q_def.
    pub derivatives: Vec<Series<W>>,
    /// F, with placeholders for the F-terms.
    pub curvature: Series<W>,
    pub residues: HigherResidues<'a, W>,
    /// The highest bidegree of a term of the result.
    pub bound: Bidegree,
    /// A lower bound on the bidegrees in delta Q_def.
    pub lowest_variation: Bidegree,
    /// A lower bound on the bidegrees in F.
    pub lowest_curvature: Bidegree,
}

impl<'a, W: Word> Integrand<'a, W> {
    pub fn new(
        cutoff: Cutoff<'a>,
        corrections: &[SparseMatrix<W>],
        factors: CommonFactors<W>,
        control: &Control,
    ) -> Result<Self> {
        let (system, derivative_bound) = (cutoff.system, factors.bound_on_other_factors());
        let residues = HigherResidues::new(cutoff, derivative_bound.order as u32, control)?;
        control.enter("effective superpotential", None);
        let CommonFactors {
            variation,
            curvature,
            bound,
            lowest_variation,
            lowest_curvature,
        } = factors;
        let deformed = cutoff.deformed(corrections, derivative_bound);
        let coordinates = 0..system.model().variables().len();
        let derivatives = coordinates
            .map(|index| deformed.derivative(index, system.packing()))
            .collect();
        Ok(Integrand {
            system,
            variation,
            derivatives,
            curvature,
            residues,
            bound,
            lowest_variation,
            lowest_curvature,
        })
    }

    /// The coefficient (-1)^(j+1)/(n+j)! of the term with j curvatures, for n coordinates.
    pub fn weight(&self, j: usize) -> Result<Number> {
        let (field, mut weight) = (
            self.system.model().ground_field(),
            Number::sign(j.is_multiple_of(2)),
        );
        for k in 1..=self.derivatives.len() + j {
            weight = &weight * &field.reciprocal(k as i64)?;
        }
        Ok(weight)
    }
}
