//! Residue formulas on open strings: the Kapustin-Li correlator and the boundary-bulk map.

pub mod annihilator;
pub mod boundary_bulk;
pub mod correlator;
pub mod homotopies;
