//! Puts the causes of errors into words.

use super::cause::Cause;
use super::continuation::of_continuation;
use super::periods::of_periods;
use super::sheaves::of_sheaves;
use super::wording::{Wording, brief, says, shortened};
use crate::algebra::{Kind, Matrix, Monomial, Names, Number, Polynomial, Variable};
use crate::brane::Parity;
use crate::control::Stop;
use crate::deformation::Extent;
use crate::render::plain;
use crate::{algebra, brane, deformation, model, periods};

/// A message lists at most this many F-terms that do not vanish, so that it fits on a screen.
const MOST_LISTED_FTERMS: usize = 12;

/// The position of a matrix entry as a script writes it, counted from 1.
fn entry(row: usize, column: usize) -> String {
    format!("[{}, {}]", row + 1, column + 1)
}

/// A matrix for a message. One with more entries than a 6 x 6 matrix is described by its first
/// nonzero entry.
fn brief_matrix(names: &Names, matrix: &Matrix) -> String {
    match matrix.support().next() {
        Some((row, column, value)) if matrix.rows() * matrix.columns() > 36 => {
            format!(
                "a matrix with {} at {}",
                brief(names, value),
                entry(row, column)
            )
        }
        _ => shortened(plain::matrix(names, matrix), matrix.rows(), "rows"),
    }
}

pub fn explain(cause: &Cause, names: &Names) -> Wording {
    match cause {
        Cause::Mathematics(error) => of_deformation(error, names),
        Cause::Periods(periods::Error::Model(error)) => of_model(error, names),
        Cause::Periods(error) => of_periods(error, names),
        Cause::Continuation(error) => of_continuation(error, names),
        Cause::Sheaves(error) => of_sheaves(error, names),
        Cause::InexactDivision { dividend, divisor } => says(
            format!(
                "{} is not divisible by {}",
                brief(names, dividend),
                brief(names, divisor)
            ),
            "a division must leave no remainder, unless it is by a number or a `modulus`",
        ),
        Cause::NotAnInteger(number) => Wording(
            format!(
                "expected a whole number, but this is {}",
                brief(names, &number.clone().into())
            ),
            None,
        ),
    }
}

pub fn of_algebra(error: &algebra::Error) -> Wording {
    use algebra::Error;
    match error {
        Error::Stopped(Stop::Interrupted) => Wording("interrupted".into(), None),
        Error::Stopped(Stop::Timeout) => says("the time limit was reached", "raise --timeout"),
        Error::Stopped(Stop::Memory) => says("the memory limit was reached", "raise --max-memory"),
        Error::Limit(limit) => Wording(
            format!(
                "this is past the limit on the {}, which is {}",
                limit.name, limit.most
            ),
            None,
        ),
        Error::SmallCharacteristic { prime, bound } => says(
            format!(
                "could not compute this in characteristic {prime}: the method needs a prime above {bound}"
            ),
            "use a larger prime, or characteristic 0",
        ),
        Error::TiedToModuli => says(
            "the relations of the moduli make this root of unity a function of them",
            "declare it before the moduli",
        ),
        Error::DivisionByZero => Wording("division by zero".into(), None),
        Error::DivisionByCharacteristic(prime) => Wording(
            format!("this divides by {prime}, which is the characteristic"),
            None,
        ),
    }
}

