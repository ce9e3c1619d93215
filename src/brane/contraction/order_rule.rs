//! The rule that picks the monomial order of a sector.
//!
//! The order fixes the basis of states and the homotopy, and so every coefficient that a script can
//! assert. Reduced Groebner bases are unique, so any algorithm may compute them once the order is
//! known, but this rule must not change.
//!
//! Position first gives the paper's gauge, and is the fastest for sparse matrices. For dense ones
//! it is an elimination order whose bases explode. So it is taken exactly if, for both parities,
//! Buchberger's algorithm as `groebner.rs` runs it stays within `allowance`. A step of reduction by
//! an element with t terms and a factor of b bits costs t (1 + b/8). A computation modulo several
//! primes must decide once, over the rationals, and hand the order to each prime.

use super::graph::Graphs;
use crate::algebra::ModuleBasis;
use crate::brane::error::Result;
use crate::brane::grading::Brane;
use crate::control::Control;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MonomialOrder {
    PositionFirst,
    DegreeFirst,
}

/// 2,000 for each entry of a state, and small states count as 32 entries.
pub fn work_budget(left: &Brane, right: &Brane) -> u64 {
    2_000 * (left.size() * right.size()).max(32) as u64
}

/// The bases of both graphs, if the order that is given, or else the rule, puts position first.
pub fn bases_by_position(
    left: &Brane,
    right: &Brane,
    given: Option<MonomialOrder>,
    control: &Control,
) -> Result<Option<[ModuleBasis; 2]>> {
    let graphs = Graphs::new(left, right);
    match given {
        None => graphs.by_position(work_budget(left, right), control),
        Some(MonomialOrder::PositionFirst) => graphs.by_position(u64::MAX, control),
        Some(MonomialOrder::DegreeFirst) => Ok(None),
    }
}
