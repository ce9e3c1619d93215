//! dW_eff from homotopies h_i for a regular sequence t_i, with no Jacobi ring.
//!
//! They satisfy Q h_i + h_i Q = t_i, for i from 1 to the number n of coordinates. The curvature is
//! F = Q_def^2 - W - bulk, and delta varies the brane parameters.
//!
//! With commuting letters y_i, let a = Q_def - Q, H = sum of y_i h_i and E = F + H^2 + (a H + H a).
//! The Chern character of d + Q_def + H, integrated over y > 0 and then by a residue, is
//!
//! ```text
//! d W_eff = sum over m > n of (-1)^(m-n-1)/m!  R[ str(delta a {h_1, ..., h_n, E, ..., E}) ]
//! ```
//!
//! The braces hold m factors in all orders, with the sign of the permutation of the h_i. Only the
//! terms with one more F than H^2 count. R replaces y^k by the product of the k_i!/t_i^(k_i+1), and
//! takes the residue. docs/mathematics.md has the derivation.

mod budget;
mod exponent;
mod form;
mod multidegree;

pub use form::one_form;
