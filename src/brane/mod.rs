//! Landau-Ginzburg models, their D-branes and the open strings between them.
//!
//! Q = [[0, E], [J, 0]] squares to W. A state of the sector (A, B) has A's rows and B's columns,
//! and D S = Q_A S - (-1)^|S| S Q_B. W has R-charge 2 and Q has 1.

mod constructions;
mod contraction;
mod defects;
mod error;
mod factorization;
mod grading;
mod homogeneous_basis;
mod images;
mod pairings;
mod splitting;
#[cfg(test)]
pub mod tests;

pub use constructions::from_modules::generator_degrees;
pub use contraction::cache::{Pair, Sectors};
pub use contraction::sector::Sector;
pub use contraction::state::{Contraction, packed_differential};
pub use defects::dimensions::quantum_dimensions;
pub use defects::fusion::{fuse, inner_variables};
pub use error::{Error, Result};
pub use factorization::{Equivariance, Factorization, Parity, expect_shape, propagate};
pub use grading::Brane;
pub use homogeneous_basis::in_homogeneous_basis;
pub use images::count_images;
pub use pairings::boundary_bulk::{
    RootOfUnity, Twist, boundary_bulk, chern_pairing, grading_twist, order_of_twists, twists,
};
pub use pairings::correlator::Correlator;
pub use pairings::homotopies::Homotopies;
pub use splitting::decomposition::{self, Decomposition};
pub use splitting::summands::summands;
