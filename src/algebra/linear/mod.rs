//! Linear combinations, and exact linear algebra on them.

pub mod combination;
pub mod dependence;
pub mod dixon;
pub mod echelon;
pub mod gauss;
pub mod lattice;
