//! The open strings between two branes: the cohomology of D, with a homotopy onto it. `sector.rs` chooses the method.

pub mod by_change_of_basis;
pub mod by_degrees;
pub mod by_groebner_bases;
pub mod cache;
pub mod graded_dimensions;
pub mod graph;
pub mod order_rule;
pub mod sector;
pub mod state;
pub mod strand;
