//! The equations of a superpotential or a brane, from the Gauss-Manin connection.

pub mod cohomology;
pub mod counterterm;
pub mod derivation;
pub mod forms;
pub mod generators;
pub mod macaulay;
pub mod variation;
