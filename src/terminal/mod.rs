//! The front end in a terminal: the command line, the REPL and all printing. The feature `cli` builds it.

mod cli;
mod console;
mod printer;
mod repl;

pub use cli::{main, run_command_line};
