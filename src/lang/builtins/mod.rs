//! The built-in functions and commands, by topic.

pub mod algebra;
pub mod branes;
pub mod numbers;
pub mod periods;
pub mod record;
pub mod systems;
pub mod table;
pub mod values;
