//! Deformations of a system of branes: the Massey recursion and everything that is read from it.
//!
//! Q is the matrix of all branes together, with Q^2 = W. The fermions are the odd open strings, and
//! the bosons the even ones. Q_def is Q, plus each fermion times its parameter, plus corrections of
//! higher order. `bulk` is the deformation of W. The F-terms f_k, one for each boson Phi_k, are the
//! obstructions to Q_def^2 = W + bulk, and I is their ideal. A placeholder is a variable that
//! stands for an F-term until that is put in.
//!
//! The order of a term is its degree in the parameters of the branes (`Kind::Parameter`) and of the
//! bulk (`Kind::Central`). Symbols do not count. A `truncation` is the last order that is kept, and
//! is `None` for an exact result. A type parameter `W` is a kind of word, monomials or paths, and
//! has nothing to do with the superpotential.

mod endomorphisms;
mod error;
mod extent;
mod massey;
mod problem;
mod system;
#[cfg(test)]
pub mod tests;
mod vacua;
mod verification;
mod weff;

pub use endomorphisms::multiplication::Arrow;
pub use endomorphisms::presentation::{Endomorphisms, endomorphism_algebra};
pub use error::{Error, Result};
pub use extent::Extent;
pub use massey::deformed::{Deformed, read_deformed};
pub use massey::fterms::read_fterms;
pub use massey::obstructions::FTerms;
pub use massey::products::{HigherProducts, higher_products};
pub use massey::recursion::DEFAULT_ORDER;
pub use massey::table::{MasseyOrder, MasseyTable, massey_table, product_of_monomial};
pub use problem::Deformation;
pub use system::construction::build_system;
pub use system::specification::{Bulk, Clause, Filter, Specification};
pub use system::structure::{OpenString, System};
pub use vacua::isolated::{MissingValues, vacuum_equations};
pub use vacua::point::brane_at;
pub use verification::checks::{Failure, GradientCheck, Verification};
pub use weff::methods::Representative;
pub use weff::pairing::{Pairing, kapustin_li_pairing};
pub use weff::quiver::copies::{
    expect_same_deformations, find_originals, tells_equal_branes_apart, trace_over_copies,
};
pub use weff::quiver::potential::{QuiverPotential, quiver_potential};
pub use weff::result::EffectiveSuperpotential;
