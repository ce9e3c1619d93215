//! The canonical dW_eff, from the Chern-Simons form and the higher residues of the Jacobi ring.

pub mod differential;
pub mod integer_matrices;
pub mod integrand;
pub mod residues;
pub mod supertrace;
