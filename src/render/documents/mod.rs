//! What is shown of a result, before a format is chosen.

pub mod coefficients;
pub mod definitions;
pub mod document;
pub mod endomorphisms;
pub mod item;
pub mod layout;
pub mod mark;
pub mod namesakes;
pub mod notation;
pub mod periods;
pub mod phrases;
pub mod plain;
pub mod products;
pub mod quiver;
pub mod reports;
pub mod spectrum;
pub mod support;
pub mod vacua;
pub mod verification;
