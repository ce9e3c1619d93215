//! Why a solution has no value at a point, or why none was found.

use super::place::Place;
use crate::control::Stop;
use crate::limits::Limit;
use crate::{algebra, periods};

#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Periods(#[from] periods::Error),
    #[error("coefficients that depend on further moduli")]
    FreeModuli,
    #[error("an irregular singular point")]
    Irregular(Place),
    /// The segments of a path are counted from 1.
    #[error("a path through a singular point")]
    SingularPointOnPath { segment: usize, near: [f64; 2] },
    #[error("no limit")]
    NoLimit(Place),
    #[error("a limit that may not exist")]
    UndecidedLimit(Place),
    #[error("a tension with a logarithm")]
    Logarithm(Place),
    #[error("a hypersurface without curves")]
    NoCurves,
    #[error("no basis of branes")]
    NoThreefold,
}

impl From<algebra::Error> for Error {
    fn from(error: algebra::Error) -> Self {
        Error::Periods(error.into())
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        Error::Periods(stop.into())
    }
}

impl From<Limit> for Error {
    fn from(limit: Limit) -> Self {
        Error::Periods(limit.into())
    }
}

pub type Result<T, E = Error> = std::result::Result<T, E>;
