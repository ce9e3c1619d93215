//! What is shown of a result, before a format is chosen.

pub mod coefficients;
pub mod definitions;
pub mod document;
pub mod figure;
pub mod item;
pub mod layouts;
pub mod mark;
pub mod namesakes;
pub mod notation;
pub mod phrases;
pub mod quiver;
