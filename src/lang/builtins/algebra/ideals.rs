//! The built-ins that make ideals, and that give their dimension, length and multiplicity.

use std::sync::Arc;

use crate::algebra;
use crate::algebra::{Ideal, Invariant, Kind, Number, Variable};
use crate::control::Control;
use crate::deformation::read_fterms;
use crate::lang::builtins::record::{Arguments, Body, Builtin, MANY, Marks, Takes};
use crate::lang::builtins::values::lists;
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Result};
use crate::lang::syntax::keywords::Entry;
use crate::lang::values::comparison::is_ideal;
use crate::lang::values::operand::{Operand, ideal_sum};
use crate::lang::values::value::{Value, lower};
use crate::render::Content;

pub const TABLE: &[Builtin] = &[
    IDEAL,
    GENERATORS,
    DIMENSION,
    MULTIPLICITY,
    LENGTH,
    DIMENSIONS_BY_ORDER,
    MINIMAL_GENERATORS,
];

const IDEAL: Builtin = Builtin {
    entry: Entry {
        name: "ideal",
        signature: "ideal(f, ... [, variables = [u, ...]] [, order = N])",
        description: "The ideal of polynomials, lists, F-terms or ideals. Its ring has their \
                      variables, every parameter for F-terms, and any `variables`. Ideals add, \
                      and compare with == and `in`; truncated ones do so through their order.",
        example: ["print u22*f22 in ideal(fterms(S))", "true"],
    },
    arity: 0..=MANY,
    options: &["order", "variables", "hidden", "open_ring"],
    takes: Takes::Coefficients,
    marks: Marks::Inherited,
    body: Body::Function(ideal),
};

fn ideal(call: &mut Arguments<'_>) -> Result<Value> {
    Ok(Value::Ideal(Arc::new(described_ideal(call)?)))
}

const GENERATORS: Builtin = Builtin {
    entry: Entry {
        name: "generators",
        signature: "generators(f, ... [, the options of ideal] [, hidden = k] [, open_ring = \
                    true] [, fterms = true])",
        description: "The list of the polynomials, which remembers their ideal and its ring, as \
                      exports write it. `hidden` counts the generators that a truncation may \
                      hide, and `open_ring` says that it may hide variables; `ideal` takes both \
                      too. With `fterms`, `length` and `in` speak of the ideal.",
        example: [
            "print dimension(generators(u12, variables = [u12, u21]))",
            "1",
        ],
    },
    arity: 0..=MANY,
    options: &["order", "variables", "hidden", "open_ring", "fterms"],
    takes: Takes::Coefficients,
    marks: Marks::Inherited,
    body: Body::Function(generators),
};

fn generators(call: &mut Arguments<'_>) -> Result<Value> {
    let mut polynomials = Vec::new();
    for part in call.values.iter().flat_map(Operand::spliced) {
        for generator in part.as_list().unwrap_or(vec![part]) {
            polynomials.push(generator.polynomial()?);
        }
    }
    Ok(Value::generators(
        polynomials,
        described_ideal(call)?,
        call.flag("fterms")?,
    ))
}

const DIMENSION: Builtin = Builtin {
    entry: Entry {
        name: "dimension",
        signature: "dimension(I [, order = N])",
        description: "The dimension of the set of zeros, and -1 if it is empty. For a truncated \
                      ideal, that at the origin, if the known terms decide it. Here and below, a \
                      system or a brane stands for its F-terms.",
        example: ["print dimension(fterms(S))", "2"],
    },
    arity: 1..=1,
    options: &["order"],
    takes: Takes::Coefficients,
    marks: Marks::InheritedAfterFirst,
    body: Body::Decision(dimension),
};

fn dimension(call: &mut Arguments<'_>) -> Result<Value> {
    if let Value::Report(report) = &call[0].value
        && let Content::Endomorphisms(algebra) = &report.content
    {
        return Ok(algebra.dimension.into());
    }
    let dimension = invariant_of_ideal(call, "dimension", Ideal::dimension)?;
    if let Ok(ideal) = call[0].ideal() {
        warn_of_absent_variables(&ideal, call);
    }
    Ok(dimension)
}

