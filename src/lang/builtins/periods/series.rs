//! The series that solve Picard-Fuchs equations, and the spheres that they count. q is the mirror
//! coordinate.

use std::sync::Arc;

use crate::algebra::{Exponent, MultiIndex, Number, Power, PuiseuxSeries};
use crate::lang::builtins::record::{Arguments, Body, Builtin, Marks, Takes};
use crate::lang::context::scope::Scope;
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Located, Result};
use crate::lang::diagnostics::periods::USUAL_COORDINATE_HINT;
use crate::lang::diagnostics::wording::adjoining;
use crate::lang::syntax::keywords::Entry;
use crate::lang::values::operand::Operand;
use crate::lang::values::value::Value;
use crate::periods::{self, Frobenius, PicardFuchs, is_integer};
use crate::render::{ShownEquation, plain};

/// A series has this many terms if no `order` is given. The help of `mirror_map` states the value.
const DEFAULT_TERMS: u32 = 5;

pub const PERIOD_SERIES: Builtin = Builtin {
    entry: Entry {
        name: "period_series",
        signature: "period_series(P, order = N)",
        description: "The first N coefficients of each power series in Frobenius' basis, from z^0 \
                      on. Here and below, the monodromy must be maximally unipotent at z = 0, and \
                      N is 5 by default. With several moduli a series is the list of its nonzero \
                      terms (d1, d2, ..., coefficient), and N bounds their total degree.",
        example: [
            "import std/cy/pencils; print period_series(pencil_equation([5, 5, 5, 5, 5]), order = 3)[1]",
            "[1, 120, 113400]",
        ],
    },
    arity: 1..=1,
    options: &["order"],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(period_series),
};

fn period_series(call: &mut Arguments<'_>) -> Result<Value> {
    let (shown, count) = (unipotent_equation(call)?, number_of_terms(call)?);
    let basis = Frobenius::basis(&shown.equation, count.saturating_sub(1), &call.control)?;
    let below = |series: &PuiseuxSeries| series.through_degree((i64::from(count) - 1).into());
    let series = basis
        .iter()
        .map(|(_, series)| listed(&shown, &below(series), (0..count.into()).map(Power::from)));
    let (series, names): (Value, _) = (series.collect(), &call.context.scope.names);
    if shown.is_ordinary() {
        return Ok(series);
    }
    // z^e has the term (log z)^c/c! with e^c.
    let logarithms = |(monomial, value): &(MultiIndex, Number)| {
        let factorials = monomial.iter().flat_map(|&power| 1..=i64::from(power));
        let value = factorials.fold(value.clone(), |value, k| &value * &Number::ratio(1, k));
        let is_shown = !value.is_one() || monomial.degree() == 0;
        let powers = shown
            .z
            .iter()
            .zip(monomial.iter())
            .filter(|(_, power)| **power > 0);
        let factors = powers.map(|(z, power)| match power {
            1 => format!("log({})", names.of(z)),
            _ => format!("log({})^{power}", names.of(z)),
        });
        let coefficient = is_shown.then(|| plain::number(names, &value));
        Vec::from_iter(coefficient.into_iter().chain(factors)).join("*")
    };
    let starts = basis
        .iter()
        .map(|(form, _)| Vec::from_iter(form.iter().rev().map(logarithms)).join(" + "));
    let starts = Vec::from_iter(starts).join(", ").replace("+ -", "- ");
    Ok(series.with_remark(format!(
        "the parts without logarithms of the periods that start with {starts}"
    )))
}

pub const MIRROR_MAP: Builtin = Builtin {
    entry: Entry {
        name: "mirror_map",
        signature: "mirror_map(P, order = N)",
        description: "The first N coefficients of z(q), from q on. With several moduli, the series \
                      of each coordinate through the total degree N.",
        example: [
            "import std/cy/pencils; print mirror_map(pencil_equation([5, 5, 5, 5, 5]), order = 3)",
            "[1, -770, 171525]",
        ],
    },
    arity: 1..=1,
    options: &["order"],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(mirror_map),
};

