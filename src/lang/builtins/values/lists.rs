//! The built-ins for lists, integers and conditions.

use num_traits::CheckedEuclid;

use crate::algebra::{Number, Polynomial};
use crate::lang::builtins::record::{Arguments, Body, Builtin, MANY, Marks, Takes};
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Result};
use crate::lang::syntax::keywords::Entry;
use crate::lang::values::arithmetic;
use crate::lang::values::operand::Operand;
use crate::lang::values::value::Value;
use crate::render::{Mark, text};
use crate::{algebra, limits};

pub const TABLE: &[Builtin] = &[
    COUNT, SUM, PRODUCT, JOIN, MIN, MAX, MOD, BINOMIAL, IF, REQUIRE,
];

const COUNT: Builtin = Builtin {
    entry: Entry {
        name: "count",
        signature: "count(LIST)",
        description: "The number of elements of a list, of F-terms, or of generators of an ideal.",
        example: ["print count(fterms(S))", "5"],
    },
    arity: 1..=1,
    options: &[],
    takes: Takes::Lengths,
    marks: Marks::InheritedAfterFirst,
    body: Body::Function(count),
};

fn count(call: &mut Arguments<'_>) -> Result<Value> {
    count_of(&call[0])
}

const SUM: Builtin = Builtin {
    entry: Entry {
        name: "sum",
        signature: "sum(LIST)",
        description: "The sum of the elements.",
        example: ["print sum([x^k for k in 0..2])", "x^2 + x + 1"],
    },
    arity: 1..=1,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(sum),
};

fn sum(call: &mut Arguments<'_>) -> Result<Value> {
    call.context.take_to_one_field(&mut call.values)?;
    let is_subtracted = false;
    arithmetic::sum(
        call[0]
            .list()?
            .into_iter()
            .map(|operand| Ok((is_subtracted, operand))),
        call.span,
        &call.control,
    )
}

const PRODUCT: Builtin = Builtin {
    entry: Entry {
        name: "product",
        signature: "product(LIST)",
        description: "The product of the elements, in order.",
        example: ["print product(1..5)", "120"],
    },
    arity: 1..=1,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(product),
};

fn product(call: &mut Arguments<'_>) -> Result<Value> {
    call.context
        .refuse_zero_times_inverse_of_p(&call[0].list()?)?;
    call.context.take_to_one_field(&mut call.values)?;
    let multiply = |value, factor: &Operand<'_>| {
        arithmetic::multiply(
            &Operand {
                value,
                span: call.span,
            },
            factor,
            call.span,
            &call.control,
        )
    };
    call[0]
        .list()?
        .iter()
        .try_fold(Polynomial::one().into(), multiply)
}

const JOIN: Builtin = Builtin {
    entry: Entry {
        name: "join",
        signature: "join(A, B, ...)",
        description: "Lists, one after the other. If the first is a text, all are written into \
                      one text, such as a file name.",
        example: [
            "print join([1], [2, 3]), join(\"weff\", 4, \".tex\")",
            "[1, 2, 3] weff4.tex",
        ],
    },
    arity: 1..=MANY,
    options: &[],
    takes: Takes::Values,
    marks: Marks::NotInherited,
    body: Body::Function(join),
};

fn join(call: &mut Arguments<'_>) -> Result<Value> {
    if let Value::Text(_) = call[0].value {
        let joined: String = call
            .values
            .iter()
            .map(|part| text::item(&call.context.scope.names, &part.value.item()))
            .collect();
        limits::LIST_LENGTH.admit(joined.len())?;
        call.context.warn_of_dropped_mark(
            call.values.iter().filter_map(Operand::through).min(),
            call.span,
        );
        return Ok(Value::Text(joined));
    }
    let lists = call
        .values
        .iter()
        .map(Operand::list)
        .collect::<Result<Vec<_>>>()?;
    let joined: Value = lists
        .into_iter()
        .flatten()
        .map(|operand| operand.value)
        .collect();
    Ok(joined.with_members_mark(
        call.values
            .iter()
            .map(|part| part.value.members_mark())
            .collect(),
    ))
}

const MIN: Builtin = Builtin {
    entry: Entry {
        name: "min",
        signature: "min(a, b, ...)",
        description: "The least of some rational numbers, or of a list.",
        example: ["print min(3, 1/2, 2)", "1/2"],
    },
    arity: 1..=MANY,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(minimum),
};

fn minimum(call: &mut Arguments<'_>) -> Result<Value> {
    extreme(call, std::cmp::Ordering::Less)
}