fn of_model(error: &model::Error, names: &Names) -> Wording {
    use model::Error;
    let term = |monomial: &Monomial| brief(names, &Polynomial::term(monomial.clone(), Number::ONE));
    match error {
        Error::Algebra(error) => of_algebra(error),
        Error::ForeignVariables(variables) => {
            let variable = names.sorted(variables.iter().copied())[0];
            let hint = match variable.kind() {
                Kind::Coordinate => {
                    "list it in the brackets of the superpotential, or if it cancels in a `tensor`, use `fuse`"
                }
                Kind::Central => {
                    "a brane belongs to W without its bulk terms: reach their values with `at`, or declare this one with `modulus` and put it into W"
                }
                _ => {
                    "coefficients here must be numbers: give it a value with `let` or `constant`, or declare it with `modulus`"
                }
            };
            says(
                format!(
                    "`{}` is not a variable of the superpotential",
                    names.of(variable)
                ),
                hint,
            )
        }
        Error::WrongWeights { first, second } => {
            let [first, second] = [first, second]
                .map(|(monomial, weight)| format!("{} has weight {weight}", term(monomial)));
            says(
                format!("W is not homogeneous for these weights: {first} and {second}"),
                "leave `weights` out to have them found",
            )
        }
        Error::NotIsolated { direction } => says(
            format!(
                "the critical points of W are not isolated: no power of {} is reducible in the \
                 Jacobi ring",
                names.of(direction)
            ),
            "this needs a Jacobi ring of finite dimension. Without one, the pairing and W_eff exist \
             only for branes with finitely many states",
        ),
        Error::NotInvariant {
            generator,
            monomial,
        } => says(
            format!(
                "the term {} is not invariant under generator {} of the group",
                term(monomial),
                generator + 1
            ),
            "the group must fix W and every bulk term; `versal(G)` takes the invariant ones",
        ),
    }
}

fn of_brane(error: &brane::Error, names: &Names) -> Wording {
    use brane::Error;
    match error {
        Error::Model(error) => of_model(error, names),
        Error::Shape { found, expected } => says(
            format!(
                "this matrix has the wrong shape: it is {} x {}, but it should be {} x {}",
                found.0, found.1, expected.0, expected.1
            ),
            "Q, E and J are square; a state of the sector (A, B) has the rows of A and the \
             columns of B",
        ),
        Error::NotOdd { row, column } => says(
            format!(
                "no grading makes this matrix odd: the entry {} joins two rows of one parity",
                entry(*row, *column)
            ),
            "a brane is [[0, E], [J, 0]], with its rows in any order; for the block E alone, \
             write factorization(E)",
        ),
        Error::WrongSquare {
            product,
            row,
            column,
            found,
            expected,
        } => {
            let hint = if *found == -expected {
                "the sign is the opposite: negate one of the two blocks".into()
            } else {
                format!("the difference is {}", brief(names, &(found - expected)))
            };
            let (place, found, expected) = (
                entry(*row, *column),
                brief(names, found),
                brief(names, expected),
            );
            says(
                format!(
                    "this does not square to the superpotential: the entry {place} of {product} \
                     is {found}, but it should be {expected}"
                ),
                hint,
            )
        }
        Error::NoPartner => says(
            "no polynomial matrix J has E*J = W for this E",
            "the determinant of E must divide a power of W",
        ),
        Error::OutsideTheIdeal { remainder } => says(
            format!(
                "this ideal does not contain W, which leaves the remainder {}",
                brief(names, remainder)
            ),
            "a brane must lie on W = 0. For the intersection with that, add W to the generators",
        ),
        Error::NoGradingGenerator => says(
            "a central charge does not exist: the brane is not equivariant for the grading generator",
            "W must have weights, and the group must hold the element that turns each variable by its weight over that of W; then use `equivariant(Q, G)`",
        ),
        Error::InnerNotIsolated { potential } => says(
            format!(
                "the inner superpotential {} has no isolated singularity in the variables that cancel",
                brief(names, potential)
            ),
            "a variable is inner only if all its terms cancel. The rank of such a fusion need not be finite; `tensor` keeps all variables",
        ),
        Error::NothingOutside => says(
            "the two superpotentials cancel, so no brane is left",
            "the open strings between two branes are `fermions(A, B)` and `bosons(A, B)`",
        ),
        Error::EndlessFusion => says(
            "could not compute the fusion: in these bases it is a power series with no end in sight",
            "it ends for homogeneous branes, and wherever the highest terms in the inner variables form a factorization by themselves",
        ),
        Error::NoDifference { term } => says(
            format!(
                "this is no defect between these variables and the others: its superpotential has the term {}",
                brief(names, term)
            ),
            "list all the variables of one side",
        ),
        Error::HiddenSummand => says(
            "could not compute the summands: the endomorphisms split, but no polynomial matrix was found for a part",
            "without a grading, a summand may exist as a power series only; `decompose` counts given candidates",
        ),
        Error::MixedParity => says(
            "this matrix has both even and odd entries",
            "a fermion has only the off-diagonal blocks, and a boson only the diagonal ones",
        ),
        Error::NotClosed { differential } => says(
            format!(
                "this state is not closed: D of it is {}",
                brief_matrix(names, differential)
            ),
            "D S = Q_A S - (-1)^|S| S Q_B must vanish; `spectrum S matrices` lists the states",
        ),
        Error::InfiniteSpectrum { direction } => says(
            format!(
                "the spectrum is infinite: some state stays nontrivial when it is multiplied by \
                 any power of {}",
                names.of(direction)
            ),
            "the branes extend along a singularity that is not isolated. If they are graded, bound the charge: `fermions(Q, charge = 1)`, or `system S = Q { only charge <= 1 }`",
        ),
        Error::NotEquivariant { row, column } => says(
            format!(
                "this is not invariant under the group: no diagonal action on the rows fits the \
                 entry {}",
                entry(*row, *column)
            ),
            "all terms of an entry must transform alike, and as the labels of its row and column \
             say",
        ),
        Error::NoCharacter => says(
            "these labels are no character of the group",
            "the generators are not independent, and the labels must obey the same relations; \
             `orbit` lists all that do",
        ),
        Error::LabelCount { blocks } => says(
            format!(
                "expected one list of labels, or one for each of the {blocks} connected blocks of \
                 the brane"
            ),
            "a list has one label for each generator",
        ),
        Error::ForeignGroup => says(
            "the group acts on the variables of another superpotential",
            "declare the group after this brane's superpotential",
        ),
        Error::MixedGroups => says(
            "these branes are not equivariant for one and the same group",
            "apply `equivariant` or `orbit` with one group to every brane",
        ),
        // The polynomials are equal, so the difference lies in what was declared with them.
        Error::MixedSuperpotentials(left, right) if left == right => says(
            "these branes belong to superpotentials with different variables",
            "declare them after the same `superpotential`",
        ),
        Error::MixedSuperpotentials(left, right) => says(
            format!(
                "these branes belong to different superpotentials: {} and {}",
                brief(names, left),
                brief(names, right)
            ),
            "open strings run only between branes of one superpotential",
        ),
    }
}

