//! The differential equation of a linear form on a module with a connection, through primes.

pub mod annihilator;
pub mod presentation;
