//! The named parts of a result, such as `A["dimension"]`.

use super::operand::Operand;
use super::value::{MatrixValue, Value};
use crate::algebra::{Matrix, Polynomial};
use crate::deformation::{Arrow, Endomorphisms, System};
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Result};
use crate::lang::diagnostics::suggestion;
use crate::periods::{PicardFuchs, SingularPoint};
use crate::render::{Content, plain};

type Parts = Vec<(&'static str, Value)>;

fn of_endomorphisms(system: &System, algebra: &Endomorphisms) -> Parts {
    // An arrow is its boson minus `shift` times the identity.
    let arrow = |arrow: &Arrow| {
        let boson = &system.strings[arrow.string];
        let mut matrix = system.shown_matrix(boson);
        if !arrow.shift.is_zero() {
            matrix = matrix.plus_multiple(
                &-&arrow.shift,
                &Matrix::scalar(matrix.rows(), &Polynomial::one()),
            );
        }
        let sector =
            Some([boson.sector.0, boson.sector.1].map(|node| system.branes()[node].clone()));
        Value::Matrix(MatrixValue {
            sector,
            ..matrix.into()
        })
    };
    let written = |relation| Value::Text(plain::paths(&system.names, relation));
    vec![
        ("dimension", algebra.dimension.into()),
        (
            "abelianized_dimension",
            algebra.abelianized_dimension.into(),
        ),
        ("arrows", algebra.arrows.iter().map(arrow).collect()),
        ("relations", algebra.relations.iter().map(written).collect()),
        (
            "gopakumar_vafa",
            algebra
                .gopakumar_vafa
                .iter()
                .flatten()
                .map(|&count| count.into())
                .collect(),
        ),
    ]
}

/// The coordinate, and one list of exponents for each singular point. That list is empty unless the
/// point is regular and all its exponents are rational.
fn of_equation(equation: &PicardFuchs) -> Parts {
    let points = equation
        .operator
        .iter()
        .flat_map(|operator| &operator.singular_points);
    let exponents = |point: &SingularPoint| {
        point
            .exponents
            .iter()
            .flatten()
            .cloned()
            .map(Value::from)
            .collect::<Value>()
    };
    vec![
        ("coordinate", equation.coordinate.clone().into()),
        ("exponents", points.map(exponents).collect()),
    ]
}

/// All named parts of a value, or `None` if its type has none.
fn parts(value: &Value) -> Option<Parts> {
    match value {
        Value::Report(report) => match &report.content {
            Content::Endomorphisms(algebra) => Some(of_endomorphisms(&report.system, algebra)),
            _ => None,
        },
        Value::Equation(shown) => Some(of_equation(&shown.equation)),
        Value::Vacua(vacua, _) => Some(vec![("points", vacua.count().into())]),
        _ => None,
    }
}

/// Whether a part is a count, which special values of the moduli can change.
pub fn is_count(name: &str) -> bool {
    matches!(
        name,
        "dimension"
            | "abelianized_dimension"
            | "gopakumar_vafa"
            | "points"
            | "degree"
            | "multiplicity"
    )
}

/// Evaluates `result["name"]`. Returns `None` if the index is no text, or the value has no named
/// parts.
pub fn named_part(result: &Value, name: &Operand<'_>) -> Option<Result<Value>> {
    let Value::Text(wanted) = &name.value else {
        return None;
    };
    let parts = parts(result)?;
    let names: Vec<&str> = parts.iter().map(|&(name, _)| name).collect();
    let missing = || no_such_part(wanted, &names, name);
    Some(
        parts
            .into_iter()
            .find(|(name, _)| name == wanted)
            .map(|(_, part)| part)
            .ok_or_else(missing),
    )
}

/// The error for an index `wanted`, written at `place`, that is not among the `names` of the parts.
pub fn no_such_part(wanted: &str, names: &[&str], place: &Operand<'_>) -> Diagnostic {
    let hint = suggestion::did_you_mean(wanted, names.iter().copied())
        .unwrap_or(format!("the parts are {}", names.join(", ")));
    Diagnostic::new(
        Code::UnknownName,
        format!("this result has no part `{wanted}`"),
    )
    .at(place.span)
    .help(hint)
}
