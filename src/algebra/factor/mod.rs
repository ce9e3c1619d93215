//! Complete factoring of polynomials, over every tower.

pub mod bivariate;
pub mod constants;
pub mod first_factor;
pub mod frobenius_roots;
pub mod hensel;
pub mod lll;
pub mod multivariate;
pub mod norm;
pub mod polynomials;
pub mod rational;
pub mod separable;
pub mod trager;
pub mod van_hoeij;
