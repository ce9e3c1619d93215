//! The values of periods, tensions and central charges anywhere in a moduli space of one dimension.
//!
//! A solution of a differential equation is carried along a path by Taylor series, in ball arithmetic and
//! with a proved bound on each tail. Both ends of a path may be regular singular points, where Frobenius'
//! series take over. The plan is that of Mezzarobba, arXiv:1607.01967, with a simpler bound.

mod accuracy;
mod central_charge;
mod connection;
mod contour;
mod error;
mod float_grid;
mod local_basis;
mod matrices;
mod monodromy;
mod operator;
mod place;
mod recurrence;
mod route;
mod taylor;
mod tension;
mod walls;

pub use central_charge::KaehlerModuliSpace;
pub use error::Error;
pub use monodromy::{ChernNumbers, Location, PathToPoint, paths_to_singular_points};
pub use operator::DifferentialOperator;
pub use place::Place;
pub use tension::InhomogeneousEquation;
pub use walls::{Frame, WallPicture};
