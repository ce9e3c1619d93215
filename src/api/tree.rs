//! A result as a tree in JSON, from which Python builds SymPy's values.

use std::sync::Arc;

use serde_json::{Value, json};

use super::output::{Polynomial, Term};
use crate::algebra;
use crate::algebra::{Combination, LocatedRoot, Matrix, Names, Number, NumberField, Path, Tier};
use crate::control::Control;
use crate::render::{Annotations, CoefficientField, Content, Item, ListOrigin, SolutionSet};

/// The tree of a result, with the levels of the tower of fields that its coefficients lie in. Gives
/// `None` for a result that has no value as a formula.
pub fn with_levels(
    item: &Item,
    names: &Names,
    control: &Control,
) -> algebra::Result<Option<Value>> {
    let Some(value) = tree(item, names) else {
        return Ok(None);
    };
    let field = CoefficientField::of(item);
    let describe = |field_level| level_tree(field_level, field.characteristic, names, control);
    let levels = field
        .levels
        .iter()
        .map(describe)
        .collect::<algebra::Result<Value>>()?;
    Ok(Some(json!({"value": value, "levels": levels})))
}

/// One extension in the tower: its generator, the minimal polynomial unless it is transcendental,
/// and for an algebraic number which complex root it is.
fn level_tree(
    field: &Arc<NumberField>,
    characteristic: u64,
    names: &Names,
    control: &Control,
) -> algebra::Result<Value> {
    let relation = (field.tier != Tier::Transcendental)
        .then(|| polynomial_tree(&field.minimal_polynomial(), names));
    let has_value = field.tier == Tier::Constant && characteristic == 0;
    let mut keys = json!({
        "name": names.of(field.generator),
        "relation": relation,
        "has_value": has_value,
        "root_of_unity": field.root_of_unity(),
    });
    if has_value && field.root_of_unity().is_none() {
        let root = LocatedRoot::of_level(field, control)?;
        keys["root"] = json!({
            "minimal": polynomial_tree(&algebra::Polynomial::univariate(&root.minimal, field.generator), names),
            "centre": root.disk.written_centre(),
            "places": root.disk.places,
            "digits": root.disk.working_digits(),
            "is_real": root.is_real,
        });
    }
    Ok(keys)
}

/// A term as `[numerator, denominator, factors, terms of the divisor in the moduli]`. The integers
/// are hexadecimal, since Python refuses to read long decimal ones.
fn term_tree(term: &Term) -> Value {
    let [numerator, denominator] =
        [term.coefficient.numer(), term.coefficient.denom()].map(|half| format!("{half:x}"));
    json!([
        numerator,
        denominator,
        term.factors,
        term.denominator.iter().map(term_tree).collect::<Value>()
    ])
}

fn polynomial_tree(polynomial: &algebra::Polynomial, names: &Names) -> Value {
    json!({"sum": Polynomial(polynomial.clone(), names.clone()).terms().iter().map(term_tree).collect::<Value>()})
}

/// A matrix as its shape and its entries, row by row.
fn matrix_tree(matrix: &Matrix, names: &Names) -> Value {
    json!({"shape": matrix.shape(), "entries": matrix.entries().map(|entry| polynomial_tree(entry, names)).collect::<Value>()})
}

/// A sum of paths in the quiver. Each is a coefficient with its bulk parameters, and a list of
/// arrows.
fn paths_tree(sum: &Combination<Path>, names: &Names) -> Value {
    let path = |(path, value): &(Path, Number)| {
        let arrows: Value = path.arrows.iter().map(|arrow| names.of(arrow)).collect();
        json!([
            polynomial_tree(
                &algebra::Polynomial::term(path.central.clone(), value.clone()),
                names
            ),
            arrows
        ])
    };
    json!({"paths": sum.iter().map(path).collect::<Value>()})
}

