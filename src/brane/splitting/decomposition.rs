//! Isomorphism and direct summands, in the category where trivial branes are zero.
//!
//! With finite spectra every brane is a unique sum of indecomposable ones (Krull and Schmidt). The
//! overlap <X, Y> = dim Hom(X, Y)/radical is a positive definite form in which those are
//! orthogonal. In characteristic zero it is the rank of the pairing of f in Hom(X, Y) with g in
//! Hom(Y, X) that gives the trace of multiplication by f g on End(X).

use std::sync::Arc;

use crate::algebra::{Combination, Echelon, Vector, echelon};
use crate::brane::contraction::cache::Sectors;
use crate::brane::error::Result;
use crate::brane::factorization::Parity;
use crate::brane::grading::Brane;
use crate::control::Control;
use crate::model::Charge;

/// <X, Y> = dim Hom(X, Y)/radical.
fn overlap(x: &Arc<Brane>, y: &Arc<Brane>, sectors: &Sectors, control: &Control) -> Result<usize> {
    let (endomorphism_sector, there, back) = (
        sectors.in_any_basis(x, x, control)?,
        sectors.in_any_basis(x, y, control)?,
        sectors.in_any_basis(y, x, control)?,
    );
    control.enter("direct summands", None);
    let class_of_product = |left: &Vector, right: &Vector| -> Result<Vector> {
        control.check()?;
        endomorphism_sector.class(
            &endomorphism_sector.packing().compose(left, right)?,
            control,
        )
    };
    // A homogeneous endomorphism of nonzero charge is nilpotent, and has no trace.
    let may_count = |charge: Option<Charge>| charge.is_none_or(|charge| charge.is_zero());
    let endomorphisms = endomorphism_sector.states(Parity::Even, x, x, control)?;
    // A trace counts dimensions, which a small prime would see as zero.
    let counted = endomorphisms.len() as u64;
    x.superpotential
        .ground_field()
        .expect_characteristic_above(counted)?;
    // The trace of multiplication by a is the sum over b of the coefficient of b in a b.
    let mut traces = Vec::new();
    for a in endomorphisms
        .iter()
        .filter(|state| may_count(state.charge.clone()))
    {
        for b in &endomorphisms {
            let (left, right) = (
                endomorphism_sector.vector(a.label, control)?,
                endomorphism_sector.vector(b.label, control)?,
            );
            traces.push((
                a.label,
                class_of_product(&left, &right)?.coefficient(&b.label),
            ));
        }
    }
    let (traces, returning) = (
        Vector::from(traces),
        back.states(Parity::Even, y, x, control)?,
    );
    let mut rows = Echelon::new();
    for f in there.states(Parity::Even, x, y, control)? {
        let mut row = Vec::new();
        for (column, g) in returning.iter().enumerate() {
            if may_count(f.charge.as_ref().zip(g.charge.as_ref()).map(|(a, b)| a + b)) {
                let (f, g) = (
                    there.vector(f.label, control)?,
                    back.vector(g.label, control)?,
                );
                row.push((column, echelon::dot(&traces, &class_of_product(&f, &g)?)));
            }
        }
        rows.insert(Combination::from(row), control)?;
    }
    Ok(rows.rank())
}

/// Whether X and Y are isomorphic. The overlap is positive definite, so that holds exactly if
/// <X - Y, X - Y> = 0.
pub fn is_isomorphic(
    x: &Arc<Brane>,
    y: &Arc<Brane>,
    sectors: &Sectors,
    control: &Control,
) -> Result<bool> {
    let mixed = overlap(x, y, sectors, control)?;
    Ok(mixed == overlap(x, x, sectors, control)? && mixed == overlap(y, y, sectors, control)?)
}

/// The result of `decompose`. Candidates are given by their indices.
pub enum Decomposition {
    /// How often each candidate occurs in the brane, and whether other summands remain.
    Found { copies: Vec<usize>, has_rest: bool },
    /// A candidate is trivial, so that any number of copies would do.
    Trivial(usize),
    /// Two candidates share a summand.
    Overlapping(usize, usize),
    /// The candidate splits, and the brane has some of its summands without being made of
    /// candidates.
    Undecided(usize),
}

/// Finds the multiplicity of each candidate C in the brane B, which is <C, B>/<C, C>.
pub fn decompose(
    brane: &Arc<Brane>,
    candidates: &[Arc<Brane>],
    sectors: &Sectors,
    control: &Control,
) -> Result<Decomposition> {
    let (mut copies, mut explained, mut doubtful) = (Vec::new(), 0, None);
    let mut present: Vec<usize> = Vec::new();
    for (index, candidate) in candidates.iter().enumerate() {
        let (norm, shared) = (
            overlap(candidate, candidate, sectors, control)?,
            overlap(candidate, brane, sectors, control)?,
        );
        if norm == 0 {
            return Ok(Decomposition::Trivial(index));
        }
        if shared > 0 {
            for &earlier in &present {
                if overlap(&candidates[earlier], candidate, sectors, control)? > 0 {
                    return Ok(Decomposition::Overlapping(earlier, index));
                }
            }
            present.push(index);
        }
        // A brane that contains the candidate overlaps it by its norm at least. But a candidate of
        // norm above 1 may split, and then copies of one summand can give such an overlap too.
        if norm > 1 && shared >= norm {
            doubtful.get_or_insert(index);
        }
        copies.push(shared / norm);
        explained += (shared / norm).pow(2) * norm;
    }
    // By Bessel's inequality, equality means that the copies add up to the brane.
    let has_rest = explained < overlap(brane, brane, sectors, control)?;
    Ok(match doubtful {
        Some(index) if has_rest => Decomposition::Undecided(index),
        _ => Decomposition::Found { copies, has_rest },
    })
}
