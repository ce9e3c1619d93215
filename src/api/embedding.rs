//! Views of results and sessions for a notebook.

use std::sync::Arc;

use serde_json::{Value, json};

use super::diagnostics::{Error, Warning};
use super::output::{Output, Polynomial, Term};
use super::session::Session;
use crate::algebra::{Combination, Matrix, Names, Number, NumberField, Path, RationalRoot, Tier};
use crate::control::Control;
use crate::lang::{Diagnostic, editing, help};
use crate::render::{CoefficientField, Content, Item, SolutionSet};
use crate::{algebra, render};

/// Tells what a session is computing, from any thread.
pub struct Progress(Control);

impl Progress {
    pub fn of(session: &Session) -> Progress {
        Progress(session.0.control.clone())
    }

    pub fn line(&self) -> String {
        self.0.progress()
    }
}

pub fn complete<'a>(session: &Session, before: &'a str) -> (&'a str, Vec<String>) {
    editing::completions(before, &session.0.scope)
}

pub fn help_on(session: &Session, name: &str) -> Option<String> {
    help::about(name, &session.0).ok()
}

/// Help on the function that a cursor is in, or else on the name that it is at.
pub fn help_at(session: &Session, before: &str, after: &str) -> Option<String> {
    editing::help_topics(before, after)
        .iter()
        .find_map(|topic| help_on(session, topic))
}

pub fn is_defined(session: &Session, name: &str) -> bool {
    session.0.scope.get(name).is_some()
}

/// As `--format json` gives an error, with the report that quotes the source.
fn described(diagnostic: &Diagnostic) -> String {
    let mut keys = diagnostic.json()["error"].take();
    keys["report"] = diagnostic.report(false, render::DEFAULT_WIDTH).into();
    keys.to_string()
}

pub fn describe_error(error: &Error) -> String {
    described(&error.0)
}

pub fn describe_warning(warning: &Warning) -> String {
    described(&warning.0)
}

/// `None` if the result has no such view.
pub fn view(output: &Output, kind: &str) -> Option<String> {
    let Output(item, names) = output;
    let is_text = matches!(item, Item::Text(_));
    match kind {
        "text" => Some(output.to_string()),
        "json" => Some(output.json()),
        "latex" if !is_text => Some(render::as_latex(item, names)),
        "html" if !is_text => Some(render::as_html(item, names)),
        "svg" => render::as_picture(item),
        "tree" => {
            let field = CoefficientField::of(item);
            let level = |level: &Arc<NumberField>| {
                let relation = (level.tier != Tier::Transcendental)
                    .then(|| polynomial(&level.minimal_polynomial(), names));
                let has_value = level.tier == Tier::Constant && field.characteristic == 0;
                let needs_disk = has_value && level.root_of_unity().is_none();
                let root = needs_disk
                    .then(|| RationalRoot::of_level(level, &Control::default()).ok())
                    .flatten();
                let root = root.map(|root| {
                    let minimal = algebra::Polynomial::univariate(&root.minimal, level.generator);
                    json!({
                        "minimal": polynomial(&minimal, names),
                        "centre": root.disk.written_centre(),
                        "places": root.disk.places,
                        "digits": root.disk.working_digits(),
                        "is_real": root.is_real,
                    })
                });
                json!({
                    "root": root,
                    "name": names.of(level.generator),
                    "relation": relation,
                    "has_value": has_value,
                    "root_of_unity": level.root_of_unity(),
                })
            };
            let levels: Value = field.levels.iter().map(level).collect();
            Some(json!({"value": tree(item, names)?, "levels": levels}).to_string())
        }
        _ => None,
    }
}

/// Numbers are hexadecimal, since Python refuses long decimal ones.
fn term(own: &Term) -> Value {
    let [numerator, denominator] =
        [own.coefficient.numer(), own.coefficient.denom()].map(|half| format!("{half:x}"));
    json!([
        numerator,
        denominator,
        own.factors,
        own.denominator.iter().map(term).collect::<Value>()
    ])
}

