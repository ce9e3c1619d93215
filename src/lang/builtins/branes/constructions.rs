//! The built-ins that make branes from matrices and from other branes.
//!
//! A brane is Q = [[0, E], [J, 0]] with E J = J E = W. The code calls the two blocks `e` and `j`.

use std::sync::Arc;

use indexmap::IndexSet;

use super::geometry::{COKERNEL, HOMOGENEOUS, brane_of_module, koszul_of_generators};
use super::states;
use crate::algebra::Kind;
use crate::brane;
use crate::brane::{Factorization, Parity};
use crate::lang::builtins::record::{Arguments, Body, Builtin, MANY, Marks, Takes};
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Located, Result};
use crate::lang::syntax::keywords::Entry;
use crate::lang::values::operand::Operand;
use crate::lang::values::value::{BraneValue, Value};
use crate::model::Superpotential;

pub const TABLE: &[Builtin] = &[
    FACTORIZATION,
    COKERNEL,
    KOSZUL,
    TENSOR,
    DIRECT_SUM,
    ANTIBRANE,
    DUAL,
    CONE,
    MINIMAL,
    HOMOGENEOUS,
    BLOCKS,
    STANDALONE,
    EQUIVARIANT,
    ORBIT,
];

const FACTORIZATION: Builtin = Builtin {
    entry: Entry {
        name: "factorization",
        signature: "factorization(E, J), factorization(E), factorization(I) or factorization(cokernel(M))",
        description: "The brane [[0, E], [J, 0]], from polynomials or square matrices. Without J, \
                      that block is found from the superpotential. An ideal that contains W, or a module, \
                      gives the minimal brane that stands for it in the singularity category.",
        example: ["print factorization(x^3)", "factorization(x^3, x^2)"],
    },
    arity: 1..=2,
    options: &[],
    takes: Takes::Coefficients,
    marks: Marks::Inherited,
    body: Body::Function(factorization),
};

fn factorization(call: &mut Arguments<'_>) -> Result<Value> {
    if call.values.len() == 1
        && let Some(brane) = brane_of_module(call)?
    {
        return Ok(brane);
    }
    let (context, e) = (&call.context, call[0].block()?);
    let result = match call.values.get(1) {
        // The zero brane factorizes every superpotential.
        Some(j) if e.is_empty() && j.block()?.is_empty() && context.potential().is_some() => {
            Factorization::complete(
                &e,
                &context.scope.model()?.superpotential.polynomial,
                &call.control,
            )
        }
        Some(j) => Factorization::from_blocks(&e, &*j.block()?, context.potential(), &call.control),
        None => Factorization::complete(
            &e,
            &context.scope.model()?.superpotential.polynomial,
            &call.control,
        ),
    };
    // If no J was found, a variable of E that W lacks is the likely cause. That error has the
    // better hint, so it is tried first.
    if let (Err(brane::Error::NoPartner), Some(model)) = (&result, context.scope.models.current()) {
        let variables_checked = model
            .superpotential
            .expect_no_foreign_variables(e.variables());
        context.located_with_superpotential(variables_checked, call.span)?;
    }
    let factorization = context.located_with_superpotential(result, call.span)?;
    Ok(Value::Brane(BraneValue::loose(factorization)))
}

const KOSZUL: Builtin = Builtin {
    entry: Entry {
        name: "koszul",
        signature: "koszul((a1, b1), (a2, b2), ...), or koszul(a1, a2, ...)",
        description: "The tensor product of the factorizations (a, b), folded from the left. It \
                      squares to the sum of the a*b. It also takes one list of pairs. For bare polynomials, or \
                      an ideal, it finds the b that add up to W.",
        example: ["print koszul((x, x^4)) == Q2", "true"],
    },
    arity: 1..=MANY,
    options: &[],
    takes: Takes::Coefficients,
    marks: Marks::Inherited,
    body: Body::Function(koszul),
};

