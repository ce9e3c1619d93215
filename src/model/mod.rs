//! A Landau-Ginzburg model without branes: W, its weights, its symmetries and its residues.

mod charge;
mod error;
mod exponent_classes;
mod flat_coordinates;
mod group_elements;
mod higher_pairing;
mod jacobi;
mod orbifold;
mod regular_sequence;
mod standard_residues;
mod superpotential;
mod tameness;

pub use charge::{Charge, Weight};
pub use error::Error;
pub use exponent_classes::{ExponentClass, ExponentClasses};
pub use flat_coordinates::flat_deformation;
pub use group_elements::{GroupElement, Phase};
pub use jacobi::{JacobiRing, Scaling, divided_differences};
pub use orbifold::{Character, Orbifold};
pub use regular_sequence::{Poles, RegularSequence, has_regular_top_forms};
pub use standard_residues::{StandardResidues, Transported};
pub use superpotential::{Superpotential, Weights};
