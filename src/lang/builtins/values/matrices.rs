//! The built-ins that make matrices, and that give their size, trace, determinant and rank.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::algebra::{Matrix, Polynomial};
use crate::brane::Parity;
use crate::lang::builtins::record::{Arguments, Body, Builtin, MANY, Marks, Takes};
use crate::lang::diagnostics::diagnostic::Result;
use crate::lang::syntax::keywords::Entry;
use crate::lang::values::arithmetic::expect_square;
use crate::lang::values::operand::Operand;
use crate::lang::values::value::{MatrixValue, Value};
use crate::render::Mark;
use crate::{algebra, limits};

pub const TABLE: &[Builtin] = &[
    MATRIX,
    WITH_ENTRIES,
    IDENTITY,
    TRANSPOSE,
    TRACE,
    DET,
    SIZE,
    RANK,
];

const MATRIX: Builtin = Builtin {
    entry: Entry {
        name: "matrix",
        signature: "matrix(rows, columns, (i, j, entry), ...), or matrix(rows, columns, f)",
        description: "A matrix from some entries, or a list of them, with zeros elsewhere. With a function, the \
                      entries are f(i, j).",
        example: [
            "let f(i, j) = x^(i*j); print matrix(1, 2, f) + matrix(1, 2, (1, 2, 1))",
            "[[x, x^2 + 1]]",
        ],
    },
    arity: 1..=MANY,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(matrix),
};

fn matrix(call: &mut Arguments<'_>) -> Result<Value> {
    let rows = call[0].natural()?;
    // With one argument the matrix is square.
    let columns = call.values.get(1).map_or(Ok(rows), Operand::natural)?;
    limits::MATRIX_SIZE.admit(rows.max(columns))?;
    let mut matrix = Matrix::zero(rows as usize, columns as usize);
    let entries = call.values.get(2..).unwrap_or_default();
    let [
        rule @ Operand {
            value: Value::Function(function),
            span,
        },
    ] = entries
    else {
        return with_entries_set(matrix, entries);
    };
    if function.parameters.len() != 2 {
        return Err(rule.invalid("this function must take a row and a column"));
    }
    let mut mark = Mark::NONE;
    for (row, column) in
        (0..matrix.rows()).flat_map(|row| (0..columns as usize).map(move |column| (row, column)))
    {
        let value = (call.apply)(
            call.context,
            function,
            vec![(row + 1).into(), (column + 1).into()],
            span,
        )?;
        mark = mark.and(value.mark());
        matrix[(row, column)] = Operand { value, span }.polynomial()?;
    }
    Ok(Value::Matrix(MatrixValue {
        mark,
        ..matrix.into()
    }))
}

const WITH_ENTRIES: Builtin = Builtin {
    entry: Entry {
        name: "with_entries",
        signature: "with_entries(M, (i, j, entry), ...)",
        description: "The matrix with some entries replaced.",
        example: ["print with_entries([[1, 2]], (1, 2, x))", "[[1, x]]"],
    },
    arity: 2..=MANY,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(with_entries),
};

fn with_entries(call: &mut Arguments<'_>) -> Result<Value> {
    with_entries_set(
        Arc::unwrap_or_clone(call[0].matrix()?.matrix),
        &call.values[1..],
    )
}

