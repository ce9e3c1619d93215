//! The JSON of the results about a system: one function for each command gives its keys.

use std::borrow::Cow;
use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::text;
use crate::algebra::{Matrix, Monomial, Names, Number, Polynomial, Variable};
use crate::brane::{Pair, Parity};
use crate::deformation::{
    Arrow, Endomorphisms, Extent, GradientCheck, HigherProducts, MasseyOrder, OpenString, Pairing,
    QuiverPotential, Specification, System, Verification,
};
use crate::model::Weight;
use crate::parallel;
use crate::render::documents::document::Math;
use crate::render::documents::item::{Content, Report};
use crate::render::documents::layouts::products::{SIGN_CONVENTION, product_table};
use crate::render::documents::layouts::verification;
use crate::render::documents::notation::{plain, sums};

fn sector((left, right): Pair) -> Value {
    json!([left + 1, right + 1])
}

fn weight(weight: &Option<Weight>) -> Value {
    weight.as_ref().map(|weight| weight.0.to_string()).into()
}

pub fn polynomials<'a>(names: &Names, list: impl IntoIterator<Item = &'a Polynomial>) -> Value {
    let written = list
        .into_iter()
        .map(|entry| plain::polynomial(names, entry));
    written.collect()
}

fn variables(names: &Names, list: &[Variable]) -> Value {
    list.iter().map(|variable| names.of(variable)).collect()
}

pub fn matrix(names: &Names, matrix: &Matrix) -> Value {
    let row = |row| polynomials(names, matrix.row(row));
    (0..matrix.rows()).map(row).collect()
}

fn monomial(names: &Names, monomial: &Monomial) -> String {
    plain::polynomial(names, &Polynomial::term(monomial.clone(), Number::ONE))
}

/// One object with the keys of all the parts, in order. A part that is null adds none.
pub fn merged(parts: impl IntoIterator<Item = Value>) -> Value {
    let mut object = serde_json::Map::new();
    for part in parts {
        if let Value::Object(keys) = part {
            object.extend(keys);
        }
    }
    Value::Object(object)
}

/// The keys that say how far a result is known. One that is not a series is exact, and has no
/// order.
pub fn extent(extent: Option<Extent>) -> Value {
    match extent {
        Some(extent) => json!({"exact": extent.exact, "order": extent.order}),
        None => json!({"exact": true}),
    }
}

/// The keys that list the parameters, with those of the bulk last, and the symbols.
fn parameters(names: &Names, system: &System) -> Value {
    let mut parameters = Vec::new();
    for fermion in system.fermions() {
        parameters.push(json!({
            "name": names.of(fermion.variable),
            "sector": sector(fermion.sector),
            "weight": weight(&fermion.weight),
        }));
    }
    for (bulk, bulk_weight) in &system.bulk_parameters {
        parameters
            .push(json!({"name": names.of(bulk), "sector": null, "weight": weight(bulk_weight)}));
    }
    json!({"parameters": parameters, "symbols": variables(names, &system.symbols())})
}

/// The entry for the F-term of the boson `system.strings[index]`, given the text of its polynomial.
pub fn fterm(names: &Names, system: &System, index: usize, polynomial: String) -> Value {
    let boson = &system.strings[index];
    let mut entry = json!({
        "boson": names.of(boson.variable),
        "sector": sector(boson.sector),
        "weight": weight(&boson.weight),
    });
    // The macro would copy the text, which can be large.
    entry["polynomial"] = Value::String(polynomial);
    entry
}

fn fterms(names: &Names, system: &System, terms: &[(usize, Polynomial)]) -> Value {
    let entry = |(index, polynomial): &(usize, Polynomial)| {
        fterm(names, system, *index, plain::polynomial(names, polynomial))
    };
    let size: usize = terms.iter().map(|(_, fterm)| fterm.len()).sum();
    Value::Array(parallel::map(terms, size >= text::PARALLEL_TERMS, entry))
}

fn state(names: &Names, system: &System, string: &OpenString, with_matrix: bool) -> Value {
    let mut state = json!({
        "name": names.of(string.variable),
        "sector": sector(string.sector),
        "parity": if string.parity == Parity::Odd { "odd" } else { "even" },
        "charge": string.charge.as_ref().map(|charge| charge.0.to_string()),
        "weight": weight(&string.weight),
        "on": string.is_on,
    });
    if with_matrix {
        state["matrix"] = matrix(names, &system.shown_matrix(string));
    }
    state
}

