//! The built-ins for open string states: the cohomology of D M = Q_A M - (-1)^|M| M Q_B.
//!
//! M is a matrix with the rows of the brane A and the columns of B, and |M| is its parity. Odd states
//! are fermions, and even ones bosons. A sector is the states between two branes.

use std::sync::Arc;

use crate::algebra::{Kind, Matrix, Monomial, Number, Polynomial, Vector};
use crate::brane::{Brane, Correlator, Pair, Parity, Sectors, packed_differential};
use crate::control::Control;
use crate::deformation::product_of_monomial;
use crate::lang::builtins::record::{Arguments, Body, Builtin, MANY, Marks, Takes};
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Result};
use crate::lang::syntax::keywords::Entry;
use crate::lang::values::arithmetic;
use crate::lang::values::lazy::{Demand, LazyList};
use crate::lang::values::operand::Operand;
use crate::lang::values::value::{MatrixValue, Value};
use crate::model::Charge;
use crate::render::Mark;
use crate::{brane, deformation};

pub const TABLE: &[Builtin] = &[
    FERMIONS,
    BOSONS,
    PARAMETERS,
    DIFFERENTIAL,
    IS_CLOSED,
    IS_EXACT,
    HOMOTOPY,
    CHARGE,
    CORRELATOR,
    MASSEY_PRODUCT,
    INDEX,
];

const FERMIONS: Builtin = Builtin {
    entry: Entry {
        name: "fermions",
        signature: "fermions(A, B), fermions(Q), fermions(S) or fermions(S, 1, 2), each with \
                    [charge = q]",
        description: "A basis of the odd states, as a list of matrices that know their branes. \
                      For a system, those that are on.",
        example: ["print length(fermions(S, charge = 3/5))", "2"],
    },
    arity: 1..=3,
    options: &["charge"],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Decision(fermions),
};

fn fermions(call: &mut Arguments<'_>) -> Result<Value> {
    basis(call, Parity::Odd)
}

const BOSONS: Builtin = Builtin {
    entry: Entry {
        name: "bosons",
        signature: "bosons(A, B), bosons(Q), bosons(S) or bosons(S, 1, 2), each with [charge = q]",
        description: "A basis of the even states. The arguments are those of `fermions`.",
        example: ["print bosons(Q1)[2] == x*identity(2)", "true"],
    },
    arity: 1..=3,
    options: &["charge"],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Decision(bosons),
};

fn bosons(call: &mut Arguments<'_>) -> Result<Value> {
    basis(call, Parity::Even)
}

const PARAMETERS: Builtin = Builtin {
    entry: Entry {
        name: "parameters",
        signature: "parameters(S)",
        description: "The parameters of the fermions that are on, in the order of `fermions(S)`, \
                      and then those of the bulk.",
        example: ["print parameters(S)", "[u11_1, u11_2, u12, u21, u22]"],
    },
    arity: 1..=MANY,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Decision(parameters),
};

fn parameters(call: &mut Arguments<'_>) -> Result<Value> {
    let value = call.context.as_system(&call.values)?;
    Ok(value
        .system
        .parameters()
        .into_iter()
        .map(|parameter| Polynomial::from(parameter).into())
        .collect())
}

const DIFFERENTIAL: Builtin = Builtin {
    entry: Entry {
        name: "differential",
        signature: "differential(A, B, M)",
        description: "D M = Q_A M - (-1)^|M| M Q_B. Here and below, B can be left out if it is A, \
                      and both if M came from `fermions` or `bosons`.",
        example: [
            "print differential(Q2, [[0, 0], [1, 0]]) == x*identity(2)",
            "true",
        ],
    },
    arity: 1..=3,
    options: &[],
    takes: Takes::Coefficients,
    marks: Marks::Inherited,
    body: Body::Function(differential),
};

fn differential(call: &mut Arguments<'_>) -> Result<Value> {
    let ([left, right], matrix) = state_with_branes(call)?;
    let image = left
        .factorization
        .differential(&matrix, &right.factorization, &call.control)?;
    Ok(Value::Matrix(MatrixValue {
        sector: Some([left, right]),
        ..image.into()
    }))
}

