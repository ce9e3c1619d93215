//! The commands on systems and families, and the functions of their results.

pub mod commands;
pub mod solutions;
pub mod special_systems;
pub mod vacua;
