//! How polynomials and numbers are spelled.

pub mod plain;
pub mod sums;