const IS_CLOSED: Builtin = Builtin {
    entry: Entry {
        name: "is_closed",
        signature: "is_closed(A, B, M)",
        description: "Whether D M = 0.",
        example: ["print is_closed(Q1, Q2, [[0, 1], [-x^2, 0]])", "true"],
    },
    arity: 1..=3,
    options: &[],
    takes: Takes::Coefficients,
    marks: Marks::Inherited,
    body: Body::Decision(is_closed),
};

fn is_closed(call: &mut Arguments<'_>) -> Result<Value> {
    let ([left, right], matrix) = state_with_branes(call)?;
    Ok(Value::from(
        left.factorization
            .differential(&matrix, &right.factorization, &call.control)?
            .is_zero(),
    ))
}

const IS_EXACT: Builtin = Builtin {
    entry: Entry {
        name: "is_exact",
        signature: "is_exact(A, B, M)",
        description: "Whether M is D of some matrix.",
        example: [
            "print is_exact(Q1, x*identity(2)), is_exact(Q2, x*identity(2))",
            "false true",
        ],
    },
    arity: 1..=3,
    options: &[],
    takes: Takes::Coefficients,
    marks: Marks::Inherited,
    body: Body::Decision(is_exact),
};

fn is_exact(call: &mut Arguments<'_>) -> Result<Value> {
    let ([left, right], matrix) = state_with_branes(call)?;
    let sector = call.context.sectors.get(&left, &right, &call.control)?;
    // D is linear over the parameters, so M is exact if each component is closed with class 0.
    for (_, vector) in components(&matrix, &left)? {
        if !sector.differential(&vector)?.is_zero()
            || !sector.class(&vector, &call.control)?.is_zero()
        {
            return Ok(Value::from(false));
        }
    }
    Ok(Value::from(true))
}

const HOMOTOPY: Builtin = Builtin {
    entry: Entry {
        name: "homotopy",
        signature: "homotopy(A, B, M)",
        description: "For an exact state M, a matrix whose differential it is.",
        example: ["print differential(homotopy(Q1, x^2)) == x^2", "true"],
    },
    arity: 1..=3,
    options: &[],
    takes: Takes::Coefficients,
    marks: Marks::Inherited,
    body: Body::Function(homotopy),
};

fn homotopy(call: &mut Arguments<'_>) -> Result<Value> {
    let ([left, right], matrix) = state_with_branes(call)?;
    left.factorization
        .expect_closed(&matrix, &right.factorization, &call.control)?;
    let sector = call.context.sectors.get(&left, &right, &call.control)?;
    let mut sum = Matrix::zero(left.size(), right.size());
    for (parameter_monomial, vector) in components(&matrix, &left)? {
        let preimage = sector.homotopy(&vector, &call.control)?;
        if sector.differential(&preimage)? != vector {
            let error = Diagnostic::new(
                Code::NotExact,
                "no homotopy exists: this state is closed, but not exact",
            );
            return Err(error.help("`is_exact` tells which states have one"));
        }
        sum = sum.plus_multiple(
            &Number::ONE,
            &sector
                .matrix(&preimage)
                .map(|entry| entry.beside(&parameter_monomial)),
        );
    }
    Ok(state_between(sum, [&left, &right]))
}

const CHARGE: Builtin = Builtin {
    entry: Entry {
        name: "charge",
        signature: "charge(A, B, M)",
        description: "The R-charge of a homogeneous state. W has charge 2 and Q has 1.",
        example: ["print charge(fermions(Q1, Q2)[1])", "2/5"],
    },
    arity: 1..=3,
    options: &[],
    takes: Takes::Coefficients,
    marks: Marks::Inherited,
    body: Body::Function(charge),
};

fn charge(call: &mut Arguments<'_>) -> Result<Value> {
    let ([left, right], matrix) = state_with_branes(call)?;
    let missing = || {
        Diagnostic::new(Code::NoCharges, "this state has no R-charge")
            .help("it must be nonzero and homogeneous, between graded branes")
    };
    Ok(Number::from(&left.charge(&matrix, &right).ok_or_else(missing)?).into())
}

