//! Modular methods: a problem is solved in finite rings, and its answer is recovered from those
//! images.

pub mod ansatz;
pub mod driver;
pub mod function_fields;
pub mod kernel;
pub mod random_check;
pub mod rank;
pub mod rational_functions;
pub mod reduction;
pub mod relations;
pub mod samples;
pub mod straight_line;
