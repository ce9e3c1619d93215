//! The built-ins `vacua` and `solve`, which find isolated solutions, and `decimal`, which writes
//! algebraic numbers in decimals.

use std::sync::Arc;

use crate::algebra;
use crate::algebra::{Ideal, Kind, Names, Number, NumberField, Polynomial, Solutions, Variable};
use crate::deformation::{System, read_fterms, vacuum_equations};
use crate::lang::builtins::record::{ANY_NAME, Arguments, Body, Builtin, MANY, Marks, Takes};
use crate::lang::context::scope::Scope;
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Located, Result};
use crate::lang::diagnostics::suggestion;
use crate::lang::source::Span;
use crate::lang::syntax::keywords::Entry;
use crate::lang::syntax::tree::{Form, Relation};
use crate::lang::values::operand::{Operand, ideal_sum};
use crate::lang::values::value::Value;
use crate::render::{DEFAULT_DIGITS, SolutionSet, Vacua};

pub const VACUA: Builtin = Builtin {
    entry: Entry {
        name: "vacua",
        signature: "vacua(S, s = 1, ... [, digits = 15])",
        description: "The isolated solutions of exact F-terms, with their values of W_eff. Bulk parameters and symbols that are not \
                      named are 0. As a value V it is the list of the sets of conjugates. V[k] has the parts \"weff\", \"point\", \
                      \"degree\", \"multiplicity\", \"minimal_polynomial\" and each parameter, and `at` and `substitute` take it.",
        example: [
            "bulk B(s) = s*x; system T = Q2 { bulk B }; print vacua(T, s = -1)[1][\"weff\"]",
            "-1/3",
        ],
    },
    arity: 1..=MANY,
    options: &["digits", ANY_NAME],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(vacua),
};

fn vacua(call: &mut Arguments<'_>) -> Result<Value> {
    let value = call.context.as_system(&call.values)?;
    let (system, control) = (&value.system, call.control.clone());
    let (given, has_digits) = named_values(call, system, "digits")?;
    let reduced = false;
    let fterms = read_fterms(&system.massey, None, reduced, &control)?;
    expect_exact(fterms.extent.truncation(), &call[0])?;
    let equations = vacuum_equations(system, &fterms, &given, &control)?;
    let potential = equations.potential(system, &control)?;
    let unknowns: Vec<Variable> = equations
        .unknowns
        .iter()
        .map(|&(unknown, _)| unknown)
        .collect();
    let vacua = Vacua {
        name: value.name.clone(),
        system: Some(system.massey.system.clone()),
        given,
        equations: Arc::new(Ideal::new(equations.fterms, unknowns.iter().copied(), None)),
        unknowns,
        missing: potential.as_ref().err().copied(),
        sets: Vec::new(),
        is_single: false,
        digits: if has_digits {
            call.digits()?
        } else {
            DEFAULT_DIGITS
        },
    };
    Ok(Value::Vacua(
        with_solutions(vacua, &equations.unknowns, potential.ok(), call)?,
        Some(value),
    ))
}

pub const SOLVE: Builtin = Builtin {
    entry: Entry {
        name: "solve",
        signature: "solve(I, ... [, digits = 15])",
        description: "The same for an ideal of dimension 0, or for polynomials, in all their variables.",
        example: ["print solve(x^2 - 2, u12 - x)[1][\"u12\"]^2", "2"],
    },
    arity: 1..=MANY,
    options: &["digits"],
    takes: Takes::Coefficients,
    marks: Marks::NotInherited,
    body: Body::Function(solve),
};

fn solve(call: &mut Arguments<'_>) -> Result<Value> {
    expect_no_equations(call)?;
    let ideal = ideal_sum(&call.values)?.ordered_by(&call.context.scope.names);
    expect_exact(ideal.through, &call[0])?;
    let weighted: Vec<(Variable, i64)> = ideal
        .variables
        .iter()
        .map(|&variable| (variable, 1))
        .collect();
    let vacua = Vacua {
        name: if call.values.len() == 1 {
            call[0].short_name("the ideal")
        } else {
            "the equations".into()
        },
        system: None,
        given: Vec::new(),
        unknowns: ideal.variables.clone(),
        equations: Arc::new(ideal),
        missing: None,
        sets: Vec::new(),
        is_single: false,
        digits: call.digits()?,
    };
    Ok(Value::Vacua(
        with_solutions(vacua, &weighted, None, call)?,
        None,
    ))
}

/// Rejects an argument such as `a^2 == 2`, which is a truth value. The hint shows the call with
/// `a^2 - 2` in its place.
fn expect_no_equations(call: &Arguments<'_>) -> Result<()> {
    let (mut pending, mut equations) = (Vec::from_iter(&call.call.arguments), Vec::new());
    while let Some(argument) = pending.pop() {
        match &argument.form {
            Form::List(items) | Form::Tuple(items) => pending.extend(items),
            Form::Comparison(Relation::Equal, sides) => equations.push((&argument.span, sides)),
            _ => {}
        }
    }
    // The stack gave the equations from right to left. So the last is the first in the text, and
    // replacing them in this order keeps the offsets of those still to come.
    let Some((first, _)) = equations.last() else {
        return Ok(());
    };
    let mut rewritten = call.span.text().to_owned();
    for (span, sides) in &equations {
        let [left, right] = sides.each_ref().map(|side| side.span.text());
        let difference = match sides[1].form {
            _ if right == "0" => left.to_owned(),
            Form::Sum(_) | Form::PlainSum(_) => format!("{left} - ({right})"),
            _ => format!("{left} - {right}"),
        };
        let start = span.start - call.span.start;
        rewritten.replace_range(start..start + span.text().len(), &difference);
    }
    Err(Diagnostic::new(
        Code::WrongType,
        "an equation is given by a polynomial that is to vanish, but this is a truth value",
    )
    .at(first)
    .help(format!("write `{rewritten}`")))
}