const CORRELATOR: Builtin = Builtin {
    entry: Entry {
        name: "correlator",
        signature: "correlator(Q, M1, M2, ...)",
        description: "The Kapustin-Li disk correlator of the product of the matrices, which \
                      starts and ends on Q.",
        example: [
            "print correlator(fermions(Q1, Q2)[1], bosons(Q2, Q1)[1])",
            "-1",
        ],
    },
    arity: 1..=MANY,
    options: &[],
    takes: Takes::Coefficients,
    marks: Marks::Inherited,
    body: Body::Function(correlator),
};

fn correlator(call: &mut Arguments<'_>) -> Result<Value> {
    let ([left, right], matrix) = product_with_branes(call)?;
    if left.factorization != right.factorization {
        return Err(Diagnostic::new(
            Code::InvalidArgument,
            "the product in a correlator must end on the brane on which it starts",
        ));
    }
    let (components, control) = (components(&matrix, &left)?, &call.control);
    // The formula with homotopies needs no Jacobi ring, so it is preferred if that ring is large.
    // But it holds only for closed matrices.
    let mut by_homotopies = !left.superpotential.has_small_jacobi_ring(control)?;
    for (_, vector) in &components {
        by_homotopies = by_homotopies && packed_differential(vector, &left, &left)?.is_zero();
    }
    let sector;
    let correlator = if by_homotopies {
        sector = call.context.sectors.get(&left, &left, control)?;
        Correlator::of_sector(&sector, control)?
    } else {
        Correlator::by_derivatives(&left, control)?
    };
    let terms = components.into_iter().map(|(parameter_monomial, vector)| {
        Ok((parameter_monomial, correlator.of(&vector, control)?))
    });
    Ok(terms.collect::<Result<Polynomial>>()?.into())
}

const MASSEY_PRODUCT: Builtin = Builtin {
    entry: Entry {
        name: "massey_product",
        signature: "massey_product(S, m, 1, 2)",
        description: "The product y(m) of a monomial in the parameters, in one sector, as \
                      `massey` lists it.",
        example: ["print massey_product(S, u12*u21, 2, 2) == -x^2", "true"],
    },
    arity: 4..=4,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(massey_product),
};

fn massey_product(call: &mut Arguments<'_>) -> Result<Value> {
    let system = &call.context.as_system(&call.values[..1])?.system;
    let (parameters, count) = (system.parameters(), system.branes().len());
    let is_in_parameters = |monomial: &Monomial| {
        monomial
            .variables()
            .all(|variable| parameters.contains(&variable))
    };
    let monomial = call[1]
        .polynomial()?
        .as_monomial()
        .cloned()
        .filter(is_in_parameters);
    let monomial = monomial
        .ok_or_else(|| call[1].invalid("expected a product of this system's parameters"))?;
    let pair = (
        call[2].position(count, "brane")?,
        call[3].position(count, "brane")?,
    );
    let sector = Some([
        system.branes()[pair.0].clone(),
        system.branes()[pair.1].clone(),
    ]);
    Ok(Value::Matrix(MatrixValue {
        sector,
        ..product_of_monomial(&system.massey, &monomial, pair, &call.control)?.into()
    }))
}

const INDEX: Builtin = Builtin {
    entry: Entry {
        name: "index",
        signature: "index(A, B)",
        description: "The Witten index: the number of bosons minus the number of fermions.",
        example: ["print index(Q1, Q2)", "0"],
    },
    arity: 1..=2,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Decision(index),
};

fn index(call: &mut Arguments<'_>) -> Result<Value> {
    let [left, right] = call
        .context
        .minimal_pair(&call[0], &call[call.values.len() - 1])?;
    Ok(Number::from(call.context.sectors.index(&left, &right, &call.control)?).into())
}

