//! The noncommutative potential of the quiver, and W_eff for copies of branes as its trace.

pub mod copies;
pub mod potential;