fn koszul(call: &mut Arguments<'_>) -> Result<Value> {
    if let Some(brane) = koszul_of_generators(call)? {
        return Ok(brane);
    }
    // The pairs are either the arguments themselves, or listed in the only argument.
    let listed_pairs = call[0].as_list().filter(|items| {
        call.values.len() == 1 && items.first().is_some_and(|first| first.as_list().is_some())
    });
    let pair = |operand: &Operand<'_>| match operand.as_list().as_deref() {
        Some([a, b]) => Ok((a.polynomial()?, b.polynomial()?)),
        _ => Err(operand
            .wrong("a pair (a, b)")
            .help("each factor has its own brackets: koszul((x, x^2), (y, y^3))")),
    };
    let pairs = listed_pairs
        .as_ref()
        .unwrap_or(&call.values)
        .iter()
        .map(pair)
        .collect::<Result<Vec<_>>>()?;
    Ok(Value::Brane(BraneValue::loose(Factorization::koszul(
        &pairs,
        &call.control,
    )?)))
}

const TENSOR: Builtin = Builtin {
    entry: Entry {
        name: "tensor",
        signature: "tensor(A, B, ...)",
        description: "The tensor product, a factorization of the sum of the superpotentials.",
        example: [
            "superpotential V(x, z) = x^5 + z^2; brane Q = tensor(Q1, koszul((z, z))); print \
             length(fermions(Q))",
            "4",
        ],
    },
    arity: 1..=MANY,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(tensor),
};

fn tensor(call: &mut Arguments<'_>) -> Result<Value> {
    let (mut product, mut cancelled) = (None::<Factorization>, Vec::new());
    let (mut variables, mut brings_superpotential) = (IndexSet::new(), false);
    for operand in call.spliced()? {
        let value = call.context.factorization(&operand)?;
        variables.extend(call.context.variables_of(&value));
        brings_superpotential |= value.is_moved;
        let factor = value.factorization;
        if factor.group().is_some() {
            return Err(operand
                .invalid("a factor of a tensor product cannot have orbifold labels")
                .help("apply `equivariant` to the product"));
        }
        product = Some(match product {
            Some(product) => {
                if !factor.potential.is_zero() {
                    cancelled.extend(brane::inner_variables(&product, &factor));
                }
                product.tensor(&factor, &call.control)?
            }
            None => Arc::unwrap_or_clone(factor),
        });
    }
    let product = product.expect("there is a factor");
    // A later factor can bring back a variable that has cancelled.
    cancelled.retain(|&variable| {
        variable.kind() == Kind::Coordinate
            && product
                .potential
                .variables()
                .all(|remaining| remaining != variable)
    });
    if let Some(inner) = call.context.scope.names.sorted(cancelled).first() {
        let message = format!(
            "`{}` cancels from the superpotential, but stays in the matrices",
            call.context.scope.names.of(inner)
        );
        call.context.warn(
            Diagnostic::new(Code::InnerVariable, message)
                .at(call.span)
                .help("`fuse` in place of `tensor` removes it"),
        );
    } else if brings_superpotential
        && product.potential.degree() > 0
        && variables
            .iter()
            .all(|variable| variable.kind() == Kind::Coordinate)
    {
        // A factor has its own superpotential, so the product is a brane of whatever it squares to.
        return call
            .context
            .brane_of_its_square(product, variables.into_iter().collect());
    }
    Ok(Value::Brane(BraneValue::loose(product)))
}

const DIRECT_SUM: Builtin = Builtin {
    entry: Entry {
        name: "direct_sum",
        signature: "direct_sum(A, B, ...)",
        description: "The branes side by side, as one, with the even rows first.",
        example: ["print length(fermions(direct_sum(Q1, Q2)))", "5"],
    },
    arity: 1..=MANY,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(direct_sum),
};

fn direct_sum(call: &mut Arguments<'_>) -> Result<Value> {
    let operands = call.spliced()?;
    let first = call.context.factorization(&operands[0])?;
    let add = |sum: Factorization, operand: &Operand<'_>| {
        sum.direct_sum(&call.context.factorization(operand)?.factorization)
            .at(operand.span)
    };
    Ok(first.sibling(
        operands[1..]
            .iter()
            .try_fold((*first.factorization).clone(), add)?,
    ))
}