fn of_deformation(error: &deformation::Error, names: &Names) -> Wording {
    use deformation::Error;
    match error {
        Error::Brane(error) => of_brane(error, names),
        Error::InSector(_, cause) | Error::InClause(_, cause) => of_deformation(cause, names),
        Error::WrongParity {
            expected: Parity::Odd,
        } => says(
            "this matrix is even, but it must be odd",
            "a fermion or a correction has only the off-diagonal blocks; an even state is a \
             `boson`",
        ),
        Error::WrongParity {
            expected: Parity::Even,
        } => says(
            "this matrix is odd, but a boson must be even",
            "an odd state is a `fermion`",
        ),
        Error::Exact { preimage } => says(
            format!(
                "this state is exact: it is D of {}",
                brief_matrix(names, preimage)
            ),
            "an exact state is trivial; `spectrum S matrices` lists the others",
        ),
        Error::Dependent { combination } => says(
            format!(
                "this state is not independent: up to an exact state it equals {}",
                brief(names, combination)
            ),
            "leave it out; the basis is completed automatically",
        ),
        Error::NoCharges => says(
            "some fermion of this system has no R-charge",
            "charges need a quasi-homogeneous W and homogeneous matrices; use `only declared`",
        ),
        Error::UnlistedState => says(
            "could not compute this: it reaches a state of the infinite spectrum that the system does not list",
            "`fterms S order N` lists as many as it needs",
        ),
        Error::SymbolInNormalForm { symbol } => says(
            format!(
                "could not compute the normal form of W_eff: it would divide by the F-terms' \
                 coefficients, which hold the symbol {}",
                names.of(*symbol)
            ),
            format!(
                "declare it first with `modulus {}`, or give it a value",
                names.of(*symbol)
            ),
        ),
        Error::NoCorrection => says(
            "this monomial has no correction to choose",
            "it must be a product of this system's parameters that are on, and not a single \
             fermion's: for that, use `fermion`",
        ),
        Error::InvalidChoice { residual, valid } => says(
            format!(
                "this is no valid correction: it leaves the residual {}",
                brief_matrix(names, residual)
            ),
            format!(
                "a valid correction is {}, plus any closed state",
                brief_matrix(names, valid)
            ),
        ),
        Error::EvenDimension => says(
            "an effective superpotential does not exist for an even number of variables: the \
             pairing joins fermions with fermions",
            "for a flop, `endomorphisms` gives the contraction algebra. `fterms` and `products` work for any number of variables",
        ),
        Error::TwistedPairing => says(
            "the group does not preserve the volume form, so the pairing is twisted: it gives no \
             effective superpotential, and one may not exist",
            "the F-terms do exist, with `fterms`. The entries of each generator must add up to a \
             multiple of its order",
        ),
        Error::ChoiceOnPaths => says(
            "`choose` names commuting monomials, so it has no meaning for paths",
            "use the system without its `choose` lines",
        ),
        Error::NotACopy { brane } => says(
            format!(
                "brane {} is not a copy of a brane of the potential's system",
                brane + 1
            ),
            "the matrices and labels must be equal",
        ),
        Error::AmbiguousCopy { brane } => says(
            format!(
                "brane {} is a copy of several nodes of the potential's quiver, which have \
                 different arrows",
                brane + 1
            ),
            "give the number of copies of each node, such as [2, 1]",
        ),
        Error::OtherBulk {
            of_potential,
            of_copies,
        } => says(
            format!(
                "the potential has the bulk terms {}, but this system has {}",
                brief(names, of_potential),
                brief(names, of_copies)
            ),
            "give both systems the same `bulk` line, or give numbers of copies, such as [2, 1]",
        ),
        Error::MissingArrow { parameter } => says(
            format!(
                "the fermion of `{}` is switched off in the potential's system",
                names.of(parameter)
            ),
            "give both systems the same `only` line, or give numbers of copies, such as [2, 1]",
        ),
        Error::NotASolution {
            values,
            extent,
            ends,
        } => no_solution(values, *extent, *ends, names),
    }
}

