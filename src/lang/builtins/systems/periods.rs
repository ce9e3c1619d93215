//! Picard-Fuchs equations, and the series that solve them.
//!
//! An equation is L T = f, where L is an operator in the coordinate z and theta = z d/dz. T is a
//! period if f = 0, and otherwise the tension of a brane. q is the mirror coordinate.

use std::sync::Arc;

use crate::algebra::{Kind, Number, POLYNOMIALS};
use crate::control::caught;
use crate::lang::builtins::record::{Arguments, Body, Builtin, Marks, Takes};
use crate::lang::context::scope::Scope;
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Result};
use crate::lang::diagnostics::periods::USUAL_COORDINATE_HINT;
use crate::lang::diagnostics::wording::adjoining;
use crate::lang::syntax::keywords::Entry;
use crate::lang::values::operand::Operand;
use crate::lang::values::value::Value;
use crate::periods::{CoverRule, Family, PicardFuchs, Tension};
use crate::render::{Annotations, ShownEquation, plain};
use crate::{limits, periods};

/// A series has this many terms if no `order` is given. The help of `mirror_map` states the value.
const DEFAULT_TERMS: u32 = 5;

pub const TABLE: &[Builtin] = &[
    PICARD_FUCHS,
    INHOMOGENEITY,
    MIRROR_MAP,
    SPHERE_INVARIANTS,
    DISK_SERIES,
    DISK_INVARIANTS,
];

const PICARD_FUCHS: Builtin = Builtin {
    entry: Entry {
        name: "picard_fuchs",
        signature: "picard_fuchs(X [, coordinate = z] [, volume = v])",
        description: "The equation for the periods of a superpotential, or for the tension of a brane, with one modulus. \
                      By default z is that modulus and v is 1. As a value P it is the list of the coefficients of 1, \
                      theta, theta^2, ..., with theta = z d/dz. P[\"exponents\"] has those of each singular point.",
        example: ["modulus s; print picard_fuchs(x^3 + s*x)[1]", "1/3*s^3"],
    },
    arity: 1..=1,
    options: &["coordinate", "volume"],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(picard_fuchs),
};

fn picard_fuchs(call: &mut Arguments<'_>) -> Result<Value> {
    let (model, brane) = match call[0].as_polynomial() {
        Some((polynomial, _)) => (call.context.model_of(&polynomial, call[0].span)?, None),
        None => {
            let brane = call.context.brane(&call[0])?;
            (brane.superpotential.clone(), Some(brane))
        }
    };
    let number = |name| call.option(name).map(Operand::number).transpose();
    let family = Family {
        model,
        brane,
        coordinate: number("coordinate")?,
        volume: number("volume")?.unwrap_or(Number::ONE),
    };
    let mut equation = family.picard_fuchs(&call.control)?;
    let constants = call.context.scope.tower.of_constants();
    let analysis = match &mut equation.operator {
        Some(operator) => caught(|| operator.analyse(&constants, &call.control)),
        None => Ok(()),
    };
    let (name, names) = (
        call[0].short_name("the family"),
        &mut call.context.scope.names,
    );
    // A letter must differ from the moduli and constants beside it.
    let mut letter = |name: &str| {
        let mut name = name.to_owned();
        while names
            .of_kind(Kind::Constant)
            .any(|known| names.of(known) == name)
        {
            name.push('a');
        }
        names.variable(&name, Kind::Symbol)
    };
    // A coordinate that is itself a modulus needs no letter of its own.
    let is_modulus = equation
        .coordinate
        .algebraic()
        .is_some_and(|element| element.field.generator_value() == equation.coordinate);
    let z = (!is_modulus).then(|| letter("z")).transpose()?;
    let value = Value::Equation(Arc::new(ShownEquation {
        name,
        z,
        theta: letter("theta")?,
        equation,
    }));
    // If the analysis of the singular points was stopped, and this call is all that is printed, the
    // operator is still shown as a partial result.
    let frame = &mut call.context.frame;
    if analysis.is_err() && call.control.check().is_err() && frame.is_printing && frame.depth == 1 {
        frame.salvaged = Some(value.item());
    }
    analysis?;
    Ok(value)
}

