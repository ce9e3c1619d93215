//! Rings as values that are passed to an algorithm, so that it is written once for all of them.

pub mod axioms;
pub mod integers;
pub mod kronecker;
pub mod long_integers;
pub mod prime;
pub mod prime_field;
