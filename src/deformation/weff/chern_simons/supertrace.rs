//! The higher residue of the supertrace of a product:
//!
//! ```text
//! Res_j str(A B) = sum over r, c, a, b of (-1)^|r| A[r, c, a] B[c, r, b] Res_j(x^a x^b)
//! ```
//!
//! A and B are sums of products themselves, and few of their terms have a partner with a nonzero
//! residue. So of each pair of levels only the cheaper product is multiplied out, and it tells
//! which terms of the other are needed. Words are defined up to rotation.

use std::collections::BTreeSet;
use std::sync::Arc;

use dashmap::DashMap;
use rustc_hash::FxBuildHasher;

use super::residues::HigherResidues;
use crate::algebra::{Accumulator, Combination, Number, Term, Word};
use crate::control::Control;
use crate::deformation::error::Result;
use crate::deformation::massey::coefficient::{Coefficient, multiply_into};
use crate::deformation::massey::layer::Layer;
use crate::deformation::massey::multiplication::{Factors, sum_of_products, work_of_products};
use crate::deformation::system::structure::System;
use crate::deformation::weff::series::level::Level;
use crate::deformation::weff::series::matrix_series::ByLevel;

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Left,
    Right,
}

/// One level of A or of B, not yet multiplied out.
struct Half<'a, W> {
    work: u64,
    side: Side,
    level: Level,
    factors: &'a [Factors<'a, W>],
}

impl<W: Word> Half<'_, W> {
    fn multiplied(
        &self,
        system: &System,
        wanted: impl Fn(Term) -> Result<bool> + Sync,
        control: &Control,
    ) -> Result<Layer<W>> {
        let no_twist = |_, _| false;
        sum_of_products(self.factors, system.packing(), no_twist, wanted, control)
    }
}

/// Res_j str(A B), for the pairs of levels that fit a bound.
pub fn residue_of_supertrace<W: Word>(
    residues: &HigherResidues<'_, W>,
    [left, right]: [ByLevel<'_, W>; 2],
    j: usize,
    bound: Level,
    control: &Control,
) -> Result<Coefficient<W>> {
    let mut halves = Vec::new();
    for (side, levels) in [(Side::Left, &left), (Side::Right, &right)] {
        for (&level, factors) in levels {
            let work = work_of_products(factors);
            halves.push(Half {
                work,
                side,
                level,
                factors,
            });
        }
    }
    halves.sort_by_key(|half| half.work);

    let mut multiplied: Vec<Option<Layer<W>>> = vec![None; halves.len()];
    let mut sum = Accumulator::default();
    for (index, half) in halves.iter().enumerate() {
        let mut duals = Vec::new();
        for (cheaper, layer) in halves[..index].iter().zip(&mut multiplied) {
            // A homogeneous result has exactly the weight of the bound, and only bulk terms can
            // fill the room that is left.
            let room = bound - half.level - cheaper.level;
            let can_fill_room = room.weight == 0 || !residues.is_homogeneous;
            if cheaper.side == half.side || !Level::default().fits(room) || !can_fill_room {
                continue;
            }
            let layer = match layer {
                Some(layer) => layer,
                None => layer.insert(cheaper.multiplied(residues.system, |_| Ok(true), control)?),
            };
            if !layer.is_zero() {
                duals.push(Dual::new(layer, residues, j, room));
            }
        }
        if !duals.is_empty() {
            add_pairings(&mut sum, half, &duals, residues.system, control)?;
        }
    }
    Ok(sum.take())
}

/// Adds the pairings of one half with some duals. Only its terms with a partner are computed.
fn add_pairings<W: Word>(
    sum: &mut Accumulator<W>,
    half: &Half<'_, W>,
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
    for (term, coefficient) in half.multiplied(system, has_partner, control)?.pieces() {
        for dual in duals {
            dual.visit(*term, control, |residue, other| {
                multiply_into(&mut partner, residue, other, &Number::ONE, control)
            })?;
        }
        // The sign of the supertrace is that of the row of A.
        let row = match half.side {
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

/// A layer B as the linear functional that takes A to Res_j tr(A B).
struct Dual<'a, W> {
    layer: &'a Layer<W>,
    residues: &'a HigherResidues<'a, W>,
    j: usize,
    /// What is left of the bound for bulk terms.
    room: Level,
    /// The distinct x^b of the layer.
    monomials: Vec<Term>,
    partners: DashMap<Term, Partners<W>, FxBuildHasher>,
}

impl<'a, W: Word> Dual<'a, W> {
    fn new(
        layer: &'a Layer<W>,
        residues: &'a HigherResidues<'a, W>,
        j: usize,
        room: Level,
    ) -> Self {
        let monomials = layer.pieces().iter().map(|(term, _)| term.at(0, 0));
        let distinct: BTreeSet<Term> = monomials.collect();
        Dual {
            layer,
            residues,
            j,
            room,
            monomials: distinct.into_iter().collect(),
            partners: DashMap::with_hasher_and_shard_amount(FxBuildHasher, 4),
        }
    }

    fn find_partners(&self, monomial: Term, control: &Control) -> Result<Partners<W>> {
        let mut partners = Vec::new();
        for &other in &self.monomials {
            let product = self.residues.system.packing().times(monomial, other)?;
            let residue = self.residues.of(product, self.j, self.room, control)?;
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
        let pieces = self.layer.pieces();
        for (other, residue) in partners.iter() {
            let transposed = other.at(term.column(), term.row());
            if let Ok(index) = pieces.binary_search_by_key(&transposed, |(term, _)| *term) {
                visit(residue, &pieces[index].1)?;
            }
        }
        Ok(())
    }
}
