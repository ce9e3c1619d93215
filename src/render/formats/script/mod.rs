//! A value as a script of our own language, which binds it to a name and prints it.

mod expressions;
mod file;

pub use file::source;
