//! Sums, products, powers and entries of values.

use std::sync::Arc;

use super::approximations::{self, fewest_digits};
use super::comparison::is_ideal;
use super::operand::{Operand, ideal_sum};
use super::parts::named_part;
use super::value::{MatrixValue, Value};
use crate::algebra::{Matrix, Number, Polynomial};
use crate::control::Control;
use crate::lang::diagnostics::cause::Cause;
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Located, Result};
use crate::lang::source::Span;
use crate::render::Mark;
use crate::{algebra, limits};

fn shape(matrix: &Matrix) -> String {
    format!("{} x {}", matrix.rows(), matrix.columns())
}

fn shape_error(verb: &str, left: &Matrix, right: &Matrix, span: &Span) -> Diagnostic {
    Diagnostic::new(
        Code::WrongShape,
        format!(
            "cannot {verb} a {} matrix and a {} matrix",
            shape(left),
            shape(right)
        ),
    )
    .at(span)
}

pub fn expect_square(matrix: &Matrix, span: &Span) -> Result<()> {
    if matrix.rows() == matrix.columns() {
        return Ok(());
    }
    Err(Diagnostic::new(
        Code::WrongShape,
        format!(
            "expected a square matrix, but this one is {}",
            shape(matrix)
        ),
    )
    .at(span))
}

/// Reads an operand that is known not to be a polynomial, so the error names both types.
fn matrix(operand: &Operand<'_>) -> Result<MatrixValue> {
    operand
        .as_matrix()?
        .ok_or_else(|| operand.wrong("a polynomial or a matrix"))
}

/// Adds polynomials and matrices, or ideals. Each operand comes with whether it is subtracted.
/// Beside a matrix, a polynomial is a multiple of the identity.
pub fn sum<'a>(
    operands: impl Iterator<Item = Result<(bool, Operand<'a>)>>,
    span: &Span,
    control: &Control,
) -> Result<Value> {
    let mut balls = Vec::new();
    let (mut terms, mut mark, mut matrices, mut ideals) =
        (Vec::new(), Mark::NONE, None::<MatrixValue>, Vec::new());
    for operand in operands {
        let (negative, operand) = operand?;
        let sign = Number::sign(negative);
        if let Some((polynomial, mark_of_term)) = operand.as_polynomial() {
            terms.extend(
                polynomial
                    .iter()
                    .map(|(monomial, value)| (monomial.clone(), value * &sign)),
            );
            mark = mark.and(mark_of_term);
            // Like terms are combined only at the end, or when the list passes the limit. It must
            // then shrink to half the limit, so that this does not happen at every operand.
            if terms.len() as u64 > limits::EXPANSION.most {
                terms = Polynomial::from(terms).into_iter().collect();
                limits::EXPANSION.admit(2 * terms.len()).at(span)?;
            }
        } else if matches!(operand.value, Value::Approximate(_)) {
            balls.push((negative, operand));
        } else if matches!(operand.value, Value::Ideal(_)) && !negative {
            ideals.push(operand);
        } else {
            let addend = matrix(&operand)?;
            let total = matrices.unwrap_or_else(|| {
                Matrix::zero(addend.matrix.rows(), addend.matrix.columns()).into()
            });
            if total.matrix.shape() != addend.matrix.shape() {
                return Err(shape_error(
                    "add",
                    &total.matrix,
                    &addend.matrix,
                    operand.span,
                ));
            }
            mark = mark.and(addend.mark);
            matrices = Some(MatrixValue {
                sector: total.sector.or(addend.sector),
                ..total.matrix.plus_multiple(&sign, &addend.matrix).into()
            });
        }
    }
    let scalar = Polynomial::from(terms);
    limits::NUMBER_BITS
        .admit(
            scalar
                .iter()
                .map(|(_, coefficient)| coefficient.bits())
                .max()
                .unwrap_or(0),
        )
        .at(span)?;
    if let Some(digits) = fewest_digits(balls.iter().map(|(_, operand)| &operand.value)) {
        if matrices.is_some() || !ideals.is_empty() || scalar.as_number().is_none() {
            return Err(balls[0]
                .1
                .invalid("an approximate number can be added to numbers only"));
        }
        let value = scalar.into();
        balls.push((false, Operand { value, span }));
        return approximations::sum(&balls, digits, span, control);
    }
    match (matrices, &ideals[..]) {
        (None, []) => Ok(Value::Polynomial(Arc::new(scalar), mark)),
        (None, _) if scalar.is_zero() => Ok(Value::Ideal(Arc::new(ideal_sum(&ideals)?))),
        (_, [ideal, ..]) => Err(ideal
            .wrong("a polynomial or a matrix")
            .help("an ideal can be added to ideals only")),
        (Some(total), []) if scalar.is_zero() => Ok(Value::Matrix(MatrixValue { mark, ..total })),
        (Some(total), []) => {
            expect_square(&total.matrix, span)?;
            let matrix = Arc::new(
                total
                    .matrix
                    .plus_multiple(&Number::ONE, &Matrix::scalar(total.matrix.rows(), &scalar)),
            );
            Ok(Value::Matrix(MatrixValue {
                matrix,
                mark,
                ..total
            }))
        }
    }
}

