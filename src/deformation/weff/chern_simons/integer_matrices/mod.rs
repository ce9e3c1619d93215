//! The closed formula for a truncated series in which each word has a large matrix.
//!
//! Layers keep the words of each term together, which suits many words with a few terms each. Here
//! the terms of each word stay together, as a sheet of machine integers times one exact number. If
//! an integer or an exponent outgrows its word, nothing is used and the layers do the work.

pub mod deferred_residues;
pub mod field_monomials;
pub mod keys;
pub mod matrices;
pub mod splitting;
pub mod tables;
pub mod trace;
