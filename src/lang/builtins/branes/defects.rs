//! The built-ins for defects, which are factorizations of W(x) - V(y), and for direct summands.

use std::sync::Arc;

use indexmap::IndexSet;

use crate::algebra::{Kind, Variable};
use crate::brane;
use crate::brane::Factorization;
use crate::lang::builtins::record::{Arguments, Body, Builtin, MANY, Marks, Takes};
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Result};
use crate::lang::diagnostics::wording::adjoining;
use crate::lang::syntax::keywords::Entry;
use crate::lang::values::operand::Operand;
use crate::lang::values::value::{BraneValue, Value};

pub const TABLE: &[Builtin] = &[
    FUSE,
    IDENTITY_DEFECT,
    LEFT_ADJOINT,
    RIGHT_ADJOINT,
    QUANTUM_DIMENSIONS,
    SUMMANDS,
];

const FUSE: Builtin = Builtin {
    entry: Entry {
        name: "fuse",
        signature: "fuse(A, B, ...)",
        description: "The tensor product without the variables that A and B share and that cancel from the sum of their superpotentials. \
                      It is a minimal brane of that sum. Further factors are fused from the left.",
        example: [
            "symbol y as variables; print fuse(identity_defect(y^5, [y], [x]), Q1)",
            "factorization(y^2, y^3)",
        ],
    },
    arity: 2..=MANY,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(fuse),
};

fn fuse(call: &mut Arguments<'_>) -> Result<Value> {
    let (mut product, mut variables) = defect(call, &call[0])?;
    for operand in &call.values[1..] {
        let (factor, factor_variables) = defect(call, operand)?;
        let all: Vec<Variable> = variables
            .into_iter()
            .chain(factor_variables)
            .collect::<IndexSet<_>>()
            .into_iter()
            .collect();
        // The inner variables are those that cancel from the sum of the two superpotentials.
        let inner = brane::inner_variables(&product, &factor);
        let is_shared = |variable: &&Variable| {
            [&product, &factor]
                .iter()
                .all(|side| side.potential.variables().any(|used| used == **variable))
        };
        if inner.is_empty()
            && let Some(shared) = all.iter().find(is_shared)
        {
            let message = format!(
                "no variable cancels from the two superpotentials, so `{}` stays and this is their tensor product",
                call.context.scope.names.of(shared)
            );
            call.context.warn(
                Diagnostic::new(Code::InnerVariable, message)
                    .at(operand.span)
                    .help("a defect of W(x) - V(y) takes the branes of V(y)"),
            );
        }
        product = Arc::new(
            brane::fuse(
                &product,
                &factor,
                &all,
                &call.context.sectors,
                &call.control,
            )?
            .rescaled(&all)?,
        );
        variables = all
            .into_iter()
            .filter(|variable| !inner.contains(variable))
            .collect();
    }
    call.context
        .brane_of_its_square(Arc::unwrap_or_clone(product), variables)
}

const IDENTITY_DEFECT: Builtin = Builtin {
    entry: Entry {
        name: "identity_defect",
        signature: "identity_defect(W, [x, ...], [y, ...])",
        description: "The unit of fusion, a brane of W(x) - W(y). W can be written in either list of variables.",
        example: [
            "symbol y as variables; print identity_defect(x^2, [x], [y])",
            "factorization(x - y, x + y)",
        ],
    },
    arity: 3..=3,
    options: &[],
    takes: Takes::Coefficients,
    marks: Marks::Inherited,
    body: Body::Function(identity_defect),
};

