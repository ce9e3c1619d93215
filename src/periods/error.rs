//! Why a family has no equation, or an equation no series.

use crate::algebra::{MissingRoot, Number, Variable};
use crate::control::Stop;
use crate::limits::Limit;
use crate::{algebra, model};

#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Model(#[from] model::Error),
    #[error("not one transcendental modulus")]
    Moduli(Vec<Variable>),
    #[error("a prime field")]
    Characteristic,
    #[error("a brane in an even number of variables")]
    EvenDimension,
    /// The variable is one along which the critical points extend.
    #[error("critical points that are not isolated")]
    NotIsolated(Variable),
    #[error("not tame")]
    NotTame,
    #[error("no critical point")]
    NoCriticalPoint,
    #[error("a constant coordinate")]
    ConstantCoordinate,
    #[error("no volume")]
    ZeroVolume,
    #[error("coefficients that are no functions of the coordinate")]
    NotRational,
    /// It carries the exponents at the origin, if that point is regular and they are rational.
    #[error("no maximal unipotent monodromy")]
    NotUnipotent(Option<Vec<Number>>),
    #[error("not the equation of a threefold")]
    NotAThreefold { order: usize },
    #[error("a branch that needs a root of this polynomial")]
    NeedsConstant(MissingRoot),
    #[error("no such branch")]
    NoSuchBranch { count: usize },
    #[error("a tension with logarithms")]
    Logarithm,
    #[error("too few terms")]
    FewTerms { found: usize, through: usize },
}

impl From<algebra::Error> for Error {
    fn from(error: algebra::Error) -> Self {
        Error::Model(error.into())
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        Error::Model(stop.into())
    }
}

impl From<Limit> for Error {
    fn from(limit: Limit) -> Self {
        Error::Model(limit.into())
    }
}

pub type Result<T, E = Error> = std::result::Result<T, E>;
