//! What surrounds a run in a terminal: the watch on its limits, and the printing.

mod console;
mod memory;
mod printer;
mod watch;

pub use console::Console;
pub use memory::limit as memory_limit;
pub use printer::{OutputFormat, Printer, has_colour};
pub use watch::{Budget, Observer, Tick, watched};