fn mirror_map(call: &mut Arguments<'_>) -> Result<Value> {
    let (shown, count) = (unipotent_equation(call)?, number_of_terms(call)?);
    let series = periods::mirror_map(&shown.equation, count, &call.control)?;
    let lists = series
        .iter()
        .map(|series| listed(&shown, series, (1..=count.into()).map(Power::from)));
    Ok(Value::one_or_list(lists.collect(), shown.is_ordinary()))
}

pub const YUKAWA: Builtin = Builtin {
    entry: Entry {
        name: "yukawa",
        signature: "yukawa(P, degree = k)",
        description: "The Yukawa coupling as a rational function, for derivatives by log z. At z = \
                      0 it is the intersection number k. With several moduli both are lists, in \
                      lexicographic order: k111, k112, k122, k222 for two.",
        example: [
            "import std/cy/pencils; print yukawa(pencil_equation([5, 5, 5, 5, 5]), degree = 5)",
            "5*s^5/(s^5 + 3125)",
        ],
    },
    arity: 1..=1,
    options: &["degree"],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(yukawa),
};

fn yukawa(call: &mut Arguments<'_>) -> Result<Value> {
    let shown = unipotent_equation(call)?;
    let (intersections, tower) = (intersections(call)?, &call.context.scope.tower);
    let couplings =
        periods::yukawa_couplings(&shown.equation, &intersections, tower, &call.control);
    Ok(Value::one_or_list(
        at_intersections(couplings, call)?,
        shown.is_ordinary(),
    ))
}

pub const SPHERE_INVARIANTS: Builtin = Builtin {
    entry: Entry {
        name: "sphere_invariants",
        signature: "sphere_invariants(P, degree = k, order = N)",
        description: "The first N instanton numbers of genus 0, for the triple intersection k. \
                      With several moduli k is a list as for `yukawa`, and the result has the \
                      nonzero (d1, d2, ..., n) through the total degree N.",
        example: [
            "import std/cy/pencils; print sphere_invariants(pencil_equation([5, 5, 5, 5, 5]), degree = 5, order = 2)",
            "[2875, 609250]",
        ],
    },
    arity: 1..=1,
    options: &["degree", "order"],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(sphere_invariants),
};

fn sphere_invariants(call: &mut Arguments<'_>) -> Result<Value> {
    let shown = unipotent_equation(call)?;
    let (intersections, count) = (intersections(call)?, number_of_terms(call)?);
    let invariants =
        periods::sphere_invariants(&shown.equation, &intersections, count, &call.control);
    let invariants = at_intersections(invariants, call)?;
    if !invariants.iter().all(|(_, number)| is_integer(number)) {
        let cause = "check `degree`, and the sign of the coordinate";
        warn_of_fractions(&shown, cause, call)?;
    }
    Ok(listed(
        &shown,
        &invariants,
        (1..=count.into()).map(Power::from),
    ))
}

/// Reads the option `degree`.
fn intersections(call: &Arguments<'_>) -> Result<Vec<Number>> {
    let missing = || {
        Diagnostic::new(
            Code::MissingArgument,
            "the equation does not tell the triple intersection",
        )
        .help("add it: for the quintic, `degree = 5`")
    };
    let listed = call.option("degree").ok_or_else(missing)?.spliced();
    listed.iter().map(Operand::rational).collect()
}

/// Points an error about the intersection numbers at them.
fn at_intersections<T>(outcome: Result<T, periods::Error>, call: &Arguments<'_>) -> Result<T> {
    use periods::Error::{IntersectionCount, WrongIntersections};
    match (&outcome, call.option("degree")) {
        (Err(IntersectionCount(_) | WrongIntersections(_)), Some(operand)) => {
            outcome.at(operand.span)
        }
        _ => Ok(outcome?),
    }
}