const INHOMOGENEITY: Builtin = Builtin {
    entry: Entry {
        name: "inhomogeneity",
        signature: "inhomogeneity(P)",
        description: "The right side of a Picard-Fuchs equation. It is 0 for a superpotential.",
        example: [
            "modulus r; print inhomogeneity(picard_fuchs(standalone(factorization(x - r, x + r))))",
            "r",
        ],
    },
    arity: 1..=1,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(inhomogeneity),
};

fn inhomogeneity(call: &mut Arguments<'_>) -> Result<Value> {
    Ok(equation(call)?.equation.inhomogeneity.clone().into())
}

const MIRROR_MAP: Builtin = Builtin {
    entry: Entry {
        name: "mirror_map",
        signature: "mirror_map(P, order = N)",
        description: "The first N coefficients of z(q), from q on. Here and below, the monodromy must be maximally \
                      unipotent at z = 0, and N is 5 by default.",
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
    let shown = unipotent_equation(call)?;
    Ok(list_of_numbers(periods::mirror_map(
        &shown.equation,
        number_of_terms(call)?,
        &call.control,
    )?))
}

const SPHERE_INVARIANTS: Builtin = Builtin {
    entry: Entry {
        name: "sphere_invariants",
        signature: "sphere_invariants(P, degree = k, order = N)",
        description: "The first N instanton numbers of genus 0, for the triple intersection k.",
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
    let missing = || {
        Diagnostic::new(
            Code::MissingArgument,
            "the equation does not tell the triple intersection",
        )
        .help("add it: for the quintic, `degree = 5`")
    };
    let degree = call.option("degree").ok_or_else(missing)?.rational()?;
    let invariants = periods::sphere_invariants(
        &shown.equation,
        &degree,
        number_of_terms(call)?,
        &call.control,
    )?;
    let cause = "check `degree`, and the sign of the coordinate";
    warn_of_fractions(&shown.equation, &invariants, cause, call)?;
    Ok(list_of_numbers(invariants))
}

const DISK_SERIES: Builtin = Builtin {
    entry: Entry {
        name: "disk_series",
        signature: "disk_series(P, order = N [, branch = k])",
        description: "The first N nonzero terms of the tension over the period, in q, as pairs of an exponent and a \
                      coefficient. The result says which branch of the right side it takes: by default, one that \
                      starts with a positive coefficient.",
        example: [
            "import std/cy/disks; print disk_series(P, order = 2) == [(1/2, 30), (3/2, 4600/3)]",
            "true",
        ],
    },
    arity: 1..=1,
    options: &["order", "branch"],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(disk_series),
};

fn disk_series(call: &mut Arguments<'_>) -> Result<Value> {
    let shown = unipotent_equation(call)?;
    let Some((tension, remark)) = tension(&shown, call)? else {
        return Ok(list_of_numbers(Vec::new()));
    };
    Ok(list_of_terms(tension.series(number_of_terms(call)?, &call.control)?).with_remark(remark))
}

const DISK_INVARIANTS: Builtin = Builtin {
    entry: Entry {
        name: "disk_invariants",
        signature: "disk_invariants(P, order = N [, branch = k])",
        description: "The first N instanton numbers behind the disk series: those of odd degree if it has only odd \
                      powers of the root of q. The result names its rule for the multiple covers. Where none holds, as \
                      away from threefolds, it gives the series, with a warning.",
        example: [
            "import std/cy/disks; print disk_invariants(P, order = 3)[3]",
            "1088250",
        ],
    },
    arity: 1..=1,
    options: &["order", "branch"],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(disk_invariants),
};

fn disk_invariants(call: &mut Arguments<'_>) -> Result<Value> {
    let (shown, count) = (unipotent_equation(call)?, number_of_terms(call)?);
    let Some((tension, remark)) = tension(&shown, call)? else {
        return Ok(list_of_numbers(vec![Number::ZERO; count]));
    };
    if let (Some(invariants), Some(rule)) =
        (tension.invariants(count, &call.control)?, tension.rule)
    {
        // `unit` is 1, or i or -i for imaginary invariants. It makes them rational, so that they
        // can be tested for being integers.
        let (words, unit) = match rule {
            CoverRule::OddHalves => (
                "n_d for d = 1, 3, 5, ... in the sum of n_d q^(k d/2)/k^2 over odd k",
                Number::ONE,
            ),
            CoverRule::ImaginaryOddHalves => (
                "n_d for d = 1, 3, 5, ... in the sum of (-1)^((k - 1)/2) n_d q^(k d/2)/k^2 over odd k",
                imaginary_unit(&tension.branch.head[0].1)?,
            ),
            CoverRule::Dilogarithms => (
                "n_d for d = 1, 2, 3, ... in the sum of n_d q^(k d)/k^2 over all k",
                Number::ONE,
            ),
        };
        let rationals: Vec<Number> = invariants.iter().map(|number| number * &unit).collect();
        let cause = "if a group moves the brane, multiply `volume` by the number of its images; \
                     a phase of `volume` or the sign of the coordinate can also be the cause";
        warn_of_fractions(&shown.equation, &rationals, cause, call)?;
        return Ok(list_of_numbers(invariants).annotated(Annotations {
            remark: Some(remark),
            rule: Some(words.into()),
            unit: None,
        }));
    }
    let series = list_of_terms(tension.series(count, &call.control)?);
    let message = if shown.equation.family.is_threefold() {
        "no multiple-cover rule is known for this series, so these are its terms and no invariants"
    } else {
        "the rules for multiple covers hold for threefolds only, so these are the terms of the series and no invariants"
    };
    call.context.warn(
        Diagnostic::new(Code::NoCoverRule, message)
            .at(call.span)
            .help("`disk_series` gives them without this warning"),
    );
    Ok(series.with_remark(format!("{message}; {remark}")))
}

/// Reads the first argument as a Picard-Fuchs equation.
fn equation(call: &Arguments<'_>) -> Result<Arc<ShownEquation>> {
    match &call[0].value {
        Value::Equation(shown) => Ok(shown.clone()),
        _ => Err(call[0].wrong("the result of `picard_fuchs`")),
    }
}

/// Reads an equation whose monodromy at z = 0 is maximally unipotent, as the series need. If its
/// exponents there are equal but not 0, the error suggests a volume that makes them 0.
fn unipotent_equation(call: &mut Arguments<'_>) -> Result<Arc<ShownEquation>> {
    let shown = equation(call)?;
    let Err(error) = shown.equation.expect_unipotent() else {
        return Ok(shown);
    };
    let hint = match &error {
        periods::Error::NotUnipotent(Some(exponents))
            if exponents.len() > 1 && exponents.iter().all(|other| *other == exponents[0]) =>
        {
            better_volume(&shown.equation, &exponents[0], call)?
        }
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
    let Some((numerator, denominator)) = exponent
        .to_words()
        .filter(|&(_, denominator)| limits::FIELD_DEGREE.admit(denominator).is_ok())
    else {
        return Ok(None);
    };
    // For the exponent p/q, the new volume is the old one times r^-p, where r is a root of t^q - z.
    // The constant factor of z is dropped, since z is then more often a power.
    let scaled = equation
        .coordinate
        .over(&leading_constant(&equation.coordinate))?;
    let factors = tower.factor(
        &POLYNOMIALS.binomial(denominator as usize, &scaled),
        &call.control,
    )?;
    // Take a factor of the least degree, and if possible one whose constant term has the leading
    // constant -1. A linear factor t + c gives r = -c, and any other needs a new root.
    let simplest = factors
        .into_iter()
        .map(|(factor, _)| factor)
        .min_by_key(|factor| (factor.len(), !leading_constant(&-&factor[0]).is_one()));
    let volume = &equation.family.volume;
    Ok(match simplest.as_deref() {
        Some([constant, _]) => {
            let root = if numerator < 0 {
                -constant
            } else {
                (-constant).inverse()?
            };
            let better = volume * &root.power(numerator.unsigned_abs())?;
            Some(format!(
                "all exponents become 0 with `volume = {}`",
                plain::number(names, &better)
            ))
        }
        Some(relation) => {
            let statement = adjoining(names, relation);
            // The second word of the declaration is the name of the root.
            let root = statement.split(' ').nth(1).unwrap_or_default();
            let volume = plain::number(names, volume);
            Some(format!(
                "all exponents become 0 after `{statement}`, with `volume = ({volume})*{root}^({})`",
                -numerator
            ))
        }
        None => None,
    })
}

/// The coefficient of the highest power of the moduli in the numerator. A denominator is monic.
fn leading_constant(number: &Number) -> Number {
    match (number.fraction(), number.parts().last()) {
        (Some(fraction), _) => leading_constant(&fraction.numerator),
        (None, Some(highest)) if number.has_moduli() => leading_constant(highest),
        _ => number.clone(),
    }
}

/// Divides a nonzero rational multiple of i by its absolute value, which gives i or -i.
fn imaginary_unit(multiple: &Number) -> Result<Number> {
    // For the multiple i a/b the square is -a^2/b^2, so both square roots are exact.
    let square = (multiple * multiple).to_rational().unwrap_or_default();
    let size = Number::from((-square.numer()).sqrt()).over(&square.denom().sqrt().into())?;
    Ok(multiple.over(&size)?)
}

/// Warns if some instanton numbers are not integers, as counts of curves must be. The hint is
/// `cause` if the period has integer coefficients, and otherwise blames the scale of the
/// coordinate.
fn warn_of_fractions(
    equation: &PicardFuchs,
    invariants: &[Number],
    cause: &str,
    call: &mut Arguments<'_>,
) -> Result<()> {
    let is_integer = |number: &Number| number.to_rational().is_some_and(|value| value.is_integer());
    if invariants.iter().all(is_integer) {
        return Ok(());
    }
    let hint = if periods::has_integral_period(equation, invariants.len(), &call.control)? {
        cause.to_owned()
    } else {
        format!(
            "the period is not whole either, so the coordinate probably lacks a constant factor; {USUAL_COORDINATE_HINT}"
        )
    };
    let message = "these are not whole numbers, so they are probably not the instanton numbers";
    call.context.warn(
        Diagnostic::new(Code::FractionalInvariants, message)
            .at(call.span)
            .help(hint),
    );
    Ok(())
}

fn number_of_terms(call: &Arguments<'_>) -> Result<usize> {
    Ok(call.order()?.unwrap_or(DEFAULT_TERMS) as usize)
}

fn list_of_numbers(numbers: Vec<Number>) -> Value {
    numbers.into_iter().map(Value::from).collect()
}

/// A series as a list of pairs of an exponent and a coefficient.
fn list_of_terms(terms: Vec<(Number, Number)>) -> Value {
    terms
        .into_iter()
        .map(|(exponent, value)| list_of_numbers(vec![exponent, value]))
        .collect()
}

/// The tension on the branch that `branch` selects, with a remark that names this branch. Returns
/// `None` if the equation is homogeneous.
fn tension<'a>(
    shown: &'a ShownEquation,
    call: &Arguments<'_>,
) -> Result<Option<(Tension<'a>, String)>> {
    let number = call.option("branch").map_or(Ok(1), Operand::natural)? as usize;
    let Scope { names, tower, .. } = &call.context.scope;
    // The user counts branches from 1. Branch 0 wraps to an index that no branch has.
    let Some(tension) = Tension::new(
        &shown.equation,
        number.wrapping_sub(1),
        &tower.of_constants(),
        &call.control,
    )?
    else {
        return Ok(None);
    };
    // The exponents of a branch are those of t, where z = t^ramification.
    let term = |(exponent, value): &(i64, Number)| {
        let exponent = Number::ratio(*exponent, tension.branch.ramification as i64);
        format!(
            "({})*{}^({})",
            plain::number(names, value),
            names.of(shown.letter()),
            plain::number(names, &exponent)
        )
    };
    let head: Vec<String> = tension.branch.head.iter().map(term).collect();
    let remark = format!(
        "on branch {number} of {}, where L T = {} + ...",
        tension.branches,
        head.join(" + ")
    );
    Ok(Some((tension, remark)))
}
