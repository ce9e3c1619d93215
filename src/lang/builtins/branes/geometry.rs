//! Branes from ideals and modules over the ring modulo W, and the search for a homogeneous basis.

use std::sync::Arc;

use crate::algebra::{Matrix, Polynomial};
use crate::brane::{Brane, Factorization, in_homogeneous_basis};
use crate::lang::builtins::record::{Arguments, Body, Builtin, Marks, Takes};
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Result};
use crate::lang::syntax::keywords::Entry;
use crate::lang::values::operand::Operand;
use crate::lang::values::value::{BraneValue, Value};

pub const COKERNEL: Builtin = Builtin {
    entry: Entry {
        name: "cokernel",
        signature: "cokernel(M)",
        description: "The module over the ring modulo W that has a generator for each row of M, and a relation for \
                      each column. `factorization` makes it a brane.",
        example: [
            "print factorization(cokernel([[x^2, x^3]]))",
            "factorization(x^2, x^3)",
        ],
    },
    arity: 1..=1,
    options: &[],
    takes: Takes::Coefficients,
    marks: Marks::Inherited,
    body: Body::Function(cokernel),
};

fn cokernel(call: &mut Arguments<'_>) -> Result<Value> {
    Ok(Value::Cokernel(call[0].block()?, Default::default()))
}

pub const HOMOGENEOUS: Builtin = Builtin {
    entry: Entry {
        name: "homogeneous",
        signature: "homogeneous(Q)",
        description: "An isomorphic brane in a basis in which it has charges, if one is found. \
                      Everything is far quicker there.",
        example: [
            "print blocks(homogeneous(factorization([[x, x + x^2], [0, x^2]])))[1] == [[x, 0], [0, x^2]]",
            "true",
        ],
    },
    arity: 1..=1,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(homogeneous),
};

fn homogeneous(call: &mut Arguments<'_>) -> Result<Value> {
    let brane = call.context.brane(&call[0])?;
    if brane.superpotential.weights.is_none() {
        return Err(Diagnostic::new(
            Code::NoCharges,
            "no such basis exists: W has no weights",
        ));
    }
    let found = in_homogeneous_basis(&brane, &call.context.sectors, &call.control)?;
    if found.grading.is_none() {
        let error = Diagnostic::new(
            Code::Undecided,
            "could not find a homogeneous basis, although one may exist",
        );
        return Err(error.help("the brane works as it is, without charges"));
    }
    Ok(call
        .context
        .factorization(&call[0])?
        .sibling(found.factorization.clone()))
}

/// Reads the generators of an ideal, or a list of polynomials that is not empty. Returns `None` for
/// any other value.
pub fn as_generators(operand: &Operand<'_>) -> Option<Vec<Polynomial>> {
    let items = operand
        .as_list()
        .filter(|items| !items.is_empty() || matches!(operand.value, Value::Ideal(_)))?;
    items.iter().map(|item| item.polynomial().ok()).collect()
}

/// The brane that stands for the first argument in the singularity category. Returns `None` unless
/// that argument is a module, an ideal or a list of polynomials.
pub fn brane_of_module(call: &mut Arguments<'_>) -> Result<Option<Value>> {
    let model = || {
        call.context
            .scope
            .model()
            .map(|model| model.superpotential.clone())
    };
    let found = match (&call[0].value, as_generators(&call[0])) {
        (Value::Cokernel(matrix, _), _) => {
            Factorization::of_module(matrix, &*model()?, &call.control)
        }
        (_, Some(generators)) => Factorization::of_ideal(&generators, &*model()?, &call.control),
        _ => return Ok(None),
    };
    let mut brane = Arc::new(Brane::new(
        &model()?,
        call.context
            .located_with_superpotential(found, call[0].span)?,
    )?);
    // Without a grading, a brane can be trivial although no entry is constant.
    let may_be_trivial = brane.size() > 0 && brane.grading.is_none();
    if may_be_trivial && call.context.sectors.is_trivial(&brane, &call.control)? {
        let empty = Matrix::zero(0, 0);
        let zero = Factorization::assemble(&empty, &empty, brane.factorization.potential.clone())?;
        brane = Arc::new(Brane::new(&brane.superpotential, zero)?);
    }
    if brane.size() == 0 {
        let warning = Diagnostic::new(
            Code::ZeroBrane,
            "this module has finite projective dimension, so it gives the zero brane",
        );
        call.context.warn(
            warning
                .at(call[0].span)
                .help("a module that misses the singular points of W = 0 always does"),
        );
    }
    Ok(Some(Value::Brane(BraneValue::loose(
        brane.factorization.clone(),
    ))))
}

/// The Koszul brane of polynomials a_i, with cofactors b_i found such that W is the sum of the a_i
/// b_i. Returns `None` if the arguments are pairs (a, b) instead. One list of two polynomials
/// counts as a pair.
pub fn koszul_of_generators(call: &Arguments<'_>) -> Result<Option<Value>> {
    // The generators are either the arguments themselves, or listed in the only argument.
    let bare: Option<Vec<Polynomial>> = call
        .values
        .iter()
        .map(|operand| operand.polynomial().ok())
        .collect();
    let is_pair = |generators: &Vec<Polynomial>| {
        generators.len() == 2 && !matches!(call[0].value, Value::Ideal(_))
    };
    let listed =
        as_generators(&call[0]).filter(|generators| call.values.len() == 1 && !is_pair(generators));
    let Some(generators) = bare.or(listed) else {
        return Ok(None);
    };
    let model = &call.context.scope.model()?.superpotential;
    let found = Factorization::koszul_of_generators(&generators, model, &call.control);
    Ok(Some(Value::Brane(BraneValue::loose(
        call.context.located_with_superpotential(found, call.span)?,
    ))))
}
