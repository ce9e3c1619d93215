//! What a contraction algebra, the algebra of the bosons of one brane, says of its flopping curve.
//!
//! A flopping curve of length l has positive Gopakumar-Vafa invariants n_1, ..., n_l. The algebra
//! has the dimension sum of j^2 n_j, and its abelianization has n_1 (Toda, arXiv:1411.1505).

use crate::algebra::Monomial;
use crate::brane::Parity;
use crate::control::Control;
use crate::deformation::error::Result;
use crate::deformation::system::structure::System;

/// The length of a flopping curve is a coefficient of the highest root of an ADE diagram, and the
/// largest of those is 6, in E8.
const LONGEST_CURVE: usize = 6;

/// The length of the curve, which is the rank of the brane's module. Gives `None` unless the system
/// is one rigid brane on a double point of a threefold.
pub fn curve_length(system: &System, control: &Control) -> Result<Option<usize>> {
    let (model, [brane]) = (system.model(), system.branes()) else {
        return Ok(None);
    };
    let is_double_point = model.polynomial.keys().map(Monomial::degree).min() == Some(2);
    let is_rigid = system
        .strings
        .iter()
        .all(|string| string.parity == Parity::Even);
    if model.variables().len() != 4
        || !is_double_point
        || !is_rigid
        || brane.factorization.group().is_some()
    {
        return Ok(None);
    }
    // On a double point, each of the two blocks of a minimal Q has twice as many rows as its
    // cokernel has rank. So Q has four times as many. Minimal means that no entry has a constant
    // term.
    let minimal = brane.factorization.minimal(control)?;
    let is_minimal = minimal.matrix.nonzero().all(|entry| !entry[0].0.is_one());
    let length = minimal.size() / 4;
    Ok((is_minimal && (1..=LONGEST_CURVE).contains(&length)).then_some(length))
}

/// The invariants n_1, ..., n_l, if exactly one list of positive numbers fits the dimensions of the
/// algebra and of its abelianization.
pub fn gopakumar_vafa(length: usize, dimension: usize, abelianized: usize) -> Option<Vec<usize>> {
    let (mut found, mut pending) = (None, vec![(vec![abelianized], dimension - abelianized)]);
    while let Some((invariants, remaining_dimension)) = pending.pop() {
        let degree = invariants.len() + 1;
        if degree > length {
            if remaining_dimension == 0 && found.replace(invariants).is_some() {
                return None;
            }
            continue;
        }
        for count in 1..=remaining_dimension / degree.pow(2) {
            pending.push((
                [&invariants[..], &[count]].concat(),
                remaining_dimension - count * degree.pow(2),
            ));
        }
    }
    found
}

#[cfg(test)]
#[test]
fn invariants_are_given_only_where_they_are_decided() {
    assert_eq!(gopakumar_vafa(3, 27, 6), Some(vec![6, 3, 1]));
    // 49 is both 4 * 10 + 9 and 4 + 9 * 5.
    assert_eq!(gopakumar_vafa(3, 55, 6), None);
    assert_eq!(gopakumar_vafa(2, 10, 5), None);
}
