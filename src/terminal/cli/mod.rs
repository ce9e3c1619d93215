//! The command line.

mod arguments;
mod dispatch;

pub use dispatch::{main, run_command_line};
