//! The indecomposable summands of a brane.

pub mod decomposition;
pub mod idempotents;
pub mod singular_elements;
pub mod summands;
