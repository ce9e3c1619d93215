//! The built-in `substitute`, which puts values in for variables and moduli.

use std::cell::RefCell;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::algebra::{Kind, NumberField, Polynomial, Specialization, Tier, Variable};
use crate::brane::Factorization;
use crate::lang::builtins::record::{ANY_NAME, Arguments, Body, Builtin, Marks, Takes};
use crate::lang::builtins::systems::special_systems::{system_behind, with_system_specialized};
use crate::lang::builtins::values::foreign_parameters::warn_of_foreign_parameters;
use crate::lang::builtins::values::mapping::{Mapping, visit_polynomials};
use crate::lang::builtins::values::moduli::{
    expect_relations, specialized, with_branes_specialized,
};
use crate::lang::context::state::Context;
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Located, Result};
use crate::lang::syntax::keywords::Entry;
use crate::lang::syntax::tree::Name;
use crate::lang::values::operand::Operand;
use crate::lang::values::value::{BraneValue, Value};
use crate::render::Content;
use crate::render::Mark;

pub const SUBSTITUTE: Builtin = Builtin {
    entry: Entry {
        name: "substitute",
        signature: "substitute(f, u = 1, ...), or substitute(f, VALUES)",
        description: "Puts values in for variables and moduli, all at once. They can also be a solution, a change of coordinates, or any list of pairs. A brane is pulled back, and loses any orbifold labels.",
        example: ["print substitute(weff(Q2), u11 = 2)", "32/3"],
    },
    arity: 1..=2,
    options: &[ANY_NAME],
    takes: Takes::Values,
    marks: Marks::InheritedAfterFirst,
    body: Body::Function(substitute),
};

/// What a named argument of `substitute` replaces.
enum Target {
    Variable(Variable),
    Modulus(Arc<NumberField>),
}

/// Finds the variable or modulus that a name stands for. One that occurs in the value and prints
/// under that name comes first, even if the name has been declared again since.
fn target(
    name: &Name,
    variables: &[Variable],
    levels: &[Arc<NumberField>],
    context: &Context,
) -> Result<Target> {
    let is_meant = |variable: Variable| context.scope.names.of(variable) == name.text;
    if let Some(&variable) = variables.iter().find(|&&variable| is_meant(variable)) {
        return Ok(Target::Variable(variable));
    }
    let mut moduli = levels.iter().filter(|field| field.tier != Tier::Constant);
    if let Some(field) = moduli.find(|field| is_meant(field.generator)) {
        return Ok(Target::Modulus(field.clone()));
    }
    let Some(value) = context.find(&name.text) else {
        return Err(context.unknown_name(&name.text, &name.span));
    };
    let operand = Operand {
        value: value.clone(),
        span: &name.span,
    };
    match operand.as_modulus() {
        Some(field) => Ok(Target::Modulus(field)),
        None => operand.variable().map(Target::Variable),
    }
}

