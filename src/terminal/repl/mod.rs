//! The interactive session.

mod commands;
mod editor;
mod session;

pub use session::run;
