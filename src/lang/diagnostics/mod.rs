//! Errors and warnings, and the words for them.

pub mod cause;
pub mod code;
pub mod continuation;
pub mod diagnostic;
pub mod explanation;
pub mod periods;
pub mod sheaves;
pub mod suggestion;
pub mod wording;
