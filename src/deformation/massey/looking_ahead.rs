//! The F-terms of an order N from the corrections through N - 2.
//!
//! The corrections of order N - 1 are by far the largest thing that these F-terms need, and they enter
//! linearly, as p(alpha_1 alpha + alpha alpha_1). So they are made one row of y at a time, and dropped.
//!
//! The letters are those of `recursion.rs`, and alpha_1 holds the corrections of order 1.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::multiplication::{Factors, sum_of_products};
use super::sparse_matrix::SparseMatrix;
use crate::algebra::{Combination, Term, Word};
use crate::brane::Contraction;
use crate::control::Control;
use crate::deformation::error::Result;
use crate::deformation::system::structure::System;

fn product<'a, W>((left, right): (&'a SparseMatrix<W>, &'a SparseMatrix<W>)) -> Factors<'a, W> {
    Factors {
        left,
        right,
        negative: false,
    }
}

/// Adds p(bulk + sum of products) to `sums`, which has a coefficient for each label of a state.
fn project<W: Word>(
    sums: &mut BTreeMap<Term, Combination<W>>,
    factors: &[Factors<'_, W>],
    bulk: SparseMatrix<W>,
    system: &System,
    control: &Control,
) -> Result<()> {
    let is_seen = |term| system.has_image(term, Contraction::Projection, control);
    let products = sum_of_products(factors, system.packing(), |_, _| false, is_seen, control)?;
    let classes = SparseMatrix::contracted(
        &[&products, &bulk],
        Contraction::Projection,
        system,
        control,
    )?;
    drop(products);
    for (label, _) in classes.terms() {
        sums.entry(*label).or_default();
    }
    // The sums are kept as sorted lists, which take half the memory of hash tables.
    sums.par_iter_mut().for_each(|(label, sum)| {
        if let Ok(index) = classes
            .terms()
            .binary_search_by_key(label, |(term, _)| *term)
        {
            *sum = &*sum + &classes.terms()[index].1.clone().into();
        }
    });
    Ok(())
}

/// p(y) at the order N >= 4, from the corrections of the orders 1 to N - 2. `bulk` has what the
/// bulk adds to y at the orders N - 1 and N.
pub fn classes_ahead<W: Word>(
    corrections: &[SparseMatrix<W>],
    bulk: [SparseMatrix<W>; 2],
    system: &System,
    control: &Control,
) -> Result<SparseMatrix<W>> {
    let (mut sums, [previous_bulk, last_bulk]) = (BTreeMap::new(), bulk);
    control.enter("Massey products", Some(corrections.len() as u32 + 2));
    control.begin_steps(system.size());
    for row in 0..system.size() {
        let rows: Vec<SparseMatrix<W>> = corrections
            .iter()
            .map(|component| component.of_row(row))
            .collect();
        let factors: Vec<_> = rows
            .iter()
            .zip(corrections.iter().rev())
            .map(product)
            .collect();
        let is_seen = |term| system.has_image(term, Contraction::Homotopy, control);
        // One row of y at the order N - 1, and its share of the corrections of that order.
        let y = sum_of_products(&factors, system.packing(), |_, _| false, is_seen, control)?;
        let alpha = SparseMatrix::contracted(
            &[&y, &previous_bulk.of_row(row)],
            Contraction::Homotopy,
            system,
            control,
        )?;
        drop(y);
        // At the order N: this row of the products of stored corrections, and the two products with
        // that share.
        let inner = rows[1..].iter().zip(corrections[1..].iter().rev());
        let factors: Vec<_> = inner
            .chain([(&corrections[0], &alpha), (&alpha, &corrections[0])])
            .map(product)
            .collect();
        project(&mut sums, &factors, last_bulk.of_row(row), system, control)?;
        control.finish_step();
    }
    Ok(SparseMatrix::of_sorted(
        sums.into_iter()
            .map(|(label, sum)| (label, sum.into_iter().collect()))
            .collect(),
    ))
}