const ANTIBRANE: Builtin = Builtin {
    entry: Entry {
        name: "antibrane",
        signature: "antibrane(Q)",
        description: "Swaps E and J.",
        example: ["print antibrane(Q1)", "factorization(x^3, x^2)"],
    },
    arity: 1..=1,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(antibrane),
};

fn antibrane(call: &mut Arguments<'_>) -> Result<Value> {
    transformed_brane(call, |brane| Ok(brane.antibrane()))
}

const DUAL: Builtin = Builtin {
    entry: Entry {
        name: "dual",
        signature: "dual(Q)",
        description: "The transpose of Q, a brane of the same superpotential. It reverses every \
                      open string, and negates orbifold labels.",
        example: ["print dual(Q2) == transpose(Q2)", "true"],
    },
    arity: 1..=1,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(dual),
};

fn dual(call: &mut Arguments<'_>) -> Result<Value> {
    transformed_brane(call, |brane| Ok(brane.dual()))
}

const CONE: Builtin = Builtin {
    entry: Entry {
        name: "cone",
        signature: "cone(A, B, phi), or cone(A, B, phi, parity = \"even\")",
        description: "The bound state [[Q_A, phi], [0, Q_B]] for a closed odd phi with the rows \
                      of A and the columns of B. An even phi binds A to the antibrane of B. \
                      `parity`, \"even\" or \"odd\", is checked, and tells what a zero matrix is.",
        example: [
            "print minimal(cone(Q1, Q2, fermions(Q1, Q2)[1]))",
            "factorization(-x^3, -x^2)",
        ],
    },
    arity: 3..=3,
    options: &["parity"],
    takes: Takes::Coefficients,
    marks: Marks::Inherited,
    body: Body::Function(cone),
};

fn cone(call: &mut Arguments<'_>) -> Result<Value> {
    let (left, right) = (
        call.context.factorization(&call[0])?,
        call.context.factorization(&call[1])?,
    );
    left.factorization.expect_same_model(&right.factorization)?;
    let state = states::state(&call[2], left.factorization.size())?;
    let found = left
        .factorization
        .parity_of(&state, &right.factorization)
        .at(call[2].span)?;
    let stated = call.option("parity").map(parity).transpose()?;
    match (found, stated) {
        (Some(found), Some(stated)) if found != stated => {
            return Err(Diagnostic::new(
                Code::WrongParity,
                "this matrix does not have the stated parity",
            )
            .at(call[2].span)
            .help("leave `parity` out"));
        }
        (None, None) if !state.is_empty() => {
            let warning = Diagnostic::new(
                Code::ZeroParity,
                "the zero matrix has both parities, and is taken as odd here",
            )
            .at(call[2].span)
            .help("add `parity = \"even\"` or `parity = \"odd\"`");
            call.context.warn(warning);
        }
        _ => {}
    }
    let parity = found.or(stated).unwrap_or(Parity::Odd);
    Ok(left.sibling(
        left.factorization
            .cone(&right.factorization, &state, parity, &call.control)
            .at(call[2].span)?,
    ))
}

const MINIMAL: Builtin = Builtin {
    entry: Entry {
        name: "minimal",
        signature: "minimal(Q)",
        description: "Strips a trivial summand for every constant entry.",
        example: [
            "print minimal(direct_sum(Q1, factorization(1, W)))",
            "factorization(x^2, x^3)",
        ],
    },
    arity: 1..=1,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(minimal),
};

fn minimal(call: &mut Arguments<'_>) -> Result<Value> {
    let control = call.control.clone();
    transformed_brane(call, |brane| brane.minimal(&control))
}

const BLOCKS: Builtin = Builtin {
    entry: Entry {
        name: "blocks",
        signature: "blocks(Q)",
        description: "The list of the two matrices E and J.",
        example: ["print blocks(Q1)[2]", "[[x^3]]"],
    },
    arity: 1..=1,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(blocks),
};

fn blocks(call: &mut Arguments<'_>) -> Result<Value> {
    let (e, j) = call.context.factorization(&call[0])?.factorization.blocks();
    Ok([e.into(), j.into()].into_iter().collect())
}

