//! The tension as a series in the mirror coordinates q, and the disks that it counts.

use super::series::{
    list_of_terms, listed, number_of_terms, unipotent_equation, warn_of_fractions,
};
use crate::algebra::{Exponent, Number, Power, PuiseuxSeries};
use crate::lang::builtins::record::{Arguments, Body, Builtin, Marks, Takes};
use crate::lang::context::scope::Scope;
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Result};
use crate::lang::syntax::keywords::Entry;
use crate::lang::values::operand::Operand;
use crate::lang::values::value::Value;
use crate::periods::{Congruences, CoverRule, Tension};
use crate::render::{Annotations, ShownEquation, plain};

pub const DISK_SERIES: Builtin = Builtin {
    entry: Entry {
        name: "disk_series",
        signature: "disk_series(P, order = N [, branch = k])",
        description: "The first N nonzero terms of the tension over the period, in q, as pairs of \
                      an exponent and a coefficient. With several moduli, the nonzero (d1, d2, \
                      ..., coefficient) through the total degree N. The result says which branch \
                      of the right side it takes: by default, one that starts with a positive \
                      coefficient.",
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
        return Ok(list_of_terms(&PuiseuxSeries::zero()));
    };
    let (series, _) = series(&shown, &tension, call)?;
    Ok(list_of_terms(&series).with_remark(remark))
}

/// The terms that `order` asks for, and the degree through which they are all terms.
fn series(
    shown: &ShownEquation,
    tension: &Tension<'_>,
    call: &Arguments<'_>,
) -> Result<(PuiseuxSeries, Power)> {
    let count = number_of_terms(call)?;
    if shown.is_ordinary() {
        let series = tension.first_terms(count as usize, &call.control)?;
        let degree = series
            .last()
            .map_or(0.into(), |(exponent, _)| exponent.degree());
        return Ok((series, degree));
    }
    let degree = i64::from(count).into();
    Ok((tension.through(degree, &call.control)?, degree))
}

pub const DISK_INVARIANTS: Builtin = Builtin {
    entry: Entry {
        name: "disk_invariants",
        signature: "disk_invariants(P, order = N [, branch = k] [, twisted = true])",
        description: "The first N instanton numbers behind the disk series: those of odd degree if \
                      it has only odd powers of the root of q. With several moduli they are listed \
                      as the terms of `disk_series` are. The result names its rule for the \
                      multiple covers. `twisted` allows the rule with a character over a quadratic \
                      field, and checks the congruences over any other. Where no rule holds, as \
                      away from threefolds, it gives the series, with a warning.",
        example: [
            "import std/cy/disks; print disk_invariants(P, order = 3)[3]",
            "1088250",
        ],
    },
    arity: 1..=1,
    options: &["order", "branch", "twisted"],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(disk_invariants),
};

fn disk_invariants(call: &mut Arguments<'_>) -> Result<Value> {
    let (shown, count) = (unipotent_equation(call)?, i64::from(number_of_terms(call)?));
    let (is_twisted, control) = (call.flag("twisted")?, call.control.clone());
    let Some((tension, remark)) = tension(&shown, call)? else {
        return Ok(listed(
            &shown,
            &PuiseuxSeries::zero(),
            (1..=count).map(Power::from),
        ));
    };
    let Some(rule) = tension.rule(is_twisted, &control)? else {
        return series_with_a_warning(&shown, &tension, &remark, call);
    };
    let series = tension.through(count.into(), &control)?;
    let Some(invariants) = rule.invariants(series, count.into(), &control)? else {
        return series_with_a_warning(&shown, &tension, &remark, call);
    };
    for (_, number) in invariants.iter() {
        if !rule.is_integral(number, is_twisted, &control)? {
            let cause = "if a group moves the brane, count its images by `group = G` in `picard_fuchs`; \
                         a phase of `volume` or the sign of the coordinate can also be the cause";
            warn_of_fractions(&shown, cause, call)?;
            break;
        }
    }
    let offset = Power::new(rule.has_halves.into(), 2);
    let invariants = listed(
        &shown,
        &invariants,
        (1..=count).map(|degree| -offset + degree),
    );
    Ok(invariants.annotated(Annotations {
        remark: Some(remark),
        rule: Some(in_words(&rule, shown.is_ordinary(), is_twisted)),
        ..Annotations::default()
    }))
}

