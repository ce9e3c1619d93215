//! Greatest common divisors of polynomials, over every tower.

pub mod brown;
pub mod multivariate;
pub mod resultant;
pub mod univariate;
