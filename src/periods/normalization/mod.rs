//! The coordinate and the volume in which an equation in one modulus counts curves.

pub mod dominance;
pub mod point;
pub mod scale;
