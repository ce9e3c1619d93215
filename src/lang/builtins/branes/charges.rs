//! The charges of branes in the closed string sectors.

use super::states::state_with_branes;
use crate::algebra::{Kind, Matrix, Number};
use crate::brane::{Brane, RootOfUnity, Twist, grading_twist, order_of_twists, twists};
use crate::lang::builtins::record::{Arguments, Body, Builtin, MANY, Marks, Takes};
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Result};
use crate::lang::syntax::keywords::Entry;
use crate::lang::values::value::Value;
use crate::model::{GroupElement, Phase};
use crate::{brane, limits};

pub const TABLE: &[Builtin] = &[
    BOUNDARY_BULK,
    CHERN_CHARACTER,
    CHERN_PAIRING,
    INTERSECTION_MATRIX,
    RESIDUE,
    GROUP_ELEMENTS,
];

const BOUNDARY_BULK: Builtin = Builtin {
    entry: Entry {
        name: "boundary_bulk",
        signature: "boundary_bulk(Q, M)",
        description: "The class of a closed state in the Jacobi ring. With an orbifold it is a list, with one class \
                      for each of the `group_elements`.",
        example: ["print boundary_bulk(fermions(Q2)[1])", "-5*x^3"],
    },
    arity: 1..=2,
    options: &[],
    takes: Takes::Coefficients,
    marks: Marks::Inherited,
    body: Body::Function(boundary_bulk),
};

fn boundary_bulk(call: &mut Arguments<'_>) -> Result<Value> {
    let ([left, right], state) = state_with_branes(call)?;
    if left.factorization != right.factorization {
        return Err(Diagnostic::new(
            Code::InvalidArgument,
            "this state must end on the brane on which it starts",
        ));
    }
    left.superpotential.expect_no_foreign_variables(
        state
            .variables()
            .filter(|variable| variable.kind() == Kind::Coordinate),
    )?;
    boundary_bulk_classes(call, &left, &state)
}

const CHERN_CHARACTER: Builtin = Builtin {
    entry: Entry {
        name: "chern_character",
        signature: "chern_character(Q)",
        description: "`boundary_bulk` of the identity.",
        example: [
            "superpotential V(x, y) = x^3 + y^3; print chern_character(koszul(x + y))",
            "-3*x + 3*y",
        ],
    },
    arity: 1..=1,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(chern_character),
};

fn chern_character(call: &mut Arguments<'_>) -> Result<Value> {
    let brane = call.context.brane(&call[0])?;
    let one = brane.superpotential.ground_field().one();
    boundary_bulk_classes(call, &brane, &Matrix::scalar(brane.size(), &one.into()))
}

const CHERN_PAIRING: Builtin = Builtin {
    entry: Entry {
        name: "chern_pairing",
        signature: "chern_pairing(A, B)",
        description: "The pairing of the two Chern characters. By Cardy's condition it is the `index`, and it needs \
                      no spectrum.",
        example: [
            "superpotential V(x, y) = x^3 + y^3; print chern_pairing(koszul(x + y), koszul(x + y))",
            "2",
        ],
    },
    arity: 2..=2,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(chern_pairing),
};

fn chern_pairing(call: &mut Arguments<'_>) -> Result<Value> {
    let [left, right] = call.context.pair(&call[0], &call[1])?;
    let root = root_of_unity_for(call, &twists(&left)?)?;
    Ok(brane::chern_pairing(&left, &right, &root, &call.control)?.into())
}

/// `central_charge(Q)`.
pub fn central_charge_at_gepner_point(call: &mut Arguments<'_>) -> Result<Value> {
    let brane = call.context.brane(&call[0])?;
    // This is the element x_j -> exp(2 pi i w_j/d) x_j, where x_j has the weight w_j and W has d.
    let twist = grading_twist(&brane)?;
    let root = root_of_unity_for(call, std::slice::from_ref(&twist))?;
    Ok(twist.supertrace(&brane, &root)?.into())
}

