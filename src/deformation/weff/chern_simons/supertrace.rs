//! The higher residue of the supertrace of a product:
//!
//! ```text
//! Res_j str(A B) = sum over r, c, a, b of (-1)^|r| A[r, c, a] B[c, r, b] Res_j(x^a x^b)
//! ```
//!
//! A[r, c, a] is the coefficient of x^a in the row r and the column c, and |r| is the parity of the
//! row. A and B are sums of products themselves, and few of their terms have a partner with a
//! nonzero residue. So of each pair of bidegrees only the cheaper product is multiplied out, and it
//! tells which terms of the other are needed. Words are defined up to rotation.

use std::collections::BTreeSet;
use std::sync::Arc;

use dashmap::DashMap;
use rustc_hash::FxBuildHasher;

use super::residues::HigherResidues;
use crate::algebra::{Accumulator, Combination, Number, Term, Word};
use crate::control::Control;
use crate::deformation::error::Result;
use crate::deformation::massey::coefficient::{Coefficient, multiply_into};
use crate::deformation::massey::multiplication::{Factors, sum_of_products, work_of_products};
use crate::deformation::massey::sparse_matrix::SparseMatrix;
use crate::deformation::system::structure::System;
use crate::deformation::weff::series::bidegree::Bidegree;
use crate::deformation::weff::series::matrix_series::ByBidegree;
use crate::sorting::Sorting;

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Left,
    Right,
}

/// The component of A or of B in one bidegree, as a sum of products that is not yet multiplied out.
struct LazyProduct<'a, W> {
    work: u64,
    side: Side,
    bidegree: Bidegree,
    factors: &'a [Factors<'a, W>],
}

impl<W: Word> LazyProduct<'_, W> {
    fn multiplied(
        &self,
        system: &System,
        wanted: impl Fn(Term) -> Result<bool> + Sync,
        control: &Control,
    ) -> Result<SparseMatrix<W>> {
        let no_twist = |_, _| false;
        sum_of_products(self.factors, system.packing(), no_twist, wanted, control)
    }
}

