//! The values of periods, tensions and central charges at a point, and their monodromy.

use std::sync::Arc;

use crate::algebra::{Approximate, Ball, Exponent, GroundField, Matrix, Number, Polynomial};
use crate::continuation::{
    ChernNumbers, DifferentialOperator, InhomogeneousEquation, KaehlerModuliSpace, Location, Place,
};
use crate::lang::builtins::branes::charges::central_charge_at_gepner_point;
use crate::lang::builtins::branes::sheaves::{
    bounded_integer, brane_on_hypersurface, hypersurface_of_group, warn_of_stack, window,
};
use crate::lang::builtins::record::{Arguments, Body, Builtin, Marks, Takes};
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Located, Result};
use crate::lang::syntax::keywords::Entry;
use crate::lang::values::operand::Operand;
use crate::lang::values::value::Value;
use crate::periods;
use crate::render::{ShownNumber, plain};
use crate::sheaves::Hypersurface;

const INFINITY: &str = "infinity";

/// Reads an exact number, or the text "infinity".
fn place(operand: &Operand<'_>) -> Result<Place> {
    match &operand.value {
        Value::Text(text) if text == INFINITY => Ok(Place::Infinity),
        Value::Text(_) | Value::Approximate(_) => Err(operand
            .wrong("an exact number or \"infinity\"")
            .help("a decimal such as 0.25 is exact, and `constant i where i^2 == -1` gives complex points")),
        _ => operand.complex_number().map(Place::Finite),
    }
}

fn corners(call: &Arguments<'_>) -> Result<Vec<Number>> {
    let corners = call.option("path").map_or(Vec::new(), Operand::spliced);
    corners.iter().map(Operand::complex_number).collect()
}

pub fn operator(call: &Arguments<'_>) -> Result<DifferentialOperator> {
    let shown = call[0].equation()?;
    DifferentialOperator::of_equation(&shown.equation, &call.context.scope.tower, &call.control)
        .at(call[0].span)
}

pub fn moduli_space<'a>(
    call: &Arguments<'_>,
    hypersurface: &'a Hypersurface,
) -> Result<KaehlerModuliSpace<'a>> {
    let mut constants = call.context.scope.tower.clone();
    if constants.ground != GroundField::Rationals {
        return Err(periods::Error::Characteristic.into());
    }
    // The operator has no other singular points than 0, the conifold point and infinity, and all its
    // exponents are rational.
    constants.retain(|_| false);
    Ok(KaehlerModuliSpace::new(
        hypersurface,
        constants,
        &call.control,
    )?)
}

pub const PERIODS: Builtin = Builtin {
    entry: Entry {
        name: "periods",
        signature: "periods(P, z [, path = [z1, ...]] [, digits = 15])",
        description: "Frobenius' basis at the point z, which may be \"infinity\". It is reached from 0 along its ray with \
                      0 <= arg z < 2 pi, above any singular point on that, or through the corners of `path`. At a \
                      singular point it is the limit.",
        example: [
            "modulus z; symbol t; let P = picard_fuchs(t^2 - z*(t + 1/2)^2, theta = t); print periods(P, 1/2, digits = 6)",
            "[1.18034, -0.435550]",
        ],
    },
    arity: 2..=2,
    options: &["path", "digits"],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(periods),
};

fn periods(call: &mut Arguments<'_>) -> Result<Value> {
    let values = operator(call)?.periods(
        place(&call[1])?,
        &corners(call)?,
        call.digits()?,
        &call.control,
    )?;
    Ok(values.into_iter().map(Value::from).collect())
}

pub const TENSION: Builtin = Builtin {
    entry: Entry {
        name: "tension",
        signature: "tension(P, z [, near = 0] [, branch = k] [, path = [z1, ...]] [, digits = 15])",
        description: "The solution of L T = f that is a series at `near`, 0 or \"infinity\", with no period added. It is \
                      continued to z as `periods` are. The result says which branch of f it takes there.",
        example: [
            "import std/cy/disks; print real(tension(P, 1/10000, digits = 6))",
            "0.319199",
        ],
    },
    arity: 2..=2,
    options: &["near", "branch", "path", "digits"],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(tension),
};

