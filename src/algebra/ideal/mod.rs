//! Groebner bases of ideals and modules, and the dimensions, degrees and resolutions that they
//! give.
//!
//! `f4` computes complete bases of ideals in a global order. `buchberger` serves modules, local
//! orders and truncations.

pub mod buchberger;
pub mod f4;
pub mod geometry;
pub mod hilbert;
pub mod integer_rows;
pub mod module;
pub mod monomial_table;
pub mod resolution;
pub mod rows;
pub mod staircase;
pub mod standard_basis;
pub mod subquotient;
pub mod triangular;