fn polynomial(own: &algebra::Polynomial, names: &Names) -> Value {
    json!({"sum": Polynomial(own.clone(), names.clone()).terms().iter().map(term).collect::<Value>()})
}

fn matrix(own: &Matrix, names: &Names) -> Value {
    json!({"shape": own.shape(), "entries": own.entries().map(|entry| polynomial(entry, names)).collect::<Value>()})
}

fn paths(sum: &Combination<Path>, names: &Names) -> Value {
    let path = |(path, value): &(Path, Number)| {
        let arrows: Value = path.arrows.iter().map(|arrow| names.of(arrow)).collect();
        json!([
            polynomial(
                &algebra::Polynomial::term(path.central.clone(), value.clone()),
                names
            ),
            arrows
        ])
    };
    json!({"paths": sum.iter().map(path).collect::<Value>()})
}

/// The value that a result serves as in a script.
fn tree(item: &Item, names: &Names) -> Option<Value> {
    let number = |value: &Number| polynomial(&value.clone().into(), names);
    Some(match item {
        Item::Polynomial(own, _) => polynomial(own, names),
        Item::Matrix(own, _) | Item::Cokernel(own, _) => matrix(own, names),
        Item::Brane(brane, ..) => matrix(&brane.matrix, names),
        Item::Text(text) => json!(text),
        Item::Truth(truth, _) => json!(truth),
        Item::Line(items) if items.len() == 1 => tree(&items[0], names)?,
        Item::List(items, _) | Item::Line(items) => items
            .iter()
            .map(|own| tree(own, names))
            .collect::<Option<_>>()?,
        Item::Ideal(ideal) => ideal
            .generators
            .iter()
            .map(|own| polynomial(own, names))
            .collect(),
        Item::Summands(summands) => summands.copies.iter().map(|own| own.1).collect(),
        Item::Equation(shown) => shown.equation.coefficients.iter().map(number).collect(),
        Item::Orbifold(_) => return None,
        Item::Vacua(vacua) => {
            let of_set = |set: &Arc<SolutionSet>| {
                let mut keys = json!({
                    "minimal_polynomial": polynomial(&set.in_letter(&set.points.minimal), names),
                    "multiplicity": set.points.multiplicity,
                });
                for (index, name) in vacua
                    .unknowns
                    .iter()
                    .map(|own| names.of(own))
                    .chain(vacua.has_weff().then_some("weff"))
                    .enumerate()
                {
                    let (value, is_quotient) = set.value(index);
                    let divisor = if is_quotient {
                        set.in_letter(&set.points.denominator)
                    } else {
                        algebra::Polynomial::one()
                    };
                    keys[name] = json!({"quotient": [polynomial(&value, names), polynomial(&divisor, names)]});
                }
                json!({"keys": keys})
            };
            vacua.sets.iter().map(of_set).collect()
        }
        Item::Report(report) => match &report.content {
            Content::FTerms(fterms) => fterms
                .terms
                .iter()
                .map(|own| polynomial(&own.1, names))
                .collect(),
            Content::Superpotential(weff) => polynomial(&weff.polynomial, names),
            Content::Deformed(deformed) => matrix(&deformed.matrix(&report.system).ok()?, names),
            Content::Potential(potential) => paths(&potential.cycles, names),
            Content::Products(products) => products
                .relations
                .iter()
                .map(|own| paths(&own.1, names))
                .collect(),
            Content::Endomorphisms(algebra) => algebra
                .relations
                .iter()
                .map(|own| paths(own, names))
                .collect(),
            Content::Verification { result, .. } => json!(result.failures.is_empty()),
            Content::Spectrum { matrices: true } => report
                .system
                .strings
                .iter()
                .map(|own| matrix(&report.system.shown_matrix(own), names))
                .collect(),
            _ => return None,
        },
    })
}
