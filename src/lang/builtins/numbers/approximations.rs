//! Decimals, and the parts of complex numbers.

use num_traits::Signed;

use super::{plots, solutions};
use crate::algebra::{self, Approximate, Ball, Number};
use crate::lang::builtins::record::{Arguments, Body, Builtin, Marks, Takes};
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Located, Result};
use crate::lang::syntax::keywords::Entry;
use crate::lang::values::operand::Operand;
use crate::lang::values::value::Value;

pub const TABLE: &[Builtin] = &[
    solutions::PERIODS,
    solutions::TENSION,
    solutions::MONODROMY,
    solutions::CENTRAL_CHARGE,
    solutions::KAEHLER_MODULUS,
    plots::PLOT,
    DECIMAL,
    APPROXIMATE,
    REAL,
    IMAGINARY,
    ABS,
    PHASE,
];

/// Applies a function to a number, or to each in a list.
fn for_each(
    operand: &Operand<'_>,
    function: &dyn Fn(&Operand<'_>) -> Result<Value>,
) -> Result<Value> {
    match operand.as_list() {
        Some(items) => items.iter().map(|item| for_each(item, function)).collect(),
        None => function(operand),
    }
}

/// A real part of each number. `exact` gives it for a rational number, and `part` for a ball.
fn parts(
    call: &Arguments<'_>,
    exact: fn(Number) -> Number,
    part: fn(&Approximate) -> Ball,
) -> Result<Value> {
    for_each(&call[0], &|operand| {
        if let Some(rational) = operand.value.as_number().filter(Number::is_rational) {
            return Ok(exact(rational).into());
        }
        let number = operand.approximate(call.digits()?, &call.control)?;
        Ok(Approximate::new(part(&number), number.digits)?.into())
    })
}

const DECIMAL: Builtin = Builtin {
    entry: Entry {
        name: "decimal",
        signature: "decimal(c [, digits = 15])",
        description: "A number, or each in a list, as a text of decimals, correctly rounded. A constant is the largest real root of its \
                      polynomial, or else the one with the largest real and then imaginary part. An approximate number \
                      gets only the digits that are proved.",
        example: [
            "constant r where r^2 == 2; print decimal(1 + r, digits = 6)",
            "2.41421",
        ],
    },
    arity: 1..=1,
    options: &["digits"],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(decimal),
};

fn decimal(call: &mut Arguments<'_>) -> Result<Value> {
    let digits = call.digits()?;
    for_each(&call[0], &|operand| {
        Ok(Value::Text(match &operand.value {
            Value::Approximate(number) if call.option("digits").is_none() => {
                number.value.to_string()
            }
            Value::Approximate(number) => number.value.proved_digits(digits).to_string(),
            _ => algebra::decimal(&operand.complex_number()?, digits, &call.control)?.to_string(),
        }))
    })
}

const APPROXIMATE: Builtin = Builtin {
    entry: Entry {
        name: "approximate",
        signature: "approximate(x [, y] [, radius = r] [, digits = 15])",
        description: "The number x + i y as a ball, which is widened by r.",
        example: [
            "print approximate(1/3, 2/3, radius = 10^-7, digits = 5)",
            "0.33333 + 0.66667*i",
        ],
    },
    arity: 1..=2,
    options: &["radius", "digits"],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(approximate),
};

fn approximate(call: &mut Arguments<'_>) -> Result<Value> {
    let digits = call.digits()?;
    let ball = |operand: &Operand<'_>| {
        operand
            .approximate(digits, &call.control)
            .map(|number| number.ball)
    };
    let mut centre = ball(&call[0])?;
    if let Some(imaginary) = call.values.get(1) {
        centre += &ball(imaginary)?.times_i();
    }
    if let Some(radius) = call.option("radius") {
        if radius.rational()?.is_negative() {
            return Err(radius.invalid("a radius cannot be negative"));
        }
        centre = centre.with_radius(ball(radius)?.greatest());
    }
    Ok(Approximate::new(centre, digits)?.into())
}

const REAL: Builtin = Builtin {
    entry: Entry {
        name: "real",
        signature: "real(x [, digits = 15])",
        description: "The real part of a number, or of each in a list. It is approximate unless x is rational.",
        example: ["print real(root_of_unity(5), digits = 5)", "0.30902"],
    },
    arity: 1..=1,
    options: &["digits"],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(real),
};

fn real(call: &mut Arguments<'_>) -> Result<Value> {
    parts(call, |rational| rational, |number| number.ball.real_part())
}

const IMAGINARY: Builtin = Builtin {
    entry: Entry {
        name: "imaginary",
        signature: "imaginary(x [, digits = 15])",
        description: "The imaginary part.",
        example: ["print imaginary(root_of_unity(5), digits = 5)", "0.95106"],
    },
    arity: 1..=1,
    options: &["digits"],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(imaginary),
};

fn imaginary(call: &mut Arguments<'_>) -> Result<Value> {
    parts(
        call,
        |_| Number::ZERO,
        |number| number.ball.imaginary_part(),
    )
}

const ABS: Builtin = Builtin {
    entry: Entry {
        name: "abs",
        signature: "abs(x [, digits = 15])",
        description: "The absolute value.",
        example: ["print abs(-2/3)", "2/3"],
    },
    arity: 1..=1,
    options: &["digits"],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(abs),
};

fn abs(call: &mut Arguments<'_>) -> Result<Value> {
    let of_rational = |rational: Number| rational.to_rational().unwrap_or_default().abs().into();
    parts(call, of_rational, |number| {
        number.ball.absolute_value(number.bits())
    })
}

const PHASE: Builtin = Builtin {
    entry: Entry {
        name: "phase",
        signature: "phase(x [, digits = 15])",
        description: "The argument in radians, between -pi and pi. On the negative axis it is pi.",
        example: ["print phase(-1, digits = 10)", "3.141592654"],
    },
    arity: 1..=1,
    options: &["digits"],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(phase),
};

fn phase(call: &mut Arguments<'_>) -> Result<Value> {
    for_each(&call[0], &|operand| {
        let number = match &operand.value {
            Value::Approximate(number) => number.value.clone(),
            _ => Approximate::beside_the_axis(
                &operand.complex_number()?,
                call.digits()?,
                &call.control,
            )?,
        };
        let undecided = |reason: &str| {
            Diagnostic::new(
                Code::Undecided,
                format!("could not decide the phase of {number}, {reason}"),
            )
            .at(operand.span)
        };
        match number.phase(&call.control)? {
            Some(phase) => Ok(Approximate::new(phase, number.digits)
                .at(operand.span)?
                .into()),
            None if number.ball.is_exactly_zero() => Err(operand.invalid("zero has no phase")),
            None if number.ball.may_be_zero() => {
                Err(undecided("which may be zero")
                    .help("if it is not, more `digits` will show that"))
            }
            None => Err(
                undecided("which may lie on either side of the negative axis")
                    .help("`phase(-x) + phase(-1)` is the phase between 0 and 2 pi"),
            ),
        }
    })
}
