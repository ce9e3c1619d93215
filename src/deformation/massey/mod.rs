//! The Massey recursion, and the F-terms, corrections and products that are read from it.

pub mod blocks;
pub mod coefficient;
pub mod deformed;
pub mod fterms;
pub mod looking_ahead;
pub mod multiplication;
pub mod obstructions;
pub mod products;
pub mod progress;
pub mod recursion;
pub mod reduced;
pub mod sparse_matrix;
pub mod table;
pub mod weight_deficit;
