//! The solutions at a point of maximal unipotent monodromy, and the curves that they count.

pub mod congruences;
pub mod covers;
pub mod frobenius;
pub mod implicit;
pub mod indicial;
pub mod mirror;
pub mod recurrence;
pub mod right_sides;
pub mod spheres;
pub mod tension;
pub mod yukawa;
