//! The higher products as a table.

use std::collections::BTreeMap;

use crate::algebra::{Combination, Path, Polynomial, Variable};
use crate::deformation::System;

pub const SIGN_CONVENTION: &str = "States go by the names of their parameters and F-terms. The sum of all m_k(x, ..., x) is the \
     class of Q_def^2 - W, where x is the sum of the states times their parameters, and m2 of two \
     fermions is their matrix product. The parameters of bosons are odd and stand to the left of \
     the matrices, so the relations are sum of (-1)^(bosons before the inner product) m(..., \
     m(...), ...) = 0.";

/// For each list of arguments, their product as a polynomial that is linear in the names of states.
/// Each of the `relations` is the index of a state with a sum of paths, in which the coefficient of a
/// path is that of the state in the product of the path's arrows. The table goes by the number of
/// arguments, and then by their places in the spectrum.
pub fn product_table(
    system: &System,
    relations: &[(usize, Combination<Path>)],
) -> Vec<(Vec<Variable>, Polynomial)> {
    let positions: BTreeMap<Variable, usize> = system
        .strings
        .iter()
        .map(|string| string.variable)
        .zip(0..)
        .collect();
    let mut table: BTreeMap<(usize, Vec<usize>), Vec<_>> = BTreeMap::new();
    for (index, paths) in relations {
        for (path, value) in paths.iter() {
            let key = (
                path.arrows.len(),
                path.arrows.iter().map(|arrow| positions[arrow]).collect(),
            );
            table.entry(key).or_default().push((
                path.central.beside(&system.strings[*index].variable.into()),
                value.clone(),
            ));
        }
    }
    let named = |indices: Vec<usize>| {
        indices
            .into_iter()
            .map(|index| system.strings[index].variable)
            .collect()
    };
    table
        .into_iter()
        .map(|((_, indices), terms)| (named(indices), terms.into()))
        .collect()
}
