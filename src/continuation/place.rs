//! The exact points of the z-sphere.

use crate::algebra::Number;

#[derive(Clone, Debug, PartialEq)]
pub enum Place {
    Finite(Number),
    Infinity,
}

impl Place {
    pub const ORIGIN: Place = Place::Finite(Number::ZERO);
}
