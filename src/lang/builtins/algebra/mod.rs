//! Functions of polynomials and ideals.

pub mod equivalence;
pub mod factors;
pub mod ideals;
pub mod polynomials;
pub mod substitution;
