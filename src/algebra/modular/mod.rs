//! Work over the constants by way of finite rings.

pub mod driver;
pub mod function_fields;
pub mod kernel;
pub mod random_check;
pub mod rational_functions;
pub mod reduction;
pub mod relations;
pub mod samples;
pub mod straight_line;
