//! Compares values, and says how they differ.

use std::borrow::Cow;

use super::approximations;
use super::operand::Operand;
use super::value::{Value, lower};
use crate::algebra::{Ideal, Matrix, Names, Number};
use crate::control::Control;
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Located, Result};
use crate::lang::diagnostics::wording::brief;
use crate::lang::source::Span;
use crate::lang::syntax::tree::Relation;
use crate::render;
use crate::render::{Content, json};

/// Tests a relation between two values. Returns the reason why it fails, or `None` if it holds.
pub fn reason_against(
    names: &Names,
    relation: Relation,
    left: &Operand<'_>,
    right: &Operand<'_>,
    span: &Span,
    control: &Control,
) -> Result<Option<String>> {
    Ok(match relation {
        Relation::Equal => difference(names, left, right, span, control)?,
        Relation::Unequal => difference(names, left, right, span, control)?
            .is_none()
            .then(|| "the two sides are equal".into()),
        Relation::In => reason_for_absence(names, left, right, span, control)?,
        Relation::NotIn => reason_for_absence(names, left, right, span, control)?
            .is_none()
            .then(|| "the left side is in the right side".into()),
        _ if [left, right]
            .iter()
            .any(|side| matches!(side.value, Value::Approximate(_))) =>
        {
            let (ordering, values) = approximations::ordering(left, right, span, control)?;
            (!relation.orderings().contains(&ordering)).then_some(values)
        }
        _ => {
            let (a, b) = (left.rational()?, right.rational()?);
            let holds = a
                .compare(&b)
                .is_some_and(|ordering| relation.orderings().contains(&ordering));
            (!holds).then(|| {
                format!(
                    "the left side is {} and the right side is {}",
                    brief(names, &a.into()),
                    brief(names, &b.into())
                )
            })
        }
    })
}

/// Whether a value acts as an ideal in products and after `in`, as ideals and F-terms do.
pub fn is_ideal(value: &Value) -> bool {
    matches!(value, Value::Ideal(_))
        || matches!(value, Value::List(list) if list.are_fterms)
        || matches!(value, Value::Report(report) if matches!(report.content, Content::FTerms(_)))
}

/// Writes out the first generator of `part` that is not in `ideal`, if there is one. Truncated
/// ideals are compared through the lower of their orders.
fn generator_outside(
    names: &Names,
    part: &Ideal,
    ideal: &Ideal,
    span: &Span,
    control: &Control,
) -> Result<Option<String>> {
    let index = ideal
        .ordered_by(names)
        .first_outside(
            &part.generators,
            lower(part.through, ideal.through),
            control,
        )
        .at(span)?;
    Ok(index.map(|index| brief(names, &part.generators[index])))
}

/// Says why an element is not in an ideal or a list. Returns `None` if it is.
fn reason_for_absence(
    names: &Names,
    element: &Operand<'_>,
    container: &Operand<'_>,
    span: &Span,
    control: &Control,
) -> Result<Option<String>> {
    if is_ideal(&container.value) {
        let (part, ideal) = (element.ideal()?, container.ideal()?);
        // If all terms of the element lie above the known order, it would pass as zero, and so as a
        // member of any ideal.
        if let Some(order) = ideal.through.filter(|&order| {
            !part.generators.is_empty()
                && part
                    .generators
                    .iter()
                    .all(|generator| generator.lowest_order() > Some(order))
        }) {
            return Err(Diagnostic::new(
                Code::NotComputable,
                format!(
                    "could not decide: the ideal is known through order {order}, and this starts \
                     later"
                ),
            )
            .at(element.span));
        }
        return Ok(generator_outside(names, &part, &ideal, span, control)?
            .map(|found| format!("{found} is not in the ideal")));
    }
    let polynomial = element.as_polynomial();
    let list = match &container.value {
        Value::List(list) => Cow::Borrowed(&list.items),
        _ => {
            let items = container
                .as_list()
                .ok_or_else(|| container.wrong("an ideal or a list"))?;
            Cow::Owned(items.into_iter().map(|item| item.value).collect())
        }
    };
    for item in list.iter() {
        let is_equal = match (&polynomial, item) {
            (Some((polynomial, _)), Value::Polynomial(other, _)) => polynomial == other,
            _ => difference(
                names,
                element,
                &Operand {
                    value: item.clone(),
                    span: container.span,
                },
                span,
                control,
            )?
            .is_none(),
        };
        if is_equal {
            return Ok(None);
        }
    }
    Ok(Some("it is not in the list".into()))
}

/// Says how two matrices differ: in shape, or in the first such entry. Returns `None` if they are
/// equal.
fn matrix_difference(names: &Names, left: &Matrix, right: &Matrix) -> Option<String> {
    if left.shape() != right.shape() {
        return Some(format!(
            "the left side is {} x {} and the right side is {} x {}",
            left.rows(),
            left.columns(),
            right.rows(),
            right.columns()
        ));
    }
    let difference = left.plus_multiple(&Number::MINUS_ONE, right);
    difference.support().next().map(|(row, column, entry)| {
        format!(
            "in the entry [{}, {}], left - right = {}",
            row + 1,
            column + 1,
            brief(names, entry)
        )
    })
}