/// Reads an equation whose monodromy at z = 0 is maximally unipotent, as the series need. If its
/// exponents there are equal but not 0, the error suggests a volume that makes them 0.
pub fn unipotent_equation(call: &mut Arguments<'_>) -> Result<Arc<ShownEquation>> {
    let shown = call[0].equation()?;
    let Err(error) = shown.equation.expect_unipotent(&call.control) else {
        return Ok(shown);
    };
    let hint = match &error {
        periods::Error::NotUnipotent(exponents) => match exponents.common() {
            Some(exponent) => better_volume(&shown.equation, exponent, call)?,
            None => None,
        },
        _ => None,
    };
    Err(Diagnostic::from(error)
        .worded(&call.context.scope.names)
        .help_if(hint))
}

/// A hint that says how to type the volume times z^-exponent, up to a constant. Returns `None`
/// unless the exponent is rational with a small denominator.
fn better_volume(
    equation: &PicardFuchs,
    exponent: &Number,
    call: &Arguments<'_>,
) -> Result<Option<String>> {
    let Scope { names, tower, .. } = &call.context.scope;
    let is_small =
        |&(_, denominator): &(i64, i64)| crate::limits::FIELD_DEGREE.admit(denominator).is_ok();
    let Some((numerator, denominator)) = exponent.to_words().filter(is_small) else {
        return Ok(None);
    };
    let (z, volume) = (&equation.coordinates.functions[0], &equation.volume);
    Ok(Some(
        match periods::root_of_coordinate(z, denominator as u64, tower, &call.control)? {
            Ok(root) => {
                let root = if numerator < 0 { root } else { root.inverse()? };
                let better = volume * &root.power(numerator.unsigned_abs())?;
                format!(
                    "all exponents become 0 with `volume = {}`",
                    plain::number(names, &better)
                )
            }
            Err(relation) => {
                let statement = adjoining(names, &relation);
                // The second word of the declaration is the name of the root.
                let root = statement.split(' ').nth(1).unwrap_or_default();
                let volume = plain::number(names, volume);
                format!(
                    "all exponents become 0 after `{statement}`, with `volume = ({volume})*{root}^({})`",
                    -numerator
                )
            }
        },
    ))
}

/// Warns that some instanton numbers are not integers, as counts of curves must be. The hint is `cause`
/// if the period has integer coefficients, and otherwise blames the scale of the coordinates.
pub fn warn_of_fractions(
    shown: &ShownEquation,
    cause: &str,
    call: &mut Arguments<'_>,
) -> Result<()> {
    let blame =
        "the period is not whole either, so the coordinate probably lacks a constant factor";
    let hint =
        match periods::has_integral_period(&shown.equation, number_of_terms(call)?, &call.control)?
        {
            true => cause.to_owned(),
            false if shown.is_ordinary() => format!("{blame}; {USUAL_COORDINATE_HINT}"),
            false => blame.to_owned(),
        };
    let message = "these are not whole numbers, so they are probably not the instanton numbers";
    call.context.warn(
        Diagnostic::new(Code::FractionalInvariants, message)
            .at(call.span)
            .help(hint),
    );
    Ok(())
}

pub fn number_of_terms(call: &Arguments<'_>) -> Result<u32> {
    Ok(call.order()?.unwrap_or(DEFAULT_TERMS))
}

/// Each term as the list of its exponents and its coefficient.
pub fn list_of_terms(series: &PuiseuxSeries) -> Value {
    let term = |(exponent, value): &(Exponent, Number)| -> Value {
        let numbers = exponent.to_numbers().into_iter().chain([value.clone()]);
        numbers.map(Value::from).collect()
    };
    series.iter().map(term).collect()
}

/// A series in one modulus as its coefficients of some powers, and one in several as its terms.
pub fn listed(
    shown: &ShownEquation,
    series: &PuiseuxSeries,
    powers: impl Iterator<Item = Power>,
) -> Value {
    if !shown.is_ordinary() {
        return list_of_terms(series);
    }
    powers
        .map(|power| Value::from(series.coefficient(&Exponent::from_iter([power]))))
        .collect()
}
