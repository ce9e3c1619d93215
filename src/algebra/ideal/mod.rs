//! Groebner bases of ideals and modules, and what they tell.

pub mod batches;
pub mod exponents;
pub mod geometry;
pub mod groebner;
pub mod hilbert;
pub mod module;
pub mod ranking;
pub mod resolution;
pub mod rows;
pub mod staircase;
pub mod triangular;
pub mod whole_rows;
