//! Groebner bases of ideals and modules, and what they tell.

pub mod buchberger;
pub mod exponents;
pub mod f4;
pub mod geometry;
pub mod hilbert;
pub mod integer_rows;
pub mod module;
pub mod resolution;
pub mod rows;
pub mod staircase;
pub mod standard_basis;
pub mod triangular;
