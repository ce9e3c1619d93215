//! The deformed matrix Q_def.

use super::blocks::undeformed_matrix;
use super::obstructions::FTerms;
use super::progress::Massey;
use super::reduced::{Reduction, source_order};
use super::sparse_matrix::SparseMatrix;
use crate::algebra::{Matrix, Monomial};
use crate::brane::Pair;
use crate::control::Control;
use crate::deformation::error::Result;
use crate::deformation::extent::Extent;
use crate::deformation::system::structure::System;
use crate::limits;

#[derive(Clone, Debug)]
pub struct Deformed {
    pub extent: Extent,
    /// The nonzero blocks of Q_def.
    pub blocks: Vec<(Pair, Matrix)>,
}

impl Deformed {
    /// Q_def as one matrix, with the branes one after the other.
    pub fn matrix(&self, system: &System) -> Result<Matrix> {
        limits::MATRIX_SIZE.admit(system.size())?;
        let mut deformed = Matrix::zero(system.size(), system.size());
        for (pair, block) in &self.blocks {
            let corner = system.global(*pair, system.packing().one());
            for (row, column, entry) in block.support() {
                deformed[(corner.row() + row, corner.column() + column)] = entry.clone();
            }
        }
        Ok(deformed)
    }
}

/// Q_def through an order, or as far as the default goes. With `reduced`, its coefficients are
/// normal forms modulo the F-terms.
pub fn read_deformed(
    massey: &Massey,
    order: Option<u32>,
    reduced: bool,
    control: &Control,
) -> Result<Deformed> {
    let system = &*massey.system;
    let mut recursion = massey.recursion();
    // The truncation of Q_def as the recursion gives it, before any reduction.
    let source =
        recursion.prepare_corrections(system, source_order(system, order, reduced), control)?;
    let mut deformed: SparseMatrix<Monomial> = SparseMatrix::sum(
        recursion
            .corrections(source)
            .iter()
            .cloned()
            .chain([undeformed_matrix(system)]),
    );
    let mut truncation = source;
    if reduced {
        let fterms = FTerms::new(recursion.fterms(source), source);
        let reduction = Reduction::of_corrections(
            system,
            &fterms,
            deformed.entries().map(|(_, monomial, _)| monomial),
            order,
            control,
        )?;
        let normal = deformed
            .map_coefficients(|coefficient| reduction.apply(coefficient, control), control)?;
        let is_unchanged = normal.blocks(system, control)? == deformed.blocks(system, control)?;
        truncation = reduction.truncation(source, is_unchanged, normal.highest_order(), order);
        deformed =
            normal.map_coefficients(|coefficient| Ok(coefficient.through(truncation)), control)?;
    }
    Ok(Deformed {
        extent: Extent::new(truncation, deformed.highest_order()),
        blocks: deformed.blocks(system, control)?,
    })
}
