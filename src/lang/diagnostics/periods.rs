//! Puts the errors about periods into words.

use super::wording::{Wording, adjoining, says};
use crate::algebra::{Names, Number};
use crate::periods::Error;
use crate::render::plain;

/// The hint that gives the usual coordinate and volume for a deformed Fermat polynomial.
pub const USUAL_COORDINATE_HINT: &str =
    "for the sum of x_i^d_i + s*x1*...*xn of degree d, take `coordinate = (-s)^(-d), volume = -s`";

pub fn of_periods(error: &Error, names: &Names) -> Wording {
    match error {
        Error::NotIsolated(direction) => says(
            format!(
                "could not compute the periods: the critical points of W are not isolated, and extend along `{}`",
                names.of(direction)
            ),
            "every member of this family is singular, and its equation would be that of a resolution, which is not covered",
        ),
        Error::Model(error) => Wording(error.to_string(), None),
        Error::Moduli(moduli) if moduli.is_empty() => says(
            "nothing here depends on a modulus",
            "declare one with `modulus s`, and put it into W or into the brane",
        ),
        Error::Moduli(moduli) => says(
            format!(
                "this depends on {} independent moduli, {}, and the equation is for one",
                moduli.len(),
                moduli
                    .iter()
                    .map(|modulus| names.of(modulus))
                    .collect::<Vec<_>>()
                    .join(" and ")
            ),
            "give the others values with `substitute`, or tie them to the first with `modulus ... where`",
        ),
        Error::Characteristic => says(
            "periods need characteristic 0",
            "leave `characteristic` out",
        ),
        Error::EvenDimension => says(
            "the tension of a brane does not exist for an even number of variables",
            "`picard_fuchs(W)` gives the equation of the periods",
        ),
        Error::NotTame => says(
            "could not compute the equation: for no weights do the top terms of W have an isolated singularity",
            "critical points at infinity are not covered",
        ),
        Error::NoCriticalPoint => {
            Wording("W has no critical point, and so no periods".into(), None)
        }
        Error::ConstantCoordinate => says(
            "the coordinate does not depend on the modulus",
            USUAL_COORDINATE_HINT,
        ),
        Error::ZeroVolume => says("the volume must not be zero", USUAL_COORDINATE_HINT),
        Error::NotRational => says(
            "could not compute the series: the operator is not rational in the coordinate",
            USUAL_COORDINATE_HINT,
        ),
        Error::NotUnipotent(exponents) => {
            let listed = |exponents: &Vec<Number>| {
                exponents
                    .iter()
                    .map(|exponent| plain::number(names, exponent))
                    .collect::<Vec<_>>()
                    .join(", ")
            };
            let reason = exponents
                .as_ref()
                .map_or("it is irregular".to_owned(), |exponents| {
                    format!(
                        "its exponents are {}, and two or more must all be 0",
                        listed(exponents)
                    )
                });
            says(
                format!(
                    "where the coordinate is 0, the monodromy is not maximally unipotent: {reason}"
                ),
                USUAL_COORDINATE_HINT,
            )
        }
        Error::NotAThreefold { order } => says(
            format!(
                "sphere invariants need the equation of a threefold, of order 4, but this has order {order}"
            ),
            "`mirror_map` works for every order",
        ),
        Error::NeedsConstant(root) => {
            let near = root.near.as_ref().map_or(String::new(), |point| {
                format!(" near ({})", point.join(", "))
            });
            says(
                "this branch of the right side needs a constant that has not been declared",
                format!(
                    "declare it first: {}{near}",
                    adjoining(names, &root.minimal)
                ),
            )
        }
        Error::NoSuchBranch { count } => Wording(
            format!("there is no such branch: they are numbered from 1 to {count}"),
            None,
        ),
        Error::Logarithm => says(
            "the disk series does not exist: every solution has a logarithm",
            "that comes from a constant term on the right side, which `inhomogeneity` shows",
        ),
        Error::FewTerms { found, through } => says(
            format!(
                "could not compute so many terms: the first {through} powers of q have only {found}"
            ),
            format!("ask for `order = {found}`"),
        ),
    }
}
