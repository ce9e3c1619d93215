//! Why a brane is no complex of sheaves, or a module no sheaf.

use crate::algebra::Polynomial;
use crate::control::Stop;
use crate::limits::Limit;
use crate::{algebra, brane, model};

#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Brane(#[from] brane::Error),
    #[error("a superpotential without weights")]
    NoWeights,
    #[error("weights that do not add up to the degree")]
    NotCalabiYau { weights: Vec<i64>, degree: i64 },
    /// This and the next carry the weights and the degree, which define the right group.
    #[error("a brane without labels")]
    NoLabels { weights: Vec<i64>, degree: i64 },
    #[error("another group than that of the grading")]
    OtherGroup { weights: Vec<i64>, degree: i64 },
    /// It carries a part of one weight of some element, which is not in the ideal itself.
    #[error("an ideal that is not homogeneous")]
    IdealNotHomogeneous { part: Polynomial },
    #[error("a module that is not graded")]
    ModuleNotGraded { row: usize, column: usize },
}

impl From<model::Error> for Error {
    fn from(error: model::Error) -> Self {
        Error::Brane(error.into())
    }
}

impl From<algebra::Error> for Error {
    fn from(error: algebra::Error) -> Self {
        Error::Brane(error.into())
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        Error::Brane(stop.into())
    }
}

impl From<Limit> for Error {
    fn from(limit: Limit) -> Self {
        Error::Brane(limit.into())
    }
}

pub type Result<T, E = Error> = std::result::Result<T, E>;
