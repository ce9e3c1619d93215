//! The brane at a solution, bound states, and copies of branes.

use std::sync::Arc;

use super::solutions::{SOLVE, VACUA, named_values, parameter_named};
use crate::brane::{Decomposition, decomposition};
use crate::deformation::{
    brane_at, expect_same_deformations, find_originals, tells_equal_branes_apart, trace_over_copies,
};
use crate::lang::builtins::record::{ANY_NAME, Arguments, Body, Builtin, Marks, Takes};
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Located, Result};
use crate::lang::syntax::keywords::Entry;
use crate::lang::values::operand::Operand;
use crate::lang::values::value::{BraneValue, Value};
use crate::model::Superpotential;
use crate::render::{Content, Summands};
use crate::{brane, limits};

pub const TABLE: &[Builtin] = &[
    VACUA,
    SOLVE,
    AT,
    IS_ISOMORPHIC,
    IS_TRIVIAL,
    DECOMPOSE,
    HAS_REST,
    WITH_COPIES,
];

const AT: Builtin = Builtin {
    entry: Entry {
        name: "at",
        signature: "at(S, u = 1, ... [, order = N]), or at([S,] VACUUM)",
        description: "The brane at a solution of the F-terms. Parameters and symbols that are not \
                      named are 0, and bulk parameters move W. A truncated family is accepted \
                      only where it really squares to W.",
        example: ["print minimal(at(S, u12 = 1))", "factorization(-x^3, -x^2)"],
    },
    arity: 1..=2,
    options: &["order", ANY_NAME],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(at),
};

fn at(call: &mut Arguments<'_>) -> Result<Value> {
    // `at(VACUUM)` is short for `at(S, VACUUM)`, with the system that the vacuum came from.
    if let [
        Operand {
            value: Value::Vacua(_, Some(system)),
            span,
        },
    ] = &call.values[..]
    {
        call.values.insert(
            0,
            Operand {
                value: Value::System(system.clone()),
                span,
            },
        );
    }
    // `order` may be the name of a parameter, so an error in reading it as an order must wait.
    let system = call
        .context
        .as_system_through(&call.values[..1], call.order().unwrap_or(None))?
        .system
        .clone();
    let (mut values, has_order) = named_values(call, &system, "order")?;
    let order = if has_order { call.order()? } else { None };
    if let Some(listed) = call.values.get(1) {
        for (variable, value) in call.context.as_point(listed)? {
            let name = call.context.scope.names.of(variable);
            let value = value
                .as_number()
                .ok_or_else(|| listed.invalid(format!("the value of `{name}` is no number")))?;
            // Of two values for one parameter the later counts, so a named argument overrules
            // these.
            values.insert(
                0,
                (
                    parameter_named(&system, name, listed.span, &call.context.scope.names)?,
                    value,
                ),
            );
        }
    }
    let factorization = brane_at(&system.massey, &values, order, &call.control)?;
    let (undeformed, is_moved) = (
        system.model(),
        factorization.potential != system.model().polynomial,
    );
    let model = if is_moved {
        Arc::new(Superpotential::new(
            factorization.potential.clone(),
            undeformed.variables().to_vec(),
            None,
            &call.control,
        )?)
    } else {
        undeformed.clone()
    };
    Ok(Value::Brane(BraneValue {
        model: Some(model),
        is_moved,
        ..BraneValue::loose(factorization)
    }))
}

const IS_ISOMORPHIC: Builtin = Builtin {
    entry: Entry {
        name: "is_isomorphic",
        signature: "is_isomorphic(A, B)",
        description: "Whether two branes are isomorphic up to trivial summands. It is decided \
                      whenever their spectra are finite.",
        example: ["print is_isomorphic(at(S, u12 = 1), antibrane(Q1))", "true"],
    },
    arity: 2..=2,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Decision(is_isomorphic),
};

fn is_isomorphic(call: &mut Arguments<'_>) -> Result<Value> {
    let [left, right] = call.context.minimal_pair(&call[0], &call[1])?;
    Ok(Value::from(undecided_if_infinite(
        decomposition::is_isomorphic(&left, &right, &call.context.sectors, &call.control),
    )?))
}

const IS_TRIVIAL: Builtin = Builtin {
    entry: Entry {
        name: "is_trivial",
        signature: "is_trivial(Q)",
        description: "Whether a brane is the closed string vacuum: it has no open strings.",
        example: ["print is_trivial(cone(Q1, Q1, identity(2)))", "true"],
    },
    arity: 1..=1,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Decision(is_trivial),
};

fn is_trivial(call: &mut Arguments<'_>) -> Result<Value> {
    let brane = call.context.minimal(call.context.brane(&call[0])?)?;
    Ok(call
        .context
        .sectors
        .is_trivial(&brane, &call.control)?
        .into())
}

const DECOMPOSE: Builtin = Builtin {
    entry: Entry {
        name: "decompose",
        signature: "decompose(Q, [A, B, ...])",
        description: "How many copies of each candidate a brane contains, and whether anything is \
                      left. As a value it is the list of the numbers.",
        example: [
            "assert decompose(direct_sum(Q2, Q1, Q2), [Q1, Q2]) == [1, 2]; decompose Q1, [Q2]",
            "Something else is left.",
        ],
    },
    arity: 2..=2,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Decision(decompose),
};

