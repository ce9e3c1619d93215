//! Looks for a filtration, as `series/filtration.rs` defines it, that proves that the closed
//! formula ends. The degrees of the rows solve a system of difference constraints, by Bellman-Ford.

use std::collections::BTreeMap;

use super::formula::advise_reduced;
use super::series::bidegree::Bidegree;
use super::series::curvature::curvature;
use super::series::filtration::{Degrees, Filtration};
use super::series::matrix_series::Cutoff;
use crate::algebra::{Monomial, Polynomial, Term};
use crate::brane::Parity;
use crate::control::Control;
use crate::deformation::error::Result;
use crate::deformation::massey::blocks::undeformed_matrix;
use crate::deformation::massey::sparse_matrix::SparseMatrix;
use crate::deformation::system::structure::System;
use crate::model::{JacobiRing, Scaling};

/// The largest scaled weight of W for which a proof is tried. It leaves 31 bits of an `i64` for
/// sums of degrees.
const LARGEST_DEGREE: i64 = 1 << 32;

/// A filtration under which the series for W_eff ends, or `None` if none is found. The corrections
/// and the F-terms must be exact.
pub fn find_filtration(
    system: &System,
    corrections: &[SparseMatrix<Monomial>],
    fterms: &[(usize, Polynomial)],
    control: &Control,
) -> Result<Option<Filtration>> {
    let model = system.model();
    // No proof is tried if an F-term has a weight that is not positive. This spares the work for
    // the usual case, a marginal F-term.
    let is_not_relevant = |(index, _): &(usize, Polynomial)| {
        system.strings[*index]
            .weight
            .as_ref()
            .is_some_and(|weight| !weight.is_positive())
    };
    if fterms.iter().any(is_not_relevant) {
        return Ok(None);
    }
    if !model.has_small_jacobi_ring(control)? {
        advise_reduced(control);
    }
    // With this scale, d/2 is an integer, and a gain of one can be spread in integers over a cycle
    // through all rows.
    let scale = 2 * system.size() as i64;
    if !model.is_isolated(control)? {
        return Ok(None);
    }
    let Some(tame) = model
        .tame_weights(control)?
        .filter(|tame| tame.degree <= LARGEST_DEGREE / scale)
    else {
        return Ok(None);
    };
    let mut degrees = Degrees {
        packing: model.packing.clone(),
        weights: tame.variables.iter().map(|weight| scale * weight).collect(),
        potential: scale * tame.degree,
        rows: vec![0; system.size()],
    };
    let bulk = system
        .bulk
        .keys()
        .map(|monomial| model.packing.term(0, 0, monomial));
    if degrees.lowest_filtration_degree(
        bulk.collect::<std::result::Result<Vec<_>, _>>()?
            .into_iter(),
    ) <= 0
    {
        return Ok(None);
    }
    let Some(curvature) = exact_curvature(system, corrections, fterms, control)? else {
        return Ok(None);
    };
    let undeformed = undeformed_matrix(system);
    let matrices = corrections.iter().chain([&undeformed, &curvature]);
    let terms: Vec<(Term, Parity)> = matrices
        .flat_map(SparseMatrix::terms)
        .map(|&(term, _)| (term, system.parity(term)))
        .collect();

    // The higher the curvature lies, the sooner products are cut off. So the gap, the least degree
    // that is asked of it, is doubled while there is a solution, up to d.
    let (mut gap, mut best) = (1, None);
    while let Some(rows) =
        row_degrees(&degrees, &terms, gap, control)?.filter(|_| gap <= degrees.potential)
    {
        (gap, best) = (2 * gap, Some(rows));
    }
    let Some(rows) = best else { return Ok(None) };
    degrees.rows = rows;
    let count = degrees.weights.len() as i64;
    Ok(Some(Filtration {
        jacobi: JacobiRing::new(
            &model.polynomial,
            &model.packing,
            Scaling::Tame(&tame.variables),
            control,
        )?,
        // d (3 - c)/2, where c is the sum of 1 - 2 w/d over the weights w of the coordinates.
        effective: Bidegree::of_weight(
            (3 - count) * degrees.potential / 2 + degrees.weights.iter().sum::<i64>(),
        ),
        lowest_curvature: Bidegree::of_weight(
            degrees.lowest_filtration_degree(curvature.terms().iter().map(|(term, _)| *term)),
        ),
        degrees,
        curvature,
    }))
}

/// The curvature with the F-terms as placeholders, if its cofactors are polynomials of no higher
/// order than it has itself.
fn exact_curvature(
    system: &System,
    corrections: &[SparseMatrix<Monomial>],
    fterms: &[(usize, Polynomial)],
    control: &Control,
) -> Result<Option<SparseMatrix<Monomial>>> {
    let last_order = corrections
        .iter()
        .map(SparseMatrix::highest_order)
        .max()
        .unwrap_or(0);
    let highest = 2 * last_order + system.bulk.highest_order();
    // Each term comes from one at most `last_order` orders below it. So the series has ended if
    // that many orders above `highest` are empty.
    let cutoff = Cutoff::new(system, Some(highest + last_order));
    let series = curvature(cutoff, corrections, fterms, cutoff.bound(0), control)?;
    let has_ended = series
        .0
        .keys()
        .all(|bidegree| bidegree.order <= highest.into());
    Ok(has_ended.then(|| SparseMatrix::sum(series.0.into_values())))
}

/// Row degrees for which odd terms have a filtration degree of at least 0, and even ones of at
/// least `gap`. These are bounds on differences, which the shortest paths of Bellman and Ford
/// satisfy unless some cycle is negative. The row degrees in `start` must be zero.
fn row_degrees(
    start: &Degrees,
    terms: &[(Term, Parity)],
    gap: i64,
    control: &Control,
) -> Result<Option<Vec<i64>>> {
    // For each entry, the upper bound on r(row) - r(column).
    let mut bounds: BTreeMap<(usize, usize), i64> = BTreeMap::new();
    for &(term, parity) in terms {
        let slack =
            start.filtration_degree(term, parity) - if parity == Parity::Even { gap } else { 0 };
        bounds
            .entry((term.row(), term.column()))
            .and_modify(|bound| *bound = slack.min(*bound))
            .or_insert(slack);
    }
    let (mut rows, mut parents) = (start.rows.clone(), vec![None; start.rows.len()]);
    for _ in 0..=rows.len() {
        control.check()?;
        let mut lowered = None;
        for (&(row, column), &bound) in &bounds {
            let upper_bound = rows[column].saturating_add(bound);
            if rows[row] > upper_bound {
                (rows[row], parents[row], lowered) = (upper_bound, Some(column), Some(row));
            }
        }
        let Some(last) = lowered else {
            return Ok(Some(rows));
        };
        // A chain of parents that is longer than the number of rows runs in a cycle, which is
        // negative.
        if std::iter::successors(Some(last), |&row| parents[row])
            .nth(rows.len())
            .is_some()
        {
            break;
        }
    }
    Ok(None)
}