/// Res_j str(A B), for the pairs of bidegrees that fit a bound. `left` is A and `right` is B.
pub fn residue_of_supertrace<W: Word>(
    residues: &HigherResidues<'_, W>,
    [left, right]: [ByBidegree<'_, W>; 2],
    j: usize,
    bound: Bidegree,
    control: &Control,
) -> Result<Coefficient<W>> {
    let mut products = Vec::new();
    for (side, bidegrees) in [(Side::Left, &left), (Side::Right, &right)] {
        for (&bidegree, factors) in bidegrees {
            let work = work_of_products(factors);
            products.push(LazyProduct {
                work,
                side,
                bidegree,
                factors,
            });
        }
    }
    products.order_by_key(|product| product.work);

    let mut multiplied: Vec<Option<SparseMatrix<W>>> = vec![None; products.len()];
    let mut sum = Accumulator::default();
    for (index, product) in products.iter().enumerate() {
        // Each component is paired with the cheaper ones of the other side, so every pair occurs
        // once. Those are multiplied out at their first use, and kept.
        let mut duals = Vec::new();
        for (cheaper, component) in products[..index].iter().zip(&mut multiplied) {
            // A homogeneous result has exactly the weight of the bound, and only bulk terms can
            // make up for what the two factors lack.
            let bulk_bound = bound - product.bidegree - cheaper.bidegree;
            let can_reach_weight = bulk_bound.weight == 0 || !residues.is_homogeneous;
            if cheaper.side == product.side
                || !Bidegree::default().is_within(bulk_bound)
                || !can_reach_weight
            {
                continue;
            }
            let component = match component {
                Some(component) => component,
                None => {
                    component.insert(cheaper.multiplied(residues.system, |_| Ok(true), control)?)
                }
            };
            if !component.is_zero() {
                duals.push(Dual::new(component, residues, j, bulk_bound));
            }
        }
        if !duals.is_empty() {
            add_pairings(&mut sum, product, &duals, residues.system, control)?;
        }
    }
    Ok(sum.take())
}

/// Adds the values of some functionals on a product. Only its terms with a partner are computed.
fn add_pairings<W: Word>(
    sum: &mut Accumulator<W>,
    product: &LazyProduct<'_, W>,
    duals: &[Dual<'_, W>],
    system: &System,
    control: &Control,
) -> Result<()> {
    let has_partner = |term| {
        let mut found = false;
        for dual in duals {
            dual.visit(term, control, |_, _| {
                found = true;
                Ok(())
            })?;
        }
        Ok(found)
    };
    let mut partner = Accumulator::default();
    for (term, coefficient) in product.multiplied(system, has_partner, control)?.terms() {
        for dual in duals {
            dual.visit(*term, control, |residue, other| {
                multiply_into(&mut partner, residue, other, &Number::ONE, control)
            })?;
        }
        // The sign of the supertrace is that of the row of A.
        let row = match product.side {
            Side::Left => term.row(),
            Side::Right => term.column(),
        };
        let sign = system.row_parity(row).sign();
        multiply_into(sum, coefficient, &partner.take(), &sign, control)?;
    }
    Ok(())
}

/// For one x^a, the monomials x^b with a nonzero Res_j(x^a x^b), and those residues.
type Partners<W> = Vec<(Term, Arc<Combination<W>>)>;

/// A matrix B as the linear functional that takes A to Res_j tr(A B).
struct Dual<'a, W> {
    component: &'a SparseMatrix<W>,
    residues: &'a HigherResidues<'a, W>,
    j: usize,
    /// What is left of the bound for bulk terms.
    bulk_bound: Bidegree,
    /// The distinct monomials x^b in B.
    monomials: Vec<Term>,
    partners: DashMap<Term, Partners<W>, FxBuildHasher>,
}

impl<'a, W: Word> Dual<'a, W> {
    fn new(
        component: &'a SparseMatrix<W>,
        residues: &'a HigherResidues<'a, W>,
        j: usize,
        bulk_bound: Bidegree,
    ) -> Self {
        let monomials = component.terms().iter().map(|(term, _)| term.at(0, 0));
        let distinct: BTreeSet<Term> = monomials.collect();
        Dual {
            component,
            residues,
            j,
            bulk_bound,
            monomials: distinct.into_iter().collect(),
            partners: DashMap::with_hasher_and_shard_amount(FxBuildHasher, 4),
        }
    }

    fn find_partners(&self, monomial: Term, control: &Control) -> Result<Partners<W>> {
        let mut partners = Vec::new();
        for &other in &self.monomials {
            let product = self.residues.system.packing().times(monomial, other)?;
            let residue = self
                .residues
                .of(product, self.j, self.bulk_bound, control)?;
            if !residue.is_zero() {
                partners.push((other, residue));
            }
        }
        Ok(partners)
    }

    /// For the term (r, c, a) of A, calls `visit` with Res_j(x^a x^b) and B[c, r, b] for each b
    /// where neither vanishes.
    fn visit(
        &self,
        term: Term,
        control: &Control,
        mut visit: impl FnMut(&[(W, Number)], &[(W, Number)]) -> Result<()>,
    ) -> Result<()> {
        let monomial = term.at(0, 0);
        let partners = match self.partners.get(&monomial) {
            Some(known) => known,
            None => {
                let found = self.find_partners(monomial, control)?;
                self.partners.entry(monomial).or_insert(found).downgrade()
            }
        };
        let terms = self.component.terms();
        for (other, residue) in partners.iter() {
            let transposed = other.at(term.column(), term.row());
            if let Ok(index) = terms.binary_search_by_key(&transposed, |(term, _)| *term) {
                visit(residue, &terms[index].1)?;
            }
        }
        Ok(())
    }
}
