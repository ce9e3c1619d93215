//! The built-ins that differentiate, truncate and take apart polynomials.

use super::equivalence::{COORDINATE_CHANGE, IS_EQUIVALENT};
use super::factors::FACTOR;
use super::substitution::SUBSTITUTE;
use crate::algebra::{Ideal, Kind, Number, Polynomial, Tier, Variable, derivative_by_modulus};
use crate::lang::builtins::record::{Arguments, Body, Builtin, MANY, Marks, Takes, order_of};
use crate::lang::builtins::values::foreign_parameters::warn_of_foreign_parameters;
use crate::lang::builtins::values::mapping::Mapping;
use crate::lang::builtins::values::moduli::DENOMINATORS;
use crate::lang::diagnostics::diagnostic::Result;
use crate::lang::syntax::keywords::Entry;
use crate::lang::values::arithmetic::lowered;
use crate::lang::values::operand::Operand;
use crate::lang::values::value::{Value, lower};
use crate::render::Mark;
use crate::sorting::Sorting;

pub const TABLE: &[Builtin] = &[
    DERIVATIVE,
    GRADIENT,
    SUBSTITUTE,
    DENOMINATORS,
    COEFFICIENT,
    TRUNCATE,
    KNOWN_THROUGH,
    KNOWN_GENERICALLY,
    TERMS,
    DEGREE,
    FACTOR,
    ROOT_OF_UNITY,
    IS_EQUIVALENT,
    COORDINATE_CHANGE,
];

const DERIVATIVE: Builtin = Builtin {
    entry: Entry {
        name: "derivative",
        signature: "derivative(f, x, ...)",
        description: "The derivative by each of the variables or transcendental moduli in turn. Like `substitute`, `coefficient` and `truncate`, it also works on matrices and lists.",
        example: ["print derivative(W, x, x)", "20*x^3"],
    },
    arity: 2..=MANY,
    options: &[],
    takes: Takes::Values,
    marks: Marks::InheritedAfterFirst,
    body: Body::Function(derivative),
};

fn derivative(call: &mut Arguments<'_>) -> Result<Value> {
    let (mut variables, mut moduli) = (Vec::new(), Vec::new());
    for operand in &call.values[1..] {
        match operand.as_modulus() {
            Some(field) if field.tier == Tier::Transcendental => moduli.push(field),
            Some(_) => {
                let error = operand.invalid("this modulus is a function of the others");
                return Err(error.help("differentiate by one that has no relation"));
            }
            None => variables.push(operand.variable()?),
        }
    }
    warn_of_foreign_parameters(call, &variables);
    // The order of a term counts its parameters, so each derivative by one lowers it by 1.
    let orders_lost = variables
        .iter()
        .filter(|variable| variable.is_parameter())
        .count() as u32;
    let map = |polynomial: &Polynomial| {
        let mut result = polynomial.clone();
        for &variable in &variables {
            result = result.derivative(variable);
        }
        for field in &moduli {
            result = derivative_by_modulus(&result, field, &call.control)?;
        }
        Ok(result)
    };
    Mapping {
        map: &map,
        known: &|mark| lowered(mark, orders_lost),
        replaced: &[],
        leaves_origin: false,
    }
    .apply(&call[0])
}

const GRADIENT: Builtin = Builtin {
    entry: Entry {
        name: "gradient",
        signature: "gradient(f), or gradient(f, [u, ...])",
        description: "The list of the derivatives: by the variables given, or else by the brane \
                      parameters in f, or else by the variables of superpotentials in f.",
        example: ["print ideal(gradient(weff(S))) == ideal(fterms(S))", "true"],
    },
    arity: 1..=MANY,
    options: &[],
    takes: Takes::Values,
    marks: Marks::InheritedAfterFirst,
    body: Body::Function(gradient),
};

