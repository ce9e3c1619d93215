//! Puts the errors about periods into words.

use super::wording::{Wording, adjoining, says};
use crate::algebra::{MissingRoot, Names, Number};
use crate::periods::{Error, Exponents};
use crate::render::plain;

/// The hint for an equation in one modulus whose coordinate or volume is not the usual one.
pub const USUAL_COORDINATE_HINT: &str =
    "`normalized` chooses the coordinate and the volume of an equation in one modulus";

/// What the coordinates of a system in several moduli should be.
const MORI_CONE_HINT: &str = "at large volume, z_i is the monomial in the coefficients of W that goes with \
    generator i of the Mori cone, and the volume is the coefficient of x1*...*xn";

fn listed(names: &Names, numbers: &[Number]) -> String {
    Vec::from_iter(numbers.iter().map(|number| plain::number(names, number))).join(", ")
}

/// The hint that declares a missing constant.
fn declaration(names: &Names, root: &MissingRoot) -> String {
    let near = root.near.as_ref().map_or(String::new(), |point| {
        format!(" near ({})", point.join(", "))
    });
    format!(
        "declare it first: {}{near}",
        adjoining(names, &root.minimal)
    )
}

fn not_unipotent(reason: &str, hint: &str) -> Wording {
    says(
        format!("where the coordinates are 0, the monodromy is not maximally unipotent: {reason}"),
        hint,
    )
}

pub fn of_periods(error: &Error, names: &Names) -> Wording {
    match error {
        Error::NotIsolated(direction) => says(
            format!(
                "could not compute the periods: the critical points of W are not isolated, and extend along `{}`",
                names.of(direction)
            ),
            "every member of this family is singular; if you know the operator of its resolution, type it: `picard_fuchs(L, theta = t)`",
        ),
        Error::Model(error) => Wording(error.to_string(), None),
        Error::Moduli { moduli, .. } if moduli.is_empty() => says(
            "nothing here depends on a modulus",
            "declare one with `modulus s`, and put it into W, the brane or the coordinate",
        ),
        Error::Moduli { moduli, coordinates } => {
            let moduli = Vec::from_iter(moduli.iter().map(|modulus| names.of(modulus)));
            let some = moduli[..(*coordinates).max(1)].join(", ");
            says(
                format!(
                    "this depends on {} independent moduli, {}, and the equation is for {coordinates}",
                    moduli.len(),
                    moduli.join(" and ")
                ),
                format!(
                    "give a coordinate for each, as in `coordinate = [{}]`, or let only some vary, as in `along = [{some}]`",
                    moduli.join(", ")
                ),
            )
        }
        Error::SeveralModuli => says(
            "this is for an equation in one modulus",
            "let one modulus vary with `along`, or choose the coordinates yourself",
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
            "leave it out, and the modulus itself is the coordinate",
        ),
        Error::DependentCoordinates => says(
            "the coordinates are not independent functions of the moduli: their Jacobian vanishes",
            "give as many as there are moduli, of which none is a function of the others",
        ),
        Error::ZeroVolume => says("the volume must not be zero", "leave it out, and it is 1"),
        Error::NoDerivative => says(
            "an operator without theta gives no differential equation",
            "a list has the coefficients of 1, theta, theta^2, ..., in this order",
        ),
        Error::InfiniteRank => says(
            "these equations have infinitely many independent solutions",
            "an operator is missing: there must be at least as many as there are moduli",
        ),
        Error::NoPeriods => says(
            "these operators contradict each other: the only function that they all annihilate is 0",
            "check them for a typing error, and that each coefficient is meant to stand left of the thetas",
        ),
        Error::IncompatibleRightSides => says(
            "these right sides contradict each other, so the equations have no solution",
            "where a combination of the operators vanishes, the same combination of the right sides must",
        ),
        Error::NotAnnihilating(order) => says(
            format!("this operator does not annihilate the periods: modulo the equations, one of order {order} is left"),
            "it must be written for the same coordinates and volume, with its coefficients on the left",
        ),
        Error::NotRational => says(
            "could not compute the series: no operator was found that is rational in the coordinates",
            USUAL_COORDINATE_HINT,
        ),
        Error::NotUnipotent(exponents) => {
            let reason = match (exponents, exponents.all()) {
                (_, Some(all)) => format!("its exponents are {}, and two or more must all be 0", listed(names, all)),
                (Exponents::Irregular, _) => "it is irregular".into(),
                _ => "it has irrational exponents".into(),
            };
            says(
                format!("where the coordinate is 0, the monodromy is not maximally unipotent: {reason}"),
                USUAL_COORDINATE_HINT,
            )
        }
        Error::OtherExponents { found, rank } => not_unipotent(
            &format!("only {found} of the {rank} periods have the exponents 0"),
            MORI_CONE_HINT,
        ),
        Error::FewLogarithms { logarithms, variables } => not_unipotent(
            &format!("{logarithms} periods have one logarithm, and each of the {variables} coordinates needs one"),
            MORI_CONE_HINT,
        ),
        Error::NoNormalCrossing => says(
            "could not compute the series: the terms of the operators without z do not determine them, as they \
             would at a point of maximal unipotent monodromy through which no other singular divisor goes",
            MORI_CONE_HINT,
        ),
        Error::NoUnipotentPoint => says(
            "this equation has no point of maximal unipotent monodromy",
            "such a point has two or more exponents, all equal and rational; the report lists those of each point",
        ),
        Error::PointNeedsConstant(root) => says(
            "the points of maximal unipotent monodromy need a constant that has not been declared",
            declaration(names, root),
        ),
        Error::VolumeNeedsRoot(minimal) => says(
            "the exponents become 0 only with a root of the coordinate that has not been declared",
            format!("declare it first: {}", adjoining(names, minimal)),
        ),
        Error::NotAThreefold { dimension, variables } => says(
            match variables {
                1 => format!("sphere invariants need the equation of a threefold, of order 4, but this has order {}", dimension + 1),
                _ => format!("sphere invariants need the equations of a threefold, whose periods have up to 3 logarithms, but these have up to {dimension}"),
            },
            "`mirror_map` and `yukawa` work in every dimension",
        ),
        Error::NotCalabiYau => says(
            "these are not the equations of a Calabi-Yau family: their periods have no pairing that the monodromy keeps",
            "check them for a typing error; a reducible system needs its factors",
        ),
        Error::IrrationalCouplings => says(
            "could not compute the couplings: they are no rational functions of the coordinates",
            "a `volume` with a fractional power of a discriminant can be the cause",
        ),
        Error::IntersectionCount(count) => says(
            format!("expected {count} intersection numbers"),
            "list them in lexicographic order: for a threefold with two moduli, [k111, k112, k122, k222]",
        ),
        Error::WrongIntersections(possible) => says(
            "these intersection numbers contradict the equations: no period starts with their polynomial in the logarithms",
            match possible {
                Some(numbers) => format!("they must be a multiple of [{}]", listed(names, numbers)),
                None => "list them in lexicographic order, for the divisors that go with the coordinates".into(),
            },
        ),
        Error::NeedsConstant(root) => says(
            "this branch of the right side needs a constant that has not been declared",
            declaration(names, root),
        ),
        Error::NoExpansion(exponent) => says(
            format!(
                "the disk series does not exist in these coordinates: the right side has a term with the exponents ({}), one of which is negative",
                listed(names, &exponent.to_numbers())
            ),
            "the brane depends on a ratio of the coordinates, which has no limit at z = 0; `inhomogeneity` shows the right sides",
        ),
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
