//! The closed formula for a truncated series in which each word has a large matrix.
//!
//! Layers keep the words of each term together, which suits many words with a few terms each. Here
//! the terms of each word stay together, as a sheet of machine integers times one exact number. If
//! an integer or an exponent outgrows its word, nothing is used and the layers do the work.

pub mod cuts;
pub mod keys;
pub mod late_residues;
pub mod stack;
pub mod sums;
pub mod trace;
pub mod units;
