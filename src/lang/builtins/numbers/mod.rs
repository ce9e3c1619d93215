//! Functions that give approximate numbers and pictures.

pub mod approximations;
pub mod plots;
pub mod solutions;
