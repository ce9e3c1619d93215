//! The complex values of algebraic numbers, with proven bounds on their errors.

pub mod aberth;
pub mod approximate;
pub mod decimals;
pub mod digits;
pub mod embedding;
pub mod functions;
pub mod neighbourhood;
pub mod ranking;
pub mod roots;
pub mod ties;
