//! Source code for other computer algebra systems.
//!
//! Each system has one file that implements `Dialect`, and one line in `format::EXTENSIONS`.
//! `export` writes a result through that trait, and names no system.

pub mod dialect;
pub mod export;
mod identifiers;
pub mod macaulay2;
pub mod mathematica;
mod ring;
pub mod singular;
pub mod sympy;