/// Describes the first difference between two values. Returns `None` if they are equal.
fn difference(
    names: &Names,
    left: &Operand<'_>,
    right: &Operand<'_>,
    span: &Span,
    control: &Control,
) -> Result<Option<String>> {
    control.check().at(span)?;
    let reason_unless = |is_equal: bool, reason: &str| Ok((!is_equal).then(|| reason.to_owned()));
    let is_matrix = |value: &Value| {
        matches!(value, Value::Matrix(_) | Value::Brane(_))
            || matches!(value, Value::Report(report) if matches!(report.content, Content::Deformed(_)))
    };
    let is_list = |value: &Value| matches!(value, Value::List(_));
    match (
        &left.value,
        &right.value,
        left.as_polynomial(),
        right.as_polynomial(),
    ) {
        (_, _, Some((a, _)), Some((b, _))) => {
            Ok((a != b).then(|| match a.as_number().and(b.as_number()) {
                Some(_) => format!(
                    "the left side is {} and the right side is {}",
                    brief(names, &a),
                    brief(names, &b)
                ),
                None => format!("left - right = {}", brief(names, &(&*a - &*b))),
            }))
        }
        (Value::Approximate(_), ..) | (_, Value::Approximate(_), ..) => {
            approximations::reason_against_equality(left, right, span, control)
        }
        (Value::Ideal(_), ..) | (_, Value::Ideal(_), ..) => {
            let (a, b) = (left.ideal()?, right.ideal()?);
            if let Some(found) = generator_outside(names, &a, &b, span, control)? {
                return Ok(Some(format!("{found} is in the left ideal only")));
            }
            Ok(generator_outside(names, &b, &a, span, control)?
                .map(|found| format!("{found} is in the right ideal only")))
        }
        (Value::Text(a), Value::Text(b), ..) => reason_unless(a == b, "the texts differ"),
        (Value::Truth(..), ..) | (_, Value::Truth(..), ..) => reason_unless(
            left.truth()? == right.truth()?,
            "one side is true and the other false",
        ),
        (Value::Orbifold(a), Value::Orbifold(b), ..) => {
            reason_unless(a == b, "the generators differ")
        }
        (Value::Brane(a), Value::Brane(b), ..) => {
            match matrix_difference(names, &a.factorization.matrix, &b.factorization.matrix) {
                None => reason_unless(
                    a.factorization == b.factorization,
                    "the matrices are equal, but their gradings or orbifold labels are not",
                ),
                reason => Ok(reason),
            }
        }
        // Beside a matrix, a polynomial is a multiple of the identity, and 0 has any shape.
        (value, _, None, Some((scalar, _))) | (_, value, Some((scalar, _)), None)
            if is_matrix(value) =>
        {
            let is_left = is_matrix(&left.value);
            let matrix = if is_left { left } else { right }.matrix()?.matrix;
            let other = if scalar.is_zero() {
                Matrix::zero(matrix.rows(), matrix.columns())
            } else {
                Matrix::scalar(matrix.rows(), &scalar)
            };
            Ok(if is_left {
                matrix_difference(names, &matrix, &other)
            } else {
                matrix_difference(names, &other, &matrix)
            })
        }
        (a, b, ..) if is_matrix(a) && is_matrix(b) && !is_list(a) => Ok(matrix_difference(
            names,
            &left.matrix()?.matrix,
            &right.matrix()?.matrix,
        )),
        (a, b, ..) => match (left.as_list(), right.as_list(), a, b) {
            (Some(a), Some(b), ..) if a.len() != b.len() => Ok(Some(format!(
                "the left side has {} elements and the right side has {}",
                a.len(),
                b.len()
            ))),
            (Some(a), Some(b), ..) => {
                for (index, (a, b)) in a.iter().zip(&b).enumerate() {
                    if let Some(reason) = difference(names, a, b, span, control)? {
                        return Ok(Some(format!("at element {}, {reason}", index + 1)));
                    }
                }
                Ok(None)
            }
            (.., Value::System(_), Value::System(_)) | (.., Value::Report(_), Value::Report(_)) => {
                reason_unless(
                    json_without_names(names, a) == json_without_names(names, b),
                    "the two differ",
                )
            }
            _ => Err(Diagnostic::new(
                Code::WrongType,
                format!("cannot compare {} with {}", a.kind(), b.kind()),
            )
            .at(span)),
        },
    }
}

/// The JSON of a system or a report, without the names of the system and its branes. Two such
/// values are equal if these are.
fn json_without_names(names: &Names, value: &Value) -> Vec<serde_json::Value> {
    let mut parts = vec![json::result(names, &value.item())];
    if let Value::System(value) = value {
        // Two systems must also have the same basis of states.
        let reduced = false;
        parts.push(json::result(
            names,
            &render::Item::Report(value.report(Content::Spectrum { matrices: true }, reduced)),
        ));
    }
    for part in &mut parts {
        (part["system"], part["nodes"], part["titles"]) = Default::default();
        part["branes"]
            .as_array_mut()
            .into_iter()
            .flatten()
            .for_each(|brane| brane["name"] = Default::default());
    }
    parts
}