fn decompose(call: &mut Arguments<'_>) -> Result<Value> {
    let (brane, operands) = (
        call.context.minimal(call.context.brane(&call[0])?)?,
        call[1].spliced(),
    );
    let candidates = operands
        .iter()
        .map(|operand| {
            call.context
                .minimal(call.context.brane_beside(operand, Some(&brane))?)
        })
        .collect::<Result<Vec<_>>>()?;
    let name = |index: usize| call[1].title_of(&operands[index].value, index);
    let undecided = |reason: String| {
        Diagnostic::new(Code::Undecided, format!("could not decide: {reason}"))
            .help("give indecomposable candidates, no two of them isomorphic")
    };
    match undecided_if_infinite(decomposition::decompose(
        &brane,
        &candidates,
        &call.context.sectors,
        &call.control,
    ))? {
        Decomposition::Found { copies, has_rest } => Ok(Value::Summands(Arc::new(Summands {
            mark: Default::default(),
            copies: copies
                .into_iter()
                .enumerate()
                .map(|(index, copies)| (name(index), copies))
                .collect(),
            has_rest,
        }))),
        Decomposition::Trivial(index) => Err(call[1].invalid(format!(
            "the candidate {} is a trivial brane, of which there are any number of copies",
            name(index)
        ))),
        Decomposition::Overlapping(first, second) => Err(undecided(format!(
            "the candidates {} and {} have a summand in common",
            name(first),
            name(second)
        ))),
        Decomposition::Undecided(index) => Err(undecided(format!(
            "the candidate {} splits, at least over a larger field, and the brane is not a sum of \
             candidates",
            name(index)
        ))),
    }
}

const HAS_REST: Builtin = Builtin {
    entry: Entry {
        name: "has_rest",
        signature: "has_rest(D)",
        description: "Whether the result of `decompose` leaves anything over.",
        example: [
            "print has_rest(decompose(direct_sum(Q1, Q2), [Q1]))",
            "true",
        ],
    },
    arity: 1..=1,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Decision(has_rest),
};

fn has_rest(call: &mut Arguments<'_>) -> Result<Value> {
    match &call[0].value {
        Value::Summands(summands) => Ok(Value::from(summands.has_rest)),
        _ => Err(call[0].wrong("the result of `decompose`")),
    }
}

const WITH_COPIES: Builtin = Builtin {
    entry: Entry {
        name: "with_copies",
        signature: "with_copies(P, T), or with_copies(P, [n1, n2, ...])",
        description: "Puts matrices for the arrows of a quiver potential and takes the trace. The \
                      result is an effective superpotential for the system T of repeated branes, \
                      or for n1, n2, ... copies of each.",
        example: [
            "print with_copies(potential(Q2), [2]) == trace([[u11, u12], [u21, u22]]^6)/6",
            "true",
        ],
    },
    arity: 2..=2,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(with_copies),
};

fn with_copies(call: &mut Arguments<'_>) -> Result<Value> {
    let wrong = call[0].wrong("the result of `potential`");
    let Value::Report(report) = call[0].value.clone() else {
        return Err(wrong);
    };
    let Content::Potential(potential) = &report.content else {
        return Err(wrong);
    };
    let (system, counts) = (&report.system, call[1].spliced());
    // `copies` is the system of the repeated branes. For each of its branes, `originals` has the
    // index of the brane of `system` that it is a copy of.
    let (copies, originals) = if counts.iter().all(|count| count.as_polynomial().is_some()) {
        if counts.len() != system.branes().len() {
            return Err(call[1].invalid(format!(
                "expected one number for each of the {} branes",
                system.branes().len()
            )));
        }
        let mut originals = Vec::new();
        for (node, count) in counts.iter().enumerate() {
            limits::BRANES.admit(count.natural()?).at(count.span)?;
            originals.extend(std::iter::repeat_n(node, count.natural()? as usize));
        }
        // One copy of each brane is the system itself. If its declared fermions tell equal branes
        // apart, a system of bare branes would lose that.
        if tells_equal_branes_apart(system) && originals.iter().copied().eq(0..counts.len()) {
            (system.clone(), originals)
        } else {
            let copy = |&node: &usize| {
                let brane = &system.branes()[node];
                Value::Brane(BraneValue {
                    model: Some(brane.superpotential.clone()),
                    ..BraneValue::loose(brane.factorization.clone())
                })
            };
            let branes = Operand {
                value: originals.iter().map(copy).collect(),
                span: call[1].span,
            };
            (
                call.context
                    .as_system(&[branes])?
                    .system
                    .massey
                    .system
                    .clone(),
                originals,
            )
        }
    } else {
        let copies = call
            .context
            .as_system(&call.values[1..])?
            .system
            .massey
            .system
            .clone();
        let originals = find_originals(system, &copies).at(call[1].span)?;
        // Bare branes take the bulk terms and the filters of the potential. A declared system has
        // its own, which must agree with those.
        if counts
            .iter()
            .any(|part| matches!(part.value, Value::System(_)))
        {
            expect_same_deformations(system, &copies, &originals, &call.control).at(call[1].span)?;
        }
        (copies, originals)
    };
    let trace = trace_over_copies(system, potential, &copies, &originals, &call.control)?;
    Ok(trace.into())
}

/// Rewords the error of an infinite spectrum: the question has an answer, which this method cannot
/// find.
fn undecided_if_infinite<T>(result: brane::Result<T>) -> Result<T> {
    result.map_err(|error| match error {
        brane::Error::InfiniteSpectrum { .. } => Diagnostic::new(
            Code::Undecided,
            "could not decide: the method needs finite spectra, and one is infinite",
        ),
        error => error.into(),
    })
}
