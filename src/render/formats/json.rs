//! JSON. Rationals and polynomials are strings, and branes are counted from 1.

use std::sync::Arc;

use serde_json::{Value, json};

use super::json_reports::{content, extent, fterm, matrix, merged, polynomials};
use super::text;
use crate::algebra::{
    Decimal, Names, Neighbourhood, Number, NumberField, Polynomial, ProvedDigits, Tier,
};
use crate::brane::Parity;
use crate::deformation::{Extent, FTerms};
use crate::parallel;
use crate::periods::SingularPoint;
use crate::render::documents::coefficients::CoefficientField;
use crate::render::documents::figure::{Figure, Layer, Position};
use crate::render::documents::item::{
    Content, Finding, Geometry, Item, Report, ShownEquation, SolutionSet, Support, Vacua,
};
use crate::render::documents::layouts::support::other_points;
use crate::render::documents::layouts::vacua::decimal_beside;
use crate::render::documents::notation::plain;

fn picard_fuchs(names: &Names, shown: &ShownEquation) -> Value {
    let (system, number) = (&shown.equation, |value: &Number| {
        plain::number(names, value)
    });
    let numbers = |values: &[Number]| values.iter().map(number).collect::<Value>();
    let operator = |index| text::flat(names, &shown.operator(index));
    let point = |point: &SingularPoint| {
        let exponents = point.exponents.all().map(numbers);
        let keys = json!({"point": text::flat(names, &shown.place(point)), "exponents": exponents});
        let in_words = || json!({"in_words": text::flat(names, &shown.exponents(point))});
        merged([keys, exponents.is_none().then(in_words).into()])
    };
    let equations = if shown.is_ordinary() {
        // An empty list means that the search for singular points did not finish, and gives null.
        let points = Some(&system.singular_points).filter(|points| !points.is_empty());
        json!({
            "operator": operator(0),
            "coefficients": numbers(&system.equations[0].coefficients()),
            "inhomogeneity": number(&system.equations[0].right_side),
            "coordinate": number(&system.coordinates.functions[0]),
            "volume": number(&system.volume),
            "singular_points": points.map(|points| points.iter().map(point).collect::<Value>()),
        })
    } else {
        json!({
            "operators": (0..system.equations.len()).map(operator).collect::<Value>(),
            "inhomogeneities": system.equations.iter().map(|equation| number(&equation.right_side)).collect::<Value>(),
            "coordinates": numbers(&system.coordinates.functions),
            "volume": number(&system.volume),
        })
    };
    merged([
        json!({"command": "picard_fuchs", "family": shown.name, "exact": true}),
        equations,
        json!({"remarks": shown.remarks(names), "rank": system.rank}),
        system.images.map(|count| json!({"images": count})).into(),
    ])
}

fn vacua(names: &Names, vacua: &Vacua) -> Value {
    // Names the values at a solution: those of the unknowns, and then that of W_eff if it is known.
    let named = |mut values: Vec<Value>| {
        let weff = if vacua.has_weff() { values.pop() } else { None };
        let point: serde_json::Map<_, _> = vacua
            .unknowns
            .iter()
            .map(|unknown| names.of(unknown).to_owned())
            .zip(values)
            .collect();
        json!({"point": point, "weff": weff})
    };
    let entry = |set: &Arc<SolutionSet>| {
        let written =
            |coefficients: &[Number]| plain::polynomial(names, &set.in_letter(coefficients));
        let (points, denominator) = (&set.points, written(&set.points.denominator));
        let exact = |index| {
            let (value, is_quotient) = set.value(index);
            let value = plain::polynomial(names, &value);
            if is_quotient {
                json!(format!("({value})/({denominator})"))
            } else {
                json!(value)
            }
        };
        let decimal = |values: &Vec<Decimal>| {
            named(values.iter().map(|value| json!(value.parts())).collect())
        };
        merged([
            json!({
                "degree": points.degree(),
                "multiplicity": points.multiplicity,
                "root": names.of(set.letter),
                "minimal_polynomial": written(&points.minimal),
            }),
            named((0..points.numerators.len()).map(exact).collect()),
            json!({"decimals": set.decimals.as_ref().map(|rows| rows.iter().map(decimal).collect::<Value>())}),
        ])
    };
    let given: serde_json::Map<_, _> = vacua
        .given
        .iter()
        .map(|(parameter, value)| {
            (
                names.of(parameter).to_owned(),
                plain::number(names, value).into(),
            )
        })
        .collect();
    merged([
        json!({"command": vacua.command()}),
        vacua
            .system
            .as_ref()
            .map(|_| json!({"system": vacua.name, "given": given, "remarks": vacua.remarks()}))
            .into(),
        json!({"exact": true, "vacua": vacua.sets.iter().map(entry).collect::<Value>()}),
    ])
}