/// The list of `fermions` or `bosons`. Between dense branes the states can be counted far sooner
/// than they can be found, so the list is lazy unless its elements are needed now. Such a count
/// also proves the spectrum finite, so an infinite one is always reported here.
fn basis(call: &mut Arguments<'_>, parity: Parity) -> Result<Value> {
    let wanted = call.option("charge").map(Operand::charge).transpose()?;
    if call.values.len() == 3 || matches!(call[0].value, Value::System(_) | Value::List(_)) {
        return basis_of_system(call, parity, wanted.as_ref());
    }
    let [left, right] = call.context.pair(&call[0], &call[call.values.len() - 1])?;
    let (sectors, control) = (&call.context.sectors, &call.control);
    if call.demand == Demand::Length
        && let Some(mut dimensions) = sectors.graded_dimensions(&left, &right, control)?
    {
        dimensions.retain(|(state_parity, charge), _| {
            *state_parity == parity && wanted.as_ref().is_none_or(|wanted| wanted == charge)
        });
        let length = dimensions.values().sum();
        if length == 0 {
            return Ok(Value::from_iter([]));
        }
        // States can be counted only over the ground field, and their variables are those of W. So
        // they hold nothing that their branes do not.
        let branes = [&left, &right].map(|brane| Value::from(brane.factorization.matrix.clone()));
        let list = LazyList::new(length, branes.into(), call.span, move |sectors, control| {
            basis_of_sector([&left, &right], parity, wanted.as_ref(), sectors, control)
        });
        return Ok(Value::Lazy(Arc::new(list), Mark::NONE));
    }
    basis_of_sector([&left, &right], parity, wanted.as_ref(), sectors, control)
}

/// Lists the basis states between two branes that have this parity, and any wanted charge.
fn basis_of_sector(
    [left, right]: [&Arc<Brane>; 2],
    parity: Parity,
    wanted: Option<&Charge>,
    sectors: &Sectors,
    control: &Control,
) -> Result<Value> {
    let sector = sectors.get(left, right, control)?;
    let states = match wanted {
        Some(charge) => sector.states_through(charge, parity, left, right, control)?,
        None => sector.states(parity, left, right, control)?,
    };
    let mut values = Vec::new();
    for state in states {
        if has_charge(state.charge.as_ref(), wanted)? {
            values.push(state_between(
                sector.matrix(&*sector.vector(state.label, control)?),
                [left, right],
            ));
        }
    }
    Ok(values.into_iter().collect())
}

/// Lists the states of a system that are switched on, in all sectors or in the one that the further
/// arguments name.
fn basis_of_system(
    call: &mut Arguments<'_>,
    parity: Parity,
    wanted: Option<&Charge>,
) -> Result<Value> {
    let system = &call.context.as_system(&call.values[..1])?.system;
    let nodes = call.values[1..]
        .iter()
        .map(|node| node.position(system.branes().len(), "brane"))
        .collect::<Result<Vec<_>>>()?;
    let is_listed = |charge: &Charge| {
        system
            .listing
            .as_ref()
            .is_none_or(|listing| *charge <= listing.highest_charge)
    };
    // Of an infinite spectrum, a system lists the bosons only up to some charge.
    if parity == Parity::Even && !wanted.is_some_and(is_listed) {
        system.expect_finite_spectrum().map_err(|error| {
            Diagnostic::from(error).help("ask two branes for one charge: bosons(A, B, charge = q)")
        })?;
    }
    // One number names the sector from that brane to itself.
    let is_selected = |pair: Pair| nodes.is_empty() || pair == (nodes[0], nodes[nodes.len() - 1]);
    let mut values = Vec::new();
    for string in &system.strings {
        if string.parity == parity
            && string.is_on
            && is_selected(string.sector)
            && has_charge(string.charge.as_ref(), wanted)?
        {
            let branes = [string.sector.0, string.sector.1].map(|node| &system.branes()[node]);
            values.push(state_between(system.matrix(string, &call.control)?, branes));
        }
    }
    Ok(values.into_iter().collect())
}

/// Whether a state has the wanted charge, if one is wanted. It is an error to want one of a state
/// without a charge.
fn has_charge(charge: Option<&Charge>, wanted: Option<&Charge>) -> Result<bool> {
    match wanted {
        Some(wanted) => Ok(charge.ok_or(deformation::Error::NoCharges)? == wanted),
        None => Ok(true),
    }
}

/// A matrix as a value that knows its two branes.
fn state_between(matrix: Matrix, branes: [&Arc<Brane>; 2]) -> Value {
    Value::Matrix(MatrixValue {
        sector: Some(branes.map(Arc::clone)),
        ..matrix.into()
    })
}

