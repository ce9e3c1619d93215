//! Truncated series of matrices, from which both closed formulas for dW_eff are built.

pub mod bidegree;
pub mod curvature;
pub mod expansion;
pub mod factors;
pub mod filtration;
pub mod matrix_series;
pub mod preparation;
pub mod pruning;
pub mod subset;
