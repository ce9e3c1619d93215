//! Functions of lists, matrices and numbers, and helpers that apply a function to any value.

pub mod foreign_parameters;
pub mod lists;
pub mod mapping;
pub mod matrices;
pub mod moduli;