/// Reads the matrix of a state. A polynomial stands for that multiple of the identity of this size.
pub fn state(operand: &Operand<'_>, size: usize) -> Result<Arc<Matrix>> {
    Ok(match operand.as_polynomial() {
        Some((scalar, _)) => Arc::new(Matrix::scalar(size, &scalar)),
        None => operand.matrix()?.matrix,
    })
}

/// Separates the branes among the arguments, in any position, from the other arguments.
fn branes_and_matrices<'a, 'b>(
    call: &'a Arguments<'b>,
) -> (Vec<&'a Operand<'b>>, Vec<&'a Operand<'b>>) {
    call.values
        .iter()
        .partition(|operand| matches!(operand.value, Value::Brane(_)))
}

/// Reads the arguments as one state, and gives its two branes and its matrix.
pub fn state_with_branes(call: &Arguments<'_>) -> Result<([Arc<Brane>; 2], Arc<Matrix>)> {
    let (branes, matrices) = branes_and_matrices(call);
    if branes.len() <= 2
        && let Some(second) = matrices.get(1)
    {
        return Err(second
            .wrong("a brane")
            .help("give one matrix, and declare each brane with `brane`"));
    }
    product_with_branes(call)
}

/// Multiplies the arguments that are not branes, and gives the product with its two branes. If no
/// brane is among the arguments, the factors must know theirs.
fn product_with_branes(call: &Arguments<'_>) -> Result<([Arc<Brane>; 2], Arc<Matrix>)> {
    let (branes, matrices) = branes_and_matrices(call);
    let Some((&first, later_factors)) = matrices.split_first().filter(|_| branes.len() <= 2) else {
        return Err(Diagnostic::new(
            Code::InvalidArgument,
            "expected one or two branes and a matrix",
        ));
    };
    let multiply = |product: Operand<'_>, factor: &&Operand<'_>| {
        Ok::<_, Diagnostic>(Operand {
            value: arithmetic::multiply(&product, factor, factor.span, &call.control)?,
            span: call.span,
        })
    };
    let product = later_factors.iter().try_fold(first.clone(), multiply)?;
    let sector = match (&branes[..], &product.value) {
        (
            [],
            Value::Matrix(MatrixValue {
                sector: Some(sector),
                ..
            }),
        ) => sector.clone(),
        ([], _) => {
            return Err(first
                .invalid("the branes of this state are not known")
                .help(format!(
                    "name them first: {}(A, B, M)",
                    call.call.function.text
                )));
        }
        _ => call.context.pair(branes[0], branes[branes.len() - 1])?,
    };
    sector[0]
        .factorization
        .expect_same_model(&sector[1].factorization)?;
    let matrix = state(&product, sector[0].size())?;
    brane::expect_shape(&matrix, (sector[0].size(), sector[1].size()))
        .map_err(|error| Diagnostic::from(error).at(product.span))?;
    Ok((sector, matrix))
}

/// Writes a matrix as a sum of terms m M_m, where each m is a monomial in the parameters and
/// symbols, and each M_m depends on the coordinates alone. Returns the pairs (m, M_m), with M_m
/// packed.
fn components(matrix: &Matrix, brane: &Brane) -> Result<Vec<(Monomial, Vector)>> {
    brane.superpotential.expect_no_foreign_variables(
        matrix
            .variables()
            .filter(|variable| variable.kind() == Kind::Coordinate),
    )?;
    let mut parts: std::collections::BTreeMap<Monomial, Vec<_>> = Default::default();
    for (row, column, entry) in matrix.support() {
        for (parameter_monomial, in_coordinates) in
            entry.collect_by(|variable| variable.kind() != Kind::Coordinate)
        {
            parts.entry(parameter_monomial).or_default().extend(
                brane
                    .superpotential
                    .packing
                    .entry(row, column, &in_coordinates)?,
            );
        }
    }
    Ok(parts
        .into_iter()
        .map(|(parameter_monomial, terms)| (parameter_monomial, terms.into()))
        .collect())
}