fn identity_defect(call: &mut Arguments<'_>) -> Result<Value> {
    let (mut potential, left, right) = (
        call[0].polynomial()?,
        distinct_coordinates(call, &call[1])?,
        distinct_coordinates(call, &call[2])?,
    );
    if left.len() != right.len()
        || left.is_empty()
        || left.iter().any(|variable| right.contains(variable))
    {
        return Err(call[2].invalid(
            "expected as many variables as on the left, at least one, and none of those",
        ));
    }
    expect_coordinates(
        call,
        &call.context.scope.names.sorted(potential.variables()),
        &call[0],
    )?;
    // A superpotential in the right variables is rewritten in the left ones.
    if potential
        .variables()
        .all(|variable| right.contains(&variable))
    {
        potential = potential.substitute(
            &right
                .iter()
                .copied()
                .zip(left.iter().map(|&variable| variable.into()))
                .collect(),
            &call.control,
        )?;
    }
    if potential.degree() == 0
        || potential
            .variables()
            .any(|variable| !left.contains(&variable))
    {
        return Err(call[0].invalid("expected a superpotential in the variables of one side"));
    }
    call.context.brane_of_its_square(
        Factorization::identity_defect(&potential, &left, &right, &call.control)?,
        [left, right].concat(),
    )
}

const LEFT_ADJOINT: Builtin = Builtin {
    entry: Entry {
        name: "left_adjoint",
        signature: "left_adjoint(D, [x, ...])",
        description: "For a defect of W(x) - V(y), the one L of V(y) - W(x) for which the states from fuse(L, B) to A are those from B to fuse(D, A).",
        example: [
            "symbol y as variables; print left_adjoint(koszul((x - y, x + y)), [x])",
            "factorization(-x + y, x + y)",
        ],
    },
    arity: 2..=2,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(left_adjoint),
};

fn left_adjoint(call: &mut Arguments<'_>) -> Result<Value> {
    // Both adjoints are the dual, shifted once for each variable of one side: here of the left one.
    let (defect, [left, right]) = defect_with_sides(call)?;
    call.context
        .brane_of_its_square(defect.adjoint(left.len()), [right, left].concat())
}

const RIGHT_ADJOINT: Builtin = Builtin {
    entry: Entry {
        name: "right_adjoint",
        signature: "right_adjoint(D, [x, ...])",
        description: "The defect R for which the states from fuse(D, A) to B are those from A to fuse(R, B).",
        example: ["print right_adjoint(Q2, [x])", "factorization(x^4, -x)"],
    },
    arity: 2..=2,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(right_adjoint),
};

fn right_adjoint(call: &mut Arguments<'_>) -> Result<Value> {
    let (defect, [left, right]) = defect_with_sides(call)?;
    call.context
        .brane_of_its_square(defect.adjoint(right.len()), [right, left].concat())
}

const QUANTUM_DIMENSIONS: Builtin = Builtin {
    entry: Entry {
        name: "quantum_dimensions",
        signature: "quantum_dimensions(D, [x, ...] [, [y, ...]])",
        description: "The left and the right one, with the first list on the left. The order of the variables is an orientation, and fixes their signs.",
        example: [
            "symbol y as variables; print quantum_dimensions(identity_defect(W, [x], [y]), [x])",
            "[1, 1]",
        ],
    },
    arity: 2..=3,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(quantum_dimensions),
};

fn quantum_dimensions(call: &mut Arguments<'_>) -> Result<Value> {
    let (defect, [left, mut right]) = defect_with_sides(call)?;
    // A third argument only puts the right variables in another order.
    if let Some(operand) = call.values.get(2) {
        let given = distinct_coordinates(call, operand)?;
        if Variable::distinct(given.iter().copied()) != Variable::distinct(right) {
            return Err(operand.invalid("expected all the other variables of the defect"));
        }
        right = given;
    }
    Ok(
        brane::quantum_dimensions(&defect, &left, &right, &call.control)?
            .into_iter()
            .map(Value::from)
            .collect(),
    )
}

const SUMMANDS: Builtin = Builtin {
    entry: Entry {
        name: "summands",
        signature: "summands(Q)",
        description: "The indecomposable summands, with repeats and without trivial ones. A warning names any constant with which one splits further.",
        example: [
            "print count(summands(factorization([[x, x], [x, x + x^2]])))",
            "2",
        ],
    },
    arity: 1..=1,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Decision(summands),
};