/// The tree of the value that a result stands for when a script computes with it.
fn tree(item: &Item, names: &Names) -> Option<Value> {
    let number = |value: &Number| polynomial_tree(&value.clone().into(), names);
    Some(match item {
        Item::Polynomial(polynomial, _) => polynomial_tree(polynomial, names),
        Item::Matrix(matrix, _) | Item::Cokernel(matrix, _) => matrix_tree(matrix, names),
        Item::Brane(brane, ..) => matrix_tree(&brane.matrix, names),
        Item::Text(text) => json!(text),
        Item::Truth(truth, _) => json!(truth),
        Item::Line(items) if items.len() == 1 => tree(&items[0], names)?,
        // A list of factors starts with the pair (unit, 1), so that the product of all the powers
        // is the polynomial.
        Item::List(
            items,
            ListOrigin {
                annotations:
                    Annotations {
                        unit: Some(unit), ..
                    },
                ..
            },
        ) => {
            let factors = items.iter().map(|factor| tree(factor, names));
            std::iter::once(Some(json!([number(unit), number(&Number::ONE)])))
                .chain(factors)
                .collect::<Option<_>>()?
        }
        Item::List(items, _) | Item::Line(items) => items
            .iter()
            .map(|element| tree(element, names))
            .collect::<Option<_>>()?,
        Item::Ideal(ideal) => ideal
            .generators
            .iter()
            .map(|generator| polynomial_tree(generator, names))
            .collect(),
        Item::Summands(summands) => summands.copies.iter().map(|&(_, count)| count).collect(),
        Item::Equation(shown) => shown
            .elements()
            .iter()
            .map(|element| polynomial_tree(element, names))
            .collect(),
        Item::Orbifold(_) | Item::Figure(_) => return None,
        // The centre is the two integers over 2^precision.
        Item::Approximate(number) => {
            let (ball, (_, radius)) = (&number.value.ball, number.value.centre_and_radius());
            let parts = [&ball.real, &ball.imaginary].map(|part| format!("{part:x}"));
            json!({"ball": parts, "precision": ball.precision, "radius": radius, "digits": number.value.digits})
        }
        Item::Vacua(vacua) => {
            // A set of conjugate solutions gives each value as a quotient of two polynomials in a
            // root of its minimal polynomial.
            let of_set = |set: &Arc<SolutionSet>| {
                let mut keys = json!({
                    "minimal_polynomial": polynomial_tree(&set.in_letter(&set.points.minimal), names),
                    "multiplicity": set.points.multiplicity,
                });
                for (index, name) in vacua
                    .unknowns
                    .iter()
                    .map(|unknown| names.of(unknown))
                    .chain(vacua.has_weff().then_some("weff"))
                    .enumerate()
                {
                    let (value, is_quotient) = set.value(index);
                    let divisor = if is_quotient {
                        set.in_letter(&set.points.denominator)
                    } else {
                        algebra::Polynomial::one()
                    };
                    keys[name] = json!({"quotient": [polynomial_tree(&value, names), polynomial_tree(&divisor, names)]});
                }
                json!({"keys": keys})
            };
            vacua.sets.iter().map(of_set).collect()
        }
        Item::Report(report) => match &report.content {
            Content::FTerms(fterms) => fterms
                .terms
                .iter()
                .map(|(_, fterm)| polynomial_tree(fterm, names))
                .collect(),
            Content::Superpotential(weff) => polynomial_tree(&weff.polynomial, names),
            Content::Deformed(deformed) => {
                matrix_tree(&deformed.matrix(&report.system).ok()?, names)
            }
            Content::Potential(potential) => paths_tree(&potential.cycles, names),
            Content::Products(products) => products
                .relations
                .iter()
                .map(|(_, relation)| paths_tree(relation, names))
                .collect(),
            Content::Endomorphisms(algebra) => algebra
                .relations
                .iter()
                .map(|relation| paths_tree(relation, names))
                .collect(),
            Content::Verification { result, .. } => json!(result.failures.is_empty()),
            Content::Spectrum { matrices: true } => report
                .system
                .strings
                .iter()
                .map(|state| matrix_tree(&report.system.shown_matrix(state), names))
                .collect(),
            _ => return None,
        },
    })
}
