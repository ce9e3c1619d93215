//! A system of branes: what is asked for, and the basis of open strings that follows.

pub mod basis;
pub mod construction;
pub mod listing;
pub mod local;
pub mod naming;
pub mod positive;
pub mod specification;
pub mod structure;
pub mod weights;
