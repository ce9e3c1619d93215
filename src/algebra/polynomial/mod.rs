//! Monomials, polynomials and matrices of them.

pub mod constant_matrices;
pub mod matrix;
pub mod monomial;
pub mod path;
pub mod sparse;
pub mod term;
pub mod varying_moduli;
pub mod weights;
