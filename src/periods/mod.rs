//! Periods of a family, domain wall tensions, and the spheres and disks that they count.

mod equations;
mod error;
mod exponents;
mod families;
mod normalization;
mod series;

pub use equations::coordinates::{Coordinates, transcendental_moduli};
pub use equations::equation::{Equation, ThetaPolynomial};
pub use equations::family::Family;
pub use equations::operator::FactoredTerm;
pub use equations::picard_fuchs::{Normalization, PicardFuchs};
pub use equations::singular_points::{SingularPoint, by_derivatives, sorted_factors};
pub use error::Error;
pub use exponents::Exponents;
pub use normalization::point::{normalized, root_of_coordinate};
pub use series::congruences::Congruences;
pub use series::covers::CoverRule;
pub use series::frobenius::Frobenius;
pub use series::mirror::{has_integral_period, is_integer, mirror_map};
pub use series::spheres::sphere_invariants;
pub use series::tension::Tension;
pub use series::yukawa::yukawa_couplings;