const STANDALONE: Builtin = Builtin {
    entry: Entry {
        name: "standalone",
        signature: "standalone(Q)",
        description: "Makes a factorization a brane of whatever it squares to, so that no \
                      superpotential need be declared. Library functions use it.",
        example: ["print weff(standalone(factorization(x, x^2)))", "1/4*u11^4"],
    },
    arity: 1..=1,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(standalone),
};

fn standalone(call: &mut Arguments<'_>) -> Result<Value> {
    let brane = call.context.factorization(&call[0])?;
    let Factorization {
        matrix, potential, ..
    } = &*brane.factorization;
    if potential.degree() == 0 {
        return Err(call[0].invalid("this squares to a number, which is no superpotential"));
    }
    let variables = call.context.scope.names.sorted(
        matrix
            .variables()
            .filter(|variable| variable.kind() == Kind::Coordinate),
    );
    let model = Superpotential::new(potential.clone(), variables, None, &call.control)?;
    Ok(Value::Brane(BraneValue {
        model: Some(Arc::new(model)),
        ..brane
    }))
}

const EQUIVARIANT: Builtin = Builtin {
    entry: Entry {
        name: "equivariant",
        signature: "equivariant(Q, G), or equivariant(Q, G, [k1, ...])",
        description: "The brane in the orbifold by G. A generator of order N acts on the first \
                      row by exp(2 pi i k/N), with k = 0 by default. A brane of several connected \
                      blocks also takes one list of labels for each.",
        example: [
            "orbifold G = (1)/5; print equivariant(Q2, G, [2])",
            "factorization(x, x^4) with labels [2]",
        ],
    },
    arity: 2..=3,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(equivariant),
};

fn equivariant(call: &mut Arguments<'_>) -> Result<Value> {
    let (brane, group) = (call.context.factorization(&call[0])?, call[1].group()?);
    // The labels are one list for the whole brane, or a list of lists with one for each block.
    let labels = match call.values.get(2) {
        None => vec![group.trivial()],
        Some(rows)
            if rows.as_list().is_some_and(|items| {
                items.first().is_some_and(|first| first.as_list().is_some())
            }) =>
        {
            rows.list()?
                .iter()
                .map(Operand::integers)
                .collect::<Result<_>>()?
        }
        Some(labels) => vec![labels.integers()?],
    };
    if labels.iter().any(|label| label.len() != group.orders.len()) {
        return Err(Diagnostic::new(
            Code::InvalidLabels,
            format!(
                "expected one label for each generator, of which the group has {}",
                group.orders.len()
            ),
        )
        .at(call[2].span));
    }
    Ok(brane.labelled(
        brane.factorization.equivariant(group, &labels)?,
        call[0].short_name("brane"),
    ))
}

const ORBIT: Builtin = Builtin {
    entry: Entry {
        name: "orbit",
        signature: "orbit(Q, G)",
        description: "The list of the brane's versions in the orbifold by G, one for each \
                      character.",
        example: [
            "orbifold G = (1)/5; system T = orbit(Q2, G); print parameters(T)",
            "[u15, u21, u32, u43, u54]",
        ],
    },
    arity: 2..=2,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(orbit),
};

fn orbit(call: &mut Arguments<'_>) -> Result<Value> {
    let brane = call.context.factorization(&call[0])?;
    Ok(brane
        .factorization
        .orbit(call[1].group()?)
        .at(call[0].span)?
        .into_iter()
        .map(|image| brane.labelled(image, call[0].short_name("brane")))
        .collect())
}

/// Applies an operation that keeps the superpotential to the brane in the first argument.
fn transformed_brane(
    call: &Arguments<'_>,
    build: impl FnOnce(&Factorization) -> brane::Result<Factorization>,
) -> Result<Value> {
    let brane = call.context.factorization(&call[0])?;
    Ok(brane.sibling(build(&brane.factorization)?))
}

fn parity(operand: &Operand<'_>) -> Result<Parity> {
    match operand.text()? {
        "even" => Ok(Parity::Even),
        "odd" => Ok(Parity::Odd),
        _ => Err(operand.invalid("a parity is \"even\" or \"odd\"")),
    }
}
