//! What can be wrong with a system, or with a question about it.

use super::extent::Extent;
use crate::algebra::{Matrix, Polynomial, Variable};
use crate::brane::{Pair, Parity};
use crate::control::Stop;
use crate::limits::Limit;
use crate::{algebra, brane, model};

#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Brane(#[from] brane::Error),
    #[error("in a sector")]
    InSector(Pair, Box<Error>),
    /// An error in the clause with this index in the specification.
    #[error("in a clause")]
    InClause(usize, Box<Error>),
    #[error("a state of the wrong parity")]
    WrongParity { expected: Parity },
    #[error("an exact state")]
    Exact { preimage: Matrix },
    #[error("a dependent state")]
    Dependent { combination: Polynomial },
    #[error("a filter on charges that do not exist")]
    NoCharges,
    #[error("a state beyond those that are listed")]
    UnlistedState,
    #[error("a monomial that has no correction")]
    NoCorrection,
    #[error("not a valid correction")]
    InvalidChoice { residual: Matrix, valid: Matrix },
    #[error("an even number of variables")]
    EvenDimension,
    #[error("a group that does not preserve the volume form")]
    TwistedPairing,
    #[error("a choice has no meaning for paths")]
    ChoiceOnPaths,
    #[error("a normal form over symbols")]
    SymbolInNormalForm { symbol: Variable },
    #[error("not a copy")]
    NotACopy { brane: usize },
    #[error("a copy of several nodes")]
    AmbiguousCopy { brane: usize },
    #[error("other bulk terms")]
    OtherBulk {
        of_potential: Polynomial,
        of_copies: Polynomial,
    },
    #[error("a fermion that is no arrow")]
    MissingArrow { parameter: Variable },
    /// `values` has the F-terms that do not vanish at the point. `ends` tells whether the whole
    /// family is known to be a polynomial.
    #[error("not a solution")]
    NotASolution {
        values: Vec<(Variable, Polynomial)>,
        extent: Extent,
        ends: bool,
    },
}

impl Error {
    /// The error of the algebra that this one wraps, if any. It does not look inside `InSector` or
    /// `InClause`.
    pub fn of_algebra(&self) -> Option<&algebra::Error> {
        match self {
            Error::Brane(brane::Error::Model(model::Error::Algebra(error))) => Some(error),
            _ => None,
        }
    }

    /// Why the computation was told to stop, if it was.
    pub fn stop(&self) -> Option<Stop> {
        match self.of_algebra()? {
            algebra::Error::Stopped(stop) => Some(*stop),
            _ => None,
        }
    }

    /// Whether it says that the pairing gives no potential, and not that a computation failed.
    pub fn is_absence_of_potential(&self) -> bool {
        matches!(
            self,
            Error::EvenDimension
                | Error::TwistedPairing
                | Error::Brane(brane::Error::Model(model::Error::NotIsolated { .. }))
        )
    }
}

impl From<algebra::Error> for Error {
    fn from(error: algebra::Error) -> Self {
        Error::Brane(error.into())
    }
}

impl From<model::Error> for Error {
    fn from(error: model::Error) -> Self {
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

/// A function for `map_err` that blames the clause with this index.
pub fn in_clause<E: Into<Error>>(index: usize) -> impl Fn(E) -> Error {
    move |error| Error::InClause(index, Box::new(error.into()))
}

/// The error for a sector whose states do not end along the variable `direction`.
pub fn infinite_spectrum((pair, direction): (Pair, Variable)) -> Error {
    Error::InSector(
        pair,
        Box::new(brane::Error::InfiniteSpectrum { direction }.into()),
    )
}
