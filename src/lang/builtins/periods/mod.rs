//! Picard-Fuchs equations, and the series that solve them.

pub mod disks;
pub mod equations;
pub mod series;
