//! Sums of products of sparse matrices:
//!
//! ```text
//! (A B)[r, c] x^m = sum over k and a + b = m of A[r, k] x^a B[k, c] x^b
//! ```
//!
//! Only entries that meet are multiplied, so products follow the paths of the quiver and never
//! touch a zero block. Each row is planned first, so that no coefficient is multiplied for a term
//! that the caller will not read.

use rustc_hash::FxHashMap;

use super::coefficient::{Coefficient, multiply_into};
use super::sparse_matrix::SparseMatrix;
use crate::algebra::{Accumulator, Number, Packing, Term, Word};
use crate::control::Control;
use crate::deformation::error::Result;
use crate::parallel;

/// One product in a sum of products.
pub struct Factors<'a, W> {
    pub left: &'a SparseMatrix<W>,
    pub right: &'a SparseMatrix<W>,
    /// Whether the product is subtracted.
    pub negative: bool,
}

impl<W: Word> Factors<'_, W> {
    /// The number of products of words in the whole product.
    fn work(&self) -> u64 {
        let rows = self.right.0.last().map_or(0, |(term, _)| term.row() + 1);
        let mut words_in_row = vec![0; rows];
        for (term, coefficient) in self.right.terms() {
            words_in_row[term.row()] += coefficient.len() as u64;
        }
        let mut work = 0;
        for (term, coefficient) in self.left.terms() {
            work += coefficient.len() as u64 * words_in_row.get(term.column()).unwrap_or(&0);
        }
        work
    }
}

/// One term of the result, with the products of coefficients that add up to its coefficient.
struct Plan<'a, W> {
    term: Term,
    /// Two coefficients, and whether their product is subtracted.
    products: Vec<(&'a Coefficient<W>, &'a Coefficient<W>, bool)>,
}

/// For each term that was met, the index of its plan if it is wanted.
type Slots = FxHashMap<Term, Option<usize>>;

/// The plans for the wanted terms among some products.
struct Plans<'a, 's, W, F> {
    slots: &'s mut Slots,
    plans: Vec<Plan<'a, W>>,
    wanted: F,
}

impl<'a, W: Word, F: Fn(Term) -> Result<bool>> Plans<'a, '_, W, F> {
    /// Notes that the product of two coefficients belongs to a term.
    #[inline]
    fn add(
        &mut self,
        term: Term,
        left: &'a Coefficient<W>,
        right: &'a Coefficient<W>,
        negative: bool,
    ) -> Result<()> {
        let slot = match self.slots.get(&term) {
            Some(&slot) => slot,
            None => {
                let slot = (self.wanted)(term)?.then_some(self.plans.len());
                if slot.is_some() {
                    let products = Vec::new();
                    self.plans.push(Plan { term, products });
                }
                self.slots.insert(term, slot);
                slot
            }
        };
        if let Some(slot) = slot {
            self.plans[slot].products.push((left, right, negative));
        }
        Ok(())
    }

    /// Does the multiplications, and gives the terms in ascending order with their coefficients.
    fn carry_out(mut self, control: &Control) -> Result<Vec<(Term, Coefficient<W>)>> {
        self.plans.sort_unstable_by_key(|plan| plan.term);
        let work = self.plans.iter().map(Plan::work).sum();
        control.count_products(work);
        parallel::map_with_scratch(&self.plans, control.is_worth_threads(work), |sum, plan| {
            plan.carry_out(sum, control)
        })
    }
}

impl<W: Word> Plan<'_, W> {
    fn work(&self) -> u64 {
        let mut work = 0;
        for (left, right, _) in &self.products {
            work += left.len() as u64 * right.len() as u64;
        }
        work
    }

    fn carry_out(
        &self,
        sum: &mut Accumulator<W>,
        control: &Control,
    ) -> Result<(Term, Coefficient<W>)> {
        for &(left, right, negative) in &self.products {
            multiply_into(sum, left, right, &Number::sign(negative), control)?;
        }
        Ok((self.term, sum.take()))
    }
}

/// The number of products of words in a whole sum of products.
pub fn work_of_products<W: Word>(factors: &[Factors<'_, W>]) -> u64 {
    factors.iter().map(Factors::work).sum()
}

/// The `wanted` terms of a sum of products. The product of two terms changes its sign if `twist` is
/// true for them.
pub fn sum_of_products<W: Word>(
    factors: &[Factors<'_, W>],
    packing: &Packing,
    twist: impl Fn(Term, Term) -> bool + Sync,
    wanted: impl Fn(Term) -> Result<bool> + Sync,
    control: &Control,
) -> Result<SparseMatrix<W>> {
    let left_pieces = factors.iter().flat_map(|factor| factor.left.terms());
    let mut rows: Vec<usize> = left_pieces.map(|(term, _)| term.row()).collect();
    // Each matrix is sorted by row, so the first `dedup` leaves little to sort.
    rows.dedup();
    rows.sort_unstable();
    rows.dedup();

    let one_row = |slots: &mut Slots, &row: &usize| {
        slots.clear();
        let mut plans = Plans {
            slots,
            plans: Vec::new(),
            wanted: &wanted,
        };
        for factor in factors {
            for (first, left) in factor.left.row(row) {
                control.check()?;
                for (second, right) in factor.right.row(first.column()) {
                    let term = packing.times(first.at(row, second.column()), *second)?;
                    plans.add(term, left, right, factor.negative != twist(*first, *second))?;
                }
            }
        }
        plans.carry_out(control)
    };
    let is_parallel = control.is_worth_threads(work_of_products(factors));
    let rows = parallel::map_with_scratch(&rows, is_parallel, one_row)?;
    Ok(SparseMatrix::of_sorted(
        rows.into_iter().flatten().collect(),
    ))
}

/// The `wanted` terms of the supertrace of a sum of products, stored in the entry (0, 0). The rows
/// for which `is_odd` holds count with a minus sign.
pub fn supertrace_of_products<W: Word>(
    factors: &[Factors<'_, W>],
    packing: &Packing,
    is_odd: impl Fn(usize) -> bool,
    wanted: impl Fn(Term) -> Result<bool>,
    control: &Control,
) -> Result<SparseMatrix<W>> {
    let mut plans = Plans {
        slots: &mut Slots::default(),
        plans: Vec::new(),
        wanted,
    };
    for factor in factors {
        for (first, left) in factor.left.terms() {
            control.check()?;
            let negative = factor.negative != is_odd(first.row());
            for (second, right) in factor.right.at(first.column(), first.row()) {
                plans.add(
                    packing.times(first.at(0, 0), *second)?,
                    left,
                    right,
                    negative,
                )?;
            }
        }
    }
    Ok(SparseMatrix::of_sorted(plans.carry_out(control)?))
}
