//! Coefficients: the fields that they live in, and their arithmetic.

pub mod ball;
pub mod coefficient;
pub mod euclid;
pub mod extension;
pub mod flattening;
pub mod fraction;
pub mod ground;
pub mod levels;
pub mod lifting;
pub mod long_sum;
pub mod numbers;
pub mod rational;
pub mod series;
pub mod size;
