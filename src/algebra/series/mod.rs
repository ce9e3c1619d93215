//! Truncated series in several variables, with whole or with fractional exponents.

pub mod multi_index;
pub mod power_series;
pub mod puiseux_series;
