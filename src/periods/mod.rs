//! Periods of a family, domain wall tensions, and the spheres and disks that they count.

mod cohomology;
mod counterterm;
mod disks;
mod equation;
mod error;
mod forms;
mod frobenius;
mod macaulay;
mod operator;
mod variation;

pub use disks::{CoverRule, Tension};
pub use equation::{Family, PicardFuchs};
pub use error::Error;
pub use frobenius::{has_integral_period, mirror_map, sphere_invariants};
pub use operator::{FactoredTerm, SingularPoint};