fn geometry(names: &Names, geometry: &Geometry) -> Value {
    let number = |value: &Number| plain::number(names, value);
    let numbers = |values: &[Number]| values.iter().map(number).collect::<Value>();
    let keys = match &geometry.finding {
        Finding::Charge(charge) => json!({
            "rank": number(&charge.rank()),
            "chern_character": numbers(&charge.character.0),
            "chern_classes": numbers(&charge.chern_classes),
        }),
        Finding::Cohomology(cohomology) => {
            let sheaves = cohomology.sheaves.iter().map(|sheaf| {
                json!({
                    "degree": sheaf.degree,
                    "hilbert_polynomial": numbers(&sheaf.hilbert_polynomial),
                    "support": polynomials(names, &sheaf.support),
                })
            });
            json!({
                "sheaves": sheaves.collect::<Value>(),
                "lowest_is_even": cohomology.lowest_parity == Parity::Even,
            })
        }
    };
    merged([json!({"window": geometry.window.0}), keys])
}

fn figure(figure: &Figure) -> Value {
    // Six digits are more than a picture shows, and leave out those that differ between machines.
    let rounded = |value: f64| format!("{value:.5e}").parse::<f64>().unwrap_or(value);
    let part =
        |part: &Vec<Position>| Value::from_iter(part.iter().map(|point| json!(point.map(rounded))));
    let layer = |layer: &Layer| json!({"name": layer.name, "parts": Value::from_iter(layer.parts.iter().map(part))});
    json!({
        "title": figure.title,
        "notes": figure.notes,
        "axes": figure.axes.each_ref().map(|axis| json!({"label": axis.label, "range": axis.range.map(rounded)})),
        "layers": Value::from_iter(figure.layers.iter().map(layer)),
    })
}

/// The ball of each approximate number, in lists that are nested as the value is. Anything else is its text.
fn balls(names: &Names, item: &Item) -> Value {
    match item {
        Item::Approximate(number) => {
            let ([real, imaginary], radius) = number.value.centre_and_radius();
            json!({"real": real, "imaginary": imaginary, "radius": radius})
        }
        Item::Line(items) if items.len() == 1 => balls(names, &items[0]),
        Item::List(items, _) | Item::Line(items) => {
            items.iter().map(|item| balls(names, item)).collect()
        }
        _ => text::item(names, item).into(),
    }
}

/// The keys that a value has besides its text.
fn details(names: &Names, item: &Item) -> Value {
    match item {
        Item::Line(items) if items.len() == 1 => details(names, &items[0]),
        Item::Matrix(value, _) => json!({"matrix": matrix(names, value)}),
        Item::Brane(factorization, ..) => json!({
            "matrix": matrix(names, &factorization.matrix),
            "superpotential": plain::polynomial(names, &factorization.potential),
        }),
        Item::List(items, _) | Item::Line(items) => {
            let texts: Value = items
                .iter()
                .map(|element| text::item(names, element))
                .collect();
            let report = item.geometry().map(|report| geometry(names, report));
            merged([json!({"items": texts}), report.into()])
        }
        Item::Ideal(ideal) => json!({"items": polynomials(names, &ideal.generators)}),
        Item::Summands(summands) => {
            let copies: Value = summands.copies.iter().map(|(_, count)| *count).collect();
            json!({"copies": copies, "rest": summands.has_rest})
        }
        Item::Report(_) | Item::Equation(_) => json!({"result": result(names, item)}),
        Item::Approximate(number) => match number.value.proved_digits(number.value.digits) {
            ProvedDigits::Rounded(decimal) => json!({"decimal": decimal.parts()}),
            ProvedDigits::AtMost(_) => json!({"decimal": ["0", "0"]}),
        },
        Item::Figure(shown) => json!({"figure": figure(shown)}),
        Item::Vacua(solutions) => json!({"vacua": vacua(names, solutions)["vacua"]}),
        _ => decimal_beside(item)
            .map(|value| json!({"decimal": value.parts()}))
            .into(),
    }
}

/// The keys that tell the field of the coefficients. Over the rationals there are none.
fn field(
    names: &Names,
    CoefficientField {
        characteristic,
        levels,
    }: CoefficientField,
) -> Value {
    let (mut constants, mut moduli) = (Vec::new(), Vec::new());
    for level in levels {
        let relation = (level.tier != Tier::Transcendental)
            .then(|| plain::polynomial(names, &level.minimal_polynomial()));
        let list = if level.tier == Tier::Constant {
            &mut constants
        } else {
            &mut moduli
        };
        let near =
            Neighbourhood::of_chosen(&level).map(|disk| json!({"near": disk.written_centre()}));
        let keys = json!({"name": names.of(level.generator), "minimal_polynomial": relation});
        list.push(merged([keys, near.into()]));
    }
    let keys = [
        (characteristic > 0).then(|| json!({"characteristic": characteristic})),
        (!constants.is_empty()).then(|| json!({"constants": constants})),
        (!moduli.is_empty()).then(|| json!({"generic": true, "moduli": moduli})),
    ];
    merged(keys.into_iter().flatten())
}