/// Warns if the ring of an ideal was not named, and lacks some declared variables. Each of those
/// would add 1 to the dimension, and the user may have meant it to.
fn warn_of_absent_variables(ideal: &Ideal, call: &mut Arguments<'_>) {
    let scope = &call.context.scope;
    let is_of_a_kind_in_ring = |variable: &Variable| {
        ideal
            .variables
            .iter()
            .any(|other| other.kind() == variable.kind())
    };
    let declared = scope.bindings().into_iter().filter_map(|(name, binding)| {
        let Value::Polynomial(polynomial, _) = &binding.value else {
            return None;
        };
        let is_users = binding
            .span
            .as_ref()
            .is_some_and(|span| !span.source.is_built_in());
        polynomial
            .as_variable()
            .filter(|variable| is_users && scope.names.of(variable) == name)
    });
    let of_model = scope
        .models
        .current()
        .into_iter()
        .flat_map(|model| model.superpotential.variables());
    let candidates = declared
        .chain(of_model.copied())
        .filter(is_of_a_kind_in_ring);
    let all = scope
        .names
        .sorted(candidates.chain(ideal.variables.iter().copied()));
    if ideal.is_ring_named || all.len() == ideal.variables.len() {
        return;
    }
    // This names the variables that are in the ring, or those that are not, or with `None` all.
    let listed = |occurs: Option<bool>| {
        let chosen = all.iter().filter(|variable| {
            occurs.is_none_or(|occurs| ideal.variables.contains(variable) == occurs)
        });
        chosen
            .map(|variable| scope.names.of(variable))
            .collect::<Vec<_>>()
            .join(", ")
    };
    let (occurring, absent) = (listed(Some(true)), listed(Some(false)));
    let message = format!(
        "this is the dimension in the ring of {occurring}, the variables that occur, without {absent}"
    );
    let hint = format!("name the ring: ideal(..., variables = [{}])", listed(None));
    call.context.warn(
        Diagnostic::new(Code::AbsentVariable, message)
            .at(call.span)
            .help(hint),
    );
}

const MULTIPLICITY: Builtin = Builtin {
    entry: Entry {
        name: "multiplicity",
        signature: "multiplicity(I [, order = N])",
        description: "The Hilbert-Samuel multiplicity at the origin, which is the degree of the \
                      tangent cone.",
        example: ["print multiplicity(fterms(Q1))", "10"],
    },
    arity: 1..=1,
    options: &["order"],
    takes: Takes::Coefficients,
    marks: Marks::InheritedAfterFirst,
    body: Body::Decision(multiplicity),
};

fn multiplicity(call: &mut Arguments<'_>) -> Result<Value> {
    invariant_of_ideal(call, "multiplicity", Ideal::multiplicity)
}

const LENGTH: Builtin = Builtin {
    entry: Entry {
        name: "length",
        signature: "length(I [, order = N]), or length(LIST)",
        description: "For an ideal or F-terms of dimension 0, the number of solutions with \
                      multiplicity. For a list, the number of its elements. See also `count`.",
        example: ["print length(fterms(Q1)), length([1, 2, 3])", "10 3"],
    },
    arity: 1..=1,
    options: &["order"],
    takes: Takes::Lengths,
    marks: Marks::InheritedAfterFirst,
    body: Body::Function(length),
};

fn length(call: &mut Arguments<'_>) -> Result<Value> {
    match &call[0].value {
        value if is_ideal(value) || matches!(value, Value::System(_) | Value::Brane(_)) => {
            Ok(invariant_of_ideal(call, "length", Ideal::length)?
                .with_mark(call[0].value.mark_of_decision()))
        }
        _ => lists::count_of(&call[0]).map_err(|_| call[0].wrong("an ideal or a list")),
    }
}

const DIMENSIONS_BY_ORDER: Builtin = Builtin {
    entry: Entry {
        name: "dimensions_by_order",
        signature: "dimensions_by_order(I, order = N)",
        description: "For each order from 1 to N, how many elements of an echelon basis of the \
                      ideal start there. No choice of basis changes these numbers.",
        example: ["print dimensions_by_order(S, order = 3)", "[0, 1, 8]"],
    },
    arity: 1..=1,
    options: &["order"],
    takes: Takes::Coefficients,
    marks: Marks::InheritedAfterFirst,
    body: Body::Decision(dimensions_by_order),
};

fn dimensions_by_order(call: &mut Arguments<'_>) -> Result<Value> {
    let (ideal, asked) = (ideal_in_question(call)?, call.order()?);
    let order = asked
        .or(ideal.through)
        .ok_or_else(|| call[0].invalid("an exact ideal needs `order = N` here"))?;
    if ideal.through.is_some_and(|known| known < order) {
        return Err(Diagnostic::new(
            Code::NotComputable,
            format!("the ideal is not known through order {order}"),
        ));
    }
    expect_local_ring(&ideal, "dimensions")?;
    Ok(ideal
        .dimensions_by_order(order, &call.control)?
        .into_iter()
        .map(Value::from)
        .collect())
}

const MINIMAL_GENERATORS: Builtin = Builtin {
    entry: Entry {
        name: "minimal_generators",
        signature: "minimal_generators(I [, order = N])",
        description: "Those of the generators that are needed. For a homogeneous ideal, and \
                      through the order of a truncated one, no fewer would do.",
        example: ["print minimal_generators(ideal(x^3, x^2, x^4))", "[x^2]"],
    },
    arity: 1..=1,
    options: &["order"],
    takes: Takes::Coefficients,
    marks: Marks::InheritedAfterFirst,
    body: Body::Decision(minimal_generators),
};