fn massey_order(names: &Names, system: &System, order: &MasseyOrder) -> Value {
    let mut products = Vec::new();
    for product in &order.products {
        let mut obstruction = Vec::new();
        for (coefficient, boson) in sums::by_fterm(names, &product.obstruction) {
            obstruction.push(json!({
                "boson": plain::polynomial(names, &boson),
                "coefficient": plain::polynomial(names, &coefficient),
            }));
        }
        products.push(json!({
            "sector": sector(product.sector),
            "monomial": monomial(names, &product.monomial),
            "product": matrix(names, &product.product),
            "obstruction": obstruction,
            "correction": matrix(names, &product.correction),
            "rest": matrix(names, &product.rest),
        }));
    }
    let dropped = order.dropped.iter().map(|word| monomial(names, word));
    json!({
        "order": order.order,
        "products": products,
        "fterms": fterms(names, system, &order.fterms),
        "dropped": dropped.collect::<Value>(),
    })
}

/// The text of a polynomial in the names of F-terms, with its terms collected by those names.
fn combination(names: &Names, polynomial: &Polynomial) -> String {
    text::flat(names, &Math::Combination(Cow::Borrowed(polynomial)))
}

fn gradient_check(names: &Names, check: &GradientCheck) -> Value {
    match check {
        GradientCheck::Absent(reason) => {
            json!({"checked": false, "reason": verification::absence(reason)})
        }
        GradientCheck::Done {
            extent,
            gradient,
            generates_ideal,
            generates_ideal_everywhere,
            is_canonical,
        } => {
            let derivative = |(parameter, entry): &(Variable, Polynomial)| json!({"parameter": names.of(parameter), "combination": combination(names, entry)});
            json!({
                "checked": true,
                "exact": extent.exact,
                "order": extent.order,
                "generates_ideal": generates_ideal,
                "derivatives": gradient.iter().map(derivative).collect::<Value>(),
                "generates_ideal_everywhere": generates_ideal_everywhere,
                "canonical": is_canonical,
            })
        }
    }
}

fn verification(names: &Names, result: &Verification) -> Value {
    let mut rests = Vec::new();
    for (pair, rest) in &result.rests {
        for (row, column, entry) in rest.support() {
            rests.push(json!({
                "sector": sector(*pair),
                "entry": [row + 1, column + 1],
                "combination": combination(names, entry),
            }));
        }
    }
    let mut failures = Vec::new();
    for failure in &result.failures {
        let (message, difference) = verification::failure(names, failure);
        failures.push(json!({"message": message, "difference": text::flat(names, &difference)}));
    }
    json!({
        "ok": failures.is_empty(),
        "scope": if result.holds_everywhere() { "everywhere" } else { "near the origin" },
        "rests": rests,
        "gradient": gradient_check(names, &result.gradient),
        "failures": failures,
    })
}

fn model_and_branes(names: &Names, system: &System) -> Value {
    let model = system.model();
    let mut branes = Vec::new();
    for (brane, name) in system.branes().iter().zip(&system.specification.names) {
        branes.push(json!({
            "name": name,
            "matrix": matrix(names, &brane.factorization.matrix),
            "labels": brane.factorization.labels(),
        }));
    }
    json!({
        "variables": variables(names, model.variables()),
        "superpotential": plain::polynomial(names, &model.polynomial),
        "weights": model.weights.as_ref().map(|weights| &weights.variables),
        "bulk": plain::polynomial(names, &system.bulk),
        "branes": branes, "titles": system.specification.titles,
    })
}

fn pairing(names: &Names, pairing: &Pairing) -> Value {
    let mut pairs = Vec::new();
    for (first, second, value) in &pairing.entries {
        pairs.push(json!({
            "sector": sector(first.sector),
            "first": names.of(first.variable),
            "second": names.of(second.variable),
            "value": plain::number(names, value),
        }));
    }
    json!({"twisted": pairing.is_twisted, "pairs": pairs})
}

