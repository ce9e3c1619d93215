//! One layout for each kind of result, as a `Document`.

pub mod endomorphisms;
pub mod figures;
pub mod periods;
pub mod products;
pub mod sheaves;
pub mod spectrum;
pub mod support;
pub mod systems;
pub mod vacua;
pub mod values;
pub mod verification;
