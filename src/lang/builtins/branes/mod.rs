//! Functions that build branes, and that give their states and charges.

pub mod charges;
pub mod constructions;
pub mod defects;
pub mod geometry;
pub mod sheaves;
pub mod states;
