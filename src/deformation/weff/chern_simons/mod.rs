//! The canonical dW_eff, from the Chern-Simons form and the higher residues of the Jacobi ring.

pub mod differential;
pub mod integrand;
pub mod residues;
pub mod sheets;
pub mod supertrace;
