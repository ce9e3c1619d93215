//! Linear differential equations in one modulus or several, wherever they came from.

pub mod coordinates;
pub mod equation;
pub mod family;
pub mod left_ideal;
pub mod operator;
pub mod picard_fuchs;
pub mod singular_points;
