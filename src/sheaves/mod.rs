//! Branes as complexes of sheaves on the Calabi-Yau hypersurface X = {W = 0}.
//!
//! This is Orlov's equivalence (math/0503632), computed as Herbst, Hori and Page describe it
//! (arXiv:0803.2045). A brane of the gauged linear sigma model is a factorization of p W whose rows are
//! line bundles. Setting p = 1 gives a brane at the Gepner point, and setting p = 0 a complex of sheaves.
//! The two are the same brane if all the line bundles lie in one window of d consecutive degrees.

mod charge;
mod cohomology;
mod error;
mod grade_restriction;
mod hypersurface;
mod linear_model;
mod transport;

pub use charge::{BraneFactor, LargeVolumeCharge};
pub use cohomology::{CohomologySheaves, Degrees};
pub use error::Error;
pub use hypersurface::{Hypersurface, Window};
pub use transport::SpecialPoint;