/// Explains why a point gives no brane. `values` are the F-terms that do not vanish there,
/// `extent` says through which order they are known, and `ends` tells whether the whole family is
/// known to be a polynomial.
fn no_solution(
    values: &[(Variable, Polynomial)],
    extent: Extent,
    ends: bool,
    names: &Names,
) -> Wording {
    let line = |(boson, value): &(Variable, Polynomial)| {
        format!("\n{} = {}", names.of(boson), brief(names, value))
    };
    let mut lines: String = values.iter().take(MOST_LISTED_FTERMS).map(line).collect();
    if values.len() > MOST_LISTED_FTERMS {
        lines += &format!("\nand {} more", values.len() - MOST_LISTED_FTERMS);
    }
    match extent.truncation() {
        None if values.is_empty() => says(
            "could not compute the brane: the F-terms vanish here, but Q_def does not square to W",
            "without positive weights, the family holds only near the origin",
        ),
        None => says(
            format!("this point is no solution: these F-terms do not vanish{lines}"),
            "parameters that are not named are 0",
        ),
        Some(order) => says(
            format!(
                "could not compute the brane: the family is known through order {order} only, and \
                 does not square to W here{lines}"
            ),
            if ends {
                "leave `order` out: the whole family is a polynomial"
            } else {
                "the corrections form a power series with no end in sight, and no truncation of it \
                 is a brane here. Only directions along which they stop can be reached; otherwise \
                 write the deformed brane down with `factorization`"
            },
        ),
    }
}
