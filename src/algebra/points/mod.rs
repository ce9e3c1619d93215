//! The solutions of an ideal of dimension zero.

pub mod conjugates;
pub mod quotient_ring;
pub mod solutions;
pub mod wiedemann;