fn substitute(call: &mut Arguments<'_>) -> Result<Value> {
    // First find the variables and the levels of the tower that occur in the first argument.
    let (variables, numbers) = (RefCell::new(FxHashSet::default()), RefCell::new(Vec::new()));
    let system = system_behind(&call[0].value);
    let record_contents = |polynomial: &Polynomial| {
        variables.borrow_mut().extend(polynomial.variables());
        let with_moduli = polynomial
            .iter()
            .map(|(_, coefficient)| coefficient)
            .filter(|coefficient| coefficient.has_moduli());
        numbers.borrow_mut().extend(with_moduli.cloned());
    };
    match &system {
        Some((system, _)) => numbers.borrow_mut().extend(system.numbers().cloned()),
        None => visit_polynomials(&call[0], &record_contents)?,
    }
    let occurring = call.context.scope.names.sorted(variables.take());
    let levels = NumberField::used_by(numbers.take().iter());

    // Then read the values: `point` gets those of variables, and `moduli` those of moduli.
    let (mut point, mut moduli) = (FxHashMap::default(), Specialization::default());
    let (known_through, mut mark_of_values, mut leaves_origin) =
        (call[0].through(), Mark::NONE, false);
    let mut given = Vec::new();
    if let Some(listed) = call.values.get(1) {
        given.extend(
            call.context
                .as_point(listed)?
                .into_iter()
                .map(|(variable, value)| (variable, value, listed.span)),
        );
    }
    for (name, operand) in &call.named {
        let (value, mark) = operand.series()?;
        let value = value
            .image(call.context.scope.tower.ground)
            .at(operand.span)?;
        mark_of_values = mark_of_values.and(mark);
        match target(name, &occurring, &levels, call.context)? {
            Target::Variable(variable) => given.push((variable, value, &name.span)),
            Target::Modulus(field) => {
                let number = value
                    .as_number()
                    .ok_or_else(|| operand.wrong("a number, as the value of a modulus"))?;
                moduli.0.insert(0, (field, number));
            }
        }
    }
    for (variable, value, span) in given {
        // If the value of a parameter has a term of order 0, terms of any order reach the low ones.
        if known_through.is_some() && variable.is_parameter() && value.lowest_order() == Some(0) {
            leaves_origin = true;
            let warning = Diagnostic::new(
                Code::Truncated,
                "this puts a value into a truncated series, so the unknown terms could change the whole result",
            );
            call.context.warn(warning.at(span));
        }
        point.insert(variable, value);
    }
    expect_relations(&moduli, &levels, call)?;
    if let Some((system, name)) = system {
        if !point.is_empty() {
            let help = "this takes values for moduli only; \
                        `at` gives the brane at values of the parameters";
            return Err(call[0].wrong("a polynomial, a matrix or a list").help(help));
        }
        return with_system_specialized(&system, &name, &moduli, call);
    }
    // The result is cut at the known order, since higher terms would not be final. A plain list is
    // not cut, since its elements can be known to different orders.
    let truncation = known_through
        .filter(|_| !matches!(&call[0].value, Value::List(list) if list.ideal.is_none()));
    let replaced = call.context.scope.names.sorted(point.keys().copied());
    warn_of_foreign_parameters(call, &replaced);
    warn_of_values_that_are_not_canonical(call, &point);
    // A replaced variable stays in the ring of an ideal if it occurs in one of the values, even
    // where a truncation hides that.
    let eliminated: Vec<Variable> = replaced
        .into_iter()
        .filter(|&variable| {
            !point
                .values()
                .flat_map(Polynomial::variables)
                .any(|used| used == variable)
        })
        .collect();
    let map = |polynomial: &Polynomial| {
        let special = if moduli.0.is_empty() {
            polynomial
        } else {
            &specialized(polynomial, &moduli, call)?
        };
        Ok(special
            .substitute(&point, &call.control)?
            .through(truncation))
    };
    let mapping = Mapping {
        map: &map,
        known: &|mark| Ok(mark.and(mark_of_values)),
        replaced: &eliminated,
        leaves_origin,
    };
    if let Value::Brane(brane) = &call[0].value
        && let Some(pulled) = pulled_back(brane, &point, &map, call)?
    {
        return Ok(pulled.with_mark(call[0].mark().and(mark_of_values)));
    }
    if moduli.0.is_empty() {
        return mapping.apply(&call[0]);
    }
    let keeps_branes = point.is_empty();
    with_branes_specialized(&call[0], &mapping, &moduli, keeps_branes, call)
}

/// Pulls a brane back along the substitution `point`, which `map` applies to a polynomial. Returns
/// `None` if no variable is replaced, or if the result is no brane: its entries must be in
/// coordinates alone, and it must square to a superpotential that is not constant.
fn pulled_back(
    brane: &BraneValue,
    point: &FxHashMap<Variable, Polynomial>,
    map: &dyn Fn(&Polynomial) -> Result<Polynomial>,
    call: &Arguments<'_>,
) -> Result<Option<Value>> {
    let images = |variable: Variable| {
        point.get(&variable).map_or(vec![variable], |value| {
            call.context.scope.names.sorted(value.variables())
        })
    };
    let variables: IndexSet<Variable> = call
        .context
        .variables_of(brane)
        .into_iter()
        .flat_map(images)
        .collect();
    if point.is_empty()
        || variables
            .iter()
            .any(|variable| variable.kind() != Kind::Coordinate)
        || crate::limits::VARIABLES.admit(variables.len()).is_err()
    {
        return Ok(None);
    }
    let original = &brane.factorization;
    let pulled = Factorization {
        matrix: original.matrix.try_map(map)?,
        parities: original.parities.clone(),
        potential: map(&original.potential)?,
        equivariance: None,
    };
    (pulled.potential.degree() > 0)
        .then(|| {
            call.context
                .brane_of_its_square(pulled, variables.into_iter().collect())
        })
        .transpose()
}

/// Warns if a W_eff that is not the canonical one is evaluated away from the origin.
fn warn_of_values_that_are_not_canonical(
    call: &mut Arguments<'_>,
    point: &FxHashMap<Variable, Polynomial>,
) {
    let Value::Report(report) = &call.values[0].value else {
        return;
    };
    let leaves_origin = point
        .iter()
        .any(|(variable, value)| variable.is_parameter() && value.lowest_order() == Some(0));
    if leaves_origin
        && matches!(&report.content, Content::Superpotential(weff) if !weff.is_canonical())
    {
        let warning = Diagnostic::new(
            Code::NotCanonical,
            "this W_eff describes the F-terms near the origin, and its values at vacua are not \
             the physical ones",
        )
        .at(call.span)
        .help(format!(
            "use weff({}, canonical = true, order = N)",
            report.name
        ));
        call.context.warn(warning);
    }
}