fn potential(names: &Names, system: &System, potential: &QuiverPotential) -> Value {
    let by_name = names.sorted(system.parameters());
    let ranks: BTreeMap<Variable, usize> = by_name.into_iter().zip(0..).collect();
    // Cycles go by their length, then by the names of their arrows, then by their coefficient.
    let mut cycles = BTreeMap::new();
    for (path, value) in potential.cycles.iter() {
        let central = Polynomial::term(path.central.clone(), value.clone());
        let coefficient = plain::polynomial(names, &central);
        let cycle = json!({"coefficient": coefficient, "arrows": variables(names, &path.arrows)});
        let arrows: Vec<usize> = path.arrows.iter().map(|arrow| ranks[arrow]).collect();
        cycles.insert((arrows.len(), arrows, coefficient), cycle);
    }
    let mut relations = Vec::new();
    for (index, paths) in &potential.relations {
        let written = text::flat(names, &Math::Paths(paths));
        relations.push(fterm(names, system, *index, written));
    }
    json!({
        "polynomial": text::flat(names, &Math::Paths(&potential.cycles)),
        "cycles": cycles.into_values().collect::<Value>(),
        "relations": relations,
        "relations_order": potential.relations_through(),
    })
}

fn higher_products(names: &Names, system: &System, products: &HigherProducts) -> Value {
    let mut table = Vec::new();
    for (arguments, value) in product_table(system, &products.relations) {
        table.push(json!({
            "arguments": variables(names, &arguments),
            "value": plain::polynomial(names, &value),
        }));
    }
    json!({"convention": SIGN_CONVENTION, "products": table})
}

fn endomorphisms(names: &Names, system: &System, algebra: &Endomorphisms) -> Value {
    let arrow = |arrow: &Arrow| {
        let shift = json!({"shift": plain::number(names, &arrow.shift)});
        let with_matrix = false;
        merged([
            state(names, system, &system.strings[arrow.string], with_matrix),
            shift,
        ])
    };
    let relations = algebra
        .relations
        .iter()
        .map(|relation| text::flat(names, &Math::Paths(relation)));
    json!({
        "dimension": algebra.dimension,
        "abelianized_dimension": algebra.abelianized_dimension,
        "arrows": algebra.arrows.iter().map(arrow).collect::<Value>(),
        "relations": relations.collect::<Value>(),
        "minimal": algebra.is_basic,
        "gopakumar_vafa": algebra.gopakumar_vafa,
    })
}

/// The keys that are particular to the command of a report.
pub fn content(names: &Names, report: &Report) -> Value {
    let system = &*report.system;
    match &report.content {
        Content::System => merged([model_and_branes(names, system), parameters(names, system)]),
        Content::Spectrum { matrices } => {
            let state = |string| state(names, system, string, *matrices);
            let listed = system.listing.as_ref().map(|listing| {
                json!({"infinite": true, "highest_charge": listing.highest_charge.0.to_string()})
            });
            merged([
                json!({"states": system.strings.iter().map(state).collect::<Value>()}),
                listed.into(),
            ])
        }
        Content::Quiver => {
            let with_matrix = false;
            let arrows = system
                .fermions()
                .map(|arrow| state(names, system, arrow, with_matrix));
            let Specification { names, titles, .. } = &system.specification;
            json!({"nodes": names, "arrows": arrows.collect::<Value>(), "titles": titles})
        }
        Content::Massey(table) => {
            let orders = table
                .orders
                .iter()
                .map(|order| massey_order(names, system, order));
            json!({"orders": orders.collect::<Value>()})
        }
        Content::FTerms(result) => {
            let mut keys = parameters(names, system);
            keys["fterms"] = fterms(names, system, &result.terms);
            keys
        }
        Content::Superpotential(weff) => {
            let keys = json!({
                "reduced": report.reduced,
                "polynomial": plain::polynomial(names, &weff.polynomial),
                "generates_ideal": weff.generates_ideal,
                "canonical": weff.is_canonical(),
            });
            merged([keys, parameters(names, system)])
        }
        Content::Deformed(deformed) => {
            let block = |(pair, block): &(Pair, Matrix)| json!({"sector": sector(*pair), "matrix": matrix(names, block)});
            json!({"blocks": deformed.blocks.iter().map(block).collect::<Value>()})
        }
        Content::Verification { result, .. } => verification(names, result),
        Content::Pairing(result) => pairing(names, result),
        Content::Potential(result) => {
            merged([potential(names, system, result), parameters(names, system)])
        }
        Content::Products(products) => higher_products(names, system, products),
        Content::Endomorphisms(algebra) => endomorphisms(names, system, algebra),
    }
}
