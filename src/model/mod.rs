//! A Landau-Ginzburg model without branes: W, its weights, its symmetries and its residues.

mod charge;
mod classes;
mod elements;
mod error;
mod flat;
mod higher_pairing;
mod jacobi;
mod orbifold;
mod regular_sequence;
mod standard_residues;
mod superpotential;
mod tameness;

pub use charge::{Charge, Weight};
pub use classes::{ExponentClass, ExponentClasses};
pub use elements::{GroupElement, Phase};
pub use error::Error;
pub use flat::flat_deformation;
pub use jacobi::{JacobiRing, Scaling, divided_differences};
pub use orbifold::{Character, Orbifold};
pub use regular_sequence::{Poles, RegularSequence, has_regular_top_forms};
pub use standard_residues::{StandardResidues, Transported};
pub use superpotential::{Superpotential, Weights};
