//! What a session knows: its names, its models and its finished computations.

pub mod branes;
pub mod draft;
pub mod ground;
pub mod lookup;
pub mod marks;
pub mod models;
pub mod namesakes;
pub mod roots;
pub mod scope;
pub mod solutions;
pub mod state;
pub mod systems;
