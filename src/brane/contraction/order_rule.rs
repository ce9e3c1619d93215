//! The rule that picks the monomial order of a sector.
//!
//! The order fixes the basis of states and the homotopy, and so every coefficient that a script can
//! assert. Reduced Groebner bases are unique, so any algorithm may compute them once the order is
//! known, but this rule must not change.
//!
//! Position first gives the gauge of Knapp's paper (arXiv:0907.5336), and is the fastest for sparse
//! matrices. For dense ones it is an elimination order whose bases explode. So it is taken exactly
//! if, for each parity, the cost of Buchberger's algorithm stays strictly below `work_budget`. The
//! costs of all pairs of connected blocks add up.
//!
//! The cost is what `reduce` in `algebra/ideal/buchberger.rs` counts while it reduces the
//! generators and the S-polynomials. A step cancels a term with a nonzero coefficient c by the
//! shortest basis element whose leading term divides it. The step costs
//!
//! ```text
//! t (1 + floor(b/8) + floor(m/4)),
//! ```
//!
//! where t is the number of terms of that element, with its leading term and its preimage. b is
//! `c.bits()`, the length of the longest numerator or denominator inside c, which is 1 for a
//! residue. m is `c.terms()`, the number of its terms in the moduli, which is 1 without moduli.
//! Forming an S-polynomial and reducing the tails of the finished basis cost nothing.
//!
//! A computation modulo several primes must decide once, over the rationals, and hand the order to
//! each prime.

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

/// The cost at which position first is given up: 2,000 for each entry of a state, where small
/// states count as 32 entries. It grows with the entries because the graph has one generator for
/// each. The two numbers are a convention that fixes the gauge, so they must not change.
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
