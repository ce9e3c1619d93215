//! The named parts of a result, such as `A["dimension"]`.

use super::operand::Operand;
use super::value::{MatrixValue, Value};
use crate::algebra::{Matrix, Polynomial};
use crate::deformation::{Arrow, Endomorphisms, System};
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Result};
use crate::lang::diagnostics::suggestion;
use crate::periods::SingularPoint;
use crate::render::{Content, Finding, ShownEquation, plain};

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

/// With one modulus the coordinate and theta are no lists. `exponents` has one list for each singular
/// point, which is empty unless the point is regular and all its exponents lie in the field.
fn of_equation(shown: &ShownEquation) -> Parts {
    let (equation, is_single) = (&shown.equation, shown.is_ordinary());
    let exponents = |point: &SingularPoint| -> Value {
        let all = point.exponents.all().unwrap_or_default();
        all.iter().cloned().map(Value::from).collect()
    };
    let thetas = shown.theta.iter().map(|&theta| Polynomial::from(theta));
    let mut parts = vec![
        (
            "coordinate",
            Value::one_or_list(equation.coordinates.functions.clone(), is_single),
        ),
        ("rank", equation.rank.into()),
        ("theta", Value::one_or_list(thetas.collect(), is_single)),
        ("volume", equation.volume.clone().into()),
    ];
    if is_single {
        parts.insert(
            1,
            (
                "exponents",
                equation.singular_points.iter().map(exponents).collect(),
            ),
        );
    }
    parts
}

/// All named parts of a value, or `None` if its type has none.
fn parts(value: &Value) -> Option<Parts> {
    match value {
        Value::Report(report) => match &report.content {
            Content::Endomorphisms(algebra) => Some(of_endomorphisms(&report.system, algebra)),
            _ => None,
        },
        Value::Equation(shown) => Some(of_equation(shown)),
        Value::List(list) => match &list.annotations.geometry.as_ref()?.finding {
            Finding::Charge(charge) => {
                let classes = charge.chern_classes.iter().cloned().map(Value::from);
                Some(vec![
                    ("rank", charge.rank().into()),
                    ("chern_classes", classes.collect()),
                ])
            }
            Finding::Cohomology(_) => None,
        },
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