fn summands(call: &mut Arguments<'_>) -> Result<Value> {
    let (value, brane) = (
        call.context.factorization(&call[0])?,
        call.context.brane(&call[0])?,
    );
    let found = brane::summands(
        &brane,
        &call.context.scope.tower,
        &call.context.sectors,
        &call.control,
    )?;
    let mut remarks = Vec::new();
    for (summand, number) in found.iter().zip(1..) {
        let Some((polynomial, is_proved)) = &summand.needs else {
            continue;
        };
        let doubt = if *is_proved {
            ""
        } else {
            ", and no splitting without it was found"
        };
        let (message, statement) = (
            format!("summand {number} splits further with one more constant{doubt}"),
            adjoining(&call.context.scope.names, polynomial),
        );
        remarks.push(format!("{message}: {statement}"));
        call.context.warn(
            Diagnostic::new(Code::NeedsConstant, message)
                .at(call.span)
                .help(format!("declare it first: {statement}")),
        );
    }
    let value = BraneValue {
        model: Some(brane.superpotential.clone()),
        ..value
    };
    let list: Value = found
        .into_iter()
        .map(|summand| value.sibling(summand.factorization))
        .collect();
    Ok(if remarks.is_empty() {
        list
    } else {
        list.with_remark(remarks.join("; "))
    })
}

/// Reads a factorization without orbifold labels, and lists its variables. They are in the order of
/// its superpotential, if it has one.
fn defect(
    call: &Arguments<'_>,
    operand: &Operand<'_>,
) -> Result<(Arc<Factorization>, Vec<Variable>)> {
    let value = call.context.factorization(operand)?;
    if value.factorization.group().is_some() {
        return Err(operand
            .invalid("defects, and the branes that they act on, cannot have orbifold labels")
            .help("apply `equivariant` to the result"));
    }
    let variables = call.context.variables_of(&value);
    expect_coordinates(call, &variables, operand)?;
    Ok((value.factorization, variables))
}

fn expect_coordinates(
    call: &Arguments<'_>,
    variables: &[Variable],
    operand: &Operand<'_>,
) -> Result<()> {
    let Some(other) = variables
        .iter()
        .find(|variable| variable.kind() != Kind::Coordinate)
    else {
        return Ok(());
    };
    let name = call.context.scope.names.of(other);
    let error = Diagnostic::new(
        Code::ForeignVariable,
        format!("`{name}` is not a variable of a superpotential"),
    )
    .at(operand.span);
    Err(error.help(format!(
        "declare it with `symbol {name} as variables`, or as a coefficient with `modulus {name}`"
    )))
}

/// Reads a list of coordinates in which none is repeated.
fn distinct_coordinates(call: &Arguments<'_>, operand: &Operand<'_>) -> Result<Vec<Variable>> {
    let variables = operand
        .spliced()
        .iter()
        .map(Operand::variable)
        .collect::<Result<Vec<_>>>()?;
    if Variable::distinct(variables.iter().copied()).len() < variables.len() {
        return Err(operand.invalid("a variable is listed twice"));
    }
    expect_coordinates(call, &variables, operand).map(|()| variables)
}

/// Reads the defect in the first argument, and splits its variables into the left ones, which the
/// second argument lists, and the remaining right ones.
fn defect_with_sides(call: &Arguments<'_>) -> Result<(Arc<Factorization>, [Vec<Variable>; 2])> {
    let ((defect, mut right), left) = (
        defect(call, &call[0])?,
        distinct_coordinates(call, &call[1])?,
    );
    if let Some(foreign) = left.iter().find(|variable| !right.contains(variable)) {
        return Err(call[1].invalid(format!(
            "`{}` is not a variable of this defect",
            call.context.scope.names.of(foreign)
        )));
    }
    right.retain(|variable| !left.contains(variable));
    Ok((defect, [left, right]))
}
