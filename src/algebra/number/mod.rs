//! Coefficients: the fields that they live in, and their arithmetic.

pub mod ball;
pub mod chinese_remainders;
pub mod coefficient;
pub mod extension;
pub mod flattening;
pub mod floating;
pub mod fraction;
pub mod ground;
pub mod lazy_sum;
pub mod lehmer;
pub mod levels;
pub mod numbers;
pub mod rational;
pub mod size;