/// Says what the listed numbers are.
fn in_words(rule: &CoverRule, is_ordinary: bool, is_twisted: bool) -> String {
    let (listed, power) = match (is_ordinary, rule.has_halves) {
        (true, true) => ("n_d for d = 1, 3, 5, ...", "k d/2"),
        (true, false) => ("n_d for d = 1, 2, 3, ...", "k d"),
        (false, _) => ("each d with its n_d", "k d"),
    };
    let covers = if rule.has_halves { "odd" } else { "all" };
    let sum =
        |sign: &str| format!("{listed} in the sum of {sign}n_d q^({power})/k^2 over {covers} k");
    match &rule.twist {
        None => sum(""),
        Some(_) if !is_twisted => sum("(-1)^((k - 1)/2) "),
        Some(twist) => format!(
            "{}, where chi is the character of Q(sqrt({})), and is 1 on the rational part of n_d",
            sum("chi(k) "),
            twist.square
        ),
    }
}

/// What `disk_invariants` gives where no rule applies.
fn series_with_a_warning(
    shown: &ShownEquation,
    tension: &Tension<'_>,
    remark: &str,
    call: &mut Arguments<'_>,
) -> Result<Value> {
    let (series, degree) = series(shown, tension, call)?;
    let message = if tension.is_threefold {
        "no multiple-cover rule is known for this series, so these are its terms and no invariants"
    } else {
        "the rules for multiple covers hold for threefolds only, so these are the terms of the series and no invariants"
    };
    let (mut remark, mut hint) = (
        format!("{message}; {remark}"),
        "`disk_series` gives them without this warning".to_owned(),
    );
    let has_disks =
        tension.is_threefold && series.keys().all(|exponent| exponent.degree() > 0.into());
    match tension.field(&call.control)?.filter(|_| has_disks) {
        Some(field) if call.flag("twisted")? => {
            let verdict =
                congruences_in_words(&Congruences::of(&series, &field, degree, &call.control)?);
            (remark, hint) = (format!("{remark}; {verdict}"), format!("{verdict}; {hint}"));
        }
        Some(_) if tension.rule(true, &call.control)?.is_some() => {
            hint = "its field is quadratic, so `twisted = true` gives invariants, by the rule with a character".into();
        }
        Some(_) => hint = format!("`twisted = true` checks their congruences, and {hint}"),
        None => {}
    }
    call.context.warn(
        Diagnostic::new(Code::NoCoverRule, message)
            .at(call.span)
            .help(hint),
    );
    Ok(list_of_terms(&series).with_remark(remark))
}

fn congruences_in_words(congruences: &Congruences) -> String {
    let Congruences {
        hold,
        fail,
        skipped,
    } = congruences;
    let mut clauses = Vec::new();
    for (verb, primes) in [("hold", hold), ("fail", fail), ("are not checked", skipped)] {
        if !primes.is_empty() {
            let primes = Vec::from_iter(primes.iter().map(u64::to_string));
            clauses.push(format!("{verb} for p = {}", primes.join(", ")));
        }
    }
    match clauses.is_empty() {
        true => "these terms are too few for a congruence".into(),
        false => format!("on these terms the congruences {}", clauses.join(", and ")),
    }
}

/// The tension on the branch that `branch` selects, with a remark that names this branch. Returns
/// `None` if the equations are homogeneous.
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
        tower,
        &call.control,
    )?
    else {
        return Ok(None);
    };
    let term = |(exponent, value): &(Exponent, Number)| {
        let powers = shown.z.iter().zip(exponent.to_numbers());
        let powers = powers.filter(|(_, power)| shown.is_ordinary() || !power.is_zero());
        let factors =
            powers.map(|(z, power)| format!("*{}^({})", names.of(z), plain::number(names, &power)));
        format!(
            "({}){}",
            plain::number(names, value),
            String::from_iter(factors)
        )
    };
    let head = &tension.right_sides.branch.head;
    let first_terms = tension
        .right_sides
        .terms(head[head.len() - 1].0.degree(), &call.control)?;
    let mut starts = Vec::new();
    for (index, series) in first_terms
        .iter()
        .enumerate()
        .filter(|(_, series)| !series.is_zero())
    {
        let terms = Vec::from_iter(series.iter().map(term));
        starts.push(format!(
            "{} T = {} + ...",
            shown.numbered("L", index),
            terms.join(" + ")
        ));
    }
    let remark = format!(
        "on branch {number} of {}, where {}",
        tension.right_sides.branches,
        starts.join(" and ")
    );
    Ok(Some((tension, remark)))
}
