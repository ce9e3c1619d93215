//! The public interface: run a script, get typed results.

mod bounds;
mod diagnostics;
pub mod embedding;
mod output;
mod session;
#[cfg(test)]
mod tests;
mod tree;

pub use bounds::{Cancellation, Limits};
pub use diagnostics::{Error, Warning};
pub use output::{Output, Polynomial, Rational, State, Term};
pub use session::{Event, Session};
