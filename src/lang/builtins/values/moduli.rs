//! Values of moduli, and the denominators that rule some of them out.

use std::cell::RefCell;
use std::sync::Arc;

use indexmap::IndexSet;

use super::mapping::{Mapping, visit_polynomials};
use crate::algebra::{
    Combination, Matrix, Names, Number, NumberField, POLYNOMIALS, Path, Pole, Polynomial,
    Specialization, Tier, common_denominator, divided,
};
use crate::brane::{Brane, Factorization};
use crate::control::Control;
use crate::deformation::System;
use crate::lang::builtins::record::{Arguments, Body, Builtin, Marks, Takes};
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Result};
use crate::lang::diagnostics::wording::brief;
use crate::lang::syntax::keywords::Entry;
use crate::lang::values::operand::Operand;
use crate::lang::values::value::{BraneValue, MatrixValue, Value};
use crate::limits;
use crate::model::Superpotential;
use crate::render::{Content, Report, plain};
use crate::sorting::Sorting;

impl Operand<'_> {
    /// If the value is a modulus, gives the level of the tower that it generates.
    pub fn as_modulus(&self) -> Option<Arc<NumberField>> {
        let number = self.number().ok().filter(Number::has_moduli)?;
        let field = &number.algebraic()?.field;
        (field.generator_value() == number).then(|| field.clone())
    }
}

pub const DENOMINATORS: Builtin = Builtin {
    entry: Entry {
        name: "denominators",
        signature: "denominators(v)",
        description: "The irreducible factors of the denominators in a value, as polynomials in the moduli. Where one vanishes, a generic result does not apply.",
        example: [
            "modulus a; print denominators(x/(a^2 - 1) + 1/a^2)",
            "[a, a + 1, a - 1]",
        ],
    },
    arity: 1..=1,
    options: &[],
    takes: Takes::Values,
    marks: Marks::NotInherited,
    body: Body::Function(denominators),
};

fn denominators(call: &mut Arguments<'_>) -> Result<Value> {
    let found = RefCell::new(IndexSet::new());
    let note = |number: &Number| {
        found.borrow_mut().insert(common_denominator([number]));
    };
    let numbers = match &call[0].value {
        Value::System(value) => Some(numbers_with_states(&value.system, &call.control)?),
        Value::Report(report)
            if matches!(report.content, Content::Spectrum { .. } | Content::Quiver) =>
        {
            Some(numbers_with_states(&report.system, &call.control)?)
        }
        Value::Report(report) => coefficients_of_report(report),
        _ => None,
    };
    match numbers {
        Some(numbers) => numbers.iter().for_each(note),
        None => visit_polynomials(&call[0], &|polynomial| {
            polynomial
                .iter()
                .for_each(|(_, coefficient)| note(coefficient))
        })?,
    }
    // The known factors are divided out of each denominator first, so that none is listed twice.
    let mut factors: Vec<Number> = Vec::new();
    for mut denominator in found.take() {
        for known in &factors {
            while let Some(quotient) = divided(&denominator, known, &call.control)? {
                denominator = quotient;
            }
        }
        factors.extend(
            call.context
                .scope
                .tower
                .factors(&denominator, &call.control)?,
        );
    }
    let names = &call.context.scope.names;
    let mut factors: Vec<Number> = factors
        .into_iter()
        .map(|factor| without_sign(names, factor))
        .collect();
    factors.order_by_key(|factor| {
        (
            factor.degree_in_moduli(),
            factor.terms(),
            plain::number(names, factor),
        )
    });
    let list: Value = factors.into_iter().map(Value::from).collect();
    Ok(list.with_members_mark(call[0].through().into()))
}

/// A factor or its negative, whichever is written without a sign in front.
fn without_sign(names: &Names, factor: Number) -> Number {
    if plain::number(names, &factor).starts_with('-') {
        -&factor
    } else {
        factor
    }
}

