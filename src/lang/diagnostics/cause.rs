//! Errors that carry formulas. They are put into words when a run ends, where the names of the
//! variables are at hand.

use super::code::Code;
use crate::algebra::{Number, Polynomial};
use crate::control::Stop;
use crate::{algebra, brane, continuation, deformation, model, periods, sheaves};

#[derive(Clone, Debug)]
pub enum Cause {
    /// An error of `deformation`, or of a layer below it, which that type wraps.
    Mathematics(deformation::Error),
    Periods(periods::Error),
    Sheaves(sheaves::Error),
    Continuation(continuation::Error),
    InexactDivision {
        dividend: Polynomial,
        divisor: Polynomial,
    },
    /// The number stands where an integer is needed.
    NotAnInteger(Number),
}

impl Cause {
    pub fn code(&self) -> Code {
        match self {
            Cause::Mathematics(error) => of_deformation(error),
            Cause::Periods(error) => of_periods(error),
            Cause::Sheaves(error) => of_sheaves(error),
            Cause::Continuation(error) => of_continuation(error),
            Cause::InexactDivision { .. } => Code::InexactDivision,
            Cause::NotAnInteger(_) => Code::InvalidArgument,
        }
    }
}

fn of_periods(error: &periods::Error) -> Code {
    use periods::Error;
    match error {
        Error::Model(error) => of_model(error),
        Error::NotIsolated(_) => Code::NotIsolated,
        Error::Moduli { .. } | Error::SeveralModuli => Code::NotOneModulus,
        Error::Characteristic => Code::Characteristic,
        Error::EvenDimension => Code::NoPotential,
        Error::NotTame
        | Error::NotRational
        | Error::FewTerms { .. }
        | Error::IrrationalCouplings => Code::NotComputable,
        Error::NotUnipotent(_)
        | Error::OtherExponents { .. }
        | Error::FewLogarithms { .. }
        | Error::NoNormalCrossing
        | Error::NoUnipotentPoint => Code::NotUnipotent,
        Error::NeedsConstant(_) | Error::PointNeedsConstant(_) | Error::VolumeNeedsRoot(_) => {
            Code::NeedsConstant
        }
        Error::NoSuchBranch { .. } => Code::OutOfRange,
        Error::NotAnnihilating(_) => Code::NotAnnihilating,
        Error::NoExpansion(_) => Code::NoExpansion,
        Error::WrongIntersections(_) => Code::WrongIntersections,
        Error::NoCriticalPoint
        | Error::ConstantCoordinate
        | Error::DependentCoordinates
        | Error::ZeroVolume
        | Error::NoDerivative
        | Error::InfiniteRank
        | Error::NoPeriods
        | Error::IncompatibleRightSides
        | Error::NotAThreefold { .. }
        | Error::NotCalabiYau
        | Error::IntersectionCount(_)
        | Error::Logarithm => Code::InvalidArgument,
    }
}

fn of_sheaves(error: &sheaves::Error) -> Code {
    use sheaves::Error;
    match error {
        Error::Brane(error) => of_brane(error),
        Error::NoWeights | Error::NotCalabiYau { .. } => Code::NotCalabiYau,
        Error::NoLabels { .. } | Error::OtherGroup { .. } => Code::WrongGroup,
        Error::IdealNotHomogeneous { .. } | Error::ModuleNotGraded { .. } => Code::NotHomogeneous,
    }
}

fn of_continuation(error: &continuation::Error) -> Code {
    use continuation::Error;
    match error {
        Error::Periods(error) => of_periods(error),
        Error::FreeModuli | Error::Logarithm(_) | Error::NoCurves => Code::InvalidArgument,
        Error::Irregular(_) => Code::IrregularPoint,
        Error::SingularPointOnPath { .. } => Code::SingularPath,
        Error::NoLimit(_) => Code::NoLimit,
        Error::UndecidedLimit(_) => Code::Undecided,
        Error::NoThreefold => Code::NotUnipotent,
    }
}

fn of_model(error: &model::Error) -> Code {
    use model::Error;
    match error {
        Error::Algebra(algebra::Error::Stopped(Stop::Interrupted)) => Code::Interrupted,
        Error::Algebra(algebra::Error::Stopped(Stop::Timeout)) => Code::Timeout,
        Error::Algebra(algebra::Error::Stopped(Stop::Memory)) => Code::Memory,
        Error::Algebra(algebra::Error::Limit(_)) => Code::Limit,
        Error::Algebra(
            algebra::Error::DivisionByZero | algebra::Error::DivisionByCharacteristic(_),
        ) => Code::DivisionByZero,
        Error::Algebra(algebra::Error::SmallCharacteristic { .. }) => Code::Characteristic,
        Error::Algebra(algebra::Error::TiedToModuli) => Code::InvalidConstant,
        Error::ForeignVariables(_) => Code::ForeignVariable,
        Error::WrongWeights { .. } => Code::WrongWeights,
        Error::NotIsolated { .. } => Code::NotIsolated,
        Error::NotInvariant { .. } => Code::NotInvariant,
    }
}

fn of_brane(error: &brane::Error) -> Code {
    use brane::Error;
    match error {
        Error::Model(error) => of_model(error),
        Error::Shape { .. } => Code::WrongShape,
        Error::NotOdd { .. } => Code::NotOdd,
        Error::WrongSquare { .. } | Error::NoPartner | Error::OutsideTheIdeal { .. } => {
            Code::NotAFactorization
        }
        Error::NoGradingGenerator => Code::NoCharges,
        Error::InnerNotIsolated { .. } => Code::NotIsolated,
        Error::NothingOutside | Error::NoDifference { .. } => Code::InvalidArgument,
        Error::EndlessFusion | Error::HiddenSummand => Code::NotComputable,
        Error::MixedParity => Code::WrongParity,
        Error::NotClosed { .. } => Code::NotClosed,
        Error::InfiniteSpectrum { .. } => Code::InfiniteSpectrum,
        Error::NotEquivariant { .. } => Code::NotInvariant,
        Error::NoCharacter | Error::LabelCount { .. } => Code::InvalidLabels,
        Error::ForeignGroup | Error::MixedGroups => Code::MixedGroups,
        Error::MixedSuperpotentials(..) => Code::MixedSuperpotentials,
    }
}

fn of_deformation(error: &deformation::Error) -> Code {
    use deformation::Error;
    match error {
        Error::Brane(error) => of_brane(error),
        Error::InSector(_, cause) | Error::InClause(_, cause) => of_deformation(cause),
        Error::WrongParity { .. } => Code::WrongParity,
        Error::Exact { .. } => Code::ExactState,
        Error::Dependent { .. } => Code::DependentState,
        Error::NoCharges => Code::NoCharges,
        Error::UnlistedState | Error::SymbolInNormalForm { .. } => Code::NotComputable,
        Error::NoCorrection | Error::InvalidChoice { .. } | Error::ChoiceOnPaths => {
            Code::InvalidChoice
        }
        Error::EvenDimension | Error::TwistedPairing => Code::NoPotential,
        Error::NotACopy { .. }
        | Error::AmbiguousCopy { .. }
        | Error::OtherBulk { .. }
        | Error::MissingArrow { .. } => Code::InvalidArgument,
        // Only an exact F-term that does not vanish proves that the point is no solution.
        Error::NotASolution { values, extent, .. } if extent.exact && !values.is_empty() => {
            Code::NotASolution
        }
        Error::NotASolution { .. } => Code::NotComputable,
    }
}