fn tension(call: &mut Arguments<'_>) -> Result<Value> {
    let (shown, end, digits) = (call[0].equation()?, place(&call[1])?, call.digits()?);
    let start = match call.option("near").map(|near| (place(near), near)) {
        None => Place::ORIGIN,
        Some((Ok(start), _)) if start == Place::ORIGIN || start == Place::Infinity => start,
        Some((_, near)) => return Err(near.invalid("a tension starts near 0 or near \"infinity\"")),
    };
    let number = call.option("branch").map_or(Ok(1), Operand::natural)? as usize;
    let (scope, control) = (&call.context.scope, &call.control);
    let Some(equation) =
        InhomogeneousEquation::new(&shown.equation, &scope.tower, control).at(call[0].span)?
    else {
        return Ok(Approximate::of_number(&Number::ZERO, digits, control)?.into());
    };
    let (sign, near) = if start == Place::Infinity {
        (-1, INFINITY)
    } else {
        (1, "0")
    };
    // The user counts branches from 1. Branch 0 wraps to an index that no branch has.
    let tension = equation.tension(
        [start, end],
        number.wrapping_sub(1),
        &corners(call)?,
        digits,
        control,
    )?;
    let term = |(exponent, value): &(Exponent, Number)| {
        let (value, z) = (
            plain::number(&scope.names, value),
            scope.names.of(shown.z[0]),
        );
        format!("({value})*{z}^({})", exponent.degree() * sign)
    };
    let first_terms = Vec::from_iter(tension.head.iter().map(term)).join(" + ");
    Ok(Value::Approximate(Arc::new(ShownNumber {
        value: tension.value,
        remark: Some(format!(
            "on branch {number} of {} near {near}, where L T = {first_terms} + ...",
            tension.branches
        )),
    })))
}

pub const MONODROMY: Builtin = Builtin {
    entry: Entry {
        name: "monodromy",
        signature: "monodromy(P [, degree = k, c2 = c, euler = e] [, digits = 15])",
        description: "The pairs of a singular point and its matrix on Frobenius' basis: 0, the others by distance, and \
                      \"infinity\". With H^3, c2.H and the Euler number of a threefold, the basis is the central charges \
                      of O, a divisor, a line and a point, and matrices of whole numbers are exact.",
        example: [
            "modulus z; symbol t; let P = picard_fuchs(t^2 - z*(t + 1/2)^2, theta = t); print monodromy(P, digits = 6)[1][2][2][1]",
            "6.28319*i",
        ],
    },
    arity: 1..=1,
    options: &["degree", "c2", "euler", "digits"],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(monodromy),
};

fn monodromy(call: &mut Arguments<'_>) -> Result<Value> {
    let threefold = match ["degree", "c2", "euler"].map(|name| call.option(name)) {
        [None, None, None] => None,
        [Some(degree), _, _] if degree.rational()?.is_zero() => {
            return Err(degree.invalid("H^3 cannot be zero"));
        }
        [Some(degree), Some(second_class), Some(euler)] => Some(ChernNumbers {
            degree: degree.rational()?,
            second_class: second_class.rational()?,
            euler: euler.rational()?,
        }),
        _ => {
            let error = Diagnostic::new(
                Code::MissingArgument,
                "the basis of branes needs all of `degree`, `c2` and `euler`",
            );
            return Err(error.help("for the quintic they are 5, 50 and -200"));
        }
    };
    let (mut pairs, mut inexact) = (Vec::new(), Vec::new());
    for found in operator(call)?.monodromy(threefold.as_ref(), call.digits()?, &call.control)? {
        let integers: Option<Vec<_>> = found
            .matrix
            .iter()
            .flatten()
            .map(Approximate::only_integer)
            .collect();
        let matrix = match integers.filter(|_| threefold.is_some()) {
            Some(integers) => {
                let entry = |row: usize, column: usize| {
                    Polynomial::from(Number::from(integers[4 * row + column].clone()))
                };
                Value::from(Matrix::from_fn(4, 4, entry))
            }
            None => {
                inexact.push((pairs.len() + 1).to_string());
                found
                    .matrix
                    .into_iter()
                    .map(|row| Value::from_iter(row.into_iter().map(Value::from)))
                    .collect()
            }
        };
        let point = match found.point {
            Location::Exact(Place::Finite(point)) => point.into(),
            Location::Exact(Place::Infinity) => Value::Text(INFINITY.into()),
            Location::Approximate(point) => point.into(),
        };
        pairs.push(Value::from_iter([point, matrix]));
    }
    let pairs = Value::from_iter(pairs);
    if threefold.is_none() {
        return Ok(pairs);
    } else if !inexact.is_empty() {
        let message = format!(
            "not all entries are whole numbers, so these matrices stay approximate: {}",
            inexact.join(", ")
        );
        let hint = "check the three numbers, and that the coordinate has the factor and the sign that `normalized` gives";
        call.context.warn(
            Diagnostic::new(Code::NotWhole, message)
                .at(call.span)
                .help(hint),
        );
    }
    Ok(pairs.with_remark("on the central charges of O, a divisor, a line and a point; each whole number is the only one in its ball".into()))
}