/// The numbers that define a system, and the coefficients of all its states.
fn numbers_with_states(system: &System, control: &Control) -> Result<Vec<Number>> {
    let mut numbers: Vec<Number> = system.numbers().cloned().collect();
    for string in &system.strings {
        numbers.extend(
            system
                .vector(string, control)?
                .iter()
                .map(|(_, coefficient)| coefficient.clone()),
        );
    }
    Ok(numbers)
}

/// The coefficients in a table of Massey products, a pairing, a potential or a list of higher
/// products. Returns `None` for any other report.
fn coefficients_of_report(report: &Report) -> Option<Vec<Number>> {
    let of_paths = |paths: &Combination<Path>| {
        paths
            .iter()
            .map(|(_, coefficient)| coefficient.clone())
            .collect::<Vec<_>>()
    };
    Some(match &report.content {
        Content::Massey(table) => {
            let products = table.orders.iter().flat_map(|order| &order.products);
            let entries = products.flat_map(|row| {
                [&row.product, &row.correction]
                    .into_iter()
                    .flat_map(Matrix::nonzero)
                    .chain([&row.obstruction])
            });
            entries
                .flat_map(|entry| entry.iter().map(|(_, coefficient)| coefficient.clone()))
                .collect()
        }
        Content::Pairing(pairing) => pairing
            .entries
            .iter()
            .map(|(_, _, correlator)| correlator.clone())
            .collect(),
        Content::Potential(potential) => of_paths(&potential.cycles),
        Content::Products(products) => products
            .relations
            .iter()
            .flat_map(|(_, paths)| of_paths(paths))
            .collect(),
        _ => return None,
    })
}

/// The error for a denominator that vanishes at a point. It names the irreducible factor that does.
fn pole_error(
    names: &Names,
    point: &Specialization,
    Pole(denominator): Pole,
    call: &Arguments<'_>,
) -> Diagnostic {
    let factors = call
        .context
        .scope
        .tower
        .factors(&denominator, &call.control);
    let vanishes = |factor: &Number| point.apply(factor).is_ok_and(|value| value.is_zero());
    let culprit = factors.unwrap_or_default().into_iter().find(vanishes);
    let factor = brief(
        names,
        &without_sign(names, culprit.unwrap_or(denominator)).into(),
    );
    Diagnostic::new(
        Code::Pole,
        format!("this is a pole: the denominator has the factor {factor}, which vanishes here"),
    )
    .at(call.span)
    .help("put the value in before computing, in the superpotential and the branes")
}

/// Puts values in for the moduli in the coefficients of a polynomial.
pub fn specialized(
    polynomial: &Polynomial,
    point: &Specialization,
    call: &Arguments<'_>,
) -> Result<Polynomial> {
    let mut terms = Vec::new();
    for (monomial, value) in polynomial.iter() {
        call.control.check()?;
        // A given number is raised at most to the degree d of the coefficient in the moduli. That
        // power has about d times its bits and d times its degree, and both are limited.
        for (_, given) in &point.0 {
            limits::NUMBER_BITS.admit(given.bits().saturating_sub(1) * value.degree_in_moduli())?;
            limits::DEGREE.admit(given.degree_in_moduli() * value.degree_in_moduli())?;
        }
        let image = point
            .apply(value)
            .map_err(|pole| pole_error(&call.context.scope.names, point, pole, call))?;
        terms.push((monomial.clone(), image));
    }
    Ok(terms.into_iter().collect())
}

