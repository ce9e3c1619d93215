//! Polynomials in numbered variables over any ring, for common divisors and factors.

pub mod bivariate;
pub mod products;
pub mod sparse;
pub mod zippel;