const MAX: Builtin = Builtin {
    entry: Entry {
        name: "max",
        signature: "max(a, b, ...)",
        description: "The greatest.",
        example: ["print max([3, 1/2, 2])", "3"],
    },
    arity: 1..=MANY,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(maximum),
};

fn maximum(call: &mut Arguments<'_>) -> Result<Value> {
    extreme(call, std::cmp::Ordering::Greater)
}

const MOD: Builtin = Builtin {
    entry: Entry {
        name: "mod",
        signature: "mod(a, n)",
        description: "The remainder of whole numbers, which is never negative.",
        example: ["print mod(-1, 5)", "4"],
    },
    arity: 2..=2,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(remainder),
};

fn remainder(call: &mut Arguments<'_>) -> Result<Value> {
    let (dividend, divisor) = (call[0].large_integer()?, call[1].large_integer()?);
    let remainder = dividend
        .checked_rem_euclid(&divisor)
        .ok_or(algebra::Error::DivisionByZero)?;
    Ok(Number::from(remainder).into())
}

const BINOMIAL: Builtin = Builtin {
    entry: Entry {
        name: "binomial",
        signature: "binomial(n, k)",
        description: "The binomial coefficient.",
        example: ["print binomial(5, 2)", "10"],
    },
    arity: 2..=2,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(binomial),
};

fn binomial(call: &mut Arguments<'_>) -> Result<Value> {
    // binomial(n, k + 1) = binomial(n, k) (n - k)/(k + 1), where n need not be an integer.
    let (top, mut value) = (call[0].number()?, Number::ONE);
    for step in 0..call[1].natural()? as i64 {
        call.control.check()?;
        limits::NUMBER_BITS
            .admit(value.bits())
            .and(limits::DEGREE.admit(step))?;
        value = &(&value * &(&top - &step.into())) * &Number::ratio(1, step + 1);
    }
    Ok(value.into())
}

const IF: Builtin = Builtin {
    entry: Entry {
        name: "if",
        signature: "if(CONDITION, A, B)",
        description: "A if the condition holds, and otherwise B. The other one is not evaluated.",
        example: ["let f(n) = if(n == 0, 1, n*f(n - 1)); print f(4)", "24"],
    },
    arity: 3..=3,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Choice {
        tested: 1,
        choose: branch,
    },
};

/// The index of the argument that `if` gives.
fn branch(call: &Arguments<'_>) -> Result<usize> {
    Ok(if call[0].truth()? { 1 } else { 2 })
}

const REQUIRE: Builtin = Builtin {
    entry: Entry {
        name: "require",
        signature: "require(CONDITION, \"message\", A)",
        description: "A if the condition holds, and otherwise an error with the message. It \
                      checks the arguments of a function.",
        example: [
            "let f(k) = require(k > 0, \"k must be positive\", x^k); print f(2)",
            "x^2",
        ],
    },
    arity: 3..=3,
    options: &[],
    takes: Takes::Values,
    marks: Marks::InheritedAfterFirst,
    body: Body::Choice {
        tested: 2,
        choose: require,
    },
};

/// The index of the argument that `require` gives, or the error with the message.
fn require(call: &Arguments<'_>) -> Result<usize> {
    if !call[0].truth()? {
        return Err(Diagnostic::new(Code::Requirement, call[1].text()?).at(call[0].span));
    }
    Ok(2)
}

/// The number of elements of anything that serves as a list, marked with whatever could change it.
pub fn count_of(list: &Operand<'_>) -> Result<Value> {
    let count = match &list.value {
        Value::List(list) => list.items.len(),
        Value::Lazy(list, _) => list.length,
        _ => list.list()?.len(),
    };
    // The number of F-terms or of solutions is computed, so special moduli can change it. The
    // length of a list that the user wrote does not depend on the moduli in it.
    let mark_of_result = match &list.value {
        Value::Report(_) | Value::Vacua(..) => list.value.mark_of_decision(),
        _ => Mark::NONE,
    };
    Ok(Value::from(count).with_mark(list.value.members_mark().and(mark_of_result)))
}

/// The least or the greatest of the arguments, as `wanted` says.
fn extreme(call: &Arguments<'_>, wanted: std::cmp::Ordering) -> Result<Value> {
    let numbers = call
        .spliced()?
        .iter()
        .map(Operand::rational)
        .collect::<Result<Vec<_>>>()?;
    Ok(numbers
        .into_iter()
        .reduce(|best, next| {
            if next.compare(&best) == Some(wanted) {
                next
            } else {
                best
            }
        })
        .unwrap_or_default()
        .into())
}
