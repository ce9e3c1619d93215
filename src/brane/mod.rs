//! Landau-Ginzburg models, their D-branes and the open strings between them.
//!
//! Q = [[0, E], [J, 0]] squares to W. A state of the sector (A, B) has A's rows and B's columns,
//! and D S = Q_A S - (-1)^|S| S Q_B. W has R-charge 2 and Q has 1.

mod annihilator;
mod census;
mod charges;
mod constructions;
mod correlator;
pub mod decomposition;
mod defects;
mod dense;
mod equivariance;
mod error;
mod factorization;
mod geometry;
mod grading;
mod graph;
mod homotopies;
mod order_rule;
mod reduction;
mod regrading;
mod sector;
mod sectors;
mod splitting;
mod state;
mod strand;
#[cfg(test)]
pub mod tests;
mod transport;
mod unmixing;

pub use charges::{
    RootOfUnity, Twist, boundary_bulk, chern_pairing, grading_twist, order_of_twists, twists,
};
pub use correlator::Correlator;
pub use decomposition::Decomposition;
pub use defects::dimensions::quantum_dimensions;
pub use defects::fusion::{fuse, inner_variables};
pub use error::{Error, Result};
pub use factorization::{Factorization, Parity, expect_shape};
pub use grading::Brane;
pub use homotopies::Homotopies;
pub use regrading::in_homogeneous_basis;
pub use sector::Sector;
pub use sectors::{Pair, Sectors};
pub use splitting::summands::summands;
pub use state::{Contraction, packed_differential};