/// Multiplies ideals, polynomials or matrices. A product of two states goes from the first brane of
/// the left one to the second brane of the right one.
pub fn multiply(
    left: &Operand<'_>,
    right: &Operand<'_>,
    span: &Span,
    control: &Control,
) -> Result<Value> {
    if let Some(digits) = fewest_digits([&left.value, &right.value]) {
        return approximations::product(left, right, digits, span, control);
    }
    if is_ideal(&left.value) || is_ideal(&right.value) {
        let product = left.ideal()?.times(&*right.ideal()?, control).at(span)?;
        return Ok(Value::Ideal(Arc::new(product)));
    }
    Ok(match (left.as_polynomial(), right.as_polynomial()) {
        (Some((a, mark_of_a)), Some((b, mark_of_b))) => Value::Polynomial(
            Arc::new(a.times(&b, control).at(span)?),
            mark_of_a.and(mark_of_b),
        ),
        (Some((scalar, mark)), None) | (None, Some((scalar, mark))) => {
            let value = matrix(if left.as_polynomial().is_some() {
                right
            } else {
                left
            })?;
            Value::Matrix(MatrixValue {
                matrix: Arc::new(value.matrix.scaled(&scalar, control).at(span)?),
                mark: mark.and(value.mark),
                ..value
            })
        }
        (None, None) => {
            let (a, b) = (matrix(left)?, matrix(right)?);
            if a.matrix.columns() != b.matrix.rows() {
                return Err(shape_error("multiply", &a.matrix, &b.matrix, span));
            }
            let sector = a
                .sector
                .zip(b.sector)
                .map(|([first, _], [_, last])| [first, last]);
            Value::Matrix(MatrixValue {
                matrix: Arc::new(a.matrix.times(&b.matrix, control).at(span)?),
                mark: a.mark.and(b.mark),
                sector,
            })
        }
    })
}

/// The mark of a series after the order of each term has fallen by `lost`, as by a derivative or a
/// division. It is an error if no known order is left.
pub fn lowered(mark: Mark, lost: u32) -> Result<Mark> {
    let unknown = |order| {
        Diagnostic::new(
            Code::NotComputable,
            format!(
                "could not compute this: it needs terms of order {lost}, and the value is \
                 truncated at order {order}"
            ),
        )
    };
    let through = mark
        .through
        .map(|order| order.checked_sub(lost).ok_or_else(|| unknown(order)));
    Ok(mark.with_through(through.transpose()?))
}

