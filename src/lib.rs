//! Deforms matrix factorizations: open string spectra, Massey products, F-terms and effective
//! superpotentials.
//!
//! The library runs scripts of the `.mf` language and returns their results as typed values.
//!
//! ```
//! let mut session = massey::Session::new();
//! session.run("superpotential W(x) = x^5; brane Q = factorization(x, x^4)")?;
//!
//! let outputs = session.run("spectrum Q; weff Q")?;
//! let fermion = &outputs[0].states()[0];
//! assert_eq!((fermion.name.as_str(), fermion.is_fermion), ("u11", true));
//!
//! assert_eq!(outputs[1].truncated_at(), None);
//! let weff = &outputs[1].polynomials()[0];
//! assert_eq!(weff.to_string(), "1/6*u11^6");
//! assert_eq!(weff.terms()[0].coefficient, massey::Rational::new(1.into(), 6.into()));
//!
//! let error = session.run("weff T").unwrap_err();
//! assert_eq!((error.code(), error.position()), ("unknown_name", Some((1, 6))));
//! # Ok::<(), massey::Error>(())
//! ```
//!
//! The default feature `cli` adds the `massey` program, with its line editor and its allocator. A user of the
//! library can turn it off.

// Some items of the lower layers serve only the terminal.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod algebra;
mod api;
mod brane;
mod cache;
mod choices;
mod continuation;
mod control;
mod deformation;
mod lang;
mod limits;
mod model;
mod parallel;
mod periods;
mod render;
mod runner;
mod sheaves;
mod sorting;
#[cfg(feature = "cli")]
mod terminal;

pub use api::{
    Cancellation, Error, Event, Limits, Output, Polynomial, Rational, Session, State, Term, Warning,
};
/// The `massey` program. It is not part of the library's interface.
#[doc(hidden)]
#[cfg(feature = "cli")]
pub use terminal::main as command_line;

/// What the Python package and the playground need. It is not part of the library's interface.
#[doc(hidden)]
pub mod embedding {
    pub use crate::api::embedding::*;
    pub use crate::lang::editing::highlighting_rules;
    pub use crate::lang::is_incomplete;
    #[cfg(feature = "cli")]
    pub use crate::terminal::run_command_line;
}
