//! Finite fields beyond the prime fields, and factors in one variable over all of them.

pub mod cantor_zassenhaus;
pub mod tower;
pub mod zech;
