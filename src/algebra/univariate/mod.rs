//! Polynomials in one variable over any ring.

pub mod arithmetic;
pub mod euclid;
pub mod interpolation;
pub mod quotient;
pub mod roots;
