//! Keeps a run within its limits on time and memory.

pub mod memory;
mod watch;

pub use memory::limit as memory_limit;
pub use watch::{Budget, Observer, Tick, watched};
