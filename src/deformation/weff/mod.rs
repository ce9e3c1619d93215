//! The effective superpotential, for commuting parameters and for paths.

pub mod chern_simons;
pub mod formula;
pub mod gradient;
pub mod homotopy_formula;
pub mod integration;
pub mod methods;
pub mod normal_form;
pub mod pairing;
pub mod primitive;
pub mod quiver;
pub mod reduced;
pub mod result;
pub mod series;
pub mod termination;
