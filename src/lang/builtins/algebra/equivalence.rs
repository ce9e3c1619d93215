//! Decides whether a weighted change of variables turns one potential into another, and finds it.
//! The search itself is in `algebra/equivalence`.

use crate::algebra::{Comparison, Kind, Names, NumberField, Polynomial, Side, Variable, Verdict};
use crate::lang::builtins::record::{Arguments, Body, Builtin, Marks, Takes};
use crate::lang::context::scope::Scope;
use crate::lang::context::solutions::pairs;
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Result};
use crate::lang::syntax::keywords::Entry;
use crate::lang::values::operand::Operand;
use crate::lang::values::value::Value;
use crate::render::plain;

/// The search gets this many names for the algebraic numbers that it adjoins. The value is a rough
/// guess, which is generous: eight square roots already give a field of degree 256.
const MOST_NEW_CONSTANTS: usize = 8;
/// The factor by which the search is expected to raise the degree of the field: two square roots
/// and a cube root give 12. It is a rough guess, and decides only whether unused automatic roots
/// leave the field first.
const LIKELY_EXTENSION_DEGREE: usize = 12;

pub const IS_EQUIVALENT: Builtin = Builtin {
    entry: Entry {
        name: "is_equivalent",
        signature: "is_equivalent(f, g [, fixed = [s, ...]] [, up_to_bulk = true])",
        description: "Whether an invertible weighted change of variables, over the algebraic closure, turns f into g. Both must be homogeneous in \
                      positive weights. Bulk parameters and the `fixed` variables stay, and `up_to_bulk` ignores the terms in those alone.",
        example: [
            "print is_equivalent(weff(Q1), u12^3 + u21^6), is_equivalent(weff(Q1), u12^2 + u21^6)",
            "false false",
        ],
    },
    arity: 2..=2,
    options: &["fixed", "up_to_bulk"],
    takes: Takes::Coefficients,
    marks: Marks::NotInherited,
    body: Body::Decision(is_equivalent),
};

fn is_equivalent(call: &mut Arguments<'_>) -> Result<Value> {
    let mut names = call.context.scope.names.clone();
    let (_, verdict) = search_for_change(call, &mut names)?;
    Ok(matches!(verdict, Verdict::Change(..)).into())
}

pub const COORDINATE_CHANGE: Builtin = Builtin {
    entry: Entry {
        name: "coordinate_change",
        signature: "coordinate_change(f, g [, the same options])",
        description: "Such a change, as the pairs of a variable of f and what is put in for it. `substitute(f, CHANGE)` is g. Any constants \
                      that it needs are declared, and named in a remark.",
        example: [
            "print coordinate_change(weff(Q2), 32/3*u12^6) == [(u11, 2*u12)]",
            "true",
        ],
    },
    arity: 2..=2,
    options: &["fixed", "up_to_bulk"],
    takes: Takes::Coefficients,
    marks: Marks::NotInherited,
    body: Body::Function(coordinate_change),
};

fn coordinate_change(call: &mut Arguments<'_>) -> Result<Value> {
    let mut names = call.context.scope.names.clone();
    let (variables, images, tower) = match search_for_change(call, &mut names)? {
        (variables, Verdict::Change(images, tower)) => (variables, images, tower),
        (_, verdict) => {
            let reason = if matches!(verdict, Verdict::OtherWeights) {
                "the two have different weights"
            } else {
                "the equations for its coefficients have no solution"
            };
            return Err(Diagnostic::new(
                Code::NotEquivalent,
                format!("such a change does not exist: {reason}"),
            ));
        }
    };
    // The search has worked on copies of the names and of the tower. Its new constants and
    // variables get automatic names, and then the session takes over both copies.
    let (scope, mut remarks) = (&mut call.context.scope, Vec::new());
    for field in NumberField::used_by(
        images
            .iter()
            .flat_map(|image| image.iter().map(|(_, coefficient)| coefficient)),
    ) {
        if scope.tower.level_of(field.generator).is_none() {
            remarks.push(format!(
                "{} == 0",
                plain::polynomial(&names, &field.minimal_polynomial())
            ));
            scope.bind_automatic(names.of(field.generator), field.generator_value().into());
        }
    }
    for variable in images.iter().flat_map(Polynomial::variables) {
        if scope.get(names.of(variable)).is_none() {
            scope.bind_automatic(names.of(variable), Polynomial::from(variable).into());
        }
    }
    let new_levels = &tower.levels()[scope.tower.levels().len()..];
    scope
        .automatic_roots
        .extend(new_levels.iter().map(|field| field.generator));
    (scope.names, scope.tower) = (names, tower);
    let change = pairs(variables.into_iter().zip(images));
    Ok(if remarks.is_empty() {
        change
    } else {
        change.with_remark(format!(
            "with new constants, where {}",
            remarks.join(" and ")
        ))
    })
}

