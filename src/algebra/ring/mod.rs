//! Rings as values that are passed, so that one routine serves them all.

pub mod axioms;
pub mod integers;
pub mod kronecker;
pub mod long_integers;
pub mod prime;
pub mod prime_field;
