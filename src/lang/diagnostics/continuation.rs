//! Puts the errors about numerical values into words.

use super::periods::of_periods;
use super::wording::{Wording, brief, says};
use crate::algebra::Names;
use crate::continuation::{Error, Place};

pub fn of_continuation(error: &Error, names: &Names) -> Wording {
    let written = |place: &Place| match place {
        Place::Finite(point) => brief(names, &point.clone().into()),
        Place::Infinity => "infinity".to_owned(),
    };
    match error {
        Error::Periods(error) => of_periods(error, names),
        Error::FreeModuli => says(
            "this equation has no numerical solutions, since its coefficients depend on further moduli",
            "give those moduli values in W or in the operator",
        ),
        Error::Irregular(place) => says(
            format!(
                "the singular point {} is irregular, and the series there need not converge",
                written(place)
            ),
            "a path can start and end only at an ordinary or a regular singular point",
        ),
        Error::SingularPointOnPath {
            segment,
            near: [real, imaginary],
        } => says(
            format!(
                "segment {segment} of the path meets the singular point near ({real:.6e}, {imaginary:.6e})"
            ),
            "add a corner beside it, or leave `path` out to pass above it; `constant i where i^2 == -1` gives complex corners",
        ),
        Error::NoLimit(place) => says(
            format!(
                "the limit at the singular point {} does not exist: a solution grows or oscillates there",
                written(place)
            ),
            "ask for a point near it",
        ),
        Error::UndecidedLimit(place) => says(
            format!(
                "could not decide whether the limit at {} exists: the terms that would prevent it, or the real parts of their exponents, are zero within their errors",
                written(place)
            ),
            "ask for a point near it",
        ),
        Error::Logarithm(place) => says(
            format!(
                "no tension is a series at {}: on this branch, every solution has a logarithm there",
                written(place)
            ),
            "an exponent of the right side is one of the operator; another `branch`, or the other value of `near`, may serve",
        ),
        Error::NoCurves => says(
            "W = 0 holds no curve, so it has no Kaehler modulus",
            "that needs three variables or more",
        ),
        Error::NoThreefold => says(
            "the basis of branes needs an equation of order 4 whose exponents at 0 are all 0",
            "leave out `degree`, `c2` and `euler` for the matrices on Frobenius' basis, or use `normalized`",
        ),
    }
}