pub const KAEHLER_MODULUS: Builtin = Builtin {
    entry: Entry {
        name: "kaehler_modulus",
        signature: "kaehler_modulus(G, z [, turns = k] [, digits = 15])",
        description: "The complexified volume t = 1 - Z(line)/Z(point) at z, which may be \"infinity\". G is the group of \
                      the grading. Each turn round z = 0 adds 1.",
        example: [
            "import std/cy/quintic; print kaehler_modulus(Z5, \"infinity\", digits = 6)",
            "0.500000 + 0.688191*i",
        ],
    },
    arity: 2..=2,
    options: &["turns", "digits"],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(kaehler_modulus),
};

fn kaehler_modulus(call: &mut Arguments<'_>) -> Result<Value> {
    let hypersurface = hypersurface_of_group(call)?;
    let turns = call.option("turns").map_or(Ok(0), bounded_integer)?;
    let space = moduli_space(call, &hypersurface)?;
    let mut t = space.kaehler_modulus(place(&call[1])?, call.digits()?, &call.control)?;
    t.ball += &Ball::exact(turns);
    Ok(t.into())
}

pub const CENTRAL_CHARGE: Builtin = Builtin {
    entry: Entry {
        name: "central_charge",
        signature: "central_charge(Q [, z] [, turns = k] [, window = m] [, digits = 15])",
        description: "The central charge of an equivariant brane at the point z of the Kaehler moduli space, after k turns \
                      round z = 0. Without z it is exact, and up to a factor that at the Gepner point: the supertrace of \
                      the element that turns each variable by its weight over that of W.",
        example: [
            "orbifold G = (1)/5; print central_charge(equivariant(Q2, G))",
            "-zeta5 + 1",
        ],
    },
    arity: 1..=2,
    options: &["turns", "window", "digits"],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(central_charge),
};

fn central_charge(call: &mut Arguments<'_>) -> Result<Value> {
    match (call.values.len(), call.named.first()) {
        (1, None) => return central_charge_at_gepner_point(call),
        (1, Some((name, _))) => {
            let error = Diagnostic::new(
                Code::UnknownOption,
                format!("`{}` needs a point z", name.text),
            );
            return Err(error
                .at(&name.span)
                .help("write `central_charge(Q, z, ...)`"));
        }
        _ => {}
    }
    let (brane, hypersurface) = brane_on_hypersurface(call, &call[0])?;
    let turns = call.option("turns").map_or(Ok(0), bounded_integer)?;
    let factor = hypersurface.brane_factor(&brane.factorization, window(call)?);
    let space = moduli_space(call, &hypersurface)?;
    let value = space.central_charge(
        &factor,
        place(&call[1])?,
        turns,
        call.digits()?,
        &call.control,
    )?;
    warn_of_stack(call, &hypersurface);
    Ok(value.into())
}
