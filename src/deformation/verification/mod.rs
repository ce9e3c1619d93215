//! Independent checks of a result.

pub mod checks;
pub mod claims;
pub mod reach;
pub mod square;
