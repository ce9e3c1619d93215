//! Why a family has no equation, or an equation no series.

use super::exponents::Exponents;
use crate::algebra::{Exponent, MissingRoot, Number, Variable};
use crate::control::Stop;
use crate::limits::Limit;
use crate::{algebra, model};

#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Model(#[from] model::Error),
    #[error("no modulus, or more moduli than coordinates")]
    Moduli {
        moduli: Vec<Variable>,
        coordinates: usize,
    },
    #[error("several moduli where one is needed")]
    SeveralModuli,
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
    #[error("coordinates that are not independent")]
    DependentCoordinates,
    #[error("no volume")]
    ZeroVolume,

    #[error("a typed equation without theta")]
    NoDerivative,
    #[error("typed equations with infinitely many solutions")]
    InfiniteRank,
    #[error("typed operators that annihilate only zero")]
    NoPeriods,
    #[error("typed right sides that contradict each other")]
    IncompatibleRightSides,
    /// It carries the order of what is left of the operator modulo the system.
    #[error("an operator that does not annihilate the periods")]
    NotAnnihilating(u32),

    #[error("coefficients that are no functions of the coordinates")]
    NotRational,
    /// With one modulus. It carries the exponents at the origin.
    #[error("no maximal unipotent monodromy")]
    NotUnipotent(Exponents),
    #[error("periods whose exponents are not 0")]
    OtherExponents { found: usize, rank: usize },
    #[error("fewer periods with one logarithm than coordinates")]
    FewLogarithms { logarithms: usize, variables: usize },
    #[error("operators whose parts without z do not determine the series")]
    NoNormalCrossing,
    #[error("no point with equal exponents")]
    NoUnipotentPoint,
    #[error("a point with equal exponents outside the field")]
    PointNeedsConstant(MissingRoot),
    #[error("a volume that needs a root of this polynomial")]
    VolumeNeedsRoot(Vec<Number>),

    #[error("not the equations of a threefold")]
    NotAThreefold { dimension: u32, variables: usize },
    #[error("periods without a pairing")]
    NotCalabiYau,
    #[error("couplings that are not rational")]
    IrrationalCouplings,
    /// It carries the number that is needed.
    #[error("a wrong number of intersections")]
    IntersectionCount(usize),
    /// It carries the right ones up to a factor, if the equations fix those.
    #[error("intersections that contradict the equations")]
    WrongIntersections(Option<Vec<Number>>),

    #[error("a branch that needs a root of this polynomial")]
    NeedsConstant(MissingRoot),
    #[error("no such branch")]
    NoSuchBranch { count: usize },
    #[error("a right side with a term of this exponent")]
    NoExpansion(Exponent),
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
