//! The values of the language, and the operators on them.

pub mod approximations;
pub mod arithmetic;
pub mod comparison;
pub mod contents;
mod forcing;
pub mod lazy;
pub mod marks;
pub mod operand;
pub mod parts;
pub mod value;
