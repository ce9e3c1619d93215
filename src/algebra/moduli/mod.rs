//! Rational functions in moduli, and algebraic functions of them.

pub mod division;
pub mod quotient;
pub mod specialization;
