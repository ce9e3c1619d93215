//! Arithmetic and comparisons in which an approximate number takes part.
//!
//! An exact number beside it becomes a ball too. A result shows at most as many digits as the operand with
//! the fewest.

use std::cmp::Ordering;

use super::operand::Operand;
use super::value::Value;
use crate::algebra::{Approximate, Ball, GroundField, Number, has_decimals};
use crate::control::Control;
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Located, Result};
use crate::lang::source::Span;
use crate::{algebra, limits};

/// The fewest digits of the approximate numbers in some values, at any depth of lists. `None` if there are none.
pub fn fewest_digits<'a>(values: impl IntoIterator<Item = &'a Value>) -> Option<u32> {
    let digits = |value: &Value| match value {
        Value::Approximate(number) => Some(number.value.digits),
        Value::List(list) => fewest_digits(&list.items),
        _ => None,
    };
    values.into_iter().filter_map(digits).min()
}

impl Operand<'_> {
    /// Reads an exact number that has a complex value.
    pub fn complex_number(&self) -> Result<Number> {
        match self.number()? {
            number if has_decimals(&number) => Ok(number),
            number if GroundField::of(&number).characteristic() > 0 => {
                Err(self.invalid("a number modulo a prime has no decimal value"))
            }
            _ => Err(self
                .invalid("a function of moduli has no decimal value")
                .help("give them values with `substitute`")),
        }
    }

    /// Reads an approximate number as it is, or an exact one to so many digits.
    pub fn approximate(&self, digits: u32, control: &Control) -> Result<Approximate> {
        match &self.value {
            Value::Approximate(number) => Ok(number.value.clone()),
            _ => Approximate::of_number(&self.complex_number()?, digits, control).at(self.span),
        }
    }

    /// Reads a number as a matrix of one entry, or a matrix or a list of rows as such.
    fn balls(&self, digits: u32, control: &Control) -> Result<Vec<Vec<Ball>>> {
        let ball = |entry: &Operand<'_>| Ok(entry.approximate(digits, control)?.ball);
        match self.as_list() {
            Some(rows) => rows
                .iter()
                .map(|row| row.list()?.iter().map(ball).collect())
                .collect(),
            None => Ok(vec![vec![ball(self)?]]),
        }
    }
}

fn value(ball: Ball, digits: u32, span: &Span) -> Result<Value> {
    Ok(Approximate::new(ball, digits).at(span)?.into())
}

fn undecided(message: impl std::fmt::Display, span: &Span) -> Diagnostic {
    Diagnostic::new(Code::Undecided, format!("could not decide {message}")).at(span)
}