/// Refuses equations that are truncated. The error points at `operand`.
fn expect_exact(truncation: Option<u32>, operand: &Operand<'_>) -> Result<()> {
    let Some(order) = truncation else {
        return Ok(());
    };
    let message = format!(
        "could not compute the solutions: the equations are truncated, and known through order {order} only"
    );
    let help = "the unknown terms would move every solution but the origin; \
                with fewer fermions, by `only`, the series may end";
    Err(Diagnostic::new(Code::NotComputable, message)
        .at(operand.span)
        .help(help))
}

/// Solves the equations of `vacua` and adds the sets of conjugate solutions, each with a letter for
/// its root and with the value of any potential. `weighted` lists the unknowns with their weights.
fn with_solutions(
    mut vacua: Vacua,
    weighted: &[(Variable, i64)],
    potential: Option<Polynomial>,
    call: &mut Arguments<'_>,
) -> Result<Arc<Vacua>> {
    let (context, control) = (&mut *call.context, &call.control);
    // The roots of earlier solutions are left out, so that asking again gives the same sets.
    let Scope { names, tower, .. } = &context.scope;
    let declared = names
        .of_kind(Kind::Constant)
        .filter(|variable| context.scope.declaration(names.of(variable)).is_some());
    let declared: Vec<Number> = declared
        .filter_map(|variable| Some(tower.level_of(variable)?.generator_value()))
        .chain(context.scope.constants().map(|(_, value)| value))
        .collect();
    let tower = tower.of_numbers(vacua.numbers().chain(&declared));
    let sets = match algebra::solve(
        &vacua.equations.generators,
        weighted,
        potential.as_slice(),
        &tower,
        control,
    )? {
        Solutions::Isolated(sets) => sets,
        Solutions::Dimension(dimension) => {
            let message =
                format!("the solutions are not isolated: they have dimension {dimension}");
            let hint = if vacua.system.is_some() {
                "give some brane parameters values too, as in `u12 = 0`"
            } else {
                "add equations, or give some variables values with `substitute`"
            };
            return Err(Diagnostic::new(Code::PositiveDimension, message).help(hint));
        }
    };
    for (points, number) in sets.into_iter().zip(1..) {
        // The letter of set k is `vk`, with an `a` appended until it differs from the declared
        // names, the constants in the equations and the unknowns.
        let mut name = context.free_name(format!("v{number}"));
        let names = &mut context.scope.names;
        let constants = NumberField::used_by(vacua.numbers())
            .into_iter()
            .map(|field| field.generator);
        let used: Vec<&str> = constants
            .chain(vacua.unknowns.iter().copied())
            .map(|variable| names.of(variable))
            .collect();
        while used.contains(&name.as_str()) {
            name.push('a');
        }
        let (letter, decimals) = (
            names.variable(&name, Kind::Symbol)?,
            points.decimals(vacua.digits, control)?,
        );
        vacua.sets.push(Arc::new(SolutionSet {
            number,
            letter,
            points,
            decimals,
        }));
    }
    Ok(Arc::new(vacua))
}

/// Finds the parameter or symbol of a system that has this name.
pub fn parameter_named(
    system: &System,
    name: &str,
    span: &Span,
    names: &Names,
) -> Result<Variable> {
    let known = [system.parameters(), system.symbols()].concat();
    known
        .iter()
        .copied()
        .find(|variable| names.of(variable) == name)
        .ok_or_else(|| {
            let hint =
                suggestion::did_you_mean(name, known.iter().map(|variable| names.of(variable)))
                    .unwrap_or("`parameters(S)` lists them".into());
            Diagnostic::new(
                Code::UnknownName,
                format!("`{name}` is not a parameter of this system that is on"),
            )
            .at(span)
            .help(hint)
        })
}

/// Reads the named arguments as values of parameters, and says whether `option` is among them. If a
/// parameter has the same name as the option, the parameter is meant.
pub fn named_values(
    call: &Arguments<'_>,
    system: &System,
    option: &str,
) -> Result<(Vec<(Variable, Number)>, bool)> {
    let (mut values, mut has_option) = (Vec::new(), false);
    for (name, operand) in &call.named {
        match parameter_named(system, &name.text, &name.span, &call.context.scope.names) {
            Ok(variable) => values.push((
                variable,
                call.context
                    .scope
                    .tower
                    .ground
                    .image(&operand.number()?)
                    .at(operand.span)?,
            )),
            Err(_) if name.text == option => has_option = true,
            Err(error) => return Err(error),
        }
    }
    Ok((values, has_option))
}
