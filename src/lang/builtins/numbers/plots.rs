//! The function `plot`.

use std::sync::Arc;

use num_complex::Complex64;
use num_traits::ToPrimitive;

use super::solutions::{moduli_space, operator};
use crate::continuation::{Frame, paths_to_singular_points};
use crate::lang::builtins::branes::sheaves::{brane_on_hypersurface, warn_of_stack, window};
use crate::lang::builtins::record::{Arguments, Body, Builtin, MANY, Marks, Takes};
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Located, Result};
use crate::lang::syntax::keywords::Entry;
use crate::lang::values::operand::Operand;
use crate::lang::values::value::Value;
use crate::limits;
use crate::render::{Figure, Vacua};

pub const PLOT: Builtin = Builtin {
    entry: Entry {
        name: "plot",
        signature: "plot(V), plot(P), plot(A, B, ... [, frame = [left, right, top]] [, window = m])",
        description: "A picture: of vacua in the plane of W_eff; of the singular points of an equation, with the paths to \
                      them; or of the plane of the Kaehler modulus, with the walls between some branes.",
        example: [
            "import std/cy/quintic; print plot(line_bundle(Z5, 0)), 1",
            "The plane of the Kaehler modulus t 1",
        ],
    },
    arity: 1..=MANY,
    options: &["frame", "window"],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(plot),
};

fn plot(call: &mut Arguments<'_>) -> Result<Value> {
    let is_alone = call.values.len() == 1 && call.named.is_empty();
    let figure = match &call[0].value {
        Value::Vacua(vacua, _) if is_alone => of_vacua(vacua, &call[0])?,
        Value::Equation(shown) if is_alone => {
            let paths = paths_to_singular_points(&operator(call)?, &call.control)?;
            expect_floats(paths.iter().filter_map(|path| path.point), &call[0])?;
            Figure::of_singular_points(&shown.name, call.context.scope.names.of(shown.z[0]), &paths)
        }
        Value::Vacua(..) | Value::Equation(_) => {
            return Err(Diagnostic::new(
                Code::ArgumentCount,
                "vacua and equations are plotted alone, and take no options",
            ));
        }
        Value::Brane(_) | Value::List(_) => of_branes(call)?,
        _ => {
            let error = call[0].wrong("vacua, a Picard-Fuchs equation or equivariant branes");
            return Err(error
                .help("for a system S, write `plot vacua(S, ...)`, or `quiver S` for its quiver"));
        }
    };
    Ok(Value::Figure(Arc::new(figure)))
}

/// A picture is laid out in floats, whose squares must not overflow.
fn expect_floats(mut points: impl Iterator<Item = Complex64>, operand: &Operand<'_>) -> Result<()> {
    match points.all(|point| point.norm() < 1e150) {
        true => Ok(()),
        false => Err(operand.invalid("these numbers are too large to be drawn")),
    }
}

fn of_vacua(vacua: &Vacua, operand: &Operand<'_>) -> Result<Figure> {
    let mut values = Vec::new();
    for set in &vacua.sets {
        let rows = set.decimals.as_ref().filter(|_| vacua.has_weff()).ok_or_else(|| {
            operand
                .invalid("these solutions have no decimal values of W_eff to draw")
                .help("they must be the vacua of a system with a W_eff, in characteristic 0 and with values for all moduli")
        })?;
        for decimal in rows.iter().filter_map(|row| row.last()) {
            let [real, imaginary] = decimal
                .parts()
                .map(|part| part.parse().unwrap_or(f64::INFINITY));
            values.push((Complex64::new(real, imaginary), set.number));
        }
    }
    expect_floats(values.iter().map(|&(value, _)| value), operand)?;
    Ok(Figure::of_vacua(&vacua.name, &values))
}

fn frame(operand: &Operand<'_>) -> Result<Frame> {
    let float = |side: &Operand<'_>| {
        Ok(side
            .rational()?
            .to_rational()
            .and_then(|side| side.to_f64())
            .unwrap_or(0.0))
    };
    match operand
        .list()?
        .iter()
        .map(float)
        .collect::<Result<Vec<f64>>>()?[..]
    {
        [left, right, top] if right - left >= 0.01 && top >= 0.01 => Ok(Frame { left, right, top }),
        _ => Err(operand
            .invalid("expected [left, right, top], with a width and a height of at least 1/100")),
    }
}

fn of_branes(call: &mut Arguments<'_>) -> Result<Figure> {
    let (first, hypersurface) = brane_on_hypersurface(call, &call.spliced()?[0])?;
    let (mut names, mut factors) = (Vec::new(), Vec::new());
    for argument in &call.values {
        for (index, operand) in argument.spliced().iter().enumerate() {
            let (brane, _) = brane_on_hypersurface(call, operand)?;
            first.expect_same_model(&brane).at(operand.span)?;
            names.push(argument.title_of(&operand.value, index));
            factors.push(hypersurface.brane_factor(&brane.factorization, window(call)?));
        }
    }
    limits::PLOTTED_BRANES.admit(factors.len())?;
    let space = moduli_space(call, &hypersurface)?;
    let frame = match call.option("frame") {
        Some(given) => frame(given)?,
        None => space.frame_for(&factors, &call.control)?,
    };
    let picture = space.walls(&factors, frame, &call.control)?;
    warn_of_stack(call, &hypersurface);
    Ok(Figure::of_walls(&names, &picture))
}