fn minimal_generators(call: &mut Arguments<'_>) -> Result<Value> {
    let ideal = ideal_in_question(call)?;
    let needed = ideal.minimal_generators(&call.control)?;
    let are_fterms = false;
    Ok(Value::generators(
        needed.clone(),
        ideal.with_generators(needed, &[], ideal.through),
        are_fterms,
    ))
}

/// The sum of the ideals of all arguments, with the ring and the truncation that the options state.
fn described_ideal(call: &Arguments<'_>) -> Result<Ideal> {
    let sum = ideal_sum(&call.values)?;
    let named = call
        .option("variables")
        .map_or(Vec::new(), Operand::spliced);
    let named = named
        .iter()
        .map(Operand::variable)
        .collect::<Result<Vec<_>>>()?;
    let hidden = call.option("hidden").map_or(Ok(0), Operand::natural)?;
    Ok(Ideal {
        variables: call
            .context
            .scope
            .names
            .sorted(sum.variables.iter().copied().chain(named)),
        through: lower(sum.through, call.order()?),
        most_generators: (sum.most_generators as u64 + hidden).min(Ideal::ANY_NUMBER as u64)
            as usize,
        has_all_variables: (sum.has_all_variables || call.option("variables").is_some())
            && !call.flag("open_ring")?,
        is_ring_named: sum.is_ring_named || call.option("variables").is_some(),
        ..sum
    })
}

/// The ideal of the first argument, truncated at any `order`. A system or a brane stands for its
/// F-terms.
fn ideal_in_question(call: &mut Arguments<'_>) -> Result<Arc<Ideal>> {
    let order = call.order()?;
    if matches!(call[0].value, Value::System(_) | Value::Brane(_)) {
        call.context
            .warn_of_dropped_mark(call[0].through(), call.span);
        let system = &call.context.as_system_through(&call.values, order)?.system;
        let reduced = false;
        return Ok(Arc::new(
            read_fterms(&system.massey, order, reduced, &call.control)?
                .ideal(system)
                .ordered_by(&call.context.scope.names),
        ));
    }
    let ideal = call[0].ideal()?.ordered_by(&call.context.scope.names);
    Ok(Arc::new(Ideal {
        through: lower(ideal.through, order),
        ..ideal
    }))
}

/// Checks that all variables of the ring are known, and are parameters. The order of a term counts
/// parameters only, so in no other ring is it the order of vanishing at the origin.
fn expect_local_ring(ideal: &Ideal, what: &str) -> Result<()> {
    if ideal.has_all_variables
        && ideal
            .variables
            .iter()
            .all(|variable| variable.is_parameter())
    {
        return Ok(());
    }
    let message = format!(
        "could not compute the {what}: orders count parameters, so the ring must be known and \
         made of those"
    );
    Err(Diagnostic::new(Code::NotComputable, message).help(
        "use F-terms into which no number was put, or name the ring: ideal(..., variables = \
         parameters(S))",
    ))
}

/// Computes the dimension, length or multiplicity of the first argument. `what` names it in errors.
fn invariant_of_ideal(
    call: &mut Arguments<'_>,
    what: &str,
    measure: fn(&Ideal, &Control) -> algebra::Result<Invariant>,
) -> Result<Value> {
    let ideal = ideal_in_question(call)?;
    let is_symbol = |variable: &&Variable| variable.kind() == Kind::Symbol;
    // Symbols alone are the variables of the ring. Beside other variables, a symbol may be meant as
    // a coefficient, whose value could change the answer.
    let has_only_symbols = ideal.variables.iter().all(|variable| is_symbol(&variable));
    if !has_only_symbols && let Some(symbol) = ideal.variables.iter().find(is_symbol) {
        return Err(call[0]
            .invalid(format!(
                "the {what} could depend on the symbol `{}`",
                call.context.scope.names.of(symbol)
            ))
            .help(format!(
                "give it a value with substitute(..., {} = 0)",
                call.context.scope.names.of(symbol)
            )));
    }
    if ideal.through.is_some() {
        expect_local_ring(&ideal, what)?;
    }
    match measure(&ideal, &call.control)? {
        Invariant::Value(count) => Ok(Number::from(count).into()),
        Invariant::PositiveDimension(dimension) => Err(Diagnostic::new(
            Code::InfiniteLength,
            format!("the length does not exist: the ideal has dimension {dimension}, not 0"),
        )
        .help(
            "`multiplicity` is defined in every dimension, and `count` tells the number of \
             generators",
        )),
        Invariant::DimensionBetween(least, most) => {
            let known = if least == most {
                format!("is {most}")
            } else {
                format!("is between {least} and {most}")
            };
            let message = format!(
                "could not compute the {what}: the terms through order {} show only that the \
                 dimension {known}",
                ideal.through.unwrap_or(0)
            );
            Err(Diagnostic::new(Code::NotComputable, message)
                .help("a higher `order` may decide it"))
        }
    }
}
