//! Runs a syntax tree.

pub mod bulk;
pub mod calls;
pub mod clauses;
pub mod constants;
pub mod declarations;
pub mod evaluation;
pub mod export;
pub mod foreign_syntax;
pub mod inputs;
mod liveness;
pub mod statements;
