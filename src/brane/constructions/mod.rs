//! New factorizations from old ones, from modules and from group actions.

pub mod equivariance;
pub mod from_modules;
pub mod minimal;
pub mod operations;
pub mod sparse_basis;
