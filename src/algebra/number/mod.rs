//! Coefficients: the fields that they live in, and their arithmetic.

pub mod ball;
pub mod coefficient;
pub mod euclid;
pub mod extension;
pub mod field;
pub mod fraction;
pub mod ground;
pub mod levels;
pub mod lifting;
pub mod long_sum;
pub mod prime;
pub mod rational;
pub mod series;
pub mod size;
pub mod univariate;