/// Divides a polynomial or a matrix by a polynomial. The division must be exact.
pub fn divide(
    left: &Operand<'_>,
    right: &Operand<'_>,
    span: &Span,
    control: &Control,
) -> Result<Value> {
    if let Some(digits) = fewest_digits([&left.value, &right.value]) {
        return approximations::quotient(left, right, digits, span, control);
    }
    let (divisor, mark) = right.series()?;
    if divisor.is_zero() {
        return Err(algebra::Error::DivisionByZero).at(right.span);
    }
    let quotient = |dividend: &Polynomial| {
        dividend
            .exact_quotient(&divisor, control)
            .at(right.span)?
            .ok_or_else(|| {
                Diagnostic::from(Cause::InexactDivision {
                    dividend: dividend.clone(),
                    divisor: (*divisor).clone(),
                })
                .at(span)
            })
    };
    // Dividing by a polynomial whose terms start at order k lowers the known order by k.
    let mark = lowered(left.mark().and(mark), divisor.lowest_order().unwrap_or(0)).at(span)?;
    Ok(match left.as_polynomial() {
        Some((dividend, _)) => Value::Polynomial(Arc::new(quotient(&dividend)?), mark),
        None => {
            let value = matrix(left)?;
            Value::Matrix(MatrixValue {
                matrix: Arc::new(value.matrix.try_map(quotient)?),
                mark,
                ..value
            })
        }
    })
}

/// Raises an ideal, a polynomial or a square matrix to an integer power. The caller adds the mark
/// of the exponent.
pub fn power(
    base: &Operand<'_>,
    exponent: &Operand<'_>,
    span: &Span,
    control: &Control,
) -> Result<Value> {
    let power = exponent.integer()?;
    if let Value::Approximate(number) = &base.value {
        return approximations::power(&number.value, power, span);
    }
    let negative_exponent = || exponent.invalid("only a number can have a negative exponent");
    if is_ideal(&base.value) {
        let power = base.ideal()?.power(
            u64::try_from(power).map_err(|_| negative_exponent())?,
            control,
        );
        return Ok(Value::Ideal(Arc::new(power.at(span)?)));
    }
    match base.as_polynomial() {
        Some((polynomial, mark)) if power < 0 => {
            let inverse = polynomial
                .as_number()
                .ok_or_else(negative_exponent)?
                .inverse()
                .at(base.span)?;
            Ok(Value::Polynomial(
                Arc::new(inverse.power(power.unsigned_abs()).at(span)?.into()),
                mark,
            ))
        }
        Some((polynomial, mark)) => Ok(Value::Polynomial(
            Arc::new(polynomial.power(power.unsigned_abs(), control).at(span)?),
            mark,
        )),
        None => {
            let value = matrix(base)?;
            expect_square(&value.matrix, base.span)?;
            let matrix = Arc::new(
                value
                    .matrix
                    .power(
                        u64::try_from(power).map_err(|_| negative_exponent())?,
                        control,
                    )
                    .at(span)?,
            );
            Ok(Value::Matrix(MatrixValue { matrix, ..value }))
        }
    }
}

/// Evaluates `base[indices]`: a named part, an element or a row, or an entry of a matrix.
pub fn entry(base: &Operand<'_>, indices: &[Operand<'_>]) -> Result<Value> {
    if let [name] = indices
        && let Some(part) = named_part(&base.value, name)
    {
        return part;
    }
    match (indices, &base.value) {
        (_, Value::Polynomial(..)) => Err(base
            .wrong("a matrix or a list")
            .help("before a matrix, a product needs its `*`")),
        ([index], Value::List(list)) => {
            Ok(list.items[index.position(list.items.len(), "element")?].clone())
        }
        ([_], Value::Brane(_)) => entry(
            &Operand {
                value: Value::Matrix(base.matrix()?),
                span: base.span,
            },
            indices,
        ),
        ([index], _) => {
            let mut items = base.list()?;
            let position = index.position(items.len(), "element")?;
            Ok(items.swap_remove(position).value)
        }
        ([row, column], Value::List(_)) => {
            let inner = Operand {
                value: entry(base, std::slice::from_ref(row))?,
                span: base.span,
            };
            Ok(entry(&inner, std::slice::from_ref(column))?.with_mark(inner.value.members_mark()))
        }
        ([row, column], _) => {
            let value = base.matrix()?;
            let position = (
                row.position(value.matrix.rows(), "row")?,
                column.position(value.matrix.columns(), "column")?,
            );
            Ok(Value::Polynomial(
                Arc::new(value.matrix[position].clone()),
                value.mark,
            ))
        }
        _ => Err(indices[2].invalid("an entry has one index or two")),
    }
}
