//! Independent checks of a result.

pub mod checks;
pub mod claims;
pub mod global_generation;
pub mod ideal_square;