/// Checks that the values respect the relation of each algebraic modulus that gets a value, or is
/// among the `occurring` levels. One without a value passes only if its relation is unchanged.
pub fn expect_relations(
    point: &Specialization,
    occurring: &[Arc<NumberField>],
    call: &Arguments<'_>,
) -> Result<()> {
    let names = &call.context.scope.names;
    let given: Vec<Number> = point
        .0
        .iter()
        .map(|(field, _)| field.generator_value())
        .collect();
    for field in NumberField::used_by(given.iter()).iter().chain(occurring) {
        if field.tier != Tier::AlgebraicModulus {
            continue;
        }
        let relation = point
            .apply_to_all(&field.relation)
            .map_err(|pole| pole_error(names, point, pole, call))?;
        let (name, written) = (
            names.of(field.generator),
            brief(names, &field.minimal_polynomial()),
        );
        let message = match point.value_of(field) {
            Some(value) if POLYNOMIALS.value_at(&relation, value).is_zero() => continue,
            Some(_) => format!("these values break the relation {written} == 0"),
            None if relation == field.relation => continue,
            None => {
                format!("`{name}` needs a value too, since it is tied to these by {written} == 0")
            }
        };
        let specialized_relation =
            brief(names, &Polynomial::univariate(&relation, field.generator));
        let error = Diagnostic::new(Code::BrokenRelation, message).at(call.span);
        return Err(error.help(format!("give `{name}` a root of {specialized_relation}")));
    }
    Ok(())
}

/// Puts values in for the moduli of a factorization and of its superpotential, if it has one.
pub fn specialized_brane(
    factorization: &Factorization,
    model: Option<&Arc<Superpotential>>,
    point: &Specialization,
    call: &Arguments<'_>,
) -> Result<(Factorization, Option<Arc<Superpotential>>)> {
    let terms = factorization
        .matrix
        .nonzero()
        .flat_map(|entry| entry.iter());
    expect_relations(
        point,
        &NumberField::used_by(terms.map(|(_, coefficient)| coefficient)),
        call,
    )?;
    let mut special = factorization.clone();
    special.matrix = special
        .matrix
        .try_map(|entry| specialized(entry, point, call))?;
    special.potential = specialized(&special.potential, point, call)?;
    // A new superpotential is made only if the values change the old one.
    let Some(model) = model.filter(|model| model.polynomial != special.potential) else {
        return Ok((special, model.cloned()));
    };
    if special.potential.degree() == 0 {
        return Err(call[0].invalid("the superpotential is constant at these values"));
    }
    let weights = model
        .weights
        .as_ref()
        .map(|weights| weights.variables.clone());
    let (potential, variables) = (special.potential.clone(), model.variables().to_vec());
    let moved = Superpotential::new(potential, variables, weights, &call.control)?;
    Ok((special, Some(Arc::new(moved))))
}

/// Applies a mapping that puts in the values of moduli at `point`. The branes of a state get them
/// too. With `keeps_branes`, which is right only if nothing else is put in, a brane stays a brane,
/// and otherwise it becomes a matrix.
pub fn with_branes_specialized(
    operand: &Operand<'_>,
    mapping: &Mapping<'_>,
    point: &Specialization,
    keeps_branes: bool,
    call: &Arguments<'_>,
) -> Result<Value> {
    match &operand.value {
        Value::Brane(brane) if keeps_branes => {
            let found = call.context.brane(operand).ok();
            let earlier = found.as_ref().map(|brane| &brane.superpotential);
            let (special, model) = specialized_brane(&brane.factorization, earlier, point, call)?;
            Ok(Value::Brane(BraneValue {
                is_moved: brane.is_moved || special.potential != brane.factorization.potential,
                factorization: Arc::new(special),
                model,
                name: None,
                name_before_labels: None,
                mark: (mapping.known)(brane.mark)?,
            }))
        }
        Value::List(list) if list.ideal.is_none() => {
            let image = |item| with_branes_specialized(&item, mapping, point, keeps_branes, call);
            let images = operand
                .list()?
                .into_iter()
                .map(image)
                .collect::<Result<Value>>()?;
            Ok(images.with_members_mark((mapping.known)(list.members)?))
        }
        _ => {
            let mut image = mapping.apply(operand)?;
            if let Value::Matrix(MatrixValue {
                sector: Some(sector),
                ..
            }) = &mut image
            {
                for brane in sector {
                    let model = &brane.superpotential;
                    let (special, moved) =
                        specialized_brane(&brane.factorization, Some(model), point, call)?;
                    *brane = Arc::new(Brane::new(moved.as_ref().unwrap_or(model), special)?);
                }
            }
            Ok(image)
        }
    }
}
