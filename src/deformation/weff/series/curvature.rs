//! The curvature F = Q_def^2 - W - bulk as an explicit combination of the F-terms.
//!
//! Let alpha = Q_def - Q, with p, h and D as in `massey/recursion.rs`. The recursion gives
//! h(F) = 0, and [Q_def, F] = 0 gives D F = -[alpha, F]. So
//!
//! ```text
//! F = p(F) - h([alpha, F]),    p(F) = sum of f_k Phi_k,
//! ```
//!
//! which determines F from the lowest bidegree up. Here each f_k stays a placeholder.

use std::collections::BTreeMap;

use super::bidegree::Bidegree;
use super::matrix_series::{Cutoff, Series, unchanged};
use crate::algebra::{Combination, Word};
use crate::brane::Contraction;
use crate::control::Control;
use crate::deformation::error::Result;
use crate::deformation::massey::multiplication::{Factors, sum_of_products};
use crate::deformation::massey::sparse_matrix::SparseMatrix;

/// The bidegree with which the placeholder of each F-term counts: the lowest order and the weight
/// of that F-term.
pub fn placeholder_bidegrees<W: Word>(
    cutoff: Cutoff<'_>,
    fterms: &[(usize, Combination<W>)],
) -> Vec<Bidegree> {
    let bidegree = |(index, fterm): &(usize, Combination<W>)| {
        cutoff.bidegree(
            fterm.lowest_order().unwrap_or(0),
            &cutoff.system.strings[*index].variable.into(),
        )
    };
    fterms.iter().map(bidegree).collect()
}

/// The components of F within a bound, with placeholders for the F-terms.
pub fn curvature<W: Word>(
    cutoff: Cutoff<'_>,
    corrections: &[SparseMatrix<W>],
    fterms: &[(usize, Combination<W>)],
    bound: Bidegree,
    control: &Control,
) -> Result<Series<W>> {
    let (system, bidegrees) = (cutoff.system, placeholder_bidegrees(cutoff, fterms));
    let Some(lowest) = Bidegree::infimum(bidegrees.iter().copied()) else {
        return Ok(Series::default());
    };
    let alpha = cutoff.split(corrections, bound - lowest, unchanged);
    // The bidegrees still to do, each with its part of p(F).
    let mut pending: BTreeMap<Bidegree, Vec<_>> = BTreeMap::new();
    for ((index, _), bidegree) in fterms
        .iter()
        .zip(bidegrees)
        .filter(|(_, bidegree)| bidegree.is_within(bound))
    {
        let boson = &system.strings[*index];
        let sector = system.sector(boson.sector);
        // A declared boson can have an exact part, which p(F) has not.
        let class = sector.without_exact_part(&*system.vector(boson, control)?, control)?;
        let placeholder = W::from_monomial(&boson.variable.into());
        pending
            .entry(bidegree)
            .or_default()
            .extend(class.into_iter().map(|(term, value)| {
                (
                    system.global(boson.sector, term),
                    placeholder.clone(),
                    value,
                )
            }));
    }
    let mut series = Series::default();
    while let Some((bidegree, seeds)) = pending.pop_first() {
        let mut factors = Vec::new();
        for (&step, left) in &alpha.0 {
            if let Some(right) = series.0.get(&(bidegree - step)) {
                factors.extend([
                    Factors {
                        left,
                        right,
                        negative: false,
                    },
                    Factors {
                        left: right,
                        right: left,
                        negative: true,
                    },
                ]);
            }
        }
        let may_have_homotopy = |term| {
            let (pair, local) = system.locate(term);
            Ok(system.sector(pair).may_see(local, Contraction::Homotopy))
        };
        let commutator = sum_of_products(
            &factors,
            system.packing(),
            |_, _| false,
            may_have_homotopy,
            control,
        )?;
        let component = SparseMatrix::sum([
            SparseMatrix::contracted(&[&commutator], Contraction::Homotopy, system, control)?,
            seeds.into_iter().collect(),
        ]);
        if !component.is_zero() {
            series.0.insert(bidegree, component);
            for next in alpha
                .0
                .keys()
                .map(|&step| bidegree + step)
                .filter(|next| next.is_within(bound))
            {
                pending.entry(next).or_default();
            }
        }
    }
    Ok(series)
}