/// Adds numbers, each with whether it is subtracted.
pub fn sum(
    terms: &[(bool, Operand<'_>)],
    digits: u32,
    span: &Span,
    control: &Control,
) -> Result<Value> {
    let mut sum = Ball::exact(0);
    for (is_subtracted, term) in terms {
        let ball = term.approximate(digits, control)?.ball;
        sum += &if *is_subtracted { -&ball } else { ball };
    }
    value(sum, digits, span)
}

/// Multiplies two numbers, or two matrices that are given by their rows.
pub fn product(
    left: &Operand<'_>,
    right: &Operand<'_>,
    digits: u32,
    span: &Span,
    control: &Control,
) -> Result<Value> {
    let (a, b) = (left.balls(digits, control)?, right.balls(digits, control)?);
    let entries = |rows: &[Vec<Ball>], entry: &dyn Fn(&[Ball], usize) -> Ball, columns: usize| {
        let row = |row: &Vec<Ball>| {
            (0..columns)
                .map(|column| value(entry(row, column), digits, span))
                .collect::<Result<Value>>()
        };
        rows.iter().map(row).collect::<Result<Value>>()
    };
    let width = |rows: &[Vec<Ball>]| {
        Some(rows.first()?.len()).filter(|&width| rows.iter().all(|row| row.len() == width))
    };
    match (
        left.as_list().is_some(),
        right.as_list().is_some(),
        width(&a),
        width(&b),
    ) {
        (false, false, ..) => value(&a[0][0] * &b[0][0], digits, span),
        (false, true, _, Some(columns)) => {
            entries(&b, &|row, column| &row[column] * &a[0][0], columns)
        }
        (true, false, Some(columns), _) => {
            entries(&a, &|row, column| &row[column] * &b[0][0], columns)
        }
        (true, true, Some(inner), Some(columns)) if inner == b.len() => {
            let entry = |row: &[Ball], column: usize| {
                row.iter()
                    .zip(&b)
                    .fold(Ball::exact(0), |sum, (left, right)| {
                        &sum + &(left * &right[column])
                    })
            };
            entries(&a, &entry, columns)
        }
        _ => Err(
            Diagnostic::new(Code::WrongShape, "these two matrices cannot be multiplied").at(span),
        ),
    }
}

fn divided(dividend: &Ball, divisor: &Approximate, place: &Span) -> Result<Ball> {
    if divisor.ball.is_exactly_zero() {
        return Err(algebra::Error::DivisionByZero).at(place);
    }
    dividend
        .quotient(&divisor.ball, divisor.bits())
        .ok_or_else(|| {
            undecided(format!("whether the divisor {divisor} is zero"), place)
                .help("if it is not, more `digits` will show that")
        })
}

pub fn quotient(
    left: &Operand<'_>,
    right: &Operand<'_>,
    digits: u32,
    span: &Span,
    control: &Control,
) -> Result<Value> {
    let (dividend, divisor) = (
        left.approximate(digits, control)?,
        right.approximate(digits, control)?,
    );
    value(divided(&dividend.ball, &divisor, right.span)?, digits, span)
}

pub fn power(base: &Approximate, exponent: i64, span: &Span) -> Result<Value> {
    let size = base.ball.greatest().abs().min(base.ball.size().abs());
    let length = if size.is_finite() {
        size * exponent.unsigned_abs() as f64
    } else {
        0.0
    };
    limits::DEGREE
        .admit(exponent.unsigned_abs())
        .and(limits::NUMBER_BITS.admit(length as u64))
        .at(span)?;
    let ball = if exponent < 0 {
        divided(&Ball::exact(1), base, span)?
    } else {
        base.ball.clone()
    };
    value(
        ball.power(exponent.unsigned_abs(), base.bits()),
        base.digits,
        span,
    )
}

fn difference(
    left: &Operand<'_>,
    right: &Operand<'_>,
    control: &Control,
) -> Result<([Approximate; 2], Approximate)> {
    let digits = fewest_digits([&left.value, &right.value]).unwrap_or(1);
    let sides = [
        left.approximate(digits, control)?,
        right.approximate(digits, control)?,
    ];
    let ball = &sides[0].ball - &sides[1].ball;
    Ok((sides, Approximate { ball, digits }))
}

fn in_words([left, right]: &[Approximate; 2]) -> String {
    format!("the left side is {left} and the right side is {right}")
}

/// Says how two numbers differ, or gives `None` if they are equal. Only two exact balls can show that.
pub fn reason_against_equality(
    left: &Operand<'_>,
    right: &Operand<'_>,
    span: &Span,
    control: &Control,
) -> Result<Option<String>> {
    let (sides, difference) = difference(left, right, control)?;
    if difference.ball.is_exactly_zero() {
        Ok(None)
    } else if difference.ball.may_be_zero() {
        Err(undecided(
            format!("whether these are equal: their difference is {difference}"),
            span,
        )
        .help("no number of digits proves an equality, so test `abs(a - b) < 10^-10`"))
    } else {
        Ok(Some(in_words(&sides)))
    }
}

/// The order of two real numbers, with words that give their values.
pub fn ordering(
    left: &Operand<'_>,
    right: &Operand<'_>,
    span: &Span,
    control: &Control,
) -> Result<(Ordering, String)> {
    let (sides, difference) = difference(left, right, control)?;
    if let Some((_, side)) = sides
        .iter()
        .zip([left, right])
        .find(|(number, _)| !number.ball.is_real)
    {
        return Err(side
            .invalid("only real numbers have an order, and this one is not known to be real")
            .help("compare `real(x)`, `imaginary(x)` or `abs(x)`"));
    }
    let ordering = difference.sign().ok_or_else(|| {
        undecided(
            format!("which side is larger: their difference is {difference}"),
            span,
        )
        .help("if they differ, more `digits` will show that")
    })?;
    Ok((ordering, in_words(&sides)))
}