fn gradient(call: &mut Arguments<'_>) -> Result<Value> {
    let (polynomial, mark) = call[0].series()?;
    let mut variables = call.values[1..]
        .iter()
        .flat_map(Operand::spliced)
        .map(|operand| operand.variable())
        .collect::<Result<Vec<_>>>()?;
    // Without given variables, W_eff is differentiated by all fermions of its system. Any other
    // polynomial is differentiated by its parameters, or else by its coordinates, or else by all
    // its variables.
    if let Value::Report(report) = &call[0].value
        && call.values.len() == 1
    {
        variables = report
            .system
            .fermions()
            .map(|fermion| fermion.variable)
            .collect();
    } else if call.values.len() == 1 {
        let occurring = call.context.scope.names.sorted(polynomial.variables());
        let kind = [Kind::Parameter, Kind::Coordinate]
            .into_iter()
            .find(|&kind| occurring.iter().any(|variable| variable.kind() == kind));
        variables = occurring
            .into_iter()
            .filter(|variable| kind.is_none_or(|kind| variable.kind() == kind))
            .collect();
    }
    // A derivative by a parameter loses one order. So does the gradient of a truncated series that
    // shows no variable yet, since its unknown terms have parameters.
    let is_by_parameters = variables.iter().any(|variable| variable.is_parameter())
        || variables.is_empty() && mark.through > Some(0);
    let orders_lost = u32::from(is_by_parameters);
    let through = lowered(mark, orders_lost)?.through;
    let derivative = |&variable: &Variable| {
        call.control
            .check()
            .map(|()| polynomial.derivative(variable))
    };
    let derivatives: Vec<Polynomial> = variables
        .iter()
        .map(derivative)
        .collect::<std::result::Result<_, _>>()?;
    let mut ideal = Ideal::new(derivatives.clone(), variables, through);
    match &call[0].value {
        Value::Report(report) => {
            ideal.is_ring_named = true;
            ideal.variables = call.context.scope.names.sorted(
                ideal
                    .variables
                    .into_iter()
                    .chain(report.system.parameters()),
            )
        }
        _ if through.is_none() => {}
        // The terms that are not known can have other variables, and so give further derivatives.
        _ if call.values.len() == 1 => {
            (ideal.has_all_variables, ideal.most_generators) = (false, Ideal::ANY_NUMBER)
        }
        _ => ideal.has_all_variables = false,
    }
    let are_fterms = false;
    Ok(Value::generators(derivatives, ideal, are_fterms))
}

const COEFFICIENT: Builtin = Builtin {
    entry: Entry {
        name: "coefficient",
        signature: "coefficient(f, m), or coefficient(f, x, k)",
        description: "What multiplies exactly the powers in the monomial m, or exactly x^k. Other \
                      variables stay. For m = 1 it is the constant term.",
        example: ["print coefficient((x + u12)^3, x^2)", "3*u12"],
    },
    arity: 2..=3,
    options: &[],
    takes: Takes::Values,
    marks: Marks::InheritedAfterFirst,
    body: Body::Function(coefficient),
};

fn coefficient(call: &mut Arguments<'_>) -> Result<Value> {
    let powers: Vec<(Variable, u64)> = match call.values.get(2) {
        Some(exponent) => vec![(call[1].variable()?, exponent.natural()?)],
        None => {
            let monomial = call[1]
                .polynomial()?
                .as_monomial()
                .cloned()
                .ok_or_else(|| {
                    call[1].invalid("expected a monomial without a coefficient, such as u^2*v")
                })?;
            monomial
                .factors()
                .map(|(variable, exponent)| (variable, exponent.into()))
                .collect()
        }
    };
    let orders_lost: u64 = powers
        .iter()
        .filter(|(variable, _)| variable.is_parameter())
        .map(|(_, exponent)| exponent)
        .sum();
    let map = |polynomial: &Polynomial| {
        let matching = polynomial.filtered(|monomial| {
            powers
                .iter()
                .all(|&(variable, exponent)| u64::from(monomial.exponent(variable)) == exponent)
                && (!powers.is_empty() || monomial.is_one())
        });
        Ok(matching.map_keys(|monomial| {
            let (_, other_factors) = monomial
                .split(|variable| powers.iter().any(|&(extracted, _)| extracted == variable));
            other_factors
        }))
    };
    let replaced: Vec<Variable> = powers.iter().map(|&(variable, _)| variable).collect();
    Mapping {
        map: &map,
        known: &|mark| lowered(mark, u32::try_from(orders_lost).unwrap_or(u32::MAX)),
        replaced: &replaced,
        leaves_origin: false,
    }
    .apply(&call[0])
}

const TRUNCATE: Builtin = Builtin {
    entry: Entry {
        name: "truncate",
        signature: "truncate(f, N [, series = true])",
        description: "The terms with at most N parameters. With `series`, the value is marked as \
                      known through that order only.",
        example: [
            "print truncate(weff(Q1), 4)",
            "-1/3*u11_1^3 + 3/2*u11_1^2*u11_2^2",
        ],
    },
    arity: 2..=2,
    options: &["series"],
    takes: Takes::Values,
    marks: Marks::InheritedAfterFirst,
    body: Body::Function(truncate),
};