/// Sets the entries that are given as triples (row, column, value), in lists of any depth.
fn with_entries_set(mut matrix: Matrix, entries: &[Operand<'_>]) -> Result<Value> {
    let (mut pending, mut placed) = (entries.to_vec(), BTreeSet::new());
    while let Some(entry) = pending.pop() {
        let parts = entry
            .as_list()
            .ok_or_else(|| entry.wrong("an entry (i, j, value)"))?;
        match &parts[..] {
            // A list of lists is no triple, but holds further entries.
            _ if parts.iter().all(|part| part.as_list().is_some()) => pending.extend(parts),
            [row, column, value] => {
                let place = (
                    row.position(matrix.rows(), "row")?,
                    column.position(matrix.columns(), "column")?,
                );
                if !placed.insert(place) {
                    return Err(entry.invalid(format!(
                        "the entry [{}, {}] is given twice",
                        place.0 + 1,
                        place.1 + 1
                    )));
                }
                matrix[place] = value.polynomial()?;
            }
            _ => return Err(entry.invalid("an entry is a row, a column and a value")),
        }
    }
    Ok(matrix.into())
}

const IDENTITY: Builtin = Builtin {
    entry: Entry {
        name: "identity",
        signature: "identity(n)",
        description: "The identity matrix. Beside a matrix, any polynomial is a multiple of it.",
        example: ["print Q1^2 == W*identity(2)", "true"],
    },
    arity: 1..=1,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(identity),
};

fn identity(call: &mut Arguments<'_>) -> Result<Value> {
    let size = call[0].natural()?;
    limits::MATRIX_SIZE.admit(size)?;
    Ok(Matrix::scalar(size as usize, &Polynomial::one()).into())
}

const TRANSPOSE: Builtin = Builtin {
    entry: Entry {
        name: "transpose",
        signature: "transpose(M)",
        description: "Swaps rows and columns.",
        example: ["print transpose([[1], [x]])", "[[1, x]]"],
    },
    arity: 1..=1,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(transpose),
};

fn transpose(call: &mut Arguments<'_>) -> Result<Value> {
    Ok(call[0].matrix()?.matrix.transpose().into())
}

const TRACE: Builtin = Builtin {
    entry: Entry {
        name: "trace",
        signature: "trace(M)",
        description: "The sum of the diagonal.",
        example: ["print trace(Q1^2)", "2*x^5"],
    },
    arity: 1..=1,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(trace),
};

fn trace(call: &mut Arguments<'_>) -> Result<Value> {
    of_square(call, |matrix| Ok(matrix.trace()))
}

const DET: Builtin = Builtin {
    entry: Entry {
        name: "det",
        signature: "det(M)",
        description: "The determinant.",
        example: ["print det([[x, 1], [1, x]])", "x^2 - 1"],
    },
    arity: 1..=1,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(det),
};

fn det(call: &mut Arguments<'_>) -> Result<Value> {
    of_square(call, |matrix| matrix.determinant(&call.control))
}

const SIZE: Builtin = Builtin {
    entry: Entry {
        name: "size",
        signature: "size(M)",
        description: "The numbers of rows and of columns.",
        example: ["print size(deformed(S))", "[4, 4]"],
    },
    arity: 1..=1,
    options: &[],
    takes: Takes::Values,
    marks: Marks::InheritedAfterFirst,
    body: Body::Function(size),
};

fn size(call: &mut Arguments<'_>) -> Result<Value> {
    let (rows, columns) = call[0].matrix()?.matrix.shape();
    let size: Value = [rows.into(), columns.into()].into_iter().collect();
    // The size of Q_def is exact at any order. Any other matrix may have been made from a list that
    // a truncation cut short.
    let mark = if matches!(call[0].value, Value::Report(_)) {
        Mark::NONE
    } else {
        call[0].mark()
    };
    Ok(size.with_mark(mark))
}

const RANK: Builtin = Builtin {
    entry: Entry {
        name: "rank",
        signature: "rank(Q), or rank(M)",
        description: "For a brane, the number of rows of E. For a matrix, its rank at generic values.",
        example: [
            "print rank(direct_sum(Q1, Q2)), rank([[1, x], [x, x^2]])",
            "2 1",
        ],
    },
    arity: 1..=1,
    options: &[],
    takes: Takes::Coefficients,
    marks: Marks::Inherited,
    body: Body::Decision(rank),
};

fn rank(call: &mut Arguments<'_>) -> Result<Value> {
    Ok(match &call[0].value {
        Value::Brane(brane) => brane.factorization.rows_of(Parity::Even).len().into(),
        _ => call[0].matrix()?.matrix.rank(&call.control)?.into(),
    })
}

/// Applies a function to the first argument, which must be a square matrix.
fn of_square(
    call: &Arguments<'_>,
    compute: impl FnOnce(&Matrix) -> algebra::Result<Polynomial>,
) -> Result<Value> {
    let value = call[0].matrix()?;
    expect_square(&value.matrix, call[0].span)?;
    Ok(compute(&value.matrix)?.into())
}
