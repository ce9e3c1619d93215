//! The formula of `differential.rs` in machine integers, for a series that is truncated by order.
//!
//! A matrix over the coordinates x and the parameters u can be stored in two ways. A `SparseMatrix`
//! has a polynomial in u for each row, column and monomial in x. That suits many monomials in u
//! that each multiply a few terms. A `MatrixPolynomial` has a matrix over x for each monomial in u,
//! as one exact number times machine integers. That suits large matrices, because exact arithmetic
//! is then needed once for each pair of matrices, and not for each pair of terms.
//!
//! If an integer or an exponent overflows, the work is discarded and the caller starts again with
//! `SparseMatrix`. The entry point is `splitting::by_integer_matrices`.

pub mod deferred_residues;
pub mod field_monomials;
pub mod keys;
pub mod matrices;
pub mod splitting;
pub mod tables;
pub mod trace;