fn truncate(call: &mut Arguments<'_>) -> Result<Value> {
    let (order, is_series) = (
        u32::try_from(call[1].natural()?).unwrap_or(u32::MAX),
        call.flag("series")?,
    );
    if is_series {
        order_of(&call[1])?;
    }
    // Cutting a series at an order through which it is known gives an exact polynomial, so the mark
    // goes, unless `series` is asked for. A marked number, such as a count or a degree, keeps its
    // mark, since a higher order could change the number itself.
    let is_nonzero_number = matches!(call[0].value, Value::Polynomial(..))
        && call[0].number().is_ok_and(|number| !number.is_zero());
    let known = |mark @ Mark { through, .. }| {
        Ok(mark.with_through(if is_nonzero_number && !is_series {
            through
        } else if is_series {
            lower(through, Some(order))
        } else {
            through.filter(|&known| known < order)
        }))
    };
    Mapping {
        map: &|polynomial| Ok(polynomial.through(Some(order))),
        known: &known,
        replaced: &[],
        leaves_origin: false,
    }
    .apply(&call[0])
}

const KNOWN_THROUGH: Builtin = Builtin {
    entry: Entry {
        name: "known_through",
        signature: "known_through(f, N)",
        description: "The value as it is, marked as made from a series that was truncated at \
                      order N. Of a list it marks only that a higher order could add elements. \
                      Exports use it.",
        example: [
            "print known_through(u12^3, 2)",
            "truncated: known through order 2",
        ],
    },
    arity: 2..=2,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(known_through),
};

fn known_through(call: &mut Arguments<'_>) -> Result<Value> {
    let mark = Some(order_of(&call[1])?).into();
    Ok(with_mark(call, mark))
}

/// Puts a mark on the first argument. On a list it marks only which elements are members.
fn with_mark(call: &mut Arguments<'_>, mark: Mark) -> Value {
    match call[0].value.clone() {
        list @ Value::List(_) => list.with_members_mark(mark),
        value => call.context.inherit(value, mark, call.span),
    }
}

const KNOWN_GENERICALLY: Builtin = Builtin {
    entry: Entry {
        name: "known_generically",
        signature: "known_generically(f)",
        description: "The value as it is, marked as holding for generic moduli only. Exports use it.",
        example: [
            "print known_generically(3)",
            "generic: special values of the moduli can change this",
        ],
    },
    arity: 1..=1,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(|call| Ok(with_mark(call, Mark::GENERIC))),
};

const TERMS: Builtin = Builtin {
    entry: Entry {
        name: "terms",
        signature: "terms(f)",
        description: "The list of the terms.",
        example: ["print terms((x + 1)^2)", "[x^2, 2*x, 1]"],
    },
    arity: 1..=1,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(terms),
};

fn terms(call: &mut Arguments<'_>) -> Result<Value> {
    let (polynomial, _) = call[0].series()?;
    let mut terms: Vec<Polynomial> = polynomial
        .iter()
        .map(|(monomial, value)| Polynomial::term(monomial.clone(), value.clone()))
        .collect();
    let variables = call.context.scope.names.sorted(polynomial.variables());
    // The terms go by ascending order in the parameters, and then by descending exponents.
    terms.order_by_key(|term| {
        (
            term.highest_order(),
            std::cmp::Reverse(
                variables
                    .iter()
                    .map(|&variable| term[0].0.exponent(variable))
                    .collect::<Vec<_>>(),
            ),
        )
    });
    Ok(terms.into_iter().map(Value::from).collect())
}

const DEGREE: Builtin = Builtin {
    entry: Entry {
        name: "degree",
        signature: "degree(f), or degree(f, x)",
        description: "The total degree, or that in one variable. It is -1 for zero.",
        example: ["print degree(W)", "5"],
    },
    arity: 1..=2,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Decision(degree),
};

fn degree(call: &mut Arguments<'_>) -> Result<Value> {
    let (polynomial, variable) = (
        call[0].polynomial()?,
        call.values.get(1).map(Operand::variable).transpose()?,
    );
    let degrees = polynomial.keys().map(|monomial| {
        i64::from(variable.map_or(monomial.degree(), |variable| monomial.exponent(variable)))
    });
    Ok(Number::from(degrees.max().unwrap_or(-1)).into())
}

const ROOT_OF_UNITY: Builtin = Builtin {
    entry: Entry {
        name: "root_of_unity",
        signature: "root_of_unity(n)",
        description: "The number exp(2 pi i/n). `constant` gives it a name; otherwise it is \
                      called zeta followed by n.",
        example: ["constant w = root_of_unity(3); print w^2", "-w - 1"],
    },
    arity: 1..=1,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::RootOfUnity(order_of_root),
};

fn order_of_root(operand: &Operand<'_>) -> Result<u64> {
    Some(operand.natural()?)
        .filter(|&order| order > 0)
        .ok_or_else(|| operand.invalid("the order of a root of unity is positive"))
}