/// Makes `count` variables called `stem1`, `stem2`, ..., and skips the names that are in use.
fn fresh_variables(
    stem: &str,
    kind: Kind,
    count: usize,
    scope: &Scope,
    names: &mut Names,
) -> Result<Vec<Variable>> {
    let candidates = (1..)
        .map(|number| format!("{stem}{number}"))
        .filter(|name| matches!(scope.get(name), None | Some(Value::Dormant(_))));
    let variables = candidates.map(|name| Ok(names.variable(&name, kind)?));
    variables
        .filter(|variable| !matches!(variable, Ok(known) if scope.tower.level_of(*known).is_some()))
        .take(count)
        .collect()
}

/// Searches for a change of variables from the first argument to the second. Returns the variables
/// that may change in the first, and the verdict. A search that cannot decide is an error. `names`
/// is a copy of those of the session, and gains the new variables and constants.
fn search_for_change(
    call: &mut Arguments<'_>,
    names: &mut Names,
) -> Result<(Vec<Variable>, Verdict)> {
    if let Some(operand) = call
        .values
        .iter()
        .find(|operand| operand.through().is_some())
    {
        return Err(Diagnostic::new(
            Code::NotComputable,
            "could not decide: this is truncated, and its unknown terms matter",
        )
        .at(operand.span));
    }
    call.context
        .shrink_field_before_growth(LIKELY_EXTENSION_DEGREE);
    let (polynomials, scope) = (
        [call[0].polynomial()?, call[1].polynomial()?],
        &call.context.scope,
    );
    let listed = call.option("fixed").map_or(Vec::new(), Operand::spliced);
    let listed = listed
        .iter()
        .map(Operand::variable)
        .collect::<Result<Vec<_>>>()?;
    let is_fixed =
        |variable: &Variable| variable.kind() == Kind::Central || listed.contains(variable);
    let fixed = names.sorted(
        polynomials
            .iter()
            .flat_map(Polynomial::variables)
            .filter(is_fixed),
    );
    let sides = polynomials.map(|polynomial| Side {
        variables: names.sorted(
            polynomial
                .variables()
                .filter(|variable| !is_fixed(variable)),
        ),
        polynomial,
    });
    let variables = sides[0].variables.clone();
    let comparison = Comparison {
        padding: fresh_variables(
            "w",
            Kind::Symbol,
            variables.len().abs_diff(sides[1].variables.len()),
            scope,
            names,
        )?,
        spare: fresh_variables("c", Kind::Constant, MOST_NEW_CONSTANTS, scope, names)?,
        ignores_fixed_terms: call.flag("up_to_bulk")?,
        sides,
        fixed,
    };
    match comparison.verdict(&scope.tower, &call.control)? {
        Verdict::NotHomogeneous(side) => Err(call[side]
            .invalid("this is not homogeneous in positive weights")
            .help("give variables of weight 0 values with `substitute`, or make them moduli")),
        Verdict::Undecided => Err(Diagnostic::new(
            Code::Undecided,
            "could not decide: no change was found, and the search could not rule one out",
        )
        .help("the search is hardest where four or more variables have one weight, and the change mixes them")),
        verdict => Ok((variables, verdict)),
    }
}