/// The JSON object of a result. A plain value is given as the result of `print`.
pub fn result(names: &Names, item: &Item) -> Value {
    let coefficients = CoefficientField::of(item);
    if let Item::Equation(shown) = item {
        // The singular points and the factors of the operator can need more constants than the family.
        let levels = NumberField::used_by(shown.equation.numbers());
        let coefficients = CoefficientField {
            levels,
            ..coefficients
        };
        return merged([picard_fuchs(names, shown), field(names, coefficients)]);
    }
    if let Item::Vacua(solutions) = item {
        return merged([vacua(names, solutions), field(names, coefficients)]);
    }
    let Item::Report(report) = item else {
        // A plain value states its field only if that has moduli or a positive characteristic.
        let states_field = coefficients.has_moduli() || coefficients.characteristic > 0;
        let field = states_field.then(|| field(names, coefficients)).into();
        let head = json!({"command": "print", "value": text::item(names, item)});
        let known = item.truncation().map(|order| Extent::new(Some(order), 0));
        let remarks = Some(item.remarks())
            .filter(|remarks| !remarks.is_empty())
            .map(|remarks| json!({"remarks": remarks}));
        return merged([
            head,
            extent(known),
            (item.is_approximate() || item.figure().is_some())
                .then(|| json!({"exact": false, "approximate": true}))
                .into(),
            item.mark()
                .is_generic
                .then(|| json!({"generic": true}))
                .into(),
            field,
            details(names, item),
            item.is_approximate()
                .then(|| json!({"balls": balls(names, item)}))
                .into(),
            remarks.into(),
            item.rule().map(|rule| json!({"rule": rule})).into(),
        ]);
    };
    let command = json!({"command": report.content.command(), "system": report.name});
    let mut head = merged([command, extent(report.content.extent())]);
    if report.reduced {
        head["reduced"] = true.into();
    }
    match &report.support {
        Support::Whole => {}
        Support::Origin => head["local"] = true.into(),
        Support::Spread(points) => {
            head["other_points"] = json!(other_points(&report.system, points))
        }
    }
    merged([head, field(names, coefficients), content(names, report)])
}

/// From this many terms on, the F-terms are sent one by one, so that their whole text is never in
/// memory. The value is a rough guess.
const STREAMED_TERMS: usize = 100_000;

/// The text that closes a line of F-terms which was interrupted, so that it is still valid JSON.
pub const INCOMPLETE: &str = "],\"incomplete\":true}\n";

/// Passes `result` as one line of text to `send`, in pieces, until that returns false. It returns
/// whether every piece was accepted.
pub fn line(names: &Names, item: &Item, send: &mut dyn FnMut(String) -> bool) -> bool {
    let is_large = |fterms: &FTerms| {
        fterms
            .terms
            .iter()
            .map(|(_, fterm)| fterm.len())
            .sum::<usize>()
            >= STREAMED_TERMS
    };
    let (report, fterms) = match item.report().map(|report| (report, &report.content)) {
        Some((report, Content::FTerms(fterms))) if is_large(fterms) => (report, fterms),
        _ => return send(result(names, item).to_string() + "\n"),
    };
    // The list of the F-terms is the last key. So the line starts like that of a result without
    // F-terms, less its closing `]}`.
    let content = Content::FTerms(FTerms {
        extent: fterms.extent,
        terms: Vec::new(),
    });
    let empty = Report {
        name: report.name.clone(),
        system: report.system.clone(),
        content,
        support: Support::Whole,
        ..*report
    };
    let head = result(names, &Item::Report(empty.into())).to_string();
    let entry = |(index, polynomial): &(usize, Polynomial)| {
        let (first_index, _) = &fterms.terms[0];
        let comma = if index == first_index { "" } else { "," };
        format!(
            "{comma}{}",
            fterm(
                names,
                &report.system,
                *index,
                plain::polynomial(names, polynomial)
            )
        )
    };
    let groups = fterms.terms.chunks(text::FORMULAS_AT_ONCE);
    let is_parallel = true;
    let entries = groups.flat_map(|group| parallel::map(group, is_parallel, entry));
    // The iterator is lazy, so a group is formatted only after the one before it was sent.
    [head[..head.len() - 2].to_owned()]
        .into_iter()
        .chain(entries)
        .chain(["]}\n".to_owned()])
        .all(send)
}