const INTERSECTION_MATRIX: Builtin = Builtin {
    entry: Entry {
        name: "intersection_matrix",
        signature: "intersection_matrix(S)",
        description: "The matrix of `index`, for a system or a list of branes.",
        example: [
            "orbifold G = (1)/5; print intersection_matrix(orbit(Q2, G))[2]",
            "[-1, 1, 0, 0, 0]",
        ],
    },
    arity: 1..=MANY,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Decision(intersection_matrix),
};

fn intersection_matrix(call: &mut Arguments<'_>) -> Result<Value> {
    let mut branes = Vec::new();
    for operand in call.spliced()? {
        match &operand.value {
            Value::System(value) => branes.extend(value.system.branes().iter().cloned()),
            _ => branes.push(
                call.context
                    .minimal(call.context.brane_beside(&operand, branes.first())?)?,
            ),
        }
        limits::BRANES.admit(branes.len())?;
    }
    let mut matrix = Matrix::zero(branes.len(), branes.len());
    for (row, left) in branes.iter().enumerate() {
        for (column, right) in branes.iter().enumerate() {
            call.control.check()?;
            matrix[(row, column)] =
                Number::from(call.context.sectors.index(left, right, &call.control)?).into();
        }
    }
    Ok(matrix.into())
}

const RESIDUE: Builtin = Builtin {
    entry: Entry {
        name: "residue",
        signature: "residue(f)",
        description: "The residue in the Jacobi ring of the present superpotential. That of the Hessian is the \
                      Milnor number.",
        example: ["print residue(x^3)", "1/5"],
    },
    arity: 1..=1,
    options: &[],
    takes: Takes::Coefficients,
    marks: Marks::Inherited,
    body: Body::Function(residue),
};

fn residue(call: &mut Arguments<'_>) -> Result<Value> {
    let (model, polynomial) = (
        &call.context.scope.model()?.superpotential,
        call[0].polynomial()?,
    );
    model.expect_no_foreign_variables(
        polynomial
            .variables()
            .filter(|variable| variable.kind() == Kind::Coordinate),
    )?;
    Ok(model
        .jacobi_ring(&call.control)?
        .residue(&polynomial, &call.control)?
        .into())
}

const GROUP_ELEMENTS: Builtin = Builtin {
    entry: Entry {
        name: "group_elements",
        signature: "group_elements(G)",
        description: "Each element once, as the angles of the variables in turns. They go by ascending powers of \
                      the generators, from the identity on.",
        example: ["orbifold G = (2)/5; print group_elements(G)[4]", "[1/5]"],
    },
    arity: 1..=1,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(group_elements),
};

fn group_elements(call: &mut Arguments<'_>) -> Result<Value> {
    let group = call[0].group()?;
    let angle = |phase: Phase| Value::from(Number::ratio(*phase.numer(), *phase.denom()));
    let angles = |element: &GroupElement| {
        group
            .phases(element)
            .into_iter()
            .map(angle)
            .collect::<Value>()
    };
    Ok(group.elements()?.iter().map(angles).collect())
}

/// The root of unity in which the phases of these twisted sectors are written. It is adjoined to
/// the field if need be.
fn root_of_unity_for(call: &mut Arguments<'_>, twists: &[Twist]) -> Result<RootOfUnity> {
    let order = order_of_twists(twists);
    let value = match order {
        1 => call.context.scope.tower.ground.one(),
        _ => call.context.root_of_unity(order as u64)?,
    };
    Ok(RootOfUnity { order, value })
}

/// The image of a state under the boundary-bulk map: one class, or for an equivariant brane a list
/// with a class for each group element.
fn boundary_bulk_classes(call: &mut Arguments<'_>, brane: &Brane, state: &Matrix) -> Result<Value> {
    let root = root_of_unity_for(call, &twists(brane)?)?;
    let mut classes = brane::boundary_bulk(brane, state, &root, &call.control)?;
    Ok(match brane.factorization.group() {
        None => classes.remove(0).into(),
        Some(_) => classes.into_iter().map(Value::from).collect(),
    })
}
